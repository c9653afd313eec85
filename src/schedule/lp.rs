//! The shortest period as a linear program (Liu 2018, Table 5.2), by the network simplex method.
//!
//! **In:** the constraints, each t(to) ≤ t(from) + a bound, plus the period for a setup constraint.
//!
//! 1. Find arrivals that meet the constraints without a period. The tight ones form a tree: the basis.
//! 2. Shorten the period from infinity. When a constraint becomes tight, pivot it into the basis.
//! 3. Stop at the pivot that would close a cycle, as no shorter period satisfies that cycle.
//!
//! **Out:** the shortest period, and arrivals that achieve it. **Cost:** each pivot visits one
//! subtree; in practice about m log m for m constraints.
//!
//! **Departures.** The thesis hands the program to a general solver. This is the simplex method
//! specialised to its network structure (the parametric shortest paths of Karp and Orlin).

use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::constraints::{Constraint, Graph, Schedule};
use super::method::{FROM_LIU, Goal, ScheduleMethod};
use crate::base::on_demand;
use crate::params::MethodInfo;

pub(super) const METHOD: ScheduleMethod = ScheduleMethod {
    info: MethodInfo {
        name: "lp",
        title: "Linear program",
        summary: "Minimises the period over the same constraints by the simplex method.",
        ..FROM_LIU
    },
    goal: Goal::ShortestPeriod,
    schedule: |problem, _, _| on_demand(|| Ok(shortest_period(problem.graph))),
};

/// A vertex's arrival is `fixed_ns` plus `slope` times the parameter that is being lowered.
#[derive(Clone, Default)]
struct Vertex {
    fixed_ns: f64,
    slope: i64,
    /// The vertex at the other end of its tight constraint, and its place among that one's children.
    parent: Option<(usize, usize)>,
    children: Vec<usize>,
}

struct Basis<'a> {
    graph: &'a Graph,
    vertices: Vec<Vertex>,
}

impl Basis<'_> {
    /// Lowers a parameter from infinity as far as the constraints allow, but not below zero.
    /// `slope` gives how many times it is added to a constraint, or `None` to leave that one out.
    fn lower(&mut self, slope: fn(&Constraint) -> Option<i64>) -> f64 {
        let graph = self.graph;
        // The value below which a constraint is broken, and how fast.
        let breaks_at = |vertices: &[Vertex], row: usize| {
            let edge = &graph.edges[row];
            let (from, to) = (&vertices[edge.from], &vertices[edge.to]);
            let rate = from.slope + slope(edge)? - to.slope;
            let excess_ns = to.fixed_ns - from.fixed_ns - edge.bound_ns;
            (rate > 0 && excess_ns > graph.noise_ns)
                .then(|| (OrderedFloat(excess_ns / rate as f64), rate))
        };
        let entry = |vertices: &[Vertex], row| Some((breaks_at(vertices, row)?.0, row));
        let mut queue: BinaryHeap<_> =
            (0..graph.edges.len()).filter_map(|row| entry(&self.vertices, row)).collect();
        // By row: the value at which it is queued. A pivot may leave older entries behind.
        let mut queued = vec![OrderedFloat(0.0); graph.edges.len()];
        queue.iter().for_each(|&(value, row)| queued[row] = value);
        let mut subtree = Vec::new();
        while let Some((expected, row)) = queue.pop() {
            if expected != queued[row] {
                continue;
            }
            queued[row] = OrderedFloat(0.0);
            let Some((value, rate)) = breaks_at(&self.vertices, row) else { continue };
            if value < expected {
                queued[row] = value;
                queue.push((value, row));
                continue;
            }
            let Constraint { from, to, .. } = graph.edges[row];
            self.collect_subtree(to, &mut subtree);
            if subtree.contains(&from) {
                return value.0;
            }
            self.hang(to, from);
            for &vertex in &subtree {
                self.vertices[vertex].slope += rate;
                self.vertices[vertex].fixed_ns -= rate as f64 * value.0;
            }
            for row in subtree.iter().flat_map(|&vertex| graph.leaving(vertex)) {
                if let Some(sooner) =
                    entry(&self.vertices, row).filter(|entry| entry.0 > queued[row])
                {
                    queued[row] = sooner.0;
                    queue.push(sooner);
                }
            }
        }
        0.0
    }

    fn collect_subtree(&self, root: usize, found: &mut Vec<usize>) {
        found.clear();
        found.push(root);
        let mut next = 0;
        while let Some(&vertex) = found.get(next) {
            found.extend(&self.vertices[vertex].children);
            next += 1;
        }
    }

    fn hang(&mut self, vertex: usize, parent: usize) {
        if let Some((old, place)) = self.vertices[vertex].parent {
            self.vertices[old].children.swap_remove(place);
            if let Some(&moved) = self.vertices[old].children.get(place) {
                self.vertices[moved].parent = Some((old, place));
            }
        }
        self.vertices[vertex].parent = Some((parent, self.vertices[parent].children.len()));
        self.vertices[parent].children.push(vertex);
    }
}

/// `None` if no period will do.
fn shortest_period(graph: &Graph) -> Option<Schedule> {
    let mut basis = Basis { graph, vertices: vec![Vertex::default(); graph.vertices()] };
    // The first phase eases every constraint without a period by an amount that must come down to zero.
    if basis.lower(|edge| (!edge.plus_period).then_some(1)) > 0.0 {
        return None;
    }
    basis.vertices.iter_mut().for_each(|vertex| vertex.slope = 0);
    // A path between the clock's edges adds half a period, so that is the parameter.
    let half_ns = basis.lower(|edge| Some((2.0 * edge.periods()) as i64));
    let arrival_ns = |vertex: &Vertex| vertex.fixed_ns + vertex.slope as f64 * half_ns;
    let start_ns = arrival_ns(basis.vertices.last()?);
    let arrivals_ns = basis.vertices.iter().map(|vertex| arrival_ns(vertex) - start_ns).collect();
    Some(Schedule { period_ns: 2.0 * half_ns, arrivals_ns })
}
