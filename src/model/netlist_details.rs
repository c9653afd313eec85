//! What a netlist says beyond its gates: its registers' pins and clocks, and its cells.

use crate::tech::formula::Formula;

/// A flip-flop of which more is known than its data. Its nets are indices, as in a netlist.
#[derive(Clone, Debug)]
pub(crate) struct Register {
    pub output: usize,
    /// The data, then any enable, scan, reset and set. All must meet its clock.
    pub pins: Vec<usize>,
    /// Variable i is `pins[i]`, and the one after them is the state.
    pub next: Formula,
    /// The net on its clock pin while a netlist is built, and then the net that the clock starts from.
    pub clock: Option<usize>,
    pub falling: bool,
}

/// A gate that the netlist has on its clock.
#[derive(Clone, Debug)]
pub(crate) struct ClockGate {
    /// The nets that decide whether the clock passes, here or at a gate above.
    pub enables: Vec<usize>,
    /// The flip-flops behind it, each by its output.
    pub flops: Vec<usize>,
}

/// One use of a library cell.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub name: String,
    pub cell: String,
    /// The net at each pin, in the order of the cell's logic. An open pin has none, and nor has one on the clock network.
    pub inputs: Vec<Option<usize>>,
    pub outputs: Vec<Option<usize>>,
    /// A flip-flop's state.
    pub state: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    pub registers: Vec<Register>,
    pub clock_gates: Vec<ClockGate>,
    /// Only the cells that Liberty describes.
    pub instances: Vec<Instance>,
    /// Clock pins of integrated clock gates, which show which of their inputs is the clock.
    pub gate_clocks: Vec<usize>,
    /// What the reader guessed or left out.
    pub notes: Vec<String>,
}

impl Details {
    /// Gives each net its new number. A net that is gone must be none of a register's or a gate's.
    pub fn renumber(&mut self, new: impl Fn(usize) -> Option<usize>) {
        let kept = |net: &mut usize| *net = new(*net).unwrap_or_default();
        let optional = |net: &mut Option<usize>| *net = net.and_then(&new);
        for register in &mut self.registers {
            register.pins.iter_mut().chain([&mut register.output]).for_each(kept);
            optional(&mut register.clock);
        }
        self.registers.sort_by_key(|register| register.output);
        for gate in &mut self.clock_gates {
            gate.enables.iter_mut().chain(&mut gate.flops).for_each(kept);
        }
        for Instance { inputs, outputs, state, .. } in &mut self.instances {
            inputs.iter_mut().chain(outputs).chain([state]).for_each(optional);
        }
        self.gate_clocks = self.gate_clocks.iter().filter_map(|&net| new(net)).collect();
    }
}
