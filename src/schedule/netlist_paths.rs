//! Times the paths between a netlist's flip-flops, and to the clock gates that it is given.

use super::cell_paths;
use super::extract::{Clocked, extract};
use super::gating::{Bank, comparing_banks, find_banks};
use super::method::{Goal, ScheduleParams};
use crate::base::{Error, Result, quoted};
use crate::logic::cells::Cells;
use crate::logic::library::{Library, Model, NOMINAL_V};
use crate::logic::mapped::{MappedDesign, Sta};
use crate::logic::timing::Timer;
use crate::model::netlist::Netlist;
use crate::model::netlist_details::ClockGate;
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

pub(crate) fn require_one_clock(netlist: &Netlist) -> Result<()> {
    if netlist.flops().next().is_none() {
        return Err(Error::input(
            "the netlist has no flip-flop, so it has no clock",
            "Give a sequential netlist, or scale this one's supplies instead.",
        ));
    }
    match netlist.clocks().into_iter().map(|clock| netlist.name(clock)).collect::<Vec<_>>()[..] {
        [first, second, ..] => Err(Error::input(
            format!(
                "{} and {} are different clocks, and only one can be timed",
                quoted(first),
                quoted(second)
            ),
            "Load one clock's block at a time.",
        )),
        _ => Ok(()),
    }
}

/// The gates that the netlist has on its clock.
fn own_banks(netlist: &Netlist) -> Vec<Bank> {
    let bank = |gate: &ClockGate| Bank {
        enables: gate.enables.clone(),
        activity: 1.0,
        logic_ns: 0.0,
        flops: gate.flops.clone(),
    };
    netlist.details.clock_gates.iter().map(bank).collect()
}

/// The least and most delay from a clock gate to its flip-flops.
fn propagation_ns(
    params: &ScheduleParams,
    goal: Goal,
    gate_ns: f64,
    longest_ns: f64,
) -> Result<[f64; 2]> {
    let least_ns = params.propagation_min_ns.unwrap_or(gate_ns);
    // No skew can exceed the period, so a bound beyond any period is no bound.
    let unlimited_ns = 10.0 * (least_ns + longest_ns + gate_ns) + params.period_ns.unwrap_or(0.0);
    let default_ns = if goal == Goal::WidestEnableSlack { unlimited_ns } else { 4.0 * least_ns };
    match params.propagation_max_ns.unwrap_or(default_ns) {
        most_ns if most_ns < least_ns => Err(Error::setting(
            format!("propagation_max_ns is below the least gate delay, {least_ns} ns"),
            "Raise it, or lower propagation_min_ns.",
        )),
        most_ns => Ok([least_ns, most_ns]),
    }
}

/// The clock is ideal, so by default a clock gate takes no time.
pub(crate) fn time_cells(
    design: &MappedDesign,
    params: &ScheduleParams,
    goal: Goal,
) -> Result<Paths> {
    require_one_clock(design.netlist)?;
    let longest_ns = Sta::late(design, &vec![0; design.graph.net_count()], |_| 0.0).period_ns();
    cell_paths::extract(
        design,
        &own_banks(design.netlist),
        propagation_ns(params, goal, 0.0, longest_ns)?,
    )
}

pub(crate) fn time(
    netlist: &Netlist,
    tech: Option<&Tech>,
    params: &ScheduleParams,
    goal: Goal,
    notes: &mut Vec<String>,
) -> Result<Paths> {
    require_one_clock(netlist)?;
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
    let timer = Timer::new(&problem, problem.uniform(0));
    clocked.propagation_ns = propagation_ns(params, goal, gate_ns, timer.longest_ns())?;
    let mut banks = own_banks(netlist);
    if params.gating && banks.is_empty() {
        banks = clock_gates(&timer, gate_ns, notes);
    }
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
