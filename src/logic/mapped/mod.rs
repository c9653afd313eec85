//! A netlist of library cells, timed whole by their Liberty tables at one supply or several.

mod bind;
mod constrain;
mod design;
mod estimate;
mod power;
mod repair;
mod report;
mod shifter;
mod sta;

pub(crate) use bind::{Binding, bind};
pub(crate) use design::{Capture, MappedDesign};
pub(super) use estimate::problem;
pub(super) use repair::repair;
pub(super) use report::restate;
pub(super) use shifter::Shifter;
pub(crate) use sta::Sta;
