//! Which paths an input vector can exercise.

mod circuit;
mod explain;
mod prover;
mod select;
mod settle;
#[cfg(test)]
mod tests;

pub(crate) use circuit::Circuit;
pub(crate) use explain::{SideInputCondition, why_false};
pub(crate) use prover::{Prover, Verdict, floating_delay};
pub(crate) use select::{Selection, select};
pub(crate) use settle::Settled;

/// Which input decides when a gate with several controlling inputs settles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Criterion {
    /// The earliest. Exact in floating mode.
    Floating,
    /// The first in a fixed order, shallowest first. Never below the exact delay, and independent of gate delays.
    BrandIyengar,
}

/// Work left, in steps of about one gate simulated. Running out never makes an answer unsafe.
#[derive(Debug)]
pub(crate) struct Budget {
    steps: u64,
}

impl Budget {
    pub fn millions(millions: f64) -> Self {
        Self { steps: (millions * 1e6) as u64 }
    }

    pub fn spend(&mut self, steps: usize) {
        self.steps = self.steps.saturating_sub(steps as u64);
    }

    pub fn is_spent(&self) -> bool {
        self.steps == 0
    }

    /// Runs `task` on at most `millions` of this budget.
    pub fn share<T>(&mut self, millions: f64, task: impl FnOnce(&mut Self) -> T) -> T {
        let lent = Self::millions(millions).steps.min(self.steps);
        let mut part = Self { steps: lent };
        let result = task(&mut part);
        self.steps -= lent - part.steps;
        result
    }
}
