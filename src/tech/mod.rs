//! Wires, cells, supplies and corners.

#[cfg(not(target_arch = "wasm32"))]
mod characterize;
pub(crate) mod circuit;
pub(crate) mod current_source;
pub(crate) mod device;
pub(crate) mod file;
mod file_buffers;
pub(crate) mod fit;
pub(crate) mod flip_flop;
mod four;
pub(crate) mod library;
mod load;
pub(crate) mod lookup;
pub(crate) mod presets;

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::clock::Design;
use crate::error::Result;
use crate::job::catalog::unknown;
use file::{Family, TechFile};
pub(crate) use fit::Linear;
use flip_flop::FlipFlop;
pub(crate) use presets::{PresetInfo, presets};

pub(crate) mod unstable {
    #[cfg(not(target_arch = "wasm32"))]
    pub use super::characterize::{Bench, characterize};
    pub use super::presets::PresetInfo;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CellId(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct CornerId(pub u32);

impl CornerId {
    pub const TYPICAL: Self = Self(0);
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WireType {
    pub name: String,
    pub ohm_per_um: f64,
    pub ff_per_um: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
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

/// A reduced swing creeps through its last tenth and has no true end, so its slew is taken over
/// this middle share of it, and stretched to the usual 80 %.
pub(crate) const REDUCED_SPAN: f64 = 0.4;

impl Role {
    /// Whether it changes one swing into another.
    pub fn converts(self) -> bool {
        matches!(self, Self::LevelShifter | Self::SwingDriver | Self::SwingReceiver)
    }

    /// Whether its output stops short of the rails.
    pub fn reduces_swing(self) -> bool {
        matches!(self, Self::SwingDriver | Self::SwingBuffer)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Cell {
    pub name: String,
    pub role: Role,
    pub inverts: bool,
    /// Gate width times a pitch of four gate lengths, unless its library gives the area.
    pub area_um2: f64,
    pub family: Arc<Family>,
    pub size: f64,
    /// What it counts towards a capacitance limit, where the input says.
    pub listed_cap_ff: Option<f64>,
    /// Whether methods may choose it. A library's other cells can only be analysed.
    pub offered: bool,
}

impl Cell {
    pub fn new(file: &TechFile, family: &Arc<Family>, size: f64) -> Self {
        let gate_um2 = |t: &circuit::Transistor| {
            t.count(size) * t.width_um * file.devices[t.device as usize].model.length_um
        };
        let drawn_um2 = 4.0 * family.transistors.iter().map(gate_um2).sum::<f64>();
        let only = family.sizes == [1.0];
        Self {
            name: if only { family.name.clone() } else { format!("{}_x{size}", family.name) },
            role: family.role,
            inverts: family.role == Role::Inverter,
            area_um2: family.area_um2.map_or(drawn_um2, |area_um2| area_um2 * size),
            family: Arc::clone(family),
            size,
            listed_cap_ff: None,
            offered: true,
        }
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

impl Bias {
    /// With an input that swings as far as the supply.
    pub fn matched(supply_v: f64, corner: CornerId) -> Self {
        Self { supply_v, input_v: supply_v, corner }
    }
}

/// The quick model of one cell at one [`Bias`]. Slews run from 10 to 90 %.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Drive {
    pub input_cap_ff: f64,
    /// Counts towards the network's capacitance; the delay and energy below already hold it.
    pub output_cap_ff: f64,
    /// The swing at its output. A cycle draws load × swing × supply.
    pub swing_v: f64,
    /// The level its output swings from: zero but for a reduced swing.
    pub low_v: f64,
    pub delay_ps: Linear,
    pub slew_ps: Linear,
    /// Energy a cycle, beyond charging the load.
    pub internal_fj: Linear,
    /// A clock gate's energy in a cycle that it blocks.
    pub idle_fj: f64,
    pub leakage_uw: f64,
    /// The standard deviation of the delay under threshold variation.
    pub delay_sigma_ps: Linear,
    /// It did not switch this low when it was characterised, so the figures are too hopeful.
    pub fails: bool,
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
    /// The standard deviation of each transistor's threshold.
    pub threshold_sigma_v: f64,
    pub file: Arc<TechFile>,
}

impl Technology {
    pub fn new(file: TechFile) -> Self {
        let families: Vec<Arc<Family>> = file.cells.iter().cloned().map(Arc::new).collect();
        let mut cells: Vec<Cell> = (families.iter())
            .flat_map(|family| family.sizes.iter().map(|&size| Cell::new(&file, family, size)))
            .collect();
        let nominal = Bias::matched(file.nominal_v, CornerId::TYPICAL);
        let weakness =
            |cell: &Cell| fit::drive(&cell.family.fits, cell.size, nominal, 0.0).slew_ps.per_ff;
        cells.sort_by(|a, b| weakness(b).total_cmp(&weakness(a)));
        Self {
            name: file.name.clone(),
            nominal_v: file.nominal_v,
            min_v: file.supplies_v[0],
            max_v: file.supplies_v[file.supplies_v.len() - 1],
            frequency_mhz: file.frequency_mhz,
            skew_ps: file.skew_ps,
            slew_ps: file.slew_ps,
            sink_cap_ff: file.sink_cap_ff,
            wires: file.wires[..1].to_vec(),
            cells,
            corners: file.corners.iter().map(|corner| corner.name.clone()).collect(),
            threshold_sigma_v: file.threshold_sigma_v,
            file: Arc::new(file),
        }
    }

    /// Routes on one of the technology's wire models, or one of the input's wire types.
    pub fn choose_wire(&mut self, name: &str, design: &Design) -> Result<()> {
        let known = || design.wires.iter().chain(&self.file.wires);
        let wire = known().find(|wire| wire.name.eq_ignore_ascii_case(name));
        let wire = wire.ok_or_else(|| unknown("wire", name, known().map(|wire| &*wire.name)))?;
        self.wires = vec![wire.clone()];
        Ok(())
    }

    /// `conventional` or `low-swing`, in the presets.
    pub fn flip_flop(&self, name: &str) -> Option<&FlipFlop> {
        self.file.flip_flops.iter().find(|flip_flop| flip_flop.name == name)
    }

    pub fn cell(&self, id: CellId) -> &Cell {
        &self.cells[id.0 as usize]
    }

    pub fn cell_named(&self, name: &str) -> Option<CellId> {
        self.cells.iter().position(|cell| cell.name == name).map(|index| CellId(index as u32))
    }

    /// Weakest first.
    pub fn cells_with(&self, role: Role) -> Vec<CellId> {
        (0..self.cells.len() as u32)
            .map(CellId)
            .filter(|&id| self.cell(id).role == role && self.cell(id).offered)
            .collect()
    }

    /// Interpolates, so a loop should ask once and keep the answer.
    pub fn drive(&self, cell: CellId, bias: Bias) -> Drive {
        let cell = self.cell(cell);
        let mut drive = fit::drive(&cell.family.fits, cell.size, bias, self.threshold_sigma_v);
        if let Some(listed_cap_ff) = cell.listed_cap_ff {
            drive.output_cap_ff = listed_cap_ff - drive.input_cap_ff;
        }
        drive
    }
}

#[cfg(test)]
mod tests;
