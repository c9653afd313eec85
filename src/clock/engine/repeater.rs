//! Cells that a method places as one: a buffer, several in parallel, or two inverters in a row.

use crate::model::network::NodeId;
use crate::model::{ClockProblem, Network, OperatingCorner};
use crate::tech::{CellId, Drive, Linear};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RepeaterId(pub(super) u32);

#[derive(Debug, Clone)]
pub(crate) struct Repeater {
    /// From input to output: a cell, and how many of it are in parallel.
    pub stages: Vec<(CellId, u32)>,
    pub supply_v: f64,
    pub drive: Drive,
    pub area_um2: f64,
}

impl Repeater {
    pub fn new(
        problem: &ClockProblem,
        at: &OperatingCorner,
        cell: CellId,
        supply_v: f64,
        input_v: f64,
    ) -> Self {
        Self {
            stages: vec![(cell, 1)],
            supply_v,
            drive: problem.tech.drive(cell, at.bias(supply_v, input_v)),
            area_um2: problem.tech.cell(cell).area_um2,
        }
    }

    /// `count` copies side by side.
    pub fn times(&self, count: u32) -> Self {
        let (n, drive) = (f64::from(count), self.drive);
        let shared = |of: Linear| Linear { per_ff: of.per_ff / n, ..of };
        Self {
            stages: self.stages.iter().map(|&(cell, copies)| (cell, copies * count)).collect(),
            supply_v: self.supply_v,
            area_um2: self.area_um2 * n,
            drive: Drive {
                input_cap_ff: drive.input_cap_ff * n,
                output_cap_ff: drive.output_cap_ff * n,
                delay_ps: shared(drive.delay_ps),
                slew_ps: shared(drive.slew_ps),
                internal_fj: scaled(shared(drive.internal_fj), n),
                leakage_uw: drive.leakage_uw * n,
                delay_sigma_ps: scaled(shared(drive.delay_sigma_ps), 1.0 / n.sqrt()),
                ..drive
            },
        }
    }

    /// With `next` on its output, at the same supply.
    pub fn then(&self, next: &Self) -> Self {
        let (first, second) = (self.drive, next.drive);
        let between_ff = second.input_cap_ff;
        let own = |of: Linear| Linear { base: of.at(between_ff, 0.0), per_ff: 0.0, ..of };
        let inner_slew = own(first.slew_ps);
        let chained = |head: Linear, tail: Linear| Linear {
            base: head.base + tail.at(0.0, inner_slew.base),
            per_ff: tail.per_ff,
            per_slew_ps: head.per_slew_ps + tail.per_slew_ps * inner_slew.per_slew_ps,
        };
        let mut internal_fj = chained(own(first.internal_fj), second.internal_fj);
        internal_fj.base += between_ff * first.swing_v * self.supply_v;
        Self {
            stages: [&self.stages[..], &next.stages].concat(),
            supply_v: self.supply_v,
            area_um2: self.area_um2 + next.area_um2,
            drive: Drive {
                input_cap_ff: first.input_cap_ff,
                output_cap_ff: first.output_cap_ff + between_ff + second.output_cap_ff,
                delay_ps: chained(own(first.delay_ps), second.delay_ps),
                slew_ps: chained(Linear::default(), second.slew_ps),
                internal_fj,
                leakage_uw: first.leakage_uw + second.leakage_uw,
                delay_sigma_ps: chained(own(first.delay_sigma_ps), second.delay_sigma_ps),
                ..second
            },
        }
    }

    /// The energy of one cycle in itself and its input, as so much load.
    pub fn cost_ff(&self, input_slew_ps: f64) -> f64 {
        let internal_fj = self.drive.internal_fj.at(0.0, input_slew_ps).max(0.0);
        self.drive.input_cap_ff + internal_fj / (self.drive.swing_v * self.supply_v)
    }

    /// Adds its cells at `input`, and returns their output.
    pub fn place(&self, network: &mut Network, input: NodeId, gate: Option<u32>) -> NodeId {
        let first = network.buffers.len();
        let output = (self.stages.iter()).fold(input, |node, &(cell, count)| {
            network.add_buffers(node, cell, self.supply_v, count)
        });
        for buffer in &mut network.buffers[first..] {
            buffer.gate = gate;
        }
        output
    }
}

fn scaled(of: Linear, by: f64) -> Linear {
    Linear { base: of.base * by, per_ff: of.per_ff * by, per_slew_ps: of.per_slew_ps * by }
}
