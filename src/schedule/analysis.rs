//! Every reported number, computed from the paths and the arrivals alone.

use super::constraints::{Graph, Schedule};
use super::enable_slack::widen;
use super::graph::{Cycle, shortest_period, solve_at, totals};
use super::method::Goal;
use super::result::{Metrics, ScheduleResult, describe};
use crate::base::{Limit, Report};
use crate::model::paths::{PathKind, Paths, Role};

/// What the LP solver's tolerance may leave of a violation.
const TOLERANCE_NS: f64 = 1e-6;

/// The mean time from a clock gate to a register behind it: how slow its local tree may be.
fn enable_slack_ns(paths: &Paths, arrivals_ns: &[f64]) -> Option<f64> {
    let delays: Vec<f64> = paths
        .of_kind(PathKind::Clock)
        .map(|path| arrivals_ns[path.to] - arrivals_ns[path.from])
        .collect();
    (!delays.is_empty()).then(|| delays.iter().sum::<f64>() / delays.len() as f64)
}

fn gain_pct(before: Option<f64>, change: Option<f64>) -> Option<f64> {
    Some(100.0 * change? / before.filter(|&before| before > 0.0)?)
}

fn metrics(paths: &Paths, schedule: &Schedule, shortest_ns: Option<f64>, widens: bool) -> Metrics {
    let Schedule { period_ns, arrivals_ns } = schedule;
    let tied = paths.graph(true);
    let zero_skew_period_ns = shortest_period(&tied).ok().map(|(schedule, _)| schedule.period_ns);
    let zero_skew = widens.then(|| solve_at(&tied, period_ns + tied.noise_ns).ok()).flatten();
    let zero_skew = zero_skew
        .map(|arrivals_ns| widen(paths, &tied, Schedule { period_ns: *period_ns, arrivals_ns }));
    let before_ns = zero_skew.and_then(|schedule| enable_slack_ns(paths, &schedule.arrivals_ns));
    let after_ns = enable_slack_ns(paths, arrivals_ns);
    let count = |role| paths.roles.iter().filter(|&&own| own == role).count() as u32;
    let of_registers = || {
        paths
            .roles
            .iter()
            .zip(arrivals_ns)
            .filter(|&(&role, _)| role != Role::ClockGate)
            .map(|(_, &at)| at)
    };
    Metrics {
        period_ns: *period_ns,
        shortest_period_ns: shortest_ns,
        zero_skew_period_ns,
        period_gain_pct: gain_pct(
            zero_skew_period_ns,
            zero_skew_period_ns.map(|zero_skew_ns| (zero_skew_ns - period_ns).max(0.0)),
        ),
        skew_ns: (of_registers().fold(0.0, f64::max)
            - of_registers().fold(f64::INFINITY, f64::min))
        .max(0.0),
        enable_slack_ns: after_ns,
        zero_skew_enable_slack_ns: before_ns,
        enable_slack_gain_pct: gain_pct(
            before_ns,
            after_ns.zip(before_ns).map(|(after, before)| after - before),
        ),
        registers: count(Role::Register),
        clock_gates: count(Role::ClockGate),
        gated_registers: paths.of_kind(PathKind::Clock).count() as u32,
        paths: paths.paths.len() as u32,
    }
}

/// Where no schedule exists, the result shows zero skew at the longest path's period.
fn unskewed(paths: &Paths) -> Schedule {
    let period_ns = paths.paths.iter().fold(0.0, |longest: f64, path| longest.max(path.max_ns));
    Schedule { period_ns, arrivals_ns: vec![0.0; paths.names.len() + 1] }
}

fn explain(paths: &Paths, cycle: &Cycle, asked_ns: Option<f64>) -> Option<String> {
    let route = describe(paths, cycle);
    match totals(cycle) {
        (0.0, bound_ns) if bound_ns < 0.0 => Some(format!(
            "No period meets these constraints: the cycle {route} is {:.4} ns short, and holds no setup constraint. Add delay to one of its paths.",
            -bound_ns
        )),
        (periods, bound_ns) => asked_ns.filter(|asked_ns| asked_ns * periods + bound_ns < -TOLERANCE_NS).map(|asked_ns| {
            format!("No schedule reaches {asked_ns} ns: the cycle {route} needs {:.4} ns in {periods} × the period.", -bound_ns)
        }),
    }
}

pub(crate) fn report(
    paths: Paths,
    graph: &Graph,
    schedule: Option<Schedule>,
    asked_ns: Option<f64>,
    goal: Goal,
    mut notes: Vec<String>,
) -> Report<ScheduleResult> {
    let (shortest_ns, cycle) = match shortest_period(graph) {
        Ok((shortest, critical)) => (Some(shortest.period_ns), critical),
        Err(infeasible) => (None, infeasible),
    };
    let mut schedule = schedule.unwrap_or_else(|| unskewed(&paths));
    let slacks =
        graph.edges.iter().map(|edge| edge.slack_ns(&schedule.arrivals_ns, schedule.period_ns));
    let violation_ns = slacks
        .map(|slack_ns| -slack_ns)
        .filter(|&by_ns| by_ns > TOLERANCE_NS.max(10.0 * graph.noise_ns))
        .fold(0.0, f64::max);
    schedule.arrivals_ns.pop();
    let first_ns = schedule.arrivals_ns.iter().copied().fold(f64::INFINITY, f64::min);
    schedule.arrivals_ns.iter_mut().for_each(|arrival_ns| *arrival_ns -= first_ns);

    let widens = goal == Goal::WidestEnableSlack;
    notes.extend(explain(&paths, &cycle, asked_ns));
    if widens && paths.of_kind(PathKind::Clock).next().is_none() {
        notes.push("There is no clock gate, and so no enable slack to widen.".to_owned());
    }
    let strictly = |name, value: f64, limit: f64| Limit {
        met: value <= limit + TOLERANCE_NS,
        ..Limit::at_most(name, "ns", value, limit)
    };
    let mut limits = vec![strictly("constraints", violation_ns, 0.0)];
    limits.extend(asked_ns.map(|asked_ns| strictly("period", schedule.period_ns, asked_ns)));
    let result = ScheduleResult {
        arrival_ns: paths.names.iter().cloned().zip(schedule.arrivals_ns.iter().copied()).collect(),
        metrics: metrics(&paths, &schedule, shortest_ns, widens),
        cycle,
        graph: paths,
    };
    Report { limits, notes, result }
}
