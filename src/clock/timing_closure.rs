//! Closes the gap between a method's own estimates and the analysis, by building again to tighter targets.

use crate::analysis;
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::model::{ClockProblem, Network};

const MAX_ATTEMPTS: u32 = 10;
/// The search gives up after this many attempts in a row that were no better.
const PATIENCE: u32 = 4;
/// Of two trees that miss, the dearer is better only if its miss times this power of its power is less.
const POWER_WEIGHT: f64 = 0.15;
/// A tree that meets the limits with this many times the power of the last miss has overshot. The
/// step between their targets is then halved, up to so many times.
const OVERSHOOT: f64 = 1.05;
const MAX_HALVINGS: u32 = 3;
/// A tree within this factor of its limits is built again at these shares of its slew target.
const NEAR_MISS: f64 = 1.1;
const NEIGHBOURS: [f64; 4] = [0.985, 0.95, 0.92, 0.88];
/// One attempt multiplies the skew target, and the slew target, by at least this much.
const MIN_STEPS: [f64; 2] = [0.5, 0.8];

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

    fn halfway_to(self, other: Self) -> Self {
        Self {
            skew_ps: 0.5 * (self.skew_ps + other.skew_ps),
            slew_ps: 0.5 * (self.slew_ps + other.slew_ps),
            skew_share: 0.5 * (self.skew_share + other.skew_share),
        }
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

/// One network, and the shares of the skew and the slew limit that the analysis finds it to take.
struct Attempt {
    targets: Targets,
    network: Network,
    skew: f64,
    slew: f64,
    power_uw: f64,
}

impl Attempt {
    fn new(problem: &ClockProblem, targets: Targets, network: Network) -> Self {
        let share =
            |value: f64, limit: Option<f64>| limit.map_or(0.0, |limit| value / limit.max(1e-4));
        // A network too slow to switch has no figures. If no other does, the analysis will say so.
        let (skew, slew, power_uw) =
            analysis::measure(problem, &network).map_or((0.0, 1e100, 1.0), |at| {
                (
                    share(at.skew_ps, problem.limits.skew_ps),
                    share(at.max_slew_ps, problem.limits.slew_ps),
                    at.power_uw,
                )
            });
        Self { targets, network, skew, slew, power_uw }
    }

    fn meets(&self) -> bool {
        self.skew <= 1.0 && self.slew <= 1.0
    }

    fn badness(&self) -> f64 {
        self.skew.max(1.0) * self.slew.max(1.0) * libm::pow(self.power_uw, POWER_WEIGHT)
    }

    /// A small step may leave the network as it was, so each that was `fruitless` doubles the next.
    fn next_targets(&self, fruitless: u32) -> Targets {
        let (mut targets, spare) = (self.targets, 1.0 - 0.02 * f64::from(1 << fruitless));
        if self.skew > 1.0 {
            let tighter = (0.92 * spare / self.skew).max(MIN_STEPS[0]);
            targets.skew_ps *= tighter;
            targets.skew_share *= tighter;
        }
        if self.slew > 1.0 {
            targets.slew_ps *= (spare / self.slew).max(MIN_STEPS[1]);
        }
        targets
    }
}

/// A network that meets the skew and slew limits, or else the one that misses them least.
pub(crate) fn close_timing(
    problem: &ClockProblem,
    progress: &mut ClockProgress,
    mut build: impl FnMut(Targets) -> Result<Network>,
) -> Result<Network> {
    progress.report("building", 0.0);
    let first = Targets::first(problem);
    let mut best = Attempt::new(problem, first, build(first)?);
    // Near the fastest edge that the cells can make, trees swell and get no better.
    let max_cells = 100 + 4 * best.network.buffers.len();
    let (mut targets, mut missed, mut fruitless) =
        (best.next_targets(0), (first, best.power_uw), 0);
    for done in 1..MAX_ATTEMPTS {
        if best.meets() || fruitless == PATIENCE {
            break;
        }
        progress.report("building", f64::from(done) / f64::from(MAX_ATTEMPTS));
        let network = build(targets)?;
        if network.buffers.len() > max_cells {
            break;
        }
        let tried = Attempt::new(problem, targets, network);
        let better = tried.meets() || tried.badness() < best.badness() * (1.0 - 1e-6);
        fruitless = if better { 0 } else { fruitless + 1 };
        targets = tried.next_targets(fruitless);
        if !tried.meets() {
            missed = (tried.targets, tried.power_uw);
        }
        if better {
            best = tried;
        }
    }
    // A tree changes in jumps, so one that nearly meets its limits often has a neighbour that does.
    let near = best.targets;
    for share in NEIGHBOURS {
        if best.meets() || best.skew.max(best.slew) > NEAR_MISS {
            break;
        }
        let targets = Targets { slew_ps: share * near.slew_ps, ..near };
        let tried = Attempt::new(problem, targets, build(targets)?);
        if tried.meets() || tried.badness() < best.badness() {
            best = tried;
        }
    }
    for _ in 0..MAX_HALVINGS {
        if !best.meets() || best.power_uw <= OVERSHOOT * missed.1 {
            break;
        }
        let targets = missed.0.halfway_to(best.targets);
        let tried = Attempt::new(problem, targets, build(targets)?);
        if tried.meets() && tried.power_uw < best.power_uw {
            best = tried;
        } else {
            missed = (targets, missed.1);
        }
    }
    Ok(best.network)
}
