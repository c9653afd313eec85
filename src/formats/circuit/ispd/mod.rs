//! Solutions of the ISPD clock contests: nodes, sink nodes, wires and buffers, in nanometres.

mod read;
mod write;

pub(crate) use read::{attached_solution, is_solution};
pub(crate) use write::write;

const NM_PER_UM: f64 = 1e3;
