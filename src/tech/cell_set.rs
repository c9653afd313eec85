//! Every cell of the Liberty files for one supply: what it computes, and its tables.

use std::collections::HashMap;

use super::cell_logic::CellLogic;
use super::lookup::{Lookup, Mix};

/// Index 0 is for a falling edge, and 1 for a rising one.
pub(crate) type ByEdge<T> = [T; 2];

#[derive(Debug, Default)]
pub(crate) struct CellSet {
    /// Zero if the library does not say.
    pub supply_v: f64,
    pub temperature_c: Option<f64>,
    pub cells: HashMap<String, SetCell>,
    /// The first library's units, which are an SDC file's too.
    pub unit_ps: f64,
    pub unit_slew_ps: f64,
    pub unit_ff: f64,
    pub wire_load: Option<WireLoad>,
}

/// A library's default estimate of a net's wire.
#[derive(Debug)]
pub(crate) struct WireLoad {
    pub name: String,
    /// Against the fan-out, in a unit of the model's own.
    pub length: Lookup,
    pub ff_per_length: f64,
    pub kohm_per_length: f64,
}

#[derive(Debug)]
pub(crate) struct SetCell {
    /// Its inputs and outputs are sorted by name, so that they match from one supply to the next.
    pub logic: CellLogic,
    pub area: f64,
    /// Whether it shifts a low supply up to a high one.
    pub shifts_up: bool,
    /// `None` if a table that timing needs is missing or malformed.
    pub tables: Option<CellTables>,
}

#[derive(Debug, Default)]
pub(crate) struct CellTables {
    /// The least load of each input, and the most.
    pub input_ff: Vec<[ByEdge<f64>; 2]>,
    pub arcs: Vec<TimingArc>,
    pub checks: Vec<Check>,
    /// The energy of a rise and a fall at each input, and at each output.
    pub input_fj: Vec<Mix>,
    pub output_fj: Vec<Mix>,
    pub leakage_uw: f64,
}

/// From one edge of an input to one edge of an output.
#[derive(Debug)]
pub(crate) struct TimingArc {
    /// Counts on into the outputs, for an adder whose sum follows from its own carry.
    pub input: usize,
    pub output: usize,
    /// Whether a falling, and a rising, input causes it.
    pub causes: ByEdge<bool>,
    pub rises: bool,
    pub delay_ps: Lookup,
    pub slew_ps: Lookup,
}

/// A setup or recovery time, or else a hold or removal time, against the data's slew and the clock's.
#[derive(Debug)]
pub(crate) struct Check {
    pub input: usize,
    pub rises: bool,
    pub is_setup: bool,
    pub margin_ps: Lookup,
}
