//! What each stage swings between and how often, and each bank's linear model there.

use std::collections::BTreeMap;

use super::stages::Stages;
use crate::model::{ClockProblem, Network, OperatingCorner};
use crate::tech::Drive;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Level {
    pub low_v: f64,
    pub swing_v: f64,
    /// The supply that its charge is drawn from.
    pub supply_v: f64,
    /// The share of cycles in which it switches.
    pub activity: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Supplied {
    /// By stage.
    pub levels: Vec<Level>,
    /// By bank, for one of its cells.
    pub drives: Vec<Drive>,
    /// By bank: the share of its input's cycles that it passes on.
    pub passes: Vec<f64>,
}

impl Supplied {
    pub fn new(
        problem: &ClockProblem,
        network: &Network,
        cut: &Stages,
        corner: &OperatingCorner,
    ) -> Self {
        let source_v = problem.clock_v * corner.supply_scale;
        let mut levels =
            vec![Level { low_v: 0.0, swing_v: source_v, supply_v: source_v, activity: 1.0 }];
        let (mut drives, mut passes) =
            (vec![Drive::default(); cut.banks.len()], vec![1.0; cut.banks.len()]);
        let mut known = BTreeMap::new();
        for stage in &cut.stages[1..] {
            let mut level =
                Level { low_v: f64::INFINITY, swing_v: 0.0, supply_v: 0.0, activity: 0.0 };
            for index in stage.drivers.iter().map(|&index| index as usize) {
                let buffer = &network.buffers[cut.banks[index].buffer as usize];
                let input = levels[cut.banks[index].input_stage as usize];
                let bias = corner.bias(buffer.supply_v, input.supply_v / corner.supply_scale);
                let key = (buffer.cell, bias.supply_v.to_bits(), bias.input_v.to_bits());
                drives[index] =
                    *known.entry(key).or_insert_with(|| problem.tech.drive(buffer.cell, bias));
                let gate = buffer.gate.and_then(|gate| problem.design.gates.get(gate as usize));
                passes[index] = gate.map_or(1.0, |gate| gate.activity);
                level = Level {
                    low_v: level.low_v.min(drives[index].low_v),
                    swing_v: level.swing_v.max(drives[index].swing_v),
                    supply_v: level.supply_v.max(bias.supply_v),
                    activity: level.activity.max(input.activity * passes[index]),
                };
            }
            levels.push(level);
        }
        Self { levels, drives, passes }
    }
}
