//! Times the paths between a netlist's flip-flops, and to the clock gates that it is given.

use super::extract::{Clocked, extract};
use super::gating::{Bank, comparing_banks, find_banks};
use super::method::{Goal, ScheduleParams};
use crate::base::{Error, Result};
use crate::logic::cells::Cells;
use crate::logic::library::{Library, Model, NOMINAL_V};
use crate::logic::timing::Timer;
use crate::model::netlist::Netlist;
use crate::model::paths::Paths;
use crate::tech::Tech;
use crate::tech::presets::preset;

/// Wire for each pin of a netlist that has no placement.
const WIRE_FF_PER_PIN: f64 = 0.3;
/// The clock's slew at the flip-flops of an ideal tree.
const CLOCK_SLEW_PS: f64 = 50.0;
/// A little more than the 45 nm clock gate's delay, and than an `lp900` AND gate's.
const CLOCK_GATE_45NM_NS: f64 = 0.04;
const CLOCK_GATE_5V_NS: f64 = 2.0;

pub(crate) fn require_flops(netlist: &Netlist) -> Result<()> {
    match netlist.flops().next() {
        Some(_) => Ok(()),
        None => Err(Error::input(
            "the netlist has no flip-flop, so it has no clock",
            "Give a sequential netlist, or scale this one's supplies instead.",
        )),
    }
}

pub(crate) fn time(
    netlist: &Netlist,
    tech: Option<&Tech>,
    params: &ScheduleParams,
    goal: Goal,
    notes: &mut Vec<String>,
) -> Result<Paths> {
    require_flops(netlist)?;
    let (problem, mut clocked, gate_ns) = match tech {
        Some(tech) if *tech != Tech::Preset("45nm".to_owned()) => {
            let library = Library::named(tech)
                .map_err(|error| Error::setting(error.problem, "Choose from 45nm, lp900, unit."))?;
            let model = Model { library, power_by_gates: false, costed_converters: false };
            (
                model.problem(netlist, &[NOMINAL_V]),
                Clocked { early_share: 1.0, ..Clocked::default() },
                CLOCK_GATE_5V_NS,
            )
        }
        _ => {
            let (cells, tech) = (Cells::load()?, preset("45nm")?);
            let loads_ff =
                cells.loads_ff(netlist, |net| WIRE_FF_PER_PIN * netlist.fanout(net) as f64);
            let clocked = Clocked::of(&tech, "conventional", tech.nominal_v, CLOCK_SLEW_PS)?;
            (cells.problem(netlist, &[tech.nominal_v], &loads_ff, 1.0), clocked, CLOCK_GATE_45NM_NS)
        }
    };
    let least_ns = params.propagation_min_ns.unwrap_or(gate_ns);
    let timer = Timer::new(&problem, problem.uniform(0));
    // No skew can exceed the period, so a bound beyond any period is no bound.
    let unlimited_ns =
        10.0 * (least_ns + timer.longest_ns() + gate_ns) + params.period_ns.unwrap_or(0.0);
    let default_ns = if goal == Goal::WidestEnableSlack { unlimited_ns } else { 4.0 * least_ns };
    clocked.propagation_ns = [least_ns, params.propagation_max_ns.unwrap_or(default_ns)];
    if clocked.propagation_ns[1] < least_ns {
        return Err(Error::setting(
            format!("propagation_max_ns is below the least gate delay, {least_ns} ns"),
            "Raise it, or lower propagation_min_ns.",
        ));
    }
    let banks = if params.gating { clock_gates(&timer, gate_ns, notes) } else { Vec::new() };
    extract(&problem, &timer.delays, &banks, &clocked)
}

fn clock_gates(timer: &Timer, gate_ns: f64, notes: &mut Vec<String>) -> Vec<Bank> {
    let netlist = timer.problem.netlist;
    let banks = find_banks(netlist, |_| true);
    if !banks.is_empty() {
        notes.push("A clock gate was added wherever one or two nets keep four or more flip-flops from changing.".to_owned());
        return banks;
    }
    let arrival_ns = |net: usize| timer.arrival[net][0].max(timer.arrival[net][1]);
    // The comparison is an XOR and two levels of OR, each about half a clock gate's delay.
    let banks = comparing_banks(netlist, arrival_ns, timer.longest_ns() - gate_ns, 1.5 * gate_ns);
    notes.push(match banks.is_empty() {
        true => "No clock gate was added: no net enables four flip-flops, and no data is early enough to gate by comparison.".to_owned(),
        false => "No net enables four flip-flops, so those whose data settles first were gated in eights, by comparing inputs with outputs.".to_owned(),
    });
    banks
}
