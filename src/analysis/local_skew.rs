//! The worst skew between sinks that lie near each other: the score of the ISPD 2010 contest.

use std::collections::BTreeMap;

use crate::geometry::Point;
use crate::model::{ClockProblem, Network};

/// Sinks in diamonds that are as wide as the distance that counts as near.
pub(super) struct Neighbourhoods {
    distance_um: f64,
    cells: BTreeMap<(i64, i64), Vec<Member>>,
}

#[derive(Clone, Copy)]
struct Member {
    node: usize,
    at: Point,
    delay_ps: f64,
    time_ps: f64,
}

impl Neighbourhoods {
    pub fn new(problem: &ClockProblem, network: &Network) -> Option<Self> {
        let distance_um = problem.limits.local_distance_um?;
        let mut cells: BTreeMap<_, Vec<Member>> = BTreeMap::new();
        let index = |um: f64| (um / distance_um.max(1e-6)).floor() as i64;
        for (node, found) in network.nodes.iter().enumerate() {
            let Some(sink) = found.sink else { continue };
            let (at, delay_ps) = (found.at, problem.design.sinks[sink as usize].delay_ps);
            let cell = cells.entry((index(at.x + at.y), index(at.x - at.y))).or_default();
            cell.push(Member { node, at, delay_ps, time_ps: 0.0 });
        }
        Some(Self { distance_um, cells })
    }

    pub fn skew_ps(&mut self, arrival_ps: &[f64]) -> f64 {
        let mut worst_ps: f64 = 0.0;
        for members in self.cells.values_mut() {
            members.iter_mut().for_each(|m| m.time_ps = arrival_ps[m.node] + m.delay_ps);
            members.sort_by(|a, b| a.time_ps.total_cmp(&b.time_ps));
            worst_ps = worst_ps.max(members[members.len() - 1].time_ps - members[0].time_ps);
        }
        for (&(u, v), members) in &self.cells {
            let around = (0..9).map(|i| (u.saturating_add(i / 3 - 1), v.saturating_add(i % 3 - 1)));
            for others in around.filter_map(|key| self.cells.get(&key)) {
                for early in members {
                    let mut later = others
                        .iter()
                        .rev()
                        .take_while(|late| late.time_ps - early.time_ps > worst_ps);
                    let near = later.find(|late| late.at.distance(early.at) <= self.distance_um);
                    worst_ps = near.map_or(worst_ps, |late| late.time_ps - early.time_ps);
                }
            }
        }
        worst_ps
    }
}
