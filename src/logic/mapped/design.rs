//! A netlist's instances, each with its tables at every supply, and the constraints on them.

use crate::model::netlist::{Net, Netlist};
use crate::tech::cell_logic::{CellKind, CellLogic};
use crate::tech::cell_set::{CellSet, CellTables, TimingArc};

/// Nets are those of the netlist that was read. An `assign` joins two into one.
pub(crate) struct MappedCell<'a> {
    pub name: &'a str,
    pub cell: &'a str,
    pub logic: &'a CellLogic,
    /// At each supply. A cell that lacks a supply has the highest's there, and is `pinned`.
    pub tables: Vec<&'a CellTables>,
    pub pinned: bool,
    pub inputs: Vec<Option<Net>>,
    pub outputs: Vec<Option<Net>>,
    pub state: Option<Net>,
    /// Its net in [`MappedDesign::graph`]. A flip-flop is a source there, and a cell that drives no logic has none.
    pub node: Option<Net>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Capture {
    /// An output port.
    Host,
    /// The flip-flop with this state.
    Flop(Net),
    /// This one of the netlist's clock gates.
    ClockGate(usize),
}

pub(crate) struct Endpoint {
    pub net: Net,
    pub capture: Capture,
    /// The cell and the input whose tables give the setup and hold times.
    pub pin: Option<(usize, usize)>,
    /// Added to the hold time, and to the setup time.
    pub margin_ps: [f64; 2],
    pub falling: bool,
}

pub(crate) struct Launch {
    pub net: Net,
    /// The earliest and latest arrival, and the slew with each.
    pub arrival_ps: [f64; 2],
    pub slew_ps: [f64; 2],
}

pub(crate) struct MappedDesign<'a> {
    pub netlist: &'a Netlist,
    pub sets: &'a [CellSet],
    /// From the highest down.
    pub supplies_v: Vec<f64>,
    /// The flip-flops, then the logic in topological order, then the cells that only load a net.
    pub cells: Vec<MappedCell<'a>>,
    /// The wire and any port on each net.
    pub fixed_ff: Vec<f64>,
    /// The resistance and capacitance of each net's branch to one pin.
    pub branches: Vec<(f64, f64)>,
    pub is_constant: Vec<bool>,
    /// For each net, whether no path from it is timed.
    pub is_false_start: Vec<bool>,
    pub inputs: Vec<Launch>,
    pub has_input_delays: bool,
    pub endpoints: Vec<Endpoint>,
    pub clock_slew_ps: f64,
    pub period_ns: Option<f64>,
    /// What the scaling methods see: one gate for each cell, named after its instance. Its kind only says which
    /// edges cause which.
    pub graph: Netlist,
    /// For each net, the net of `graph` that drives it.
    pub node_of: Vec<Option<Net>>,
    /// For each net of `graph`, its cell.
    pub cell_of: Vec<Option<usize>>,
}

impl MappedDesign<'_> {
    pub fn has_wire_load_model(&self) -> bool {
        self.branches.iter().any(|&(kohm, _)| kohm > 0.0)
    }

    /// The Elmore delay of a net's branch to a pin. Each pin has an equal share of the wire.
    pub fn wire_ps(&self, net: Net, pin_ff: f64) -> f64 {
        let (kohm, ff) = self.branches[net];
        kohm * (ff + pin_ff)
    }
}

impl MappedCell<'_> {
    /// A flip-flop's clock input.
    pub fn clock(&self) -> Option<usize> {
        if let CellKind::FlipFlop { clock, .. } = self.logic.kind { Some(clock) } else { None }
    }

    /// The net at which an arc starts.
    pub fn start_of(&self, arc: &TimingArc) -> Option<Net> {
        self.inputs.iter().chain(&self.outputs).nth(arc.input).copied().flatten()
    }

    pub fn driven(&self) -> impl Iterator<Item = Net> {
        self.outputs.iter().flatten().copied()
    }
}
