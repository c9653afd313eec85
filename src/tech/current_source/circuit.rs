//! A cell's transistors, as the solver sees them.

use crate::base::lanes::{Lanes, splat};
use crate::tech::CornerId;
use crate::tech::circuit::{PORTS, Transistor};
use crate::tech::device::Table;
use crate::tech::file::TechFile;

/// The weight of a step's end. A half is the trapezoidal rule; a little more damps its ringing.
pub(crate) const THETA: f32 = 0.52;

/// One transistor, with its terminals as node numbers.
#[derive(Clone, Copy)]
pub(super) struct Channel<'a> {
    pub(super) drain: u8,
    pub(super) gate: u8,
    pub(super) source: u8,
    pub(super) body: u8,
    /// -1 for a PMOS.
    pub(super) sign: f32,
    /// What multiplies the current, and the charges.
    pub(super) scales: [f32; 2],
    pub(super) shift_v: Lanes,
    pub(super) table: &'a Table,
}

/// Nodes are numbered: the inner ones, the output, then the input, `vdd`, `vddin` and ground.
#[derive(Clone)]
pub(crate) struct Circuit<'a> {
    /// The inner nodes and the output.
    pub(super) free: usize,
    pub(super) channels: Vec<Channel<'a>>,
    /// Gate resistances, as their two nodes and a conductance in mS.
    pub(super) resistors: Vec<(u8, u8, f32)>,
    /// How many transistors in parallel each channel stands for.
    pub(super) copies: f64,
}

impl<'a> Circuit<'a> {
    /// `copies` cells of `size` in parallel.
    pub fn new(
        file: &'a TechFile,
        cell: &[Transistor],
        size: f64,
        copies: f64,
        corner: CornerId,
    ) -> Self {
        let mut inner: Vec<&str> = (cell.iter().flat_map(|t| [&*t.drain, &t.gate, &t.source]))
            .filter(|node| *node != "0" && !PORTS.contains(node))
            .collect();
        inner.sort_unstable();
        inner.dedup();
        let free = inner.len() + cell.iter().filter(|t| t.gate_ohm > 0.0).count() + 1;
        let number = |node: &str| match node {
            "out" => free - 1,
            "in" => free,
            "vdd" | "en" => free + 1,
            "vddin" => free + 2,
            _ => inner.binary_search(&node).unwrap_or(free + 3),
        } as u8;
        let mut resistors = Vec::new();
        let channels = cell.iter().map(|t| {
            let (device, count) = (&file.devices[t.device as usize], t.count(size) * copies);
            let mut gate = number(&t.gate);
            if t.gate_ohm > 0.0 {
                let behind = (inner.len() + resistors.len()) as u8;
                resistors.push((
                    std::mem::replace(&mut gate, behind),
                    behind,
                    (1e3 * count / t.gate_ohm) as f32,
                ));
            }
            Channel {
                drain: number(&t.drain),
                gate,
                source: number(&t.source),
                body: number(&t.body),
                sign: if device.model.pmos { -1.0 } else { 1.0 },
                scales: [t.strength, t.charge.unwrap_or(t.strength)]
                    .map(|one| (one * count) as f32),
                shift_v: splat(0.0),
                table: device.table(corner.0 as usize),
            }
        });
        Self { free, channels: channels.collect(), resistors, copies }
    }

    /// Moves each transistor's threshold away from zero. Cells in parallel vary independently,
    /// so their shifts partly cancel.
    pub fn shift_thresholds(&mut self, mut shift_v: impl FnMut(usize) -> Lanes) {
        let averaged = 1.0 / self.copies.sqrt();
        for (index, channel) in self.channels.iter_mut().enumerate() {
            channel.shift_v = shift_v(index) * averaged as f32;
        }
    }
}

/// The supplies of a cell: its own, and that of the clock it receives.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rails {
    pub supply_v: f64,
    pub input_supply_v: f64,
}

/// The mean current into a node over a step is `current_ma - admittance_ms · v`, where `v` is the
/// node's voltage [`THETA`] of the way through the step.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Norton {
    pub current_ma: Lanes,
    pub admittance_ms: Lanes,
}

/// Chooses time steps from the error of the last one, which grows as the square of the step.
#[inline]
pub(crate) fn step_ratio(error: Lanes) -> Lanes {
    (splat(0.9) / error.sqrt()).max(splat(0.2)).fast_min(splat(2.0))
}

/// A step with more than this many times the error aimed at is taken again.
pub(crate) const REJECTED: f32 = 2.5;
