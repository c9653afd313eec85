//! Turns a clocked `always` block into flip-flops.

use std::collections::BTreeMap;

use super::always::Always;
use super::expression::Step;
use super::terms::{Scope, Term};
use crate::base::Result;
use crate::model::builder::{Builder, Signal, Wire};
use crate::model::netlist_details::Register;
use crate::tech::formula::Formula;

/// Each one nests a flip-flop's next state a level deeper.
const MAX_UPDATES: usize = 64;

/// One bit's updates: the signals that must all hold, and the value that it then takes.
type Updates = Vec<(Vec<Signal>, Term)>;

pub(super) fn build(builder: &mut Builder, scope: &Scope, block: &Always) -> Result<()> {
    let is_tested =
        |edge: &[Step]| block.conditions.iter().flatten().any(|step| edge.contains(step));
    let clocks: Vec<_> =
        block.edges.iter().filter(|(edge, _)| block.edges.len() == 1 || !is_tested(edge)).collect();
    let [(clock, falling)] = clocks[..] else {
        return Err(builder.fault(
            "this always block does not have one clock edge",
            "give it one, and test each other edge's net in an if",
        ));
    };
    let clock = scope.wires(builder, clock)?.first().copied();
    let conditions: Vec<Signal> = block
        .conditions
        .iter()
        .map(|steps| scope.condition(builder, steps))
        .collect::<Result<_>>()?;
    let mut bits: BTreeMap<Wire, Updates> = BTreeMap::new();
    for update in &block.updates {
        let guard = |&(index, value): &(usize, bool)| Signal {
            inverted: conditions[index].inverted == value,
            ..conditions[index]
        };
        let guards: Vec<Signal> = update.guards.iter().map(guard).collect();
        let targets = scope.wires(builder, &update.target)?;
        for (wire, term) in targets.into_iter().zip(scope.value(builder, &update.value)?.extended())
        {
            let updates = bits.entry(wire).or_default();
            updates.push((guards.clone(), term));
            if updates.len() > MAX_UPDATES {
                return Err(builder.fault(
                    format!("this block sets one register more than {MAX_UPDATES} times"),
                    "synthesise it first",
                ));
            }
        }
    }
    for (output, updates) in bits {
        let (pins, next) = next_state(builder, updates)?;
        builder.register(Register { output, pins, next, clock, falling: *falling })?;
    }
    Ok(())
}

/// The flip-flop's pins, with the last value that is not constant as its data, and its formula.
fn next_state(builder: &mut Builder, updates: Updates) -> Result<(Vec<Wire>, Formula)> {
    const STATE: usize = usize::MAX;
    let (mut data, mut controls, mut next) = (Vec::new(), Vec::new(), Formula::Variable(STATE));
    let alone = updates.len() == 1;
    for (guards, term) in updates {
        let value = match term {
            Term::Constant(value) if !(guards.is_empty() || alone) => Formula::Constant(value),
            term => {
                let wire = term.wire(builder)?;
                data.push(wire);
                Formula::Variable(wire)
            }
        };
        let literal = |guard: &Signal| {
            if guard.inverted {
                Formula::Variable(guard.wire).inverted()
            } else {
                Formula::Variable(guard.wire)
            }
        };
        controls.extend(guards.iter().map(|guard| guard.wire));
        next = if guards.is_empty() {
            value
        } else {
            Formula::choice(Formula::And(guards.iter().map(literal).collect()), value, next)
        };
    }
    let mut pins = Vec::new();
    for wire in data.into_iter().rev().chain(controls) {
        if !pins.contains(&wire) {
            pins.push(wire);
        }
    }
    let next = next.substitute(&|wire| {
        Formula::Variable(pins.iter().position(|&pin| pin == wire).unwrap_or(pins.len()))
    });
    Ok((pins, next))
}
