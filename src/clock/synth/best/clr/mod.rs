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

use super::{Judged, most_pins};
use crate::clock::design::Limits;
use crate::clock::synth::Watch;
use crate::clock::{Network, Setup};
use crate::error::Result;
use leg::{Leg, Prices};
use model::Model;
use plan::Plan;
use route::Router;
use search::Search;

/// Without a limit, the network may weigh this many times its bare wires and sinks.
const USUAL_BUDGET: f64 = 2.5;
/// The share of the slew limit that is left for SPICE to disagree by.
const SOLVER_ERROR: f64 = 0.012;

pub(super) fn build(setup: &Setup, watch: &mut Watch) -> Result<Network> {
    let slew_ps = setup.limits.slew_ps.unwrap_or(setup.tech.slew_ps) * (1.0 - SOLVER_ERROR);
    let setup =
        &Setup { limits: Limits { slew_ps: Some(slew_ps), ..setup.limits }, ..setup.clone() };
    let model = Model::fit(setup, slew_ps)?;
    let (sinks, area) = (setup.design.sinks.len() as f64, setup.design.sink_box());
    let budget_ff = setup.limits.cap_ff.unwrap_or_else(|| {
        let wire_ff =
            0.7 * (area.width() + area.height()) * sinks.sqrt() * model.wires[0].rc.ff_per_um;
        let sinks_ff: f64 = setup.design.sinks.iter().map(|sink| sink.cap_ff).sum();
        let budget_ff = USUAL_BUDGET * (wire_ff + sinks_ff) + 10.0 * model.sizes[0].cap_ff;
        watch.note(format!(
            "The input sets no capacitance limit, so the search aims at {budget_ff:.0} fF."
        ));
        budget_ff
    });
    let effort = setup.settings.number("effort").unwrap_or(1.0);
    let attempts = (effort * (1200.0 / sinks).clamp(1.0, 4.0)).ceil().max(1.0) as u32;
    let moves = effort.min(1.0) * (3000.0 * sinks).min(1.5e6);
    let mut search = Search::new(setup, &model, slew_ps, budget_ff, effort);
    watch.progress("searching", 0.0);
    let mut best: Judged = search.attempt(&topology::short(setup, seed(setup), moves))?;
    // A missed limit earns a few more attempts, since each moves the targets.
    for attempt in 1..attempts + 3 {
        if attempt >= attempts && (best.miss(setup) == 1.0 || best.is_hopeless(setup)) {
            break;
        }
        if watch.wants_preview() {
            watch.preview(setup, best.network.clone());
        }
        watch.progress("searching", (f64::from(attempt) / f64::from(attempts)).min(1.0));
        let topology = topology::short(setup, seed(setup) + u64::from(attempt), moves);
        best = best.better(search.attempt(&topology)?, setup);
    }
    Ok(best.network)
}

/// A balanced tree of the least capacitance. It holds a tight skew limit where merging by bounds does not.
pub(super) fn lightest(setup: &Setup, slew_share: f64) -> Result<Network> {
    let slew_ps = setup.limits.slew_ps.unwrap_or(setup.tech.slew_ps);
    let model = Model::fit(setup, slew_ps)?;
    let per_ff = 0.05 * slew_ps / (model.span_um * model.wires[0].rc.ff_per_um);
    let prices = Prices {
        model: &model,
        slew_ps: slew_share * slew_ps,
        most_pins: most_pins(setup),
        per_ff,
        per_delay_ps: 0.0,
        per_spread_ps: 1.0,
    };
    let router = Router::new(&setup.design, model.span_um);
    let moves = (1000.0 * setup.design.sinks.len() as f64).min(3e5);
    let topology = topology::short(setup, seed(setup), moves);
    let plan = Plan::new(setup, &topology, &router, prices);
    let trunks = plan.trunks(setup, prices).into_iter();
    let cheapest = trunks.min_by(|a, b| prices.cost(&a.1).total_cmp(&prices.cost(&b.1)));
    Ok(search::slid(setup, &router, &model, plan, cheapest.map_or(Leg::default(), |trunk| trunk.0)))
}

fn seed(setup: &Setup) -> u64 {
    u64::from(setup.settings.integer("seed").unwrap_or(1)) << 32
}
