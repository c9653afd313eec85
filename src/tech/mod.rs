//! Wires, cells, supplies and corners.

use serde::Serialize;
use ts_rs::TS;

use crate::clock::Design;
use crate::error::Result;
use crate::job::Tech;

pub(crate) mod unstable {
    pub use super::PresetInfo;
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct PresetInfo {
    pub name: &'static str,
    pub title: &'static str,
    pub nominal_v: f64,
    pub min_v: f64,
    pub max_v: f64,
}

pub(crate) fn presets() -> Vec<PresetInfo> {
    Vec::new()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CellId(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct CornerId(pub u32);

impl CornerId {
    pub const TYPICAL: Self = Self(0);
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct WireType {
    pub name: String,
    pub ohm_per_um: f64,
    pub ff_per_um: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Role {
    Buffer,
    Inverter,
    ClockGate,
    /// Takes a low swing to its own supply.
    LevelShifter,
    /// These three make, repeat and end a reduced swing on a single supply.
    SwingDriver,
    SwingBuffer,
    SwingReceiver,
}

#[derive(Debug, Clone)]
pub(crate) struct Cell {
    pub name: String,
    pub role: Role,
    pub inverts: bool,
    pub area_um2: f64,
}

/// A figure that is linear in the load and the input slew (Sitik, eqs. 4.1 and 4.2).
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Linear {
    pub base: f64,
    pub per_ff: f64,
    pub per_slew_ps: f64,
}

impl Linear {
    pub fn at(&self, load_ff: f64, input_slew_ps: f64) -> f64 {
        self.base + self.per_ff * load_ff + self.per_slew_ps * input_slew_ps
    }
}

/// Where a cell operates.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bias {
    pub supply_v: f64,
    /// The swing at its input.
    pub input_v: f64,
    pub corner: CornerId,
}

/// The quick model of one cell at one [`Bias`]. Slews run from 10 to 90 %.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Drive {
    pub input_cap_ff: f64,
    /// Counts towards the network's capacitance; the delay and energy below already hold it.
    pub output_cap_ff: f64,
    /// The swing at its output. A cycle draws load × swing × supply.
    pub swing_v: f64,
    pub delay_ps: Linear,
    pub slew_ps: Linear,
    /// Energy a cycle, beyond charging the load.
    pub internal_fj: Linear,
    pub leakage_uw: f64,
    /// The standard deviation of the delay under threshold variation.
    pub delay_sigma_ps: Linear,
}

#[derive(Debug, Clone)]
pub(crate) struct Technology {
    pub name: String,
    pub nominal_v: f64,
    pub min_v: f64,
    pub max_v: f64,
    /// Defaults for what a job and its input leave open.
    pub frequency_mhz: f64,
    pub skew_ps: f64,
    pub slew_ps: f64,
    pub sink_cap_ff: f64,
    /// The first is the default.
    pub wires: Vec<WireType>,
    pub cells: Vec<Cell>,
    /// The first is typical.
    pub corners: Vec<String>,
}

impl Technology {
    /// `choice`, or the default preset, with the wires and buffers that the design's file gives.
    pub fn load(_choice: Option<&Tech>, design: &Design, _notes: &mut Vec<String>) -> Result<Self> {
        let wire = WireType { name: "default".into(), ohm_per_um: 0.1, ff_per_um: 0.2 };
        Ok(Self {
            name: "wires-only".into(),
            nominal_v: 1.0,
            min_v: 0.5,
            max_v: 1.2,
            frequency_mhz: 1000.0,
            skew_ps: 50.0,
            slew_ps: 150.0,
            sink_cap_ff: 1.0,
            wires: if design.wires.is_empty() { vec![wire] } else { design.wires.clone() },
            cells: Vec::new(),
            corners: vec!["typical".into()],
        })
    }

    pub fn cell(&self, id: CellId) -> &Cell {
        &self.cells[id.0 as usize]
    }

    pub fn cell_named(&self, name: &str) -> Option<CellId> {
        self.cells.iter().position(|cell| cell.name == name).map(|index| CellId(index as u32))
    }

    /// Weakest first.
    pub fn cells_with(&self, role: Role) -> Vec<CellId> {
        (0..self.cells.len() as u32).map(CellId).filter(|&id| self.cell(id).role == role).collect()
    }

    pub fn drive(&self, _cell: CellId, _bias: Bias) -> Drive {
        Drive::default()
    }
}
