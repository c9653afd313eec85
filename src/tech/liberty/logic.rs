//! What a Liberty cell computes.

use super::syntax::Group;
use crate::tech::cell_logic::{CellKind, CellLogic, LATCH, MAX_INPUTS, STATE, THREE_STATE};
use crate::tech::formula::Formula;

/// The cell's pins of this direction, sorted by name.
pub(super) fn sorted_pins<'a>(cell: &'a Group<'a>, direction: &str) -> Vec<&'a Group<'a>> {
    let mut pins: Vec<_> =
        cell.all("pin").filter(|pin| pin.text("direction") == Some(direction)).collect();
    pins.sort_by_key(|pin| pin.name);
    pins
}

pub(super) fn of(cell: &Group) -> CellLogic {
    let has = |kinds: &[&str]| kinds.iter().any(|kind| cell.all(kind).next().is_some());
    let is_gate = cell.text("clock_gating_integrated_cell").is_some();
    let what = if has(&["bus", "bundle", "memory", "ff_bank", "latch_bank"]) {
        "a macro or a cell of several bits"
    } else if has(&["latch"]) && !is_gate {
        LATCH
    } else if cell.all("pin").any(|pin| pin.text("three_state").is_some()) {
        THREE_STATE
    } else if let Some(logic) = described(cell) {
        return logic;
    } else {
        "a cell whose function its library does not give as a formula"
    };
    CellLogic::without_function(CellKind::Unsupported(what))
}

fn described(cell: &Group) -> Option<CellLogic> {
    let (inputs, outputs) = (sorted_pins(cell, "input"), sorted_pins(cell, "output"));
    let names: Vec<String> = inputs.iter().map(|pin| pin.name.to_owned()).collect();
    if names.len() > MAX_INPUTS || cell.all("ff").count() > 1 {
        return None;
    }
    if let Some(style) = cell.text("clock_gating_integrated_cell") {
        let clock =
            inputs.iter().position(|pin| pin.is("clock_gate_clock_pin") || pin.is("clock"))?;
        let output = outputs.iter().find(|pin| pin.is("clock_gate_out_pin")).or(outputs.first())?;
        let enabled = Formula::Or(
            (0..names.len()).filter(|&pin| pin != clock).map(Formula::Variable).collect(),
        );
        let function = match style.contains("negedge") {
            true => Formula::Or(vec![Formula::Variable(clock), enabled.inverted()]),
            false => Formula::And(vec![Formula::Variable(clock), enabled]),
        };
        return Some(CellLogic {
            inputs: names,
            outputs: vec![(output.name.to_owned(), function)],
            kind: CellKind::ClockGate { clock },
        });
    }
    let storage = cell.all("ff").next();
    let formula = |group: &Group, key: &str| {
        Formula::parse(group.text(key)?, &mut |name| match storage {
            Some(ff) if name == ff.name => Some(Formula::Variable(STATE)),
            Some(ff) if name == ff.second_name => Some(Formula::Variable(STATE).inverted()),
            _ => names.iter().position(|pin| pin == name).map(Formula::Variable),
        })
    };
    let kind = match storage {
        None => CellKind::Combinational,
        Some(ff) => {
            let forcing = |key| ff.text(key).map_or(Some(None), |_| formula(ff, key).map(Some));
            CellKind::flip_flop(
                &formula(ff, "clocked_on")?,
                formula(ff, "next_state")?,
                [forcing("clear")?, forcing("preset")?],
            )?
        }
    };
    let outputs = outputs.iter().map(|pin| Some((pin.name.to_owned(), formula(pin, "function")?)));
    Some(CellLogic { outputs: outputs.collect::<Option<_>>()?, inputs: names, kind })
}
