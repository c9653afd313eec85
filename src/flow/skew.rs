//! A schedule for low power: on time with every gate high, and as near as it can be with every gate low.
//!
//! Arrivals come in steps. A tree serves a few large classes of sinks cheaply, where a time of its
//! own for each would cost a delay buffer each.

use super::chip::{Chip, LOCAL_TREE_NS};
use crate::base::Result;
use crate::model::paths::{PathKind, Paths, Role};
use crate::schedule::extract::{Clocked, extract};
use crate::schedule::graph::solve_at;

/// The coarsest that meets the period is used. The first is about one buffer's delay.
const STEPS_NS: [f64; 3] = [0.03, 0.015, 0.002];
const SWEEPS: usize = 30;
/// The pull of each arrival towards zero skew, against one path's pull.
const STIFFNESS: f64 = 0.5;

pub(super) struct Scheduler {
    /// The logic's delays alone, without the flip-flops'.
    bare: Paths,
    /// For each vertex, its paths in and out: the other end, and the delay with every gate low.
    low_ns: Vec<[Vec<(usize, f64)>; 2]>,
    period_ns: f64,
}

impl Scheduler {
    pub fn new(chip: &Chip) -> Result<Self> {
        let bare = Clocked {
            early_share: 1.0,
            propagation_ns: [LOCAL_TREE_NS, chip.period_ns],
            ..Clocked::default()
        };
        let at = |level| {
            extract(
                &chip.logic,
                &chip.logic.delays_ns(&chip.logic.uniform(level)),
                &chip.banks,
                &bare,
            )
        };
        let low = at(1)?;
        let mut low_ns = vec![[Vec::new(), Vec::new()]; low.names.len()];
        for path in low.of_kind(PathKind::Data).filter(|path| path.from != path.to) {
            let delay_ns = path.max_ns + chip.logic.converter_ns;
            low_ns[path.to][0].push((path.from, delay_ns));
            low_ns[path.from][1].push((path.to, delay_ns));
        }
        Ok(Self { bare: at(0)?, low_ns, period_ns: chip.period_ns })
    }

    /// The paths between these flip-flops, under a tree that may err by `margin_ns`. Each constraint
    /// is tightened to a whole number of steps, so that the arrivals come out in whole steps too.
    fn paths(&self, clocked: &Clocked, margin_ns: f64, step_ns: f64) -> Paths {
        let floor = |ns: f64| (ns / step_ns).floor() * step_ns;
        let mut paths = self.bare.clone();
        for path in paths.paths.iter_mut().filter(|path| path.kind != PathKind::Clock) {
            let margin_ns = if path.from == path.to { 0.0 } else { margin_ns };
            path.min_ns = clocked.early_share * (clocked.clock_to_q_ns + path.min_ns)
                - clocked.hold_ns
                - margin_ns;
            path.max_ns += clocked.clock_to_q_ns + clocked.setup_ns + margin_ns;
            (path.min_ns, path.max_ns) =
                (floor(path.min_ns), self.period_ns - floor(self.period_ns - path.max_ns));
        }
        for path in paths.paths.iter_mut().filter(|path| path.kind == PathKind::Clock) {
            (path.min_ns, path.max_ns) = (-floor(-path.min_ns), floor(path.max_ns));
        }
        paths
    }

    /// Arrivals for the host and each flip-flop, or `None` if no schedule meets the period.
    /// To win slack for low gates, an arrival moves at most `reach_ns` from the common one.
    pub fn schedule(&self, clocked: &Clocked, margin_ns: f64, reach_ns: f64) -> Option<Vec<f64>> {
        let (paths, mut arrivals_ns, step_ns) = STEPS_NS.into_iter().find_map(|step_ns| {
            let paths = self.paths(clocked, margin_ns, step_ns);
            solve_at(&paths.graph(false), self.period_ns)
                .ok()
                .map(|arrivals_ns| (paths, arrivals_ns, step_ns))
        })?;
        let count = paths.roles.iter().filter(|&&role| role != Role::ClockGate).count();
        let mut sorted = arrivals_ns[..count].to_vec();
        sorted.sort_by(f64::total_cmp);
        arrivals_ns.iter_mut().for_each(|arrival_ns| *arrival_ns -= sorted[count / 2]);
        let room_ns = self.period_ns - clocked.clock_to_q_ns - clocked.setup_ns;
        let mut touching = vec![Vec::new(); paths.names.len()];
        for edge in paths
            .paths
            .iter()
            .flat_map(|path| path.constraints())
            .filter(|edge| edge.from != edge.to)
        {
            touching[edge.from].push(edge);
            touching[edge.to].push(edge);
        }
        for _ in 0..SWEEPS {
            for (vertex, edges) in touching.iter().enumerate() {
                let (now_ns, mut earliest_ns, mut latest_ns) =
                    (arrivals_ns[vertex], f64::NEG_INFINITY, f64::INFINITY);
                for edge in edges {
                    let slack_ns = edge.slack_ns(&arrivals_ns, self.period_ns).max(0.0);
                    if edge.to == vertex {
                        latest_ns = latest_ns.min(now_ns + slack_ns);
                    } else {
                        earliest_ns = earliest_ns.max(now_ns - slack_ns);
                    }
                }
                // The tree decides when a gate's clock comes; here it only keeps out of the way.
                let wanted_ns = if vertex < count {
                    self.balanced_ns(vertex, &arrivals_ns, room_ns).clamp(-reach_ns, reach_ns)
                } else {
                    (earliest_ns + latest_ns) / 2.0
                };
                arrivals_ns[vertex] =
                    ((wanted_ns / step_ns).round() * step_ns).max(earliest_ns).min(latest_ns);
            }
        }
        arrivals_ns.truncate(count);
        Some(arrivals_ns)
    }

    /// The mean of the arrivals that this vertex's late paths ask for, and of zero.
    fn balanced_ns(&self, vertex: usize, arrivals_ns: &[f64], room_ns: f64) -> f64 {
        let ([incoming, outgoing], now_ns) = (&self.low_ns[vertex], arrivals_ns[vertex]);
        let later = incoming
            .iter()
            .map(|&(from, delay_ns)| arrivals_ns[from] + delay_ns - room_ns)
            .filter(|&at_ns| at_ns > now_ns);
        let sooner = outgoing
            .iter()
            .map(|&(to, delay_ns)| arrivals_ns[to] - delay_ns + room_ns)
            .filter(|&at_ns| at_ns < now_ns);
        let (sum_ns, weight) = later
            .chain(sooner)
            .fold((0.0, STIFFNESS), |(sum_ns, weight), at_ns| (sum_ns + at_ns, weight + 1.0));
        sum_ns / weight
    }
}
