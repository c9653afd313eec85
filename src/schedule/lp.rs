//! The shortest period as a linear program (Liu 2018, Table 5.2).
//!
//! **Input.** The setup, hold and clock-gate constraints, each a bound on the difference of two arrivals.
//!
//! **Steps.**
//! 1. Minimise the period by the simplex method, at first under no constraint.
//! 2. For each vertex, add the constraint that the solution violates most.
//! 3. Solve again, until no constraint is violated.
//!
//! **Output.** The shortest period and the arrivals.
//!
//! **Cost.** One simplex solution for each round. A program that grows too large is refused.
//!
//! **Departures.** The paper gives the solver every constraint at once. Few of them bind, so adding
//! them as needed is faster, and finds the same period.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::constraints::{Graph, Schedule};
use super::method::{FROM_LIU, Goal, ScheduleMethod};
use crate::base::{Error, Progress, Result, on_demand};
use crate::params::MethodInfo;

pub(super) const METHOD: ScheduleMethod = ScheduleMethod {
    info: MethodInfo {
        name: "lp",
        title: "Linear program",
        summary: "Minimises the period over the same constraints by the simplex method.",
        ..FROM_LIU
    },
    goal: Goal::ShortestPeriod,
    schedule: |problem, _, progress| on_demand(|| shortest_period(problem.graph, progress)),
};

/// The most rows in one program, and in all rounds together.
const MAX_ROWS: usize = 10_000;
const MAX_ROWS_IN_ALL: usize = 300_000;
const TOLERANCE_NS: f64 = 2e-7;

/// `None` if these constraints already contradict each other.
fn solve(graph: &Graph, rows: &[usize]) -> Result<Option<Schedule>> {
    let mut program = Problem::new(OptimizationDirection::Minimize);
    let period = program.add_var(1.0, (0.0, f64::INFINITY));
    let latest = |vertex| if vertex + 1 == graph.vertices() { 0.0 } else { f64::INFINITY };
    let arrivals: Vec<_> =
        (0..graph.vertices()).map(|vertex| program.add_var(0.0, (0.0, latest(vertex)))).collect();
    for edge in rows.iter().map(|&row| &graph.edges[row]) {
        let mut terms = if edge.from == edge.to {
            Vec::new()
        } else {
            vec![(arrivals[edge.to], 1.0), (arrivals[edge.from], -1.0)]
        };
        terms.extend(edge.plus_period.then_some((period, -1.0)));
        if terms.is_empty() {
            return Ok(None);
        }
        program.add_constraint(terms.as_slice(), ComparisonOp::Le, edge.bound_ns);
    }
    match program.solve().map(|outcome| outcome.into_solution()) {
        Ok(Ok(solution)) => {
            let arrivals_ns = arrivals.iter().map(|&arrival| solution.var_value(arrival)).collect();
            Ok(Some(Schedule { period_ns: solution.objective(), arrivals_ns }))
        }
        Err(microlp::Error::Infeasible) => Ok(None),
        _ => Err(Error::setting(
            "the LP solver lost precision on these constraints",
            "Use the graph method, which finds the same period.",
        )),
    }
}

/// `None` if no period will do.
pub(super) fn shortest_period(
    graph: &Graph,
    progress: &mut dyn Progress,
) -> Result<Option<Schedule>> {
    let (mut rows, mut given, mut rows_in_all) = (Vec::new(), vec![false; graph.edges.len()], 0);
    while let Some(schedule) = solve(graph, &rows)? {
        let slack_ns =
            |row: usize| graph.edges[row].slack_ns(&schedule.arrivals_ns, schedule.period_ns);
        let before = rows.len();
        for vertex in 0..graph.vertices() {
            let mut broken: Vec<usize> = graph
                .leaving(vertex)
                .filter(|&row| !given[row] && slack_ns(row) < -TOLERANCE_NS)
                .collect();
            broken.sort_by(|&a, &b| slack_ns(a).total_cmp(&slack_ns(b)));
            // The start of the period has an edge to every vertex.
            broken.truncate(if vertex + 1 == graph.vertices() { usize::MAX } else { 1 });
            broken.iter().for_each(|&row| given[row] = true);
            rows.extend(broken);
        }
        if rows.len() == before {
            return Ok(Some(schedule));
        }
        rows_in_all += rows.len();
        progress.report("Solving the linear program", rows_in_all as f64 / MAX_ROWS_IN_ALL as f64);
        if rows.len() > MAX_ROWS || rows_in_all > MAX_ROWS_IN_ALL {
            return Err(Error::setting(
                format!(
                    "{} constraints on {} arrivals are more than the LP solver can take",
                    graph.edges.len(),
                    graph.vertices() - 1
                ),
                "Use the graph method, which finds the same period.",
            ));
        }
    }
    Ok(None)
}
