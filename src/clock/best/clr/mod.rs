//! The least clock latency range within the capacitance limit.
//!
//! Skew can be tuned away, so what remains is how much the latency moves with the supply. The
//! plan minimises that plus a Lagrange multiplier times the capacitance, and the search finds
//! the multiplier at which the plan just meets the capacitance limit.

mod edge;
mod merge;
mod model;
mod plan;
mod route;
mod search;
mod snakes;
mod topology;

use edge::{BufferedEdge, Multipliers};
use model::Model;
use plan::Plan;
use route::Router;
use search::Search;

use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::clock::best::evaluated::{EvaluatedTree, max_pins};
use crate::clock::method::show_preview;
use crate::model::design::Limits;
use crate::model::{ClockProblem, Network};

/// Without a limit, the network may weigh this many times its bare wires and sinks.
const USUAL_BUDGET: f64 = 2.5;
/// The share of the slew limit that is left for SPICE to disagree by.
const SOLVER_ERROR: f64 = 0.012;
/// A balanced tree over n sinks is about this many times √n half-perimeters long.
const TREE_LENGTH: f64 = 0.7;
/// A budget of our own also has room for this many of the smallest cell, for very small designs.
const SPARE_CELLS: f64 = 10.0;
/// At the usual effort, topologies are tried until they hold this many sinks in all, within a limit.
const SINKS_IN_ALL_ATTEMPTS: f64 = 1200.0;
const MAX_USUAL_ATTEMPTS: f64 = 4.0;
/// A missed limit earns this many more attempts, since each one moves the targets.
const EXTRA_ATTEMPTS: u32 = 3;
/// Annealing moves for each sink and at most in all: for the least range, and for [`lightest`].
const MOVES: [f64; 2] = [3000.0, 1.5e6];
const LIGHTEST_MOVES: [f64; 2] = [1000.0, 3e5];
/// In [`lightest`], a span of wire costs as much as this share of the slew limit in range.
const LIGHTEST_SPAN_COST: f64 = 0.05;

pub(super) fn build(
    problem: &ClockProblem,
    effort: f64,
    progress: &mut ClockProgress,
) -> Result<Network> {
    let slew_ps = problem.limits.slew_ps.unwrap_or(problem.tech.slew_ps) * (1.0 - SOLVER_ERROR);
    let problem = &ClockProblem {
        limits: Limits { slew_ps: Some(slew_ps), ..problem.limits },
        ..problem.clone()
    };
    let model = Model::fit(problem, slew_ps)?;
    let (sinks, area) = (problem.design.sinks.len() as f64, problem.design.sink_box());
    let budget_ff = problem.limits.cap_ff.unwrap_or_else(|| {
        let wire_ff = TREE_LENGTH
            * (area.width() + area.height())
            * sinks.sqrt()
            * model.wires[0].rc.ff_per_um;
        let sinks_ff: f64 = problem.design.sinks.iter().map(|sink| sink.cap_ff).sum();
        let budget_ff = USUAL_BUDGET * (wire_ff + sinks_ff) + SPARE_CELLS * model.sizes[0].cap_ff;
        progress.note(format!(
            "The input sets no capacitance limit, so the search aims at {budget_ff:.0} fF."
        ));
        budget_ff
    });
    let attempts = (effort * (SINKS_IN_ALL_ATTEMPTS / sinks).clamp(1.0, MAX_USUAL_ATTEMPTS))
        .ceil()
        .max(1.0) as u32;
    let moves = effort.min(1.0) * (MOVES[0] * sinks).min(MOVES[1]);
    let mut search = Search::new(problem, &model, slew_ps, budget_ff, effort);
    progress.report("searching", 0.0);
    let mut best: EvaluatedTree =
        search.attempt(&topology::short(problem, topology::seed(problem), moves))?;
    for attempt in 1..attempts + EXTRA_ATTEMPTS {
        if attempt >= attempts && (best.meets(problem) || best.is_hopeless(problem)) {
            break;
        }
        if progress.wants_preview() {
            show_preview(progress, problem, best.network.clone());
        }
        progress.report("searching", (f64::from(attempt) / f64::from(attempts)).min(1.0));
        let topology =
            topology::short(problem, topology::seed(problem) + u64::from(attempt), moves);
        best = best.better(search.attempt(&topology)?, problem);
    }
    Ok(best.network)
}

/// A balanced tree of the least capacitance. It holds a tight skew limit where merging by bounds does not.
pub(super) fn lightest(problem: &ClockProblem, slew_share: f64) -> Result<Network> {
    let slew_ps = problem.limits.slew_ps.unwrap_or(problem.tech.slew_ps);
    let model = Model::fit(problem, slew_ps)?;
    let per_ff = LIGHTEST_SPAN_COST * slew_ps / (model.span_um * model.wires[0].rc.ff_per_um);
    let multipliers = Multipliers {
        model: &model,
        slew_ps: slew_share * slew_ps,
        max_pins: max_pins(problem),
        per_ff,
        per_delay_ps: 0.0,
        per_spread_ps: 1.0,
    };
    let router = Router::new(problem, model.span_um);
    let moves = (LIGHTEST_MOVES[0] * problem.design.sinks.len() as f64).min(LIGHTEST_MOVES[1]);
    let topology = topology::short(problem, topology::seed(problem), moves);
    let plan = Plan::new(problem, &topology, &router, multipliers);
    let trunks = plan.trunks(problem, multipliers).into_iter();
    let cheapest = trunks.min_by(|a, b| multipliers.cost(&a.1).total_cmp(&multipliers.cost(&b.1)));
    Ok(search::slid(
        problem,
        &router,
        &model,
        plan,
        cheapest.map_or(BufferedEdge::default(), |trunk| trunk.0),
    ))
}
