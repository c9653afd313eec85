//! The most time from clock gates to their registers, at a given period (Liu 2018, Table 5.5).
//!
//! **Input.** The setup, hold and clock-gate constraints, and a period.
//!
//! **Steps.**
//! 1. Find arrivals that meet every constraint.
//! 2. Send one unit of flow from each gate to each of its registers along a shortest path, where
//!    a constraint's length is its slack.
//! 3. After each path, move the arrivals so that the path has no slack.
//!
//! **Output.** The arrivals with the largest total delay from gates to their registers.
//!
//! **Cost.** One run of Dijkstra's algorithm for each gated register.
//!
//! **Departures.** The paper solves a linear program. This solves its dual, a minimum-cost flow.

use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::constraints::{Graph, Schedule};
use super::graph::shortest_period;
use super::method::{FROM_LIU, Goal, ScheduleMethod};
use crate::base::on_demand;
use crate::model::paths::{PathKind, Paths};
use crate::params::MethodInfo;

pub(super) const METHOD: ScheduleMethod = ScheduleMethod {
    info: MethodInfo {
        name: "enable-slack",
        title: "Enable slack",
        summary: "Leaves the most time between each clock gate and its registers, which a slow low-swing tree needs.",
        group: "At a given period",
        ..FROM_LIU
    },
    goal: Goal::WidestEnableSlack,
    schedule: |problem, _, _| {
        on_demand(|| Ok(widest_enable_slack(problem.paths, problem.graph, problem.period_ns)))
    },
};

struct Flow<'a> {
    graph: &'a Graph,
    schedule: Schedule,
    /// Units still to leave each vertex; negative where some must still arrive.
    excess: Vec<i32>,
    carried: Vec<u32>,
    /// For each vertex, the edges into it that carry flow, or once did.
    incoming: Vec<Vec<usize>>,
}

impl Flow<'_> {
    /// Dijkstra on slacks, from `source` to the nearest vertex that lacks flow. Moves the arrivals
    /// so that the way there has no slack, and returns that vertex and each vertex's edge towards the source.
    fn tighten(&mut self, source: usize) -> Option<(usize, Vec<usize>)> {
        let (graph, Schedule { period_ns, arrivals_ns }) = (self.graph, &mut self.schedule);
        let (mut distances, mut via) =
            (vec![f64::INFINITY; graph.vertices()], vec![0; graph.vertices()]);
        distances[source] = 0.0;
        // Of two vertices equally far, one that lacks flow comes first and ends the search.
        let mut queue = BinaryHeap::from([(OrderedFloat(-0.0), false, source)]);
        loop {
            let (OrderedFloat(nearness), lacks_flow, vertex) = queue.pop()?;
            if -nearness > distances[vertex] {
                continue;
            } else if lacks_flow {
                arrivals_ns
                    .iter_mut()
                    .zip(&distances)
                    .for_each(|(arrival, distance)| *arrival += distance.min(-nearness) + nearness);
                return Some((vertex, via));
            }
            let forward = graph.leaving(vertex).map(|index| {
                (index, graph.edges[index].to, graph.edges[index].slack_ns(arrivals_ns, *period_ns))
            });
            let undone = self.incoming[vertex].iter().filter(|&&index| self.carried[index] > 0);
            for (index, next, slack_ns) in
                forward.chain(undone.map(|&index| (index, graph.edges[index].from, 0.0)))
            {
                let distance =
                    distances[vertex] + if slack_ns > graph.noise_ns { slack_ns } else { 0.0 };
                if distance < distances[next] {
                    (distances[next], via[next]) = (distance, index);
                    queue.push((OrderedFloat(-distance), self.excess[next] < 0, next));
                }
            }
        }
    }

    fn send_one(&mut self, source: usize) -> Option<()> {
        let (mut vertex, via) = self.tighten(source)?;
        self.excess[source] -= 1;
        self.excess[vertex] += 1;
        while vertex != source {
            let (index, edge) = (via[vertex], &self.graph.edges[via[vertex]]);
            if edge.to == vertex {
                if !self.incoming[vertex].contains(&index) {
                    self.incoming[vertex].push(index);
                }
                (self.carried[index], vertex) = (self.carried[index] + 1, edge.from);
            } else {
                (self.carried[index], vertex) = (self.carried[index] - 1, edge.to);
            }
        }
        Some(())
    }
}

/// Improves a schedule that meets every constraint of `graph`.
pub(super) fn widen(paths: &Paths, graph: &Graph, schedule: Schedule) -> Schedule {
    let mut excess = vec![0; graph.vertices()];
    for path in paths.of_kind(PathKind::Clock) {
        excess[path.from] += 1;
        excess[path.to] -= 1;
    }
    let (carried, incoming) = (vec![0; graph.edges.len()], vec![Vec::new(); graph.vertices()]);
    let mut flow = Flow { graph, schedule, excess, carried, incoming };
    for gate in 0..graph.vertices() {
        while flow.excess[gate] > 0 && flow.send_one(gate).is_some() {}
    }
    flow.schedule
}

/// At the period asked for, or that of zero skew; at the shortest, if that is longer.
fn widest_enable_slack(paths: &Paths, graph: &Graph, asked_ns: Option<f64>) -> Option<Schedule> {
    let (shortest, _) = shortest_period(graph).ok()?;
    let zero_skew_ns = || Some(shortest_period(&paths.graph(true)).ok()?.0.period_ns);
    let period_ns = asked_ns
        .or_else(zero_skew_ns)
        .map_or(shortest.period_ns, |asked_ns| asked_ns.max(shortest.period_ns));
    Some(widen(paths, graph, Schedule { period_ns, ..shortest }))
}
