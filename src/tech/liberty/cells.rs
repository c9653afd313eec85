//! Picks out of a library's cells the buffers, inverters, clock gates and flip-flops.

use std::collections::BTreeMap;

use super::syntax::Group;
use super::units::Units;
use crate::base::Result;
use crate::tech::Role;
use crate::tech::library::{Arcs, LibraryCell, LibraryFlipFlop};
use crate::tech::lookup::{Lookup, Mix};

fn pins<'a>(cell: &'a Group<'a>, direction: &'a str) -> Vec<&'a Group<'a>> {
    cell.all("pin").filter(|pin| pin.text("direction") == Some(direction)).collect()
}

pub(super) fn pin_caps_ff(cell: &Group, units: &Units) -> BTreeMap<String, f64> {
    let inputs = pins(cell, "input").into_iter();
    inputs.filter_map(|pin| Some((pin.name.to_owned(), pin_cap_ff(pin, units)?))).collect()
}

fn pin_cap_ff(pin: &Group, units: &Units) -> Option<f64> {
    let cap_ff = pin.number("capacitance").or(pin.number("rise_capacitance"))? * units.ff;
    (1e-6..=1e6).contains(&cap_ff).then_some(cap_ff)
}

/// The weight of each of `groups`: figures for different supplies add up, and those for
/// different states are averaged.
pub(super) fn weighted<'a>(
    groups: impl Iterator<Item = &'a Group<'a>> + Clone,
) -> impl Iterator<Item = (f64, &'a Group<'a>)> {
    let mut states: BTreeMap<Option<&str>, f64> = BTreeMap::new();
    groups
        .clone()
        .for_each(|group| *states.entry(group.text("related_pg_pin")).or_default() += 1.0);
    groups.map(move |group| (1.0 / states[&group.text("related_pg_pin")], group))
}

/// A pin's energy over a rise and a fall, when `cause` moves it.
fn energy_fj(pin: &Group, cause: &str, units: &Units) -> Result<Mix> {
    let caused = pin
        .all("internal_power")
        .filter(|power| power.text("related_pin").is_none_or(|pin| pin == cause));
    let mut mix = Mix::default();
    for (weight, power) in weighted(caused) {
        for (kind, edges) in [("rise_power", 1.0), ("fall_power", 1.0), ("power", 2.0)] {
            mix.0.extend(units.table(power, kind, units.ff)?.map(|table| (weight * edges, table)));
        }
    }
    Ok(mix)
}

pub(super) fn leakage_uw(cell: &Group, units: &Units) -> f64 {
    let states = weighted(cell.all("leakage_power"))
        .filter_map(|(weight, at)| Some(weight * at.number("value")?));
    let stated = cell.number("cell_leakage_power").filter(|&power| power > 0.0);
    (stated.unwrap_or_else(|| states.sum()) * units.uw).clamp(0.0, 1e6)
}

/// The first table `kind` among the timing groups of `pin` that `wanted` accepts.
fn timing(
    pin: &Group,
    wanted: impl Fn(&Group) -> bool,
    kind: &str,
    units: &Units,
) -> Result<Option<Lookup>> {
    let unit = if kind.ends_with("transition") { units.slew_ps } else { units.ps };
    let found = pin.all("timing").find(|arc| wanted(arc) && arc.all(kind).next().is_some());
    found.map_or(Ok(None), |arc| units.table(arc, kind, unit))
}

fn arcs(output: &Group, input: &str, units: &Units) -> Result<Option<Arcs>> {
    let table = |kind| timing(output, |arc| arc.text("related_pin") == Some(input), kind, units);
    let delays = table("cell_fall")?.zip(table("cell_rise")?);
    let slews = table("fall_transition")?.zip(table("rise_transition")?);
    Ok(delays.zip(slews).map(|(delay, slew)| Arcs { delay_ps: delay.into(), slew_ps: slew.into() }))
}

fn role<'a>(cell: &'a Group<'a>, output: &Group) -> Option<(Role, &'a Group<'a>)> {
    let inputs = pins(cell, "input");
    if cell.text("clock_gating_integrated_cell").is_some() {
        let clock =
            inputs.into_iter().find(|pin| pin.is("clock_gate_clock_pin") || pin.is("clock"));
        return Some((Role::ClockGate, clock?));
    }
    let [input] = inputs[..] else { return None };
    let function = output.text("function").filter(|_| output.text("three_state").is_none())?;
    let negations = function.matches(['!', '\'']).count();
    let role = if negations % 2 == 1 { Role::Inverter } else { Role::Buffer };
    (function.trim_matches(['!', '\'', '(', ')', ' ']) == input.name).then_some((role, input))
}

pub(super) fn clock_cell(cell: &Group, units: &Units) -> Result<Option<LibraryCell>> {
    let [output] = pins(cell, "output")[..] else { return Ok(None) };
    let Some((role, input)) = role(cell, output) else { return Ok(None) };
    let Some((arcs, input_cap_ff)) = arcs(output, input.name, units)?.zip(pin_cap_ff(input, units))
    else {
        return Ok(None);
    };
    let supplies = cell
        .all("pg_pin")
        .filter(|pin| pin.text("pg_type").is_some_and(|kind| kind.ends_with("power")));
    let special = ["dont_use", "is_level_shifter", "is_isolation_cell", "always_on", "pad_cell"];
    Ok(Some(LibraryCell {
        name: cell.name.to_owned(),
        role,
        pins: [input.name.to_owned(), output.name.to_owned()],
        area_um2: cell.number("area").unwrap_or(0.0).clamp(0.0, 1e9),
        ordinary: supplies.count() < 2 && !special.iter().any(|key| cell.is(key)),
        input_cap_ff,
        arcs,
        input_fj: energy_fj(input, input.name, units)?,
        output_fj: energy_fj(output, input.name, units)?,
        leakage_uw: leakage_uw(cell, units),
    }))
}

/// A flip-flop with a rising clock, data, and no other input.
pub(super) fn flip_flop(cell: &Group, units: &Units) -> Result<Option<LibraryFlipFlop>> {
    let clocked_on = cell.all("ff").find_map(|state| state.text("clocked_on"));
    let clocked_on = clocked_on.map(|name| name.trim_matches(['(', ')', ' ']));
    let (clocks, data): (Vec<&Group>, Vec<&Group>) =
        pins(cell, "input").into_iter().partition(|pin| Some(pin.name) == clocked_on);
    let outputs = pins(cell, "output");
    let ([clock], [data], [output, ..]) = (&clocks[..], &data[..], &outputs[..]) else {
        return Ok(None);
    };
    let Some((arcs, pin_ff)) = arcs(output, clock.name, units)?.zip(pin_cap_ff(clock, units))
    else {
        return Ok(None);
    };
    let constraints = |check: &str| -> Result<Vec<Lookup>> {
        let table = |kind| timing(data, |arc| arc.text("timing_type") == Some(check), kind, units);
        Ok(table("rise_constraint")?.into_iter().chain(table("fall_constraint")?).collect())
    };
    let mut toggles_fj = energy_fj(output, clock.name, units)?;
    toggles_fj.0.extend(energy_fj(data, data.name, units)?.0);
    Ok(Some(LibraryFlipFlop {
        area_um2: cell.number("area").unwrap_or(0.0),
        pin_ff,
        clock_to_q_ps: arcs.delay_ps.into(),
        setup_ps: constraints("setup_rising")?,
        hold_ps: constraints("hold_rising")?,
        clock_fj: energy_fj(clock, clock.name, units)?,
        toggles_fj,
        leakage_uw: leakage_uw(cell, units),
    }))
}
