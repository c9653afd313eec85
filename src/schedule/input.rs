//! The paths of a job's input: read from a table, or timed in a netlist.

use super::examples;
use super::extract::{Clocked, extract};
use super::gating::{Bank, comparing_banks, find_banks};
use super::paths::Paths;
use crate::error::{Error, Result};
use crate::formats;
use crate::job::{Input, Job, Settings, Tech};
use crate::logic::cells::Cells;
use crate::logic::library::{Library, Model, NOMINAL_V};
use crate::logic::netlist::Netlist;
use crate::logic::timing::Timer;
use crate::tech::presets::preset;

/// Wire for each pin of a netlist that has no placement.
const WIRE_FF_PER_PIN: f64 = 0.3;
/// The clock's slew at the flip-flops of an ideal tree.
const CLOCK_SLEW_PS: f64 = 50.0;
/// A little more than the 45 nm clock gate's delay, and than an `lp900` AND gate's.
const CLOCK_GATE_45NM_NS: f64 = 0.04;
const CLOCK_GATE_5V_NS: f64 = 2.0;

pub(super) fn read(job: &Job, settings: &Settings, notes: &mut Vec<String>) -> Result<Paths> {
    let mut of_text = |text: &str| {
        formats::text::refuse_other_kinds(text)?;
        if formats::netlist::recognises(text) {
            time(&formats::netlist::read(text)?, job, settings, notes)
        } else {
            formats::paths::read(text)
        }
    };
    match &job.input {
        Input::Example { example, size, seed } => {
            of_text(&examples::generate(example, *size, *seed)?)
        }
        Input::File(file) => of_text(&file.text).map_err(|error| {
            if error.kind == crate::ErrorKind::Input { error.in_file(&file.name) } else { error }
        }),
    }
}

pub(crate) fn require_flops(netlist: &Netlist) -> Result<()> {
    match netlist.flops().next() {
        Some(_) => Ok(()),
        None => Err(Error::input(
            "the netlist has no flip-flop, so it has no clock",
            "Give a sequential netlist, or scale this one's supplies instead.",
        )),
    }
}

fn time(
    netlist: &Netlist,
    job: &Job,
    settings: &Settings,
    notes: &mut Vec<String>,
) -> Result<Paths> {
    require_flops(netlist)?;
    let (problem, mut clocked, gate_ns) = match &job.tech {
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
    let least_ns = settings.number("propagation_min_ns").unwrap_or(gate_ns);
    let timer = Timer::new(&problem, problem.uniform(0));
    // No skew can exceed the period, so a bound beyond any period is no bound.

    let unlimited_ns = 10.0 * (least_ns + timer.longest_ns() + gate_ns)
        + settings.number("period_ns").unwrap_or(0.0);
    let default_ns =
        if settings.method.name == "enable-slack" { unlimited_ns } else { 4.0 * least_ns };
    clocked.propagation_ns =
        [least_ns, settings.number("propagation_max_ns").unwrap_or(default_ns)];
    if clocked.propagation_ns[1] < least_ns {
        return Err(Error::setting(
            format!("propagation_max_ns is below the least gate delay, {least_ns} ns"),
            "Raise it, or lower propagation_min_ns.",
        ));
    }
    let banks =
        if settings.flag("gating") { clock_gates(&timer, gate_ns, notes) } else { Vec::new() };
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
