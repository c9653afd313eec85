//! Closes the gap between a method's own estimates and the analysis, by building again to tighter targets.

use crate::analysis;
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::model::{ClockProblem, Network};

const MAX_ATTEMPTS: u32 = 10;
/// The search gives up after this many attempts in a row that were no better.
const PATIENCE: u32 = 4;

/// What a method aims for in one attempt.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Targets {
    pub skew_ps: f64,
    pub slew_ps: f64,
    /// The skew target as a share of the first attempt's.
    pub skew_share: f64,
}

impl Targets {
    /// For methods whose skew only lighter stages can cure.
    pub fn with_sharper_edges(self) -> Self {
        Self { slew_ps: self.slew_ps * self.skew_share.max(0.4), ..self }
    }

    /// A little inside the limits, as the bottom-up estimates are not exact.
    pub fn first(problem: &ClockProblem) -> Self {
        let limits = &problem.limits;
        let skew_ps =
            [limits.skew_ps, limits.local_skew_ps].into_iter().flatten().fold(1e12, f64::min);
        Self {
            skew_ps: 0.9 * skew_ps,
            skew_share: 1.0,
            slew_ps: 0.98 * limits.slew_ps.unwrap_or(problem.tech.slew_ps),
        }
    }
}

/// The first network that meets the skew and slew limits, or else the one that misses them least.
pub(crate) fn close_timing(
    problem: &ClockProblem,
    progress: &mut ClockProgress,
    mut build: impl FnMut(Targets) -> Result<Network>,
) -> Result<Network> {
    let mut targets = Targets::first(problem);
    let mut best = (f64::INFINITY, Network::default());
    let (mut fruitless, mut first_cells) = (0, None);
    for attempt in 0..MAX_ATTEMPTS {
        progress.report("building", f64::from(attempt) / f64::from(MAX_ATTEMPTS));
        let network = build(targets)?;
        // Near the fastest edge that the cells can make, trees swell and get no better.
        if attempt > 0
            && network.buffers.len() > 100 + 8 * *first_cells.get_or_insert(best.1.buffers.len())
        {
            break;
        }
        let share =
            |value: f64, limit: Option<f64>| limit.map_or(0.0, |limit| value / limit.max(1e-4));
        // A network too slow to switch has no figures. If no other does, the analysis will say so.
        let (skew, slew) =
            analysis::measure(problem, &network).map_or((0.0, f64::MAX), |measured| {
                (
                    share(measured.skew_ps, problem.limits.skew_ps),
                    share(measured.max_slew_ps, problem.limits.slew_ps),
                )
            });
        if skew <= 1.0 && slew <= 1.0 {
            return Ok(network);
        }
        let miss = skew.max(1.0) * slew.max(1.0);
        fruitless += 1;
        if attempt == 0 || miss < best.0 * (1.0 - 1e-6) {
            (best, fruitless) = ((miss, network), 0);
        }
        if fruitless == PATIENCE {
            break;
        }
        // A small step may leave the network as it was, so each one that was no use doubles the next.
        let spare = 1.0 - 0.02 * f64::from(1 << fruitless);
        if skew > 1.0 {
            let tighter = (0.92 * spare / skew).max(0.5);
            targets.skew_ps *= tighter;
            targets.skew_share *= tighter;
        }
        if slew > 1.0 {
            targets.slew_ps *= (spare / slew).max(0.8);
        }
    }
    Ok(best.1)
}
