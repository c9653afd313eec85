//! The other buffered methods on the same problem, so that none of them does better.

use crate::analysis::estimate;
use crate::base::{Result, on_demand, parallel};
use crate::clock::best::evaluated::EvaluatedTree;
use crate::clock::best::tune;
use crate::clock::timing_closure::{Targets, close_timing};
use crate::clock::{buffered_dme, buffered_h_tree, dp_dme, equal_depth, gated, slects, slew_aware};
use crate::model::{ClockProblem, Network};
use crate::params::Params;

type Build = fn(&ClockProblem, Targets) -> Result<Network>;

/// Each method, and the most sinks on which it is tried at the usual effort. None is
/// `on_demand`, as the page's first screen runs them all for its comparison with full swing.
const UNGATED: [(Build, f64); 6] = [
    (|problem, targets| slects::build(problem, &Params::defaults(), targets), f64::INFINITY),
    (buffered_dme::build, 50_000.0),
    (slew_aware::build, 5000.0),
    (|problem, targets| equal_depth::build(problem, &Params::defaults(), targets), 5000.0),
    (|problem, targets| buffered_h_tree::build(problem, &Params::defaults(), targets), 5000.0),
    (|problem, targets| dp_dme::build(problem, &Params::defaults(), 0.0, targets), 500.0),
];
const GATED: [(Build, f64); 1] = [(
    |problem, targets| on_demand(|| gated::build(problem, &Params::defaults(), targets)),
    f64::INFINITY,
)];

/// A rival whose first tree is estimated at this many times our power cannot end below it.
const OUT_OF_THE_RUNNING: f64 = 1.03;

pub(super) fn improve(
    problem: &ClockProblem,
    effort: f64,
    mut best: EvaluatedTree,
) -> EvaluatedTree {
    let rivals = if problem.design.gates.is_empty() { &UNGATED[..] } else { &GATED };
    let sinks = problem.design.sinks.len() as f64;
    let power_uw = |network: &Network| {
        Some(estimate(problem, network, &problem.corners[0]).ok()?.power_uw.total())
    };
    let ours_uw = power_uw(&best.network).filter(|_| best.meets(problem)).unwrap_or(f64::INFINITY);
    let found = parallel::map(rivals, |&(build, max_sinks)| {
        let first =
            (sinks <= effort * max_sinks).then(|| build(problem, Targets::first(problem)))?.ok()?;
        (power_uw(&first)? < OUT_OF_THE_RUNNING * ours_uw).then_some(())?;
        let closed = close_timing(problem, &mut (), |targets| build(problem, targets)).ok()?;
        let theirs = EvaluatedTree::new(problem, closed).ok()?;
        let worth_tuning = theirs.meets(problem);
        let tuned = worth_tuning
            .then(|| tune::tuned(problem, theirs.network.clone(), false).ok())
            .flatten();
        Some(tuned.into_iter().fold(theirs, |best, tuned| best.better(tuned, problem)))
    });
    for theirs in found.into_iter().flatten() {
        best = best.better(theirs, problem);
    }
    best
}
