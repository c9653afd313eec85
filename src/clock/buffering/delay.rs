//! Joins any two subtrees within the targets, by delaying the faster one and splitting the net.

use super::{Buffering, bisect};
use crate::base::on_demand;
use crate::clock::engine::{Forest, Id, RepeaterId, Subtree, lag_window, plan};
use crate::geometry::TiltedRect;
use crate::model::steps::{Mark, Step};

/// Less extra wire than this is no snake.
const SLACK_UM: f64 = 1e-3;
/// If buffers on both sides have not closed a gap after this many tries, more will not either.
const MAX_WIDENINGS: u32 = 2;

/// A size and the wire behind it.
#[derive(Clone, Copy)]
pub(super) struct Driver {
    size: RepeaterId,
    length_um: f64,
    /// The middle of the delay range that results.
    pub middle_ps: f64,
    /// What the buffer and any snake add to the load.
    pub cost_ff: f64,
}

impl Buffering<'_> {
    /// The side that a planned merge snakes, if it does.
    pub fn snaked_side(&self, a: &Subtree, b: &Subtree, lengths_um: [f64; 2]) -> Option<usize> {
        (lengths_um[0] + lengths_um[1] > a.distance(b) + SLACK_UM)
            .then(|| usize::from(lengths_um[1] > 0.0))
    }

    /// Whether `fast` may gain a whole buffer's delay without passing `slow` by more than the target.
    pub fn has_room_for_buffer(&self, fast: &Subtree, slow: &Subtree) -> bool {
        let least_ps = self.strongest.delay_ps.at(fast.load_ff, self.assumed_slew_ps);
        least_ps <= lag_window(fast, slow, self.skew_ps).1
    }

    pub fn connect(&self, forest: &mut Forest, a: Id, b: Id) -> Id {
        let (mut pair, mut widened) = ([a, b], false);
        // The pair before the first buffer that only widened its gap, and how many have since.
        let (mut narrow, mut widenings) = (None, 0);
        while !self.exhausted(forest) {
            let [a, b] = pair.map(|id| forest[id]);
            let (lengths_um, merged) = self.planned(&a, &b);
            let snaked = self.snaked_side(&a, &b, lengths_um);
            if let Some(fast) = snaked
                && let Some(delayed) = self.delay(forest, pair[fast], pair[1 - fast])
            {
                pair[fast] =
                    forest.because(delayed, "that side is too early for wire alone to make up");
                continue;
            }
            let both_driven = pair.iter().all(|&id| forest.is_cell(id));
            let hopeless =
                both_driven && snaked.is_none() && (a.distance(&b) < 1e-6 || !self.splits_nets);
            let widen = !widened
                && snaked
                    .is_some_and(|fast| self.two_buffers_cost_less(forest, pair, fast, lengths_um));
            widened |= widen;
            if hopeless || !widen && self.fits(&merged) {
                let id = forest.merge(pair[0], pair[1], lengths_um);
                return forest.remark(id, || on_demand(|| self.window_remark(&a, &b, &merged)));
            }
            let fast = usize::from(b.middle_ps() < a.middle_ps());
            // The snake is too slow or too heavy, and a buffer too much: widen the gap until a buffer fits in it.
            let side = match snaked {
                Some(fast) if self.fits(&self.straight(&a, &b).1) => {
                    let [first, second] = *narrow.get_or_insert(pair);
                    if widenings == MAX_WIDENINGS {
                        return self.merge_as_near_as_fits(forest, first, second);
                    }
                    widenings += 1;
                    1 - fast
                }
                _ if forest.is_cell(pair[fast]) && !both_driven => 1 - fast,
                _ => fast,
            };
            let goal = forest[pair[1 - side]].region;
            pair[side] = self.hop(forest, pair[side], &goal);
        }
        forest.merge(pair[0], pair[1], self.straight(&forest[pair[0]], &forest[pair[1]]).0)
    }

    /// For a gap that no buffer can make up: the longest snake that holds the slew, and the skew that is left.
    fn merge_as_near_as_fits(&self, forest: &mut Forest, a: Id, b: Id) -> Id {
        let (first, second) = (forest[a], forest[b]);
        let loosest_ps = self.straight(&first, &second).1.skew_ps();
        let lengths_um =
            |gain_ps: f64| plan(self.wire, &first, &second, loosest_ps - gain_ps, self.merge_point);
        let fits =
            |gain_ps| self.fits(&Subtree::merged(self.wire, &first, &second, lengths_um(gain_ps)));
        forest.merge(a, b, lengths_um(bisect((loosest_ps - self.skew_ps).max(0.0), fits)))
    }

    /// Whether a buffer on each side, the faster one's loaded to make up the gap, is lighter than the snake.
    fn two_buffers_cost_less(
        &self,
        forest: &Forest,
        pair: [Id; 2],
        fast: usize,
        lengths_um: [f64; 2],
    ) -> bool {
        let sizes = pair.map(|id| &forest[self.size_for(forest, &forest[id])]);
        let [early, late] = [fast, 1 - fast].map(|side| &forest[pair[side]]);
        let padding_ff =
            lag_window(early, late, self.skew_ps).0 / sizes[fast].drive.delay_ps.per_ff.max(1e-9);
        let buffers_ff: f64 = sizes.iter().map(|size| size.cost_ff(self.assumed_slew_ps)).sum();
        buffers_ff + padding_ff < self.wire.ff_per_um * (lengths_um[fast] - early.distance(late))
    }

    /// The slew that a merge leaves, and the window in which both the skew and the slew hold.
    fn window_remark(&self, a: &Subtree, b: &Subtree, merged: &Subtree) -> Step {
        const STOPS: u32 = 64;
        let distance_um = a.distance(b);
        let along = |stop: u32| distance_um * f64::from(stop) / f64::from(STOPS);
        let merges = (0..=STOPS)
            .map(|stop| Subtree::merged(self.wire, a, b, [along(stop), distance_um - along(stop)]));
        let mut holding = merges
            .filter(|merge| merge.skew_ps() <= self.skew_ps && self.drives(&self.strongest, merge));
        let ends = holding.next().map(|first| [first, holding.next_back().unwrap_or(first)]);
        Step {
            text: format!(
                "; the largest buffer would give it a slew of {:.0} ps, of {:.0} allowed",
                self.slew_ps_of(&self.strongest, merged),
                self.slew_ps
            ),
            shapes: ends
                .map(|ends| Mark::Window.at(ends.map(|end| end.region.centre())))
                .into_iter()
                .collect(),
            ..Step::default()
        }
    }

    /// One more buffer on `fast`, towards `slow`. `None` if even the quickest would overshoot.
    fn delay(&self, forest: &mut Forest, fast: Id, slow: Id) -> Option<Id> {
        let fast = self.legalise(forest, fast);
        let (from, goal) = (forest[fast], forest[slow].region);
        let (least, most) = lag_window(&from, &forest[slow], self.skew_ps);
        let window = (from.middle_ps() + least, from.middle_ps() + most);
        let distance_um = if self.splits_nets { from.region.distance(&goal) } else { 0.0 };
        let tuned = self.drivers(forest, fast, distance_um, window);
        let cheapest = |a: &Driver, b: &Driver| a.cost_ff.total_cmp(&b.cost_ff);
        let single =
            tuned.iter().copied().filter(|d| d.middle_ps >= window.0 - 1e-6).min_by(cheapest);
        // A chain of plain buffers, spread evenly along the way, may cost less than one long snake.
        let size = self.size_for(forest, &from);
        let plain = self.driver(forest, fast, size, 0.0, distance_um);
        let links = (least / (plain.middle_ps - from.middle_ps()).max(1e-3)).ceil().max(1.0);
        let chain_ff =
            plain.cost_ff + (links - 1.0) * forest[self.sizes[0]].cost_ff(self.assumed_slew_ps);
        let length_um = (distance_um / links).min(self.longest_um(&forest[size].drive, &from));
        let link = self.driver(forest, fast, size, length_um, distance_um);
        let next_ps = self.strongest.delay_ps.at(self.strongest.input_cap_ff, self.assumed_slew_ps);
        let chosen = match single {
            Some(single) if single.cost_ff <= chain_ff || link.middle_ps + next_ps > window.1 => {
                single
            }
            _ if link.middle_ps <= window.1 => link,
            _ => single?,
        };
        Some(self.install(forest, fast, chosen, &goal))
    }

    fn driver(
        &self,
        forest: &Forest,
        id: Id,
        size: RepeaterId,
        length_um: f64,
        useful_um: f64,
    ) -> Driver {
        let snake_ff = self.wire.ff_per_um * (length_um - useful_um).max(0.0);
        Driver {
            size,
            length_um,
            middle_ps: self.driven(forest, id, length_um, &forest[size].drive).middle_ps(),
            cost_ff: forest[size].cost_ff(self.assumed_slew_ps) + snake_ff,
        }
    }

    /// For each size that is quick enough, the wire that brings the delay nearest to the window.
    /// Wire beyond `useful_um` is a snake.
    pub(super) fn drivers(
        &self,
        forest: &Forest,
        id: Id,
        useful_um: f64,
        window: (f64, f64),
    ) -> Vec<Driver> {
        let smallest = self.size_for(forest, &forest[id]);
        let tuned = |&size: &RepeaterId| {
            let at = |length_um| self.driver(forest, id, size, length_um, useful_um);
            if at(0.0).middle_ps > window.1 + 1e-6 {
                return None;
            }
            let longest_um = self.longest_um(&forest[size].drive, &forest[id]);
            let reaching = |max_um: f64, middle_ps: f64| {
                at(bisect(max_um, |length_um| at(length_um).middle_ps <= middle_ps))
            };
            let unsnaked = reaching(longest_um.min(useful_um), 0.5 * (window.0 + window.1));
            Some(match unsnaked.middle_ps >= window.0 {
                true => unsnaked,
                false => reaching(longest_um, 0.8 * window.0 + 0.2 * window.1),
            })
        };
        self.sizes.iter().skip_while(|&&size| size != smallest).filter_map(tuned).collect()
    }

    /// Places `driver` above a legal root, its wire leading towards `goal` and snaking for the rest.
    pub(super) fn install(
        &self,
        forest: &mut Forest,
        id: Id,
        driver: Driver,
        goal: &TiltedRect,
    ) -> Id {
        let towards_um = if self.splits_nets { driver.length_um } else { 0.0 };
        let moved = self.advance(forest, id, goal, towards_um);
        let padded = forest.extend(id, driver.length_um, forest[moved].region);
        self.put(forest, padded, driver.size, None)
    }
}
