//! Cells known by their names: primitives, simple library gates and flip-flops.

use super::module::{Instance, Module};
use super::terms::Scope;
use crate::error::Result;
use crate::logic::builder::{Builder, Wire};
use crate::logic::netlist::{Kind, Source};

const OUTPUT_PINS: [&str; 7] = ["y", "z", "zn", "x", "o", "out", "q"];
const CLOCK_PINS: [&str; 7] = ["c", "ck", "cp", "clk", "clock", "clk_n", "ckn"];
const INVERTED_PINS: [&str; 4] = ["qn", "q_n", "qb", "qbar"];
const POWER_PINS: [&str; 7] = ["vdd", "vss", "gnd", "vpwr", "vgnd", "vpb", "vnb"];

fn among(names: &[&str], pin: &str) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(pin))
}

/// `nand` from `NAND2_X1`, `sky130_fd_sc_hd__nand2_1` or `$_NAND_`; nothing from `nand2b_1`.
fn function_of(cell: &str) -> String {
    let cell = cell.rsplit("__").next().unwrap_or(cell).trim_start_matches(['$', '_']);
    let stem = cell.split('_').next().unwrap_or(cell).to_ascii_lowercase();
    let sized = stem.trim_end_matches(|c: char| c.is_ascii_digit());
    let bare = if sized.len() < stem.len() { sized.trim_end_matches('x') } else { sized };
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
    let Some(kind) = Kind::from_name(&function_of(instance.cell)) else {
        return Err(builder.fault(
            format!("{} is neither a logic primitive nor a module of this file", instance.cell),
            "add its module to the file, or map the design to and, nand, or, nor, xor, xnor, not and buf",
        ));
    };
    let (mut outputs, mut pins): (Vec<Wire>, Vec<Wire>) = (Vec::new(), Vec::new());
    let count = instance.connections.len();
    // The primitives buf and not may have several outputs.
    let leading_outputs = if matches!(instance.cell, "buf" | "not") { count - 1 } else { 1 };
    for (position, (port, steps)) in instance.connections.iter().enumerate() {
        if port.is_some_and(|pin| among(&POWER_PINS, pin)) {
            continue;
        }
        let [wire] = scope.wires(builder, steps)?[..] else {
            return Err(builder.fault(
                format!("a pin of this {} is not one bit wide", instance.cell),
                "connect one net to each pin",
            ));
        };
        let is_output = port.map_or(position < leading_outputs, |pin| among(&OUTPUT_PINS, pin));
        if is_output { &mut outputs } else { &mut pins }.push(wire);
    }
    if outputs.is_empty() {
        return Err(builder.fault(
            format!("this {} has no output", instance.cell),
            "put the output first, or name its pin Y",
        ));
    }
    outputs.into_iter().try_for_each(|output| builder.gate(output, kind, pins.clone()))
}
