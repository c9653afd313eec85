//! Builds a library cell's gates, from Liberty or else from its name.

use std::collections::{BTreeSet, HashMap};

use crate::base::{Error, Result, quoted};
use crate::model::builder::{Builder, Wire};
use crate::model::netlist::Netlist;
use crate::model::netlist_details::{Instance, Register};
use crate::tech::cell_logic::{CellKind, CellLogic, LATCH, STATE};
use crate::tech::cell_set::CellSet;
use crate::tech::families::{self, KnownCell};
use crate::tech::formula::Formula;

/// What makes a design readable whatever it was written in. A test runs it.
pub(super) const SYNTHESISE: &str = "in Yosys: synth -flatten; write_verilog";

const POWER_PINS: [&str; 13] = [
    "vdd", "vss", "vcc", "gnd", "vpwr", "vgnd", "vpb", "vnb", "vnw", "vpw", "kapwr", "lowlvpwr",
    "vpwrin",
];

pub(super) fn is_power(pin: &str) -> bool {
    POWER_PINS.iter().any(|name| name.eq_ignore_ascii_case(pin))
}

/// The error for storage or drivers that no analysis here can time. `what` completes "is …".
pub(super) fn unsupported(builder: &Builder, name: &str, what: &str) -> Error {
    let cure = match what {
        LATCH => "use edge-triggered flip-flops, or load a block that has no latch",
        _ => "load a block that has only logic gates and flip-flops",
    };
    builder.fault(format!("{name} is {what}, which cannot be timed"), cure)
}

pub(super) struct Cells<'a> {
    sets: &'a [CellSet],
    by_name: HashMap<(String, Vec<String>), Option<KnownCell>>,
    /// The cells whose functions came from their names.
    guessed: BTreeSet<String>,
}

impl<'a> Cells<'a> {
    pub fn new(sets: &'a [CellSet]) -> Self {
        Self { sets, by_name: HashMap::new(), guessed: BTreeSet::new() }
    }

    pub fn in_liberty(&self, cell: &str) -> Option<&'a CellLogic> {
        self.sets.iter().find_map(|set| set.cells.get(cell)).map(|cell| &cell.logic)
    }

    pub fn known_by_name<'p>(
        &mut self,
        cell: &str,
        pins: impl Iterator<Item = &'p str>,
    ) -> Option<&KnownCell> {
        let pins = pins.filter(|pin| !is_power(pin)).map(str::to_ascii_uppercase).collect();
        self.by_name
            .entry((cell.to_owned(), pins))
            .or_insert_with_key(|(cell, pins)| families::cell(cell, pins))
            .as_ref()
    }

    /// `pins` are the connected ones.
    pub fn place(
        &mut self,
        builder: &mut Builder,
        cell: &str,
        name: &str,
        pins: &[(&str, Wire)],
    ) -> Result<()> {
        let signals = || pins.iter().map(|&(pin, _)| pin).filter(|pin| !is_power(pin));
        // Fillers, taps and decoupling cells carry no signal.
        if signals().next().is_none() {
            return Ok(());
        }
        if let Some(logic) = self.in_liberty(cell) {
            let own = || logic.inputs.iter().chain(logic.outputs.iter().map(|(pin, _)| pin));
            if let Some(pin) = signals().find(|pin| {
                !logic.outputs.is_empty() && !own().any(|own| own.eq_ignore_ascii_case(pin))
            }) {
                let cure = format!(
                    "connect it by the library's names: {}",
                    own().cloned().collect::<Vec<_>>().join(", ")
                );
                return Err(builder.fault(format!("{cell} has no pin {}", quoted(pin)), cure));
            }
            let instance = build(builder, logic, cell, name, pins)?;
            builder.details.instances.push(instance);
            return Ok(());
        }
        let Some(known) = self.known_by_name(cell, signals()) else {
            return Err(unknown(builder, cell));
        };
        build(builder, &known.logic, cell, name, pins)?;
        if let Some(doubt) = &known.doubt {
            builder.note(format!("The cell {cell} {doubt}. Add its Liberty file to be sure."));
        } else if !cell.starts_with("$_") && !self.guessed.contains(cell) {
            self.guessed.insert(cell.to_owned());
        }
        Ok(())
    }

    pub fn finish(self, mut builder: Builder) -> Result<Netlist> {
        if let Some(first) = self.guessed.first() {
            builder.note(match self.guessed.len() - 1 {
                0 => format!("No Liberty file describes {first}, so its function is taken from its name."),
                more => format!("No Liberty file describes {first} or {more} more of the cells, so their functions are taken from their names."),
            });
        }
        builder.finish()
    }
}

fn unknown(builder: &Builder, cell: &str) -> Error {
    match cell.starts_with('$') {
        true => builder.fault(
            format!("{cell} is not one of Yosys's gates"),
            format!("synthesise the design first ({SYNTHESISE})"),
        ),
        false => builder.fault(
            format!("{cell} is neither a known cell, with these pins, nor a module of this file"),
            "add its Liberty file (--with), or put its module in this file",
        ),
    }
}

fn build(
    builder: &mut Builder,
    logic: &CellLogic,
    cell: &str,
    name: &str,
    pins: &[(&str, Wire)],
) -> Result<Instance> {
    let wire_at = |pin: &String| {
        pins.iter().find(|(own, _)| own.eq_ignore_ascii_case(pin)).map(|&(_, wire)| wire)
    };
    let inputs: Vec<Option<Wire>> = logic.inputs.iter().map(wire_at).collect();
    let outputs: Vec<Option<Wire>> = logic.outputs.iter().map(|(pin, _)| wire_at(pin)).collect();
    let driven = || {
        outputs
            .iter()
            .zip(&logic.outputs)
            .filter_map(|(wire, (_, formula))| Some(((*wire)?, formula)))
    };
    let is_needed = |input: usize| match logic.kind {
        CellKind::FlipFlop { clock, .. } => input != clock,
        _ => driven().any(|(_, formula)| formula.reads(input)),
    };
    if let Some(open) = (0..inputs.len()).find(|&input| inputs[input].is_none() && is_needed(input))
    {
        let problem =
            format!("the input {} of {name} ({cell}) is not connected", logic.inputs[open]);
        return Err(builder.fault(problem, "connect it, or tie it to 1'b0 or 1'b1"));
    }
    let mut variables = [0; STATE + 1];
    variables
        .iter_mut()
        .zip(&inputs)
        .for_each(|(variable, wire)| *variable = wire.unwrap_or_default());
    let mut state = None;
    match logic.kind {
        CellKind::Unsupported(what) => {
            return Err(unsupported(builder, &format!("{name} ({cell})"), what));
        }
        CellKind::Combinational => {}
        CellKind::ClockGate { clock } => builder.details.gate_clocks.extend(inputs[clock]),
        CellKind::FlipFlop { clock, falling, ref next } => {
            let mut order: Vec<usize> = (0..inputs.len()).filter(|&input| input != clock).collect();
            order.sort_by_key(|&input| logic.inputs[input] != "D");
            let Some(&data) = order.first() else {
                return Err(unsupported(builder, name, "a flip-flop with no data input"));
            };
            let shown = driven().find(|(_, formula)| formula.literal() == Some((STATE, false)));
            let stem = driven().next().map_or(variables[data], |(wire, _)| wire);
            let output = shown.map_or_else(|| builder.helper(stem), |(wire, _)| wire);
            let place = |variable| {
                Formula::Variable(
                    order.iter().position(|&input| input == variable).unwrap_or(order.len()),
                )
            };
            let pins = order.iter().map(|&input| variables[input]).collect();
            builder.register(Register {
                output,
                pins,
                next: next.substitute(&place),
                clock: inputs[clock],
                falling,
            })?;
            (variables[STATE], state) = (output, Some(output));
        }
    }
    for (wire, formula) in driven().filter(|&(wire, _)| Some(wire) != state) {
        builder.formula(wire, formula, &variables)?;
    }
    Ok(Instance { name: name.to_owned(), cell: cell.to_owned(), inputs, outputs, state })
}
