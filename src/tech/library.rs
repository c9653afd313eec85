//! What Liberty files say of their cells.

use std::collections::BTreeMap;

use super::Role;
use super::lookup::{Lookup, Mix};

#[derive(Debug, Default)]
pub(crate) struct Library {
    pub name: String,
    pub supply_v: f64,
    pub temperature_c: f64,
    pub cells: Vec<LibraryCell>,
    pub flip_flops: Vec<LibraryFlipFlop>,
    /// Of every cell's inputs, by cell and pin.
    pub pin_caps_ff: BTreeMap<String, BTreeMap<String, f64>>,
    /// What the user should know of how the files were merged.
    pub notes: Vec<String>,
}

/// For a falling and a rising output.
#[derive(Debug, Clone)]
pub(crate) struct Arcs {
    pub delay_ps: [Lookup; 2],
    pub slew_ps: [Lookup; 2],
}

#[derive(Debug, Clone)]
pub(crate) struct LibraryCell {
    pub name: String,
    pub role: Role,
    /// The names of the clock's way in and out.
    pub pins: [String; 2],
    pub area_um2: f64,
    /// Not barred by the library, and not made for power gating or level shifting.
    pub ordinary: bool,
    pub input_cap_ff: f64,
    pub arcs: Arcs,
    /// Energy a cycle, as the library books it to each pin.
    pub input_fj: Mix,
    pub output_fj: Mix,
    pub leakage_uw: f64,
}

#[derive(Debug)]
pub(crate) struct LibraryFlipFlop {
    pub area_um2: f64,
    pub pin_ff: f64,
    pub clock_to_q_ps: Vec<Lookup>,
    pub setup_ps: Vec<Lookup>,
    pub hold_ps: Vec<Lookup>,
    pub clock_fj: Mix,
    /// Of a rise and a fall of the data.
    pub toggles_fj: Mix,
    pub leakage_uw: f64,
}

impl Library {
    pub fn pin_cap_ff(&self, cell: &str, pin: &str) -> Option<f64> {
        self.pin_caps_ff.get(cell)?.get(pin).copied()
    }
}
