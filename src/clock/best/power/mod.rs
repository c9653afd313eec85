//! The least power within the limits.
//!
//! Most of a tree's wire is in its last stage, where balanced paths take two thirds more than a
//! Steiner tree. So the skew limit is spent there, and the few buffers above are balanced.

mod clusters;
mod draft;
mod exact;
mod levels;
mod rivals;
mod search;
mod steiner;
mod supply;
mod variation;

use crate::analysis::{ClockProgress, Engine};
use crate::base::{Result, on_demand};
use crate::model::{ClockProblem, Network};

/// Below this effort the caller wants a sketch, such as the page does while a sink is dragged.
const MIN_EFFORT_FOR_FALL_BACKS: f64 = 0.1;
/// A tree that misses its limits by more than this factor skips every other supply on the way up.
const FAR_MISS: f64 = 1.8;

pub(super) fn build(
    given: &ClockProblem,
    effort: f64,
    progress: &mut ClockProgress,
) -> Result<Network> {
    let supplies_v = supply::candidates(given);
    let at = |clock_v| ClockProblem { clock_v, ..given.clone() };
    if given.limits.yield_pct.is_some() {
        if Engine::of(given) == Engine::Transient {
            let tree = on_demand(|| variation::least_power(given, &supplies_v, effort, progress))?;
            supply::explain(given, &supplies_v, &tree.network, "the yield", progress);
            return Ok(tree.network);
        }
        progress.note("The yield is not sought, as that takes transient timing.".into());
    }
    let thorough = effort >= MIN_EFFORT_FOR_FALL_BACKS;
    let (mut best, mut tried) =
        (search::least_power(&at(supplies_v[0]), effort, false, progress)?, 0);
    while thorough && !best.meets(given) && tried + 1 < supplies_v.len() {
        let stride = if best.miss(given) > FAR_MISS { supplies_v.len() / 2 + 1 } else { 1 + tried };
        tried = (tried + stride).min(supplies_v.len() - 1);
        best = best
            .better(search::least_power(&at(supplies_v[tried]), effort, true, progress)?, given);
    }
    // The other methods run at the highest of these supplies, so a lower one leaves them far behind.
    if thorough && tried + 1 == supplies_v.len() {
        progress.report("comparing", 0.0);
        best = rivals::improve(given, effort, best);
    }
    supply::explain(given, &supplies_v, &best.network, "the limits", progress);
    Ok(best.network)
}
