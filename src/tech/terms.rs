//! The small types that every part of a technology uses.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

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
