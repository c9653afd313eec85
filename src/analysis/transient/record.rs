//! What the simulation of one stage leaves behind.
//!
//! A rising source runs in the even lanes and a falling one in the odd lanes. The first two lanes
//! and the last two may hold different Monte Carlo samples.

use super::crossings::Crossings;
use super::wave::Wave;
use crate::base::lanes::{LANES, Lanes, Mask, lane};

/// Whether a signal rises in this lane. It is `inverted` if it falls when the source rises.
pub(super) fn rises(lane: usize, inverted: bool) -> bool {
    lane.is_multiple_of(2) != inverted
}

#[derive(Debug, Clone, Default)]
pub(super) struct StageRecord {
    /// When the stage begins to move. Its other times count from here, which keeps them exact
    /// enough in single precision however deep the tree is.
    pub start_ps: [f64; LANES],
    /// When its first driver's input passed 10, 50 and 90 %. Kicks are counted from the second.
    pub input_ps: [Lanes; 3],
    /// By node of its grid.
    pub crossings: Vec<Crossings>,
    /// The node and the waveform of each receiver, then of each probe.
    pub waves: Vec<(usize, Wave)>,
    pub drivers: Vec<DriverRecord>,
    /// The lanes in which it switched.
    pub switched: Mask,
    /// Its mean voltage at the end, if it never settles.
    pub end_v: Lanes,
    /// Whether the last pass only moved it in time.
    pub reused: bool,
}

#[derive(Debug, Clone, Default)]
pub(super) struct DriverRecord {
    /// The energy that its supplies gave, beyond static power and its load's charge.
    pub internal_fj: Lanes,
    pub kick: Wave,
    /// Its nodes at the end, if the next cycle starts from them.
    pub volts: Vec<Lanes>,
}

impl StageRecord {
    /// One of its own times, counted from the middle of the source's edge.
    pub fn absolute_ps(&self, time_ps: Lanes, index: usize) -> f64 {
        self.start_ps[index] + lane(time_ps, index)
    }
}
