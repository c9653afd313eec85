//! The least clock latency range within the capacitance limit.
//!
//! Skew can be tuned away, so what remains is how much the latency moves with the supply. The
//! plan minimises that plus a price on capacitance, and the price is sought that spends the limit.

mod leg;
mod meeting;
mod model;
mod plan;
mod route;
mod search;
mod topology;

use leg::{Leg, Prices};
use model::Model;
use plan::Plan;
use route::Router;
use search::Search;

use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::clock::best::evaluated::{Judged, most_pins};
use crate::clock::method::show_preview;
use crate::model::design::Limits;
use crate::model::{ClockProblem, Network};

/// Without a limit, the network may weigh this many times its bare wires and sinks.
const USUAL_BUDGET: f64 = 2.5;
/// The share of the slew limit that is left for SPICE to disagree by.
const SOLVER_ERROR: f64 = 0.012;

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
        let wire_ff =
            0.7 * (area.width() + area.height()) * sinks.sqrt() * model.wires[0].rc.ff_per_um;
        let sinks_ff: f64 = problem.design.sinks.iter().map(|sink| sink.cap_ff).sum();
        let budget_ff = USUAL_BUDGET * (wire_ff + sinks_ff) + 10.0 * model.sizes[0].cap_ff;
        progress.note(format!(
            "The input sets no capacitance limit, so the search aims at {budget_ff:.0} fF."
        ));
        budget_ff
    });
    let attempts = (effort * (1200.0 / sinks).clamp(1.0, 4.0)).ceil().max(1.0) as u32;
    let moves = effort.min(1.0) * (3000.0 * sinks).min(1.5e6);
    let mut search = Search::new(problem, &model, slew_ps, budget_ff, effort);
    progress.report("searching", 0.0);
    let mut best: Judged = search.attempt(&topology::short(problem, seed(problem), moves))?;
    // A missed limit earns a few more attempts, since each moves the targets.
    for attempt in 1..attempts + 3 {
        if attempt >= attempts && (best.miss(problem) == 1.0 || best.is_hopeless(problem)) {
            break;
        }
        if progress.wants_preview() {
            show_preview(progress, problem, best.network.clone());
        }
        progress.report("searching", (f64::from(attempt) / f64::from(attempts)).min(1.0));
        let topology = topology::short(problem, seed(problem) + u64::from(attempt), moves);
        best = best.better(search.attempt(&topology)?, problem);
    }
    Ok(best.network)
}

/// A balanced tree of the least capacitance. It holds a tight skew limit where merging by bounds does not.
pub(super) fn lightest(problem: &ClockProblem, slew_share: f64) -> Result<Network> {
    let slew_ps = problem.limits.slew_ps.unwrap_or(problem.tech.slew_ps);
    let model = Model::fit(problem, slew_ps)?;
    let per_ff = 0.05 * slew_ps / (model.span_um * model.wires[0].rc.ff_per_um);
    let prices = Prices {
        model: &model,
        slew_ps: slew_share * slew_ps,
        most_pins: most_pins(problem),
        per_ff,
        per_delay_ps: 0.0,
        per_spread_ps: 1.0,
    };
    let router = Router::new(&problem.design, model.span_um);
    let moves = (1000.0 * problem.design.sinks.len() as f64).min(3e5);
    let topology = topology::short(problem, seed(problem), moves);
    let plan = Plan::new(problem, &topology, &router, prices);
    let trunks = plan.trunks(problem, prices).into_iter();
    let cheapest = trunks.min_by(|a, b| prices.cost(&a.1).total_cmp(&prices.cost(&b.1)));
    Ok(search::slid(
        problem,
        &router,
        &model,
        plan,
        cheapest.map_or(Leg::default(), |trunk| trunk.0),
    ))
}

fn seed(problem: &ClockProblem) -> u64 {
    u64::from(problem.params.seed) << 32
}
