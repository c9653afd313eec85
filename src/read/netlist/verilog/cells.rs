//! Cells known by their names: primitives, simple library gates and flip-flops.

use super::compound::Compound;
use super::module::{Instance, Module};
use super::terms::Scope;
use crate::base::{Error, Result};
use crate::model::builder::{Builder, Wire};
use crate::model::netlist::{Kind, Source};

const OUTPUT_PINS: [&str; 7] = ["y", "z", "zn", "x", "o", "out", "q"];
const CLOCK_PINS: [&str; 7] = ["c", "ck", "cp", "clk", "clock", "clk_n", "ckn"];
const INVERTED_PINS: [&str; 4] = ["qn", "q_n", "qb", "qbar"];
const POWER_PINS: [&str; 7] = ["vdd", "vss", "gnd", "vpwr", "vgnd", "vpb", "vnb"];

fn among(names: &[&str], pin: &str) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(pin))
}

/// `nand` from `NAND2_X1`, `sky130_fd_sc_hd__nand2_1` or `$_NAND_`.
fn function_of(cell: &str) -> String {
    let cell = cell.rsplit("__").next().unwrap_or(cell).trim_start_matches(['$', '_']);
    let stem = cell.split('_').next().unwrap_or(cell).to_ascii_lowercase();
    let sized = stem.trim_end_matches(|c: char| c.is_ascii_digit());
    let bare = if sized.len() < stem.len() && sized != "mux" {
        sized.trim_end_matches('x')
    } else {
        sized
    };
    bare.trim_end_matches(|c: char| c.is_ascii_digit()).trim_start_matches("clk").to_owned()
}

/// Whether a cell is a flip-flop, whatever its body holds.
pub(super) fn is_flop(cell: &str, module: Option<&Module>) -> bool {
    let lower = cell.to_ascii_lowercase();
    let named = ["dff", "flop", "d_ff", "__df"].iter().any(|part| lower.contains(part))
        || ["ff", "fd"].contains(&function_of(cell).as_str());
    let Some(module) = module else { return named };
    let has = |names: &[&str]| module.ports.iter().any(|port| among(names, port));
    has(&["d"])
        && has(&["q"])
        && has(&CLOCK_PINS)
        && (named || module.ports.len() == 3 && module.statements.len() <= 1)
}

pub(super) fn flop(
    builder: &mut Builder,
    scope: &Scope,
    instance: &Instance,
    module: Option<&Module>,
) -> Result<()> {
    // ISCAS89's order, for a cell that the file uses without defining.
    let positions: &[&str] = module.map_or(&["ck", "q", "d"], |module| &module.ports);
    let (mut data, mut outputs, mut complements) = (Vec::new(), Vec::new(), Vec::new());
    for (position, (port, steps)) in instance.connections.iter().enumerate() {
        let wires = scope.wires(builder, steps)?;
        match port.or(positions.get(position).copied()).unwrap_or("") {
            "d" | "D" => data = wires,
            "q" | "Q" => outputs = wires,
            pin if among(&INVERTED_PINS, pin) => complements = wires,
            pin if among(&CLOCK_PINS, pin) || among(&POWER_PINS, pin) => {}
            // Resets and enables must settle within the cycle too.
            _ => wires.into_iter().for_each(|wire| builder.output(wire)),
        }
    }
    if data.is_empty() || data.len() < outputs.len().max(complements.len()) {
        let problem = format!(
            "flip-flop {} has no data input for its output",
            instance.name.unwrap_or(instance.cell)
        );
        return Err(
            builder.fault(problem, "connect it by name, as in (.CK(clock), .D(next), .Q(state))")
        );
    }
    for (bit, &data) in data.iter().enumerate() {
        let output = outputs.get(bit).copied().unwrap_or_else(|| builder.helper(data));
        builder.source(output, Source::Flop { data })?;
        if let Some(&complement) = complements.get(bit) {
            builder.gate(complement, Kind::Not, vec![output])?;
        }
    }
    Ok(())
}

pub(super) fn gate(builder: &mut Builder, scope: &Scope, instance: &Instance) -> Result<()> {
    let cell = instance.cell;
    // Fillers, taps and decoupling cells carry no signal.
    if instance
        .connections
        .iter()
        .all(|(port, steps)| steps.is_empty() || port.is_some_and(|pin| among(&POWER_PINS, pin)))
    {
        return Ok(());
    }
    let mut pins: Vec<(Option<&str>, Wire)> = Vec::new();
    for (port, steps) in &instance.connections {
        if port.is_some_and(|pin| steps.is_empty() || among(&POWER_PINS, pin)) {
            continue;
        }
        let [wire] = scope.wires(builder, steps)?[..] else {
            let problem = format!("a pin of this {cell} is not one bit wide");
            return Err(builder.fault(
                problem,
                "connect one net to each pin, or add the cell's module to the file",
            ));
        };
        pins.push((*port, wire));
    }
    let function = function_of(cell);
    let has_inverted_pin = pins.iter().any(|(port, _)| port.is_some_and(|pin| pin.ends_with("_N")));
    match Kind::from_name(&function).filter(|_| !has_inverted_pin) {
        Some(kind) => simple(builder, cell, kind, &pins),
        None => {
            let named = pins
                .iter()
                .filter_map(|&(port, wire)| Some((port?.to_ascii_uppercase(), wire)))
                .collect();
            let built = Compound::named(&function)
                .and_then(|compound| compound.build(builder, cell, &named));
            built.unwrap_or_else(|| Err(unknown(builder, cell)))
        }
    }
}

fn unknown(builder: &Builder, cell: &str) -> Error {
    builder.fault(
format!("{cell} is neither a logic primitive nor a module of this file"),
"add its module to the file, or map the design to and, nand, or, nor, xor, xnor, not and buf",
)
}

fn simple(
    builder: &mut Builder,
    cell: &str,
    kind: Kind,
    pins: &[(Option<&str>, Wire)],
) -> Result<()> {
    let (mut outputs, mut inputs): (Vec<Wire>, Vec<Wire>) = (Vec::new(), Vec::new());
    // The primitives buf and not may have several outputs.
    let leading_outputs =
        if matches!(cell, "buf" | "not") { pins.len().saturating_sub(1) } else { 1 };
    for (position, &(port, wire)) in pins.iter().enumerate() {
        let is_output = port.map_or(position < leading_outputs, |pin| among(&OUTPUT_PINS, pin));
        if is_output { &mut outputs } else { &mut inputs }.push(wire);
    }
    if outputs.is_empty() {
        return Err(builder.fault(
            format!("this {cell} has no output"),
            "put the output first, or name its pin Y",
        ));
    }
    outputs.into_iter().try_for_each(|output| builder.gate(output, kind, inputs.clone()))
}
