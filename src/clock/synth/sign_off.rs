//! Closes the gap between a method's own estimates and the analysis, by building again to tighter targets.

use super::Watch;
use crate::clock::{Network, Setup, analysis};
use crate::error::Result;

const MOST_ATTEMPTS: u32 = 8;
/// The search gives up after this many attempts in a row that were no better.
const PATIENCE: u32 = 3;

/// What a method aims for in one attempt.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Targets {
    pub skew_ps: f64,
    pub slew_ps: f64,
}

impl Targets {
    /// A little inside the limits, as the bottom-up estimates are not exact.
    pub fn first(setup: &Setup) -> Self {
        let limits = &setup.limits;
        let skew_ps =
            [limits.skew_ps, limits.local_skew_ps].into_iter().flatten().fold(1e12, f64::min);
        Self {
            skew_ps: 0.9 * skew_ps,
            slew_ps: 0.98 * limits.slew_ps.unwrap_or(setup.tech.slew_ps),
        }
    }
}

/// The first network that meets the skew and slew limits, or else the one that misses them least.
pub(crate) fn until_met(
    setup: &Setup,
    watch: &mut Watch,
    mut build: impl FnMut(Targets) -> Result<Network>,
) -> Result<Network> {
    let mut targets = Targets::first(setup);
    let mut best = (f64::INFINITY, Network::default());
    let mut fruitless = 0;
    for attempt in 0..MOST_ATTEMPTS {
        watch.progress("building", f64::from(attempt) / f64::from(MOST_ATTEMPTS));
        let network = build(targets)?;
        let measured = analysis::measure(setup, &network)?;
        let share =
            |value: f64, limit: Option<f64>| limit.map_or(0.0, |limit| value / limit.max(1e-4));
        let skew = share(measured.skew_ps, setup.limits.skew_ps);
        let slew = share(measured.max_slew_ps, setup.limits.slew_ps);
        if skew <= 1.0 && slew <= 1.0 {
            return Ok(network);
        }
        let miss = skew.max(1.0) * slew.max(1.0);
        fruitless += 1;
        if attempt == 0 || miss < best.0 {
            (best, fruitless) = ((miss, network), 0);
        }
        if fruitless == PATIENCE {
            break;
        }
        if skew > 1.0 {
            targets.skew_ps *= (0.9 / skew).max(0.5);
        }
        if slew > 1.0 {
            targets.slew_ps *= (0.98 / slew).max(0.8);
        }
    }
    Ok(best.1)
}
