//! Useful skew: when each register and clock gate should get its clock (Liu, chapter 5).

pub(crate) mod analysis;
mod cell_paths;
pub(crate) mod constraints;
mod enable_slack;
pub(crate) mod examples;
pub(crate) mod extract;
pub(crate) mod gating;
pub(crate) mod graph;
mod lp;
mod manual;
mod method;
pub(crate) mod netlist_paths;
pub(crate) mod result;
#[cfg(test)]
mod tests;

pub(crate) use method::{AnyScheduleMethod, ScheduleParams, ScheduleProblem};
pub(crate) use result::ScheduleResult;

/// The first is the default.
pub(crate) const METHODS: &[&dyn AnyScheduleMethod] =
    &[&graph::METHOD, &lp::METHOD, &enable_slack::METHOD, &manual::METHOD];
