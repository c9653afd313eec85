//! Merging within a candidate window, for subtrees that start with unlike delays (Sitik, ch. 7).

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::Buffering;
use crate::clock::engine::{Forest, Id, Member, Metric, Pairing, RepeaterId, Subtree, by_distance};
use crate::clock::greedy_dme;

type ByDelay = BinaryHeap<Reverse<(OrderedFloat<f64>, Member)>>;

/// The distance between two subtrees that are both in the window, and that one buffer could drive.
struct InWindow<'a> {
    buffering: &'a Buffering<'a>,
    ceiling_ps: &'a Cell<f64>,
}

impl Metric for InWindow<'_> {
    fn cost_um(&self, a: &Subtree, b: &Subtree, distance_um: f64) -> Option<f64> {
        let inside = a.late_ps.max(b.late_ps) <= self.ceiling_ps.get();
        (inside && self.buffering.fits(&self.buffering.straight(a, b).1)).then_some(distance_um)
    }

    fn reach_um(&self, a: &Subtree) -> f64 {
        if a.late_ps <= self.ceiling_ps.get() { self.buffering.reach_um(a) } else { 0.0 }
    }
}

impl Buffering<'_> {
    /// Algorithm 7: the nearest pair among the subtrees within one skew target of the fastest.
    pub fn merge_by_window(&self, forest: &mut Forest, ids: &[Id]) -> Id {
        let ceiling_ps = Cell::new(f64::NEG_INFINITY);
        let metric = InWindow { buffering: self, ceiling_ps: &ceiling_ps };
        let mut pool = Pairing::new(forest, ids);
        let entry =
            |forest: &Forest, id: Id, member| Reverse((OrderedFloat(forest[id].late_ps), member));
        let mut waiting: ByDelay = pool.members().map(|m| entry(forest, pool.id(m), m)).collect();
        let mut window = ByDelay::new();
        while pool.len() > 1 && !self.exhausted(forest) {
            while window.peek().is_some_and(|Reverse((_, member))| !pool.holds(*member)) {
                window.pop();
            }
            let fastest =
                window.peek().max(waiting.peek()).map(|Reverse((_, member))| pool.id(*member));
            let floor_ps = fastest.map_or(0.0, |id| forest[id].late_ps);
            ceiling_ps.set(ceiling_ps.get().max(floor_ps + self.skew_ps));
            while let Some(&next @ Reverse((_, member))) = waiting.peek()
                && (!pool.holds(member) || forest[pool.id(member)].late_ps <= ceiling_ps.get())
            {
                waiting.pop();
                window.push(next);
                pool.wake(member);
            }
            let mut pair = pool.cheapest(forest, &metric);
            if pair.is_none() {
                let inside: Vec<Member> =
                    window.drain().map(|Reverse((_, m))| m).filter(|&m| pool.holds(m)).collect();
                if let [alone] = inside[..] {
                    pair = pool
                        .partner(forest, alone, &by_distance)
                        .map(|(_, nearest)| (alone, nearest));
                } else {
                    let ids: Vec<Id> = inside.iter().map(|&member| pool.id(member)).collect();
                    for (member, id) in inside.into_iter().zip(self.buffer_all(forest, &ids)) {
                        forest.because(
                            id,
                            "no pair in the candidate window may merge within the slew",
                        );
                        waiting.push(entry(forest, id, pool.replace(forest, member, id)));
                    }
                }
            }
            if let Some(pair) = pair {
                let [a, b] = self.insert_delay(forest, [pool.id(pair.0), pool.id(pair.1)]);
                let merged = self.connect(forest, a, b);
                waiting.push(entry(forest, merged, pool.unite(forest, pair, merged)));
            }
        }
        greedy_dme::merge(forest, &pool.ids())
    }

    /// Algorithm 8: the smallest buffer that can drive the faster side, then the first size that
    /// brings the skew within the skew factor of its target, or else the largest while it helps.
    fn insert_delay(&self, forest: &mut Forest, mut pair: [Id; 2]) -> [Id; 2] {
        let near_ps = self.skew_ps * self.skew_factor;
        let fast = usize::from(forest[pair[1]].middle_ps() < forest[pair[0]].middle_ps());
        let slow = forest[pair[1 - fast]];
        let skew_with = |fast: &Subtree| self.straight(fast, &slow).1.skew_ps();
        let mut first = true;
        while skew_with(&forest[pair[fast]]) > self.skew_ps && !self.exhausted(forest) {
            let root = self.legalise(forest, pair[fast]);
            let after = |size: RepeaterId| {
                let driven = self.driven(forest, root, 0.0, &forest[size].drive);
                skew_with(&Subtree { region: forest[root].region, ..driven })
            };
            let smallest = self.size_for(forest, &forest[root]);
            let mut able = self.sizes.iter().copied().skip_while(|&size| size != smallest);
            let largest = self.sizes[self.sizes.len() - 1];
            let size = if first {
                smallest
            } else {
                able.find(|&size| after(size) < near_ps).unwrap_or(largest)
            };
            if after(size) >= skew_with(&forest[pair[fast]]) - 1e-6 {
                break;
            }
            let delayed = self.put(forest, root, size, None);
            pair[fast] = forest.because(delayed, "that side is earlier than the skew allows");
            first = false;
        }
        pair
    }
}
