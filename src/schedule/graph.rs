//! The shortest period by Bellman-Ford on the constraint graph (Liu 2018, Table 5.4).
//!
//! **Input.** The setup, hold and clock-gate constraints, each a bound on the difference of two arrivals.
//!
//! **Steps.**
//! 1. Start at a period of zero.
//! 2. Run Bellman-Ford. If there is no negative cycle, the distances are the arrivals.
//! 3. Otherwise raise the period until that cycle's weight is zero, and repeat step 2.
//!
//! **Output.** The shortest period, the arrivals, and the cycle that sets the period.
//!
//! **Cost.** O(vertices × edges) for each period tried, at worst.
//!
//! **Departures.** Step 3 takes the period from the cycle, so the result is exact. A gate that is
//! enabled by a register that it gates gives two parallel edges. Both are kept and the tighter one
//! decides, which has the effect of Liu's loop breaking.

use std::collections::VecDeque;

use super::constraints::{Constraint, Graph, Schedule};
use super::method::{FROM_LIU, Goal, ScheduleMethod};
use crate::base::on_demand;
use crate::params::MethodInfo;

pub(super) const METHOD: ScheduleMethod = ScheduleMethod {
    info: MethodInfo {
        name: "graph",
        title: "Constraint graph",
        summary: "Lengthens the period until Bellman-Ford finds no negative cycle among the constraints.",
        ..FROM_LIU
    },
    goal: Goal::ShortestPeriod,
    schedule: |problem, _, _| {
        on_demand(|| Ok(shortest_period(problem.graph).ok().map(|(schedule, _)| schedule)))
    },
};

pub(crate) type Cycle = Vec<Constraint>;

/// A cycle among the edges that last lowered each vertex. Any such cycle is negative.
fn parent_cycle(graph: &Graph, parents: &[Option<usize>]) -> Option<Cycle> {
    let edge_into = |vertex: usize| parents[vertex].map(|edge| graph.edges[edge]);
    let mut walked_by = vec![usize::MAX; parents.len()];
    for start in 0..parents.len() {
        let mut at = Some(start);
        while let Some(vertex) = at.filter(|&vertex| walked_by[vertex] == usize::MAX) {
            walked_by[vertex] = start;
            at = edge_into(vertex).map(|edge| edge.from);
        }
        if let Some(entry) = at.filter(|&vertex| walked_by[vertex] == start) {
            let back = std::iter::successors(edge_into(entry), |edge| {
                edge_into(edge.from).filter(|_| edge.from != entry)
            });
            let mut cycle: Cycle = back.collect();
            cycle.reverse();
            return Some(cycle);
        }
    }
    None
}

/// The latest arrivals, none after 0, that meet every constraint; or a cycle that forbids any.
pub(crate) fn solve_at(graph: &Graph, period_ns: f64) -> Result<Vec<f64>, Cycle> {
    let vertices = graph.vertices();
    let (mut arrivals_ns, mut parents) = (vec![0.0; vertices], vec![None; vertices]);
    let (mut queue, mut queued): (VecDeque<usize>, _) =
        ((0..vertices).collect(), vec![true; vertices]);
    let mut scans = 0usize;
    while let Some(vertex) = queue.pop_front() {
        queued[vertex] = false;
        for index in graph.leaving(vertex) {
            let edge = &graph.edges[index];
            let slack_ns = edge.slack_ns(&arrivals_ns, period_ns);
            if slack_ns < -graph.noise_ns {
                arrivals_ns[edge.to] += slack_ns;
                parents[edge.to] = Some(index);
                if !std::mem::replace(&mut queued[edge.to], true) {
                    queue.push_back(edge.to);
                }
            }
        }
        scans += 1;
        if let Some(cycle) =
            scans.is_multiple_of(vertices).then(|| parent_cycle(graph, &parents)).flatten()
        {
            return Err(cycle);
        }
    }
    Ok(arrivals_ns)
}

/// How many periods a cycle's constraints add up to, and how much time besides.
pub(crate) fn totals(cycle: &[Constraint]) -> (f64, f64) {
    (cycle.iter().map(Constraint::periods).sum(), cycle.iter().map(|edge| edge.bound_ns).sum())
}

/// The shortest period with the cycle that sets it, or a cycle that no period can fix.
///
/// Each negative cycle raises the period to just where that cycle's weight is zero, so the last is exact.
pub(crate) fn shortest_period(graph: &Graph) -> Result<(Schedule, Cycle), Cycle> {
    let (mut period_ns, mut critical) = (0.0, Vec::new());
    loop {
        match solve_at(graph, period_ns) {
            Ok(arrivals_ns) => return Ok((Schedule { period_ns, arrivals_ns }, critical)),
            Err(cycle) => match totals(&cycle) {
                (0.0, _) => return Err(cycle),
                (periods, bound_ns) => {
                    period_ns = (-bound_ns / periods).max(period_ns + graph.noise_ns / periods);
                    critical = cycle;
                }
            },
        }
    }
}
