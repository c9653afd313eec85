//! Monte Carlo over thresholds, supplies and wire widths.
//!
//! Each sample draws from a stream of its own, so it is the same whoever computes it, and in
//! whatever order.

mod sampler;
mod spread;

pub(crate) use sampler::{Amounts, Sample, Sampler};
pub(crate) use spread::{Spread, VariationResult};
