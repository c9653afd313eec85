//! Every reported number, computed from the assignment alone.

use super::library::Library;
use super::netlist::Source;
use super::problem::{Level, TOLERANCE_NS};
use super::result::{Circuit, CriticalPath, FalsePath, Metrics, Need, Operating, ScaleResult};
use super::scale::lowest_feasible;
use super::sensitize::{Budget, Condition, Criterion, Prover, Verdict, floating_delay, why_false};
use super::setup::Setup;
use super::timing::{Path, Timer};
use crate::job::Settings;

/// Millions of steps at an effort of 1: to prove the deadline met, and to find the exact delay.
const DEADLINE_BUDGET: f64 = 400.0;
const DELAY_BUDGET: f64 = 150.0;
/// The delay's budget is this much larger for the user's own assignment, which took no search.
const MANUAL_SHARE: f64 = 5.0;

/// A bound on the delay that is within the deadline, if one can be proved.
pub(super) fn proved_delay_ns(setup: &Setup, timer: &Timer, settings: &Settings) -> f64 {
    let effort = settings.number("effort").unwrap_or(1.0).max(1.0);
    let check = |criterion| {
        let mut budget = Budget::millions(DEADLINE_BUDGET * effort);
        Prover::new(&setup.problem, &timer.delays, criterion)
            .check(&setup.problem.due_ns, &mut budget)
    };
    // Brand and Iyengar's delay is never below the floating one, so either proof will do.
    let proved = || match check(Criterion::Floating) {
        Verdict::Unknown => check(Criterion::BrandIyengar) == Verdict::Met,
        verdict => verdict == Verdict::Met,
    };
    if !timer.is_on_time() && settings.flag("false_paths") && proved() {
        setup.deadline_ns + TOLERANCE_NS
    } else {
        timer.longest_ns()
    }
}

fn split(path: &Path) -> (Vec<u32>, Vec<bool>) {
    path.iter().map(|&(net, value)| (net as u32, value)).unzip()
}

/// The delay, the path that sets it, and the longest path if that one is false.
fn paths(
    setup: &Setup,
    timer: &Timer,
    settings: &Settings,
    notes: &mut Vec<String>,
) -> (f64, CriticalPath, Option<FalsePath>) {
    let (problem, longest, longest_ns) = (&setup.problem, timer.longest_path(), timer.longest_ns());
    if !settings.flag("false_paths") {
        let (nets, values) = split(&longest);
        return (
            longest_ns,
            CriticalPath { nets, values, delay_ns: longest_ns, vector: None },
            None,
        );
    }
    let share = if settings.method.name == "manual" { MANUAL_SHARE } else { 1.0 };
    let mut budget =
        Budget::millions(DELAY_BUDGET * share * settings.number("effort").unwrap_or(1.0));
    let floating = floating_delay(
        problem,
        &timer.delays,
        proved_delay_ns(setup, timer, settings),
        &mut budget,
    );
    let (endpoint, delay_ns) = floating.slowest.last(problem);
    if delay_ns < floating.at_most_ns {
        notes.push(format!(
            "The SAT budget ran out before the exact delay was found: it is between {delay_ns:.3} ns and the safe {:.3} ns reported. Raise effort to narrow it.",
            floating.at_most_ns
        ));
    }
    let (nets, values) = split(&floating.slowest.path_to(problem, endpoint));
    let vector = Some(floating.slowest.values[..problem.netlist.sources().len()].to_vec());
    let is_false = longest_ns > floating.at_most_ns;
    let reason = is_false
        .then(|| why_false(problem.netlist, &longest, &mut Budget::millions(20.0)))
        .flatten();
    let false_path = reason.map(|reason| {
        let (nets, values) = split(&longest);
        let need =
            |&Condition { net, value, gate }| Need { net: net as u32, value, gate: gate as u32 };
        FalsePath {
            nets,
            values,
            delay_ns: longest_ns,
            contradiction: reason.iter().map(need).collect(),
        }
    });
    (floating.at_most_ns, CriticalPath { nets, values, delay_ns, vector }, false_path)
}

/// What the page draws. `converted` tells which gates have a converter.
fn circuit(setup: &Setup, timer: &Timer, converted: Vec<bool>) -> Circuit {
    let netlist = setup.problem.netlist;
    let nets = || 0..netlist.net_count();
    let rounded = |time_ns: f64| (time_ns * 1e4).round() / 1e4 + 0.0;
    let slacks = |timer: &Timer| {
        nets()
            .map(|net| Some(timer.slack_ns(net)).filter(|slack| slack.is_finite()).map(rounded))
            .collect()
    };
    let kind = |net| match netlist.sources().get(net) {
        None => netlist.kind(net).name(),
        Some(Source::Input) => "INPUT",
        Some(Source::Flop { .. }) => "DFF",
        Some(&Source::Constant(value)) => {
            if value {
                "ONE"
            } else {
                "ZERO"
            }
        }
    };
    let (columns, rows) = super::layout::by_level(netlist);
    Circuit {
        sources: netlist.sources().len() as u32,
        names: nets().map(|net| netlist.name(net).to_owned()).collect(),
        kinds: nets().map(kind).collect(),
        pins: nets().map(|net| netlist.pins(net).iter().map(|&pin| pin as u32).collect()).collect(),
        endpoints: netlist.endpoints().map(|net| net as u32).collect(),
        columns,
        rows,
        levels: timer.levels.clone(),
        converted,
        arrival_ns: timer.arrival.iter().map(|&[fall, rise]| rounded(fall.max(rise))).collect(),
        slack_ns: slacks(timer),
        slack_before_ns: slacks(&Timer::new(&setup.nominal, setup.nominal.uniform(0))),
    }
}

pub(super) fn analyse(
    setup: &Setup,
    levels: Vec<Level>,
    settings: &Settings,
    notes: &mut Vec<String>,
) -> ScaleResult {
    let (problem, netlist) = (&setup.problem, setup.problem.netlist);
    let timer = Timer::new(problem, levels);
    let levels = &timer.levels;
    let converted: Vec<bool> = (0..levels.len())
        .map(|net| setup.rails_v.is_none() && problem.steps_up(levels, net, levels[net]))
        .collect();
    let (delay_ns, critical_path, false_path) = paths(setup, &timer, settings, notes);
    let power = problem.power(levels);
    let lowest = lowest_feasible(problem);
    let least_power: f64 =
        netlist.gates().map(|gate| problem.cost(gate, lowest[gate], false).power).sum();
    let in_microwatts = setup.model.library == Library::Worked && setup.model.power_by_gates;
    let metrics = Metrics {
        power_saving_pct: setup.saving_pct(power),
        saving_bound_pct: setup.saving_pct(least_power),
        power_saved_uw: in_microwatts.then(|| setup.nominal_power() - power),
        delay_ns,
        longest_path_ns: timer.longest_ns(),
        deadline_ns: setup.deadline_ns,
        gates: netlist.gates().len() as u32,
        lowered_gates: levels.iter().filter(|&&level| level > 0).count() as u32,
        converters: converted.iter().filter(|&&converted| converted).count() as u32,
    };
    ScaleResult {
        supply_v: netlist
            .gates()
            .map(|gate| {
                (netlist.name(gate).to_owned(), problem.supplies_v[usize::from(levels[gate])])
            })
            .collect(),
        metrics,
        operating: Operating {
            tech: setup.model.library.name(),
            supplies_v: problem.supplies_v.clone(),
            rails_v: setup.rails_v.clone(),
            costed_converters: setup.model.costed_converters,
            power_by_gates: setup.model.power_by_gates,
            false_paths: settings.flag("false_paths"),
            delay_range_ns: setup.delay_range_ns(),
        },
        critical_path,
        false_path,
        circuit: circuit(setup, &timer, converted),
        curve: Vec::new(),
        trace: Vec::new(),
    }
}
