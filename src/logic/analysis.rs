//! Every reported number, computed from the assignment alone.

use super::library::Library;
use super::options::Options;
use super::problem::{Level, TOLERANCE_NS};
use super::result::{
    Circuit, CriticalPath, FalsePath, Metrics, Operating, ResultSideInput, ScaleResult,
};
use super::scale::lowest_feasible;
use super::scale_problem::ScaleProblem;
use super::sensitize::{
    Budget, Criterion, Prover, SideInputCondition, Verdict, floating_delay, why_false,
};
use super::timing::{Path, Timer};
use crate::model::netlist::Source;

/// Millions of steps at an effort of 1: to prove the deadline met, and to find the exact delay.
const DEADLINE_BUDGET: f64 = 400.0;
const DELAY_BUDGET: f64 = 150.0;

/// A bound on the delay that is within the deadline, if one can be proved.
pub(super) fn proved_delay_ns(task: &ScaleProblem, timer: &Timer, options: &Options) -> f64 {
    let effort = options.effort.max(1.0);
    let check = |criterion| {
        let mut budget = Budget::millions(DEADLINE_BUDGET * effort);
        Prover::new(&task.problem, &timer.delays, criterion)
            .check(&task.problem.due_ns, &mut budget)
    };
    // Brand and Iyengar's delay is never below the floating one, so either proof will do.
    let proved = || match check(Criterion::Floating) {
        Verdict::Unknown => check(Criterion::BrandIyengar) == Verdict::Met,
        verdict => verdict == Verdict::Met,
    };
    if !timer.is_on_time() && options.false_paths && proved() {
        task.deadline_ns + TOLERANCE_NS
    } else {
        timer.longest_ns()
    }
}

fn split(path: &Path) -> (Vec<u32>, Vec<bool>) {
    path.iter().map(|&(net, value)| (net as u32, value)).unzip()
}

/// The delay, the path that sets it, and the longest path if that one is false.
fn paths(
    task: &ScaleProblem,
    timer: &Timer,
    options: &Options,
    notes: &mut Vec<String>,
) -> (f64, CriticalPath, Option<FalsePath>) {
    let (problem, longest, longest_ns) = (&task.problem, timer.longest_path(), timer.longest_ns());
    if !options.false_paths {
        let (nets, values) = split(&longest);
        return (
            longest_ns,
            CriticalPath { nets, values, delay_ns: longest_ns, vector: None },
            None,
        );
    }
    let mut budget = Budget::millions(DELAY_BUDGET * options.delay_budget_scale * options.effort);
    let floating =
        floating_delay(problem, &timer.delays, proved_delay_ns(task, timer, options), &mut budget);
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
        let condition = |&SideInputCondition { net, value, gate }| ResultSideInput {
            net: net as u32,
            value,
            gate: gate as u32,
        };
        FalsePath {
            nets,
            values,
            delay_ns: longest_ns,
            contradiction: reason.iter().map(condition).collect(),
        }
    });
    (floating.at_most_ns, CriticalPath { nets, values, delay_ns, vector }, false_path)
}

/// What the page draws. `converted` tells which gates have a converter.
fn circuit(task: &ScaleProblem, timer: &Timer, converted: Vec<bool>) -> Circuit {
    let netlist = task.problem.netlist;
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
        kinds: nets().map(kind).map(str::to_owned).collect(),
        pins: nets().map(|net| netlist.pins(net).iter().map(|&pin| pin as u32).collect()).collect(),
        endpoints: netlist.endpoints().map(|net| net as u32).collect(),
        columns,
        rows,
        levels: timer.levels.clone(),
        converted,
        arrival_ns: timer.arrival.iter().map(|&[fall, rise]| rounded(fall.max(rise))).collect(),
        slack_ns: slacks(timer),
        slack_before_ns: slacks(&Timer::new(&task.nominal, task.nominal.uniform(0))),
    }
}

pub(super) fn analyse(
    task: &ScaleProblem,
    levels: Vec<Level>,
    options: &Options,
    notes: &mut Vec<String>,
) -> ScaleResult {
    let (problem, netlist) = (&task.problem, task.problem.netlist);
    let timer = Timer::new(problem, levels);
    let levels = &timer.levels;
    let converted: Vec<bool> = (0..levels.len())
        .map(|net| task.rails_v.is_none() && problem.steps_up(levels, net, levels[net]))
        .collect();
    let (delay_ns, critical_path, false_path) = paths(task, &timer, options, notes);
    let power = problem.power(levels);
    let lowest = lowest_feasible(problem);
    let least_power: f64 =
        netlist.gates().map(|gate| problem.cost(gate, lowest[gate], false).power).sum();
    let in_microwatts =
        task.mapped.is_some() || task.model.library == Library::Worked && task.model.power_by_gates;
    let metrics = Metrics {
        power_saving_pct: task.saving_pct(power),
        saving_bound_pct: task.saving_pct(least_power),
        power_saved_uw: in_microwatts.then(|| task.nominal_power() - power),
        delay_ns,
        longest_path_ns: timer.longest_ns(),
        deadline_ns: task.deadline_ns,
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
        instance_supply_v: None,
        metrics,
        operating: Operating {
            tech: if task.mapped.is_some() { "Liberty" } else { task.model.library.name() },
            supplies_v: problem.supplies_v.clone(),
            rails_v: task.rails_v.clone(),
            costed_converters: task.model.costed_converters,
            power_by_gates: task.model.power_by_gates,
            false_paths: options.false_paths,
            delay_range_ns: task.delay_range_ns(),
        },
        critical_path,
        false_path,
        circuit: circuit(task, &timer, converted),
        curve: Vec::new(),
        trace: Vec::new(),
    }
}
