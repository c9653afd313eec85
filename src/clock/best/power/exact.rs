//! For a library of inverters only: a tree of single inverters, which are much lighter than the pairs
//! that stand in for buffers. It is planned as for the least latency range, but for the least capacitance.

use super::super::clr;
use super::super::tune::tuned;
use super::clusters::Clustering;
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::clock::best::evaluated::{EvaluatedTree, max_pins};
use crate::clock::buffering::Buffering;
use crate::clock::engine::Forest;
use crate::clock::timing_closure::Targets;
use crate::model::design::{Design, Sink};
use crate::model::{ClockProblem, Network};

/// Exact balancing takes about a millisecond a pin, so at the usual effort it stops here.
const MAX_PINS: f64 = 1200.0;
/// The shares of the slew limit to plan for, in turn, until the analysis finds the limit met.
const SLEW_SHARES: [f64; 3] = [0.93, 0.86, 0.78];
/// The share of the skew target that the last stages hold, and how full they are planned.
const LEAF_SKEW_SHARE: f64 = 0.7;
const LEAF_FILL: f64 = 0.8;

/// `best`, or a better tree: planned from the sinks up, or failing that above Steiner clusters.
pub(super) fn improve(
    problem: &ClockProblem,
    effort: f64,
    progress: &mut ClockProgress,
    mut best: EvaluatedTree,
) -> EvaluatedTree {
    let max_count = (MAX_PINS * effort) as usize;
    for (done, from_sinks) in [true, false].into_iter().enumerate() {
        progress.report("balancing", done as f64 / 2.0);
        for slew_share in SLEW_SHARES {
            let built = match from_sinks {
                true => (problem.design.sinks.len() <= max_count)
                    .then(|| clr::lightest(problem, slew_share))
                    .transpose(),
                false => over_clusters(problem, slew_share, max_count),
            };
            // Where the limits leave nothing to balance with, what there is stands.
            let Ok(Some(Ok(tried))) =
                built.map(|network| network.map(|network| tuned(problem, network, false)))
            else {
                break;
            };
            let sharp = problem
                .limits
                .slew_ps
                .is_none_or(|limit_ps| tried.measures.max_slew_ps <= limit_ps);
            best = best.better(tried, problem);
            if sharp {
                break;
            }
        }
        if best.meets(problem) {
            break;
        }
    }
    best
}

fn over_clusters(
    problem: &ClockProblem,
    slew_share: f64,
    max_count: usize,
) -> Result<Option<Network>> {
    let targets = Targets::first(problem);
    let (mut forest, sinks) = Forest::of_sinks(problem);
    let buffering = Buffering::plain(
        problem,
        &mut forest,
        Targets { slew_ps: slew_share * targets.slew_ps, ..targets },
    )?;
    let clustering = Clustering {
        buffering: &buffering,
        skew_ps: LEAF_SKEW_SHARE * targets.skew_ps,
        fill: LEAF_FILL,
        max_pins: max_pins(problem) as usize,
    };
    let leaves = clustering.cover(&mut forest, &sinks);
    if leaves.len() > max_count {
        return Ok(None);
    }
    let pins = leaves.iter().map(|&leaf| {
        let leaf = &forest[leaf];
        Sink {
            at: leaf.region.centre(),
            cap_ff: leaf.load_ff,
            delay_ps: leaf.middle_ps(),
            ..Sink::default()
        }
    });
    let upper = ClockProblem {
        design: Design { sinks: pins.collect(), ..problem.design.clone() },
        ..problem.clone()
    };
    let mut network = clr::lightest(&upper, slew_share)?;
    let source = network.source;
    for node in 0..network.nodes.len() {
        let Some(leaf) = network.nodes[node].sink.take() else { continue };
        network = forest.network(problem, leaves[leaf as usize], network);
        network.add_wire(crate::model::network::NodeId(node as u32), network.source, 0.0);
    }
    network.source = source;
    Ok(Some(network))
}
