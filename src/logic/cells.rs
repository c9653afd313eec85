//! The 45 nm preset's logic cells, as `cargo xtask logic-cells` tabulated them.

use serde::Deserialize;

use super::problem::{Cost, Problem};
use crate::base::{Error, Result};
use crate::model::netlist::{Kind, Net, Netlist};

/// A heavier net is taken as buffered, so that its delay grows only with the logarithm of its load.
const UNBUFFERED_FF: f64 = 8.0;

#[derive(Deserialize)]
struct Cell {
    kind: String,
    inputs: usize,
    pin_ff: f64,
    /// At each supply: falling ps and ps/fF, rising ps and ps/fF, fJ an edge beyond the load, µW leaked.
    rows: Vec<[f64; 6]>,
}

#[derive(Deserialize)]
pub(crate) struct Cells {
    supplies_v: Vec<f64>,
    cells: Vec<Cell>,
}

fn blend(a: [f64; 6], b: [f64; 6], share: f64) -> [f64; 6] {
    std::array::from_fn(|column| a[column] + share * (b[column] - a[column]))
}

impl Cells {
    pub fn load() -> Result<Self> {
        serde_json::from_str(include_str!("../../presets/logic-45nm.json")).map_err(|error| {
            Error::input(
                format!("the logic cells cannot be read: {error}"),
                "Run cargo xtask logic-cells again.",
            )
        })
    }

    /// The smallest cell of this kind with so many inputs, or else the widest.
    fn cell(&self, kind: Kind, inputs: usize) -> &Cell {
        let of_kind = self.cells.iter().filter(|cell| cell.kind == kind.name());
        of_kind.min_by_key(|cell| cell.inputs.abs_diff(inputs)).unwrap_or(&self.cells[0])
    }

    /// A gate wider than any cell is taken as a tree of the widest.
    fn row(&self, kind: Kind, inputs: usize, supply_v: f64) -> [f64; 6] {
        let cell = self.cell(kind, inputs);
        let above = self
            .supplies_v
            .partition_point(|&tabulated| tabulated < supply_v)
            .clamp(1, self.supplies_v.len() - 1);
        let share = (supply_v - self.supplies_v[above - 1])
            / (self.supplies_v[above] - self.supplies_v[above - 1]);
        let [fall, fall_per_ff, rise, rise_per_ff, internal_fj, leakage_uw] =
            blend(cell.rows[above - 1], cell.rows[above], share);
        let (depth, count) = if inputs > cell.inputs {
            (
                f64::from((inputs - 1).ilog(cell.inputs) + 1),
                (inputs - 1).div_ceil(cell.inputs - 1) as f64,
            )
        } else {
            (1.0, 1.0)
        };
        [
            depth * fall,
            fall_per_ff,
            depth * rise,
            rise_per_ff,
            count * internal_fj,
            count * leakage_uw,
        ]
    }

    /// Each net's pins and its wire. An endpoint counts as an inverter's pin.
    pub fn loads_ff(&self, netlist: &Netlist, wire_ff: impl Fn(Net) -> f64) -> Vec<f64> {
        let endpoint_ff = self.cell(Kind::Not, 1).pin_ff;
        let mut loads: Vec<f64> = (0..netlist.net_count())
            .map(|net| wire_ff(net) + f64::from(netlist.is_endpoint(net)) * endpoint_ff)
            .collect();
        for gate in netlist.gates() {
            let pin_ff = self.cell(netlist.kind(gate), netlist.pins(gate).len()).pin_ff;
            netlist.pins(gate).iter().for_each(|&pin| loads[pin] += pin_ff);
        }
        loads
    }

    /// Power is in µW at `frequency_ghz`. A source is late by what its load costs an inverter.
    pub fn problem<'a>(
        &self,
        netlist: &'a Netlist,
        supplies_v: &[f64],
        loads_ff: &[f64],
        frequency_ghz: f64,
    ) -> Problem<'a> {
        let activities = netlist.activities();
        let felt_ff = |net: Net| match loads_ff[net] / UNBUFFERED_FF {
            ratio if ratio > 1.0 => UNBUFFERED_FF * (1.0 + libm::log(ratio)),
            _ => loads_ff[net],
        };
        let mut problem = Problem::new(netlist, supplies_v, |gate, supply_v| {
            let [fall, fall_per_ff, rise, rise_per_ff, internal_fj, leakage_uw] =
                self.row(netlist.kind(gate), netlist.pins(gate).len(), supply_v);
            let edge_fj = internal_fj + 0.5 * loads_ff[gate] * supply_v * supply_v;
            let delay_ps = [fall + fall_per_ff * felt_ff(gate), rise + rise_per_ff * felt_ff(gate)];
            Cost {
                delay_ns: delay_ps.map(|ps| ps / 1e3),
                power: activities[gate] * edge_fj * frequency_ghz + leakage_uw,
            }
        });
        let [_, fall_per_ff, _, rise_per_ff, ..] = self.row(Kind::Not, 1, supplies_v[0]);
        for (source, launch_ns) in problem.launch_ns.iter_mut().enumerate() {
            *launch_ns =
                super::problem::on_tick(fall_per_ff.max(rise_per_ff) * felt_ff(source) / 1e3);
        }
        problem
    }
}
