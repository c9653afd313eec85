//! A tree with its measures, and how two such trees are ranked.

use crate::analysis::{self, Engine, Measures};
use crate::base::Result;
use crate::model::clock_params::Objective;
use crate::model::{ClockProblem, Network};

/// A tree with more cells than this, and this many for each sink, has run away.
const RUNAWAY_CELLS: [usize; 2] = [5000, 10];
/// No search repairs a slew of more than this many times its limit.
const HOPELESS_SLEW: f64 = 1.5;
/// Any miss counts this much on top of its size, so that one miss ranks above two.
const MISS_PENALTY: f64 = 1.5;
/// A tree that does not switch counts as this many times worse.
const BROKEN_PENALTY: f64 = 100.0;

/// The most pins that a net may feed.
pub(super) fn max_pins(problem: &ClockProblem) -> u32 {
    problem.limits.max_fanout.unwrap_or(u32::MAX)
}

/// A network and what the analysis says of it.
pub(super) struct EvaluatedTree {
    pub network: Network,
    pub measures: Measures,
}

impl EvaluatedTree {
    /// One that does not switch in simulation has the Elmore estimate's figures.
    pub fn new(problem: &ClockProblem, network: Network) -> Result<Self> {
        let stuck = |_| {
            Engine::Elmore
                .time_all(problem, &network)
                .map(|at| Measures { works: false, ..Measures::of(&at) })
        };
        Ok(Self { measures: analysis::measure(problem, &network).or_else(stuck)?, network })
    }

    /// Whether the cells are so far from the slew limit that more search would only take time.
    pub fn is_hopeless(&self, problem: &ClockProblem) -> bool {
        let swollen = self.network.buffers.len()
            > RUNAWAY_CELLS[0] + RUNAWAY_CELLS[1] * problem.design.sinks.len();
        swollen
            || problem
                .limits
                .slew_ps
                .is_some_and(|limit_ps| self.measures.max_slew_ps > HOPELESS_SLEW * limit_ps)
    }

    /// One if it meets every limit, and otherwise more, by how many it misses and how far.
    pub fn miss(&self, problem: &ClockProblem) -> f64 {
        let (at, limits) = (&self.measures, &problem.limits);
        let shares = [
            (at.skew_ps, limits.skew_ps),
            (at.max_slew_ps, limits.slew_ps),
            (at.cap_ff, limits.cap_ff),
            (f64::from(at.max_fanout), Some(f64::from(max_pins(problem)))),
        ];
        let share = |(value, limit): (f64, Option<f64>)| match limit {
            Some(limit) if value > limit => MISS_PENALTY * value / limit.max(1e-3).min(value),
            _ => 1.0,
        };
        shares.into_iter().map(share).product::<f64>() * if at.works { 1.0 } else { BROKEN_PENALTY }
    }

    pub fn meets(&self, problem: &ClockProblem) -> bool {
        self.miss(problem) == 1.0
    }

    /// The one that misses its limits less, or else is better by the job's objective.
    pub fn better(self, other: Self, problem: &ClockProblem) -> Self {
        if other.rank(problem) < self.rank(problem) { other } else { self }
    }

    pub fn rank(&self, problem: &ClockProblem) -> (f64, f64) {
        (
            self.miss(problem),
            match problem.objective {
                Objective::Power => self.measures.power_uw,
                Objective::LatencyRange => self.measures.clr_ps,
            },
        )
    }
}
