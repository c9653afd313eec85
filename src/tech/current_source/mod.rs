//! A cell in time: its transistors as tabulated currents and charges, stepped against any load.
//!
//! A step is one implicit solve, linearised about where the voltages are heading. How far they
//! land from there tells the caller whether the step was short enough.

mod circuit;
mod lumped;
mod step;

pub(crate) use circuit::{Circuit, Norton, REJECTED, Rails, THETA, step_ratio};
pub(crate) use step::{Running, Stepper};
