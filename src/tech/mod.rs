//! Wires, cells, supplies and corners.

pub(crate) mod cell_logic;
pub(crate) mod cell_set;
#[cfg(not(target_arch = "wasm32"))]
pub(crate) mod characterize;
mod checks;
mod choice;
pub(crate) mod circuit;
pub(crate) mod current_source;
pub(crate) mod device;
pub(crate) mod families;
pub(crate) mod file;
pub(crate) mod file_buffers;
pub(crate) mod fit;
pub(crate) mod flip_flop;
pub(crate) mod formula;
pub(crate) mod liberty;
pub(crate) mod library;
mod library_technology;
pub(crate) mod lookup;
pub(crate) mod presets;
mod technology;
mod terms;
#[cfg(test)]
mod tests;

pub use choice::Tech;
pub(crate) use fit::{Drive, Linear};
pub use presets::PresetInfo;
pub(crate) use presets::presets;
pub(crate) use technology::{Cell, Technology};
pub(crate) use terms::{Bias, CellId, CornerId, REDUCED_SPAN, Role, WireType};
