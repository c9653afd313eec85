//! Delay and power models for gates.

use super::problem::{Cost, Edges, Problem};
use crate::base::{Error, Result, unknown};
use crate::model::netlist::{Kind, Net, Netlist};
use crate::tech::Tech;

pub(crate) const NOMINAL_V: f64 = 5.0;
const THRESHOLD_V: f64 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Library {
    /// Jou and Chou's Table 1.
    Lp900,
    /// 1 ns a gate at 5 V.
    Unit,
    /// Yeh and Kuo's worked example: 2, 4 and 6 ns at 5, 4 and 3 V.
    Worked,
}

const NAMES: [(&str, Library); 3] =
    [("lp900", Library::Lp900), ("unit", Library::Unit), ("obmvs-example", Library::Worked)];

/// Falling then rising: ns at fan-in 3, ns for each further input, ns for each fan-out.
fn lp900_row(kind: Kind) -> [[f64; 3]; 2] {
    const AND_RISES: [f64; 3] = [2.20, 0.56, 0.16803];
    const OR_FALLS: [f64; 3] = [3.19, 1.01, 0.09126];
    match kind {
        Kind::And => [[1.68, 0.175, 0.07623], AND_RISES],
        Kind::Nand => [[1.72, 0.205, 0.22698], [0.95, 0.08, 0.17145]],
        Kind::Or => [OR_FALLS, [1.47, 0.175, 0.07623]],
        Kind::Nor => [[1.65, 0.07, 0.09936], [1.57, 0.3, 0.48978]],
        Kind::Not => [[1.51, 0.0, 0.10044], [0.81, 0.0, 0.17145]],
        Kind::Buf => [[2.00, 0.0, 0.002484], [1.94, 0.0, 0.003645]],
        Kind::Xor | Kind::Xnor => [OR_FALLS, AND_RISES],
    }
}

impl Library {
    pub fn named(tech: &Tech) -> Result<Self> {
        let Tech::Preset(name) = tech else {
            return Err(Error::setting(
                "a technology file holds no model for logic gates",
                "Choose from lp900, unit, obmvs-example.",
            ));
        };
        let found = NAMES.iter().find(|(known, _)| known == name).map(|&(_, library)| library);
        found.ok_or_else(|| unknown("logic model", name, NAMES.iter().map(|&(name, _)| name)))
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].0
    }

    fn delay_ns(self, netlist: &Netlist, gate: Net, supply_v: f64) -> Edges {
        let overdrive = (NOMINAL_V - THRESHOLD_V) / (supply_v - THRESHOLD_V);
        let slowdown = supply_v / NOMINAL_V * overdrive * overdrive;
        match self {
            Self::Unit => [slowdown; 2],
            Self::Worked => [(2.0 + 2.0 * (NOMINAL_V - supply_v)).max(1.0); 2],
            Self::Lp900 => {
                let (inputs, fanout) =
                    (netlist.pins(gate).len() as f64, netlist.fanout(gate) as f64);
                lp900_row(netlist.kind(gate)).map(|[base, per_input, per_fanout]| {
                    (base + per_input * (inputs - 3.0) + per_fanout * fanout) * slowdown
                })
            }
        }
    }
}

/// How gates and converters are costed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Model {
    pub library: Library,
    /// Power is V² a gate, whatever its activity and load.
    pub power_by_gates: bool,
    pub costed_converters: bool,
}

impl Model {
    /// `supplies_v` run from the highest down.
    pub fn problem<'a>(&self, netlist: &'a Netlist, supplies_v: &[f64]) -> Problem<'a> {
        let activities = netlist.activities();
        let activity = |gate: Net| if self.power_by_gates { 1.0 } else { activities[gate] };
        let mut problem = Problem::new(netlist, supplies_v, |gate, supply_v| {
            let loads = if self.power_by_gates { 1 } else { 1 + netlist.fanout(gate) };
            let power = activity(gate) * loads as f64 * supply_v * supply_v;
            Cost { delay_ns: self.library.delay_ns(netlist, gate, supply_v), power }
        });
        if self.costed_converters {
            let loads = if self.power_by_gates { 4.0 } else { 8.0 };
            problem.cost_converters(3.9, |gate| activity(gate) * loads * NOMINAL_V * NOMINAL_V);
        }
        problem
    }
}
