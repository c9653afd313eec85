//! Times one tree again and again as a search changes it.

use crate::analysis::transient::{Simulator, WarmStart};
use crate::analysis::{Engine, Timing};
use crate::base::{Result, parallel};
use crate::model::{ClockProblem, Network};

pub(super) struct Retimer<'a> {
    problem: &'a ClockProblem,
    /// By corner.
    warm_starts: Vec<WarmStart>,
    /// A stage that did not change is not simulated again unless its input's shape moved by more.
    reuse_ps: f64,
}

impl<'a> Retimer<'a> {
    pub fn new(problem: &'a ClockProblem, reuse_ps: f64) -> Self {
        Self { problem, warm_starts: Vec::new(), reuse_ps }
    }

    /// Whether every run gives the final analysis's figures. Under transient timing only the first does.
    pub fn is_exact(&self) -> bool {
        Engine::of(self.problem) == Engine::Elmore
    }

    /// By corner.
    pub fn time(&mut self, network: &Network) -> Result<Vec<Timing>> {
        let (problem, reuse_ps) = (self.problem, self.reuse_ps);
        if self.is_exact() {
            return Engine::Elmore.time_all(problem, network);
        }
        self.warm_starts.resize_with(problem.corners.len(), WarmStart::default);
        let mut runs: Vec<_> =
            self.warm_starts.iter_mut().map(|start| (start, Ok(Timing::default()))).collect();
        parallel::for_each(&mut runs, 1, &mut (), |(), corner, (start, timing)| {
            let simulator =
                Simulator::new(problem, network, &problem.corners[corner], std::mem::take(*start));
            *timing = simulator.and_then(|mut simulator| {
                let timing = simulator.retime(reuse_ps);
                **start = simulator.into_warm_start();
                timing
            });
        });
        runs.into_iter().map(|(_, timing)| timing).collect()
    }

    /// Forgets the earlier runs, and so gives the final analysis's figures.
    pub fn time_afresh(&mut self, network: &Network) -> Result<Vec<Timing>> {
        self.warm_starts.clear();
        self.time(network)
    }
}
