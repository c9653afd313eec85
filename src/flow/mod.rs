//! The whole chip: from one sequential netlist to a low-swing gated clock and two logic supplies.

mod check;
mod chip;
pub(crate) mod examples;
mod given_placement;
mod method;
mod params;
mod place;
mod report;
pub(crate) mod result;
mod skew;
mod steps;
#[cfg(test)]
mod tests;
mod tree;
mod whole_chip;

pub(crate) use method::{AnyFlowMethod, FlowProblem};
pub(crate) use result::FlowResult;

/// The first is the default.
pub(crate) const METHODS: &[&dyn AnyFlowMethod] = &[&whole_chip::METHOD];
