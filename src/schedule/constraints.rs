//! The constraints that timed paths put on clock arrivals.

use serde::Serialize;
use ts_rs::TS;

use crate::model::paths::{PathKind, Paths, Role, TimedPath};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "ConstraintCause")]
pub(crate) enum Cause {
    Setup,
    Hold,
    EnableSetup,
    EnableHold,
    PropagationMin,
    PropagationMax,
    /// Every arrival lies within one period.
    Window,
    ZeroSkew,
}

/// An edge of the constraint graph: t(to) ≤ t(from) + `bound_ns`, plus the period if `plus_period`.
#[derive(Clone, Copy, Debug, Serialize, TS)]
pub(crate) struct Constraint {
    pub from: usize,
    pub to: usize,
    pub bound_ns: f64,
    pub plus_period: bool,
    /// Whether only half of the period is added.
    pub halved: bool,
    pub cause: Cause,
}

impl Constraint {
    pub fn periods(&self) -> f64 {
        f64::from(self.plus_period) * if self.halved { 0.5 } else { 1.0 }
    }

    pub fn weight_ns(&self, period_ns: f64) -> f64 {
        self.bound_ns + self.periods() * period_ns
    }

    pub fn slack_ns(&self, arrivals_ns: &[f64], period_ns: f64) -> f64 {
        arrivals_ns[self.from] + self.weight_ns(period_ns) - arrivals_ns[self.to]
    }
}

impl TimedPath {
    /// Liu's Table 5.2, lines 1 to 6.
    pub fn constraints(&self) -> [Constraint; 2] {
        let Self { from, to, kind, min_ns, max_ns, between_edges: halved } = *self;
        let back = |bound_ns, plus_period, cause| Constraint {
            from: to,
            to: from,
            bound_ns,
            plus_period,
            halved,
            cause,
        };
        // Between edges, the one that must not catch new data came half a period before.
        let forth =
            |bound_ns, cause| Constraint { from, to, bound_ns, plus_period: halved, halved, cause };
        match kind {
            PathKind::Data => [back(-max_ns, true, Cause::Setup), forth(min_ns, Cause::Hold)],
            PathKind::Enable => {
                [back(-max_ns, true, Cause::EnableSetup), forth(min_ns, Cause::EnableHold)]
            }
            PathKind::Clock => {
                [back(-min_ns, false, Cause::PropagationMin), forth(max_ns, Cause::PropagationMax)]
            }
        }
    }
}

impl Paths {
    /// With `zero_skew`, all but the clock gates share one arrival.
    pub fn graph(&self, zero_skew: bool) -> Graph {
        let origin = self.names.len();
        let mut edges: Vec<Constraint> =
            self.paths.iter().flat_map(TimedPath::constraints).collect();
        let mut both_ways = |from, to, plus_period, cause| {
            edges.push(Constraint { from, to, bound_ns: 0.0, plus_period, halved: false, cause });
            edges.push(Constraint {
                from: to,
                to: from,
                bound_ns: 0.0,
                plus_period: false,
                halved: false,
                cause,
            });
        };
        (0..origin).for_each(|vertex| both_ways(origin, vertex, true, Cause::Window));
        let mut tied =
            (0..origin).filter(|&vertex| zero_skew && self.roles[vertex] != Role::ClockGate);
        if let Some(first) = tied.next() {
            tied.for_each(|vertex| both_ways(first, vertex, false, Cause::ZeroSkew));
        }
        Graph::new(origin + 1, edges)
    }
}

/// Difference constraints. The last vertex is the start of the period.
pub(crate) struct Graph {
    /// Sorted by `from`.
    pub edges: Vec<Constraint>,
    starts: Vec<usize>,
    /// Differences below this are rounding error.
    pub noise_ns: f64,
}

impl Graph {
    fn new(vertices: usize, mut edges: Vec<Constraint>) -> Self {
        edges.sort_by_key(|edge| edge.from);
        let starts =
            (0..=vertices).map(|vertex| edges.partition_point(|edge| edge.from < vertex)).collect();
        let noise_ns =
            1e-11 * edges.iter().fold(1e-3, |largest: f64, edge| largest.max(edge.bound_ns.abs()));
        Self { edges, starts, noise_ns }
    }

    pub fn vertices(&self) -> usize {
        self.starts.len() - 1
    }

    /// The indices of the edges that leave `vertex`.
    pub fn leaving(&self, vertex: usize) -> std::ops::Range<usize> {
        self.starts[vertex]..self.starts[vertex + 1]
    }
}

/// A period, and an arrival for each vertex of a [`Graph`].
pub(crate) struct Schedule {
    pub period_ns: f64,
    pub arrivals_ns: Vec<f64>,
}
