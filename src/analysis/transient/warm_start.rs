//! What one transient run learns for the next.

use super::net::Values;
use super::record::StageRecord;
use super::wave::Wave;
use crate::base::lanes::{LANES, Lanes, by_lane};
use crate::tech::CellId;

/// It suits any network with the same cells in the same order, so a search that only changes wires
/// and sizes need not repeat the rough pass, nor simulate the stages that it left alone.
#[derive(Debug, Clone, Default)]
pub(crate) struct WarmStart {
    /// By bank.
    pub(super) kicks: Vec<Wave>,
    /// By stage: its last simulation, and the wires and the driver that it was of.
    pub(super) records: Vec<StageRecord>,
    pub(super) simulated: Vec<(Values, Option<CellId>)>,
}

/// The state that each edge starts from. Under a reduced swing it is learned from earlier cycles.
#[derive(Debug, Clone, Default)]
pub(super) struct Cycle {
    /// By stage: the low and the high level.
    pub levels_v: Vec<[f64; 2]>,
    /// By stage: when each edge last began to move.
    pub starts_ps: Vec<[f64; LANES]>,
    /// By bank: its inner nodes and its output before the edge, if learned.
    pub volts: Vec<Vec<Lanes>>,
}

impl Cycle {
    /// How long a stage that starts at `start_ps` has until its other edge starts.
    pub fn lasts_ps(&self, half_period_ps: f64, stage: usize, start_ps: [f64; LANES]) -> Lanes {
        by_lane(|lane| {
            let later_ps = self.starts_ps[stage][lane ^ 1] - start_ps[lane];
            half_period_ps + if later_ps.abs() < half_period_ps / 2.0 { later_ps } else { 0.0 }
        })
    }
}
