//! Bounded-skew merging: a root may lie anywhere in a region, until its parent picks the nearest edge.

use std::collections::BTreeMap;
use std::ops::Index;

use super::subtree::Subtree;
use super::{Id, Rc, Rooted, narration, tidied};
use crate::geometry::{Octagon, TiltedRect, larger, smaller};
use crate::model::design::Sink;
use crate::model::steps::{Mark, Side, Step};
use crate::model::{ClockProblem, Design, Network};

/// A subtree pinned to part of its region, with delays that hold all over that part.
#[derive(Debug, Clone, Copy)]
struct Joint {
    segment: Octagon,
    load_ff: f64,
    early_ps: f64,
    late_ps: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Bounded {
    pub region: Octagon,
    pub load_ff: f64,
    pub length_um: f64,
    joints: [Joint; 2],
    /// The wire between the joints, and the least and most of it that may go to the first.
    span_um: f64,
    window_um: [f64; 2],
}

impl Rooted for Bounded {
    fn region(&self) -> TiltedRect {
        self.region.tilted_bounds()
    }
}

/// The rules of a bounded-skew merge.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bound {
    pub wire: Rc,
    pub skew_ps: f64,
    /// Regions are this much too large, so that rounding never empties one.
    slack_um: f64,
}

impl Bound {
    pub fn new(design: &Design, wire: Rc, skew_ps: f64) -> Self {
        let area = design.sink_box();
        let largest = [area.min.x, area.min.y, area.max.x, area.max.y]
            .map(f64::abs)
            .into_iter()
            .fold(1.0, f64::max);
        Self { wire, skew_ps, slack_um: 2e-14 * largest }
    }

    #[inline]
    pub fn merge(&self, a: &Bounded, b: &Bounded) -> Bounded {
        let distance_um = a.region.distance(&b.region);
        let reach_um = distance_um + self.slack_um;
        let (mut first, narrowed) = self.joint(a, a.region.near(&b.region, reach_um));
        let facing = if narrowed { &first.segment } else { &a.region };
        let (second, narrowed) = self.joint(b, b.region.near(facing, reach_um + self.slack_um));
        if narrowed {
            first = self
                .joint(a, first.segment.near(&second.segment, reach_um + 2.0 * self.slack_um))
                .0;
        }
        let (span_um, window_um) = self.window(&first, &second, distance_um);
        let region = if span_um > distance_um {
            (if window_um[0] > 0.0 { second } else { first }).segment
        } else {
            let radii =
                [window_um[1], span_um - window_um[0]].map(|radius| radius + 4.0 * self.slack_um);
            Octagon::between(&first.segment, &second.segment, radii)
        };
        Bounded {
            region,
            load_ff: a.load_ff + b.load_ff + self.wire.ff_per_um * span_um,
            length_um: a.length_um + b.length_um + span_um,
            joints: [first, second],
            span_um,
            window_um,
        }
    }

    /// The wire that two joints need, and the part of it along which they meet the bound.
    #[inline]
    fn window(&self, a: &Joint, b: &Joint, distance_um: f64) -> (f64, [f64; 2]) {
        let least = b.late_ps - a.early_ps - self.skew_ps;
        let most = larger(least, b.early_ps - a.late_ps + self.skew_ps);
        let lag_at_a = -self.wire.delay_ps(distance_um, b.load_ff);
        let lag_at_b = self.wire.delay_ps(distance_um, a.load_ff);
        if least > lag_at_b {
            let snake_um = larger(distance_um, self.wire.length_um(least, a.load_ff));
            return (snake_um, [snake_um; 2]);
        }
        if most < lag_at_a {
            return (larger(distance_um, self.wire.length_um(-most, b.load_ff)), [0.0; 2]);
        }
        let um_per_ps = distance_um / larger(lag_at_b - lag_at_a, 1e-300);
        let along = |lag: f64| smaller(larger(lag - lag_at_a, 0.0) * um_per_ps, distance_um);
        (distance_um, [along(least), along(most)])
    }

    /// Pins `tree` to `segment`. Where the delay varies too much along that, only the part with the
    /// least skew is kept, and the flag is set.
    #[inline]
    fn joint(&self, tree: &Bounded, segment: Octagon) -> (Joint, bool) {
        let ([a, b], [least_um, max_um]) = (&tree.joints, tree.window_um);
        if max_um - least_um <= self.slack_um {
            return (tree.over(self.wire, segment, [least_um, max_um]), false);
        }
        let near_um = smaller(larger(segment.distance(&a.segment), least_um), max_um);
        let far_um = larger(smaller(tree.span_um - segment.distance(&b.segment), max_um), near_um);
        let whole = tree.over(self.wire, segment, [near_um, far_um]);
        if far_um - near_um <= 64.0 * self.slack_um
            || whole.late_ps - whole.early_ps <= self.skew_ps
        {
            return (whole, false);
        }
        let lag_at_a = -self.wire.delay_ps(tree.span_um, b.load_ff);
        let lag_at_b = self.wire.delay_ps(tree.span_um, a.load_ff);
        let lag_ps = 0.5 * (b.early_ps + b.late_ps - a.early_ps - a.late_ps);
        let even_um = tree.span_um * (lag_ps - lag_at_a) / (lag_at_b - lag_at_a);
        let at_um = smaller(larger(even_um, near_um), far_um);
        // The segment may lie a few slacks off the shortest paths.
        let excess_um = 16.0 * self.slack_um;
        let arc = segment
            .near(&a.segment, at_um + excess_um)
            .near(&b.segment, tree.span_um - at_um + excess_um);
        (tree.over(self.wire, arc, [at_um; 2]), true)
    }
}

impl Bounded {
    pub fn sink(sink: &Sink) -> Self {
        let (region, load_ff) = (Octagon::point(sink.at), sink.cap_ff);
        let joint =
            Joint { segment: region, load_ff, early_ps: sink.delay_ps, late_ps: sink.delay_ps };
        Self {
            region,
            load_ff,
            length_um: 0.0,
            joints: [joint; 2],
            span_um: 0.0,
            window_um: [0.0; 2],
        }
    }

    /// The delays that hold wherever the wire to the first joint is from `near_um` to `far_um` long.
    #[inline]
    fn over(&self, wire: Rc, segment: Octagon, [near_um, far_um]: [f64; 2]) -> Joint {
        let [a, b] = &self.joints;
        let via_a = |length_um| wire.delay_ps(length_um, a.load_ff);
        let via_b = |length_um| wire.delay_ps(self.span_um - length_um, b.load_ff);
        Joint {
            segment,
            load_ff: self.load_ff,
            early_ps: smaller(a.early_ps + via_a(near_um), b.early_ps + via_b(far_um)),
            late_ps: larger(a.late_ps + via_a(far_um), b.late_ps + via_b(near_um)),
        }
    }

    /// The merge that made it, from subtrees with these sinks.
    fn step(&self, design: &Design, sinks: [Vec<u32>; 2]) -> Step {
        let [least_um, most_um] = self.window_um;
        let side = |index: usize, length_um| {
            let Joint { segment, load_ff, early_ps, late_ps } = self.joints[index];
            let subtree = Subtree::leaf(segment.centre(), load_ff, (early_ps + late_ps) / 2.0);
            Side {
                region: segment.corners().into(),
                ..narration::side(design, &sinks[index], &subtree, length_um)
            }
        };
        // Each side may have as much wire as its end of the window allows.
        let [a, b] = [side(0, most_um), side(1, self.span_um - least_um)];
        let [from, to] = self.joints.map(|joint| joint.segment);
        let text = format!(
            "Merge {} ({:.1} fF) and {} ({:.1} fF) with {:.1} µm of wire{}; the skew holds with {least_um:.1} to {most_um:.1} µm of it to the first.",
            a.name,
            a.load_ff,
            b.name,
            b.load_ff,
            self.span_um,
            narration::snake(self.span_um, from.distance(&to))
        );
        Step {
            text,
            shapes: vec![
                Mark::Pair.at([from.centre(), to.centre()]),
                Mark::Region.at(self.region.corners()),
            ],
            action: narration::merge_or_snake(self.span_um, from.distance(&to)),
            sides: Some([a, b]),
            equation: None,
        }
    }

    /// The most delay to a sink from anywhere in the region.
    pub fn latency_ps(&self, wire: Rc) -> f64 {
        self.over(wire, self.region, self.window_um).late_ps
    }
}

/// Bounded-skew subtrees: the sinks, then one for each of `merges`.
pub(crate) struct BoundedForest {
    pub bound: Bound,
    trees: Vec<Bounded>,
    merges: Vec<[usize; 2]>,
}

impl Index<Id> for BoundedForest {
    type Output = Bounded;

    fn index(&self, id: Id) -> &Bounded {
        &self.trees[id.index()]
    }
}

impl BoundedForest {
    /// `merges` lists children before parents, as [`Self::merge`] would have numbered them.
    pub fn new(design: &Design, bound: Bound, merges: &[[usize; 2]]) -> Self {
        let trees = design.sinks.iter().map(Bounded::sink).collect();
        let mut forest = Self { bound, trees, merges: Vec::new() };
        for &[a, b] in merges {
            forest.merge(Id::nth(a), Id::nth(b));
        }
        forest
    }

    pub fn merge(&mut self, a: Id, b: Id) -> Id {
        self.trees.push(self.bound.merge(&self[a], &self[b]));
        self.merges.push([a.index(), b.index()]);
        Id::nth(self.trees.len() - 1)
    }

    pub fn children(&self, id: Id) -> Option<[Id; 2]> {
        let sinks = self.trees.len() - self.merges.len();
        Some(self.merges[id.index().checked_sub(sinks)?].map(Id::nth))
    }

    fn sinks_of(&self, id: Id) -> Vec<u32> {
        let (mut sinks, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            match self.children(id) {
                Some(children) => pending.extend(children),
                None => sinks.push(id.index() as u32),
            }
        }
        sinks.sort_unstable();
        sinks
    }

    /// The merges under the last one, as [`Self::new`] takes them.
    pub fn topology(&self) -> Vec<[usize; 2]> {
        let sinks = self.trees.len() - self.merges.len();
        let mut used = vec![false; self.trees.len()];
        used[self.trees.len() - 1] = true;
        for (index, children) in self.merges.iter().enumerate().rev() {
            children.iter().for_each(|&child| used[child] |= used[sinks + index]);
        }
        let (mut numbers, mut merges): (Vec<usize>, _) = ((0..sinks).collect(), Vec::new());
        for (children, &used) in self.merges.iter().zip(&used[sinks..]) {
            numbers.push(sinks + merges.len());
            merges.extend(used.then(|| children.map(|child| numbers[child])));
        }
        merges
    }

    pub fn root(&self) -> &Bounded {
        &self.trees[self.trees.len() - 1]
    }

    /// Embeds the last subtree made, which must hold every sink.
    pub fn network(&self, problem: &ClockProblem) -> Network {
        let (design, mut network) = (&problem.design, Network::default());
        let traced = problem.is_traced();
        let mut merge_steps = BTreeMap::new();
        let start = design.source.as_ref().map_or(self.root().region.centre(), |source| source.at);
        network.source = network.add_node(tidied(start), None);
        if traced {
            let region =
                if design.source.is_some() { Octagon::point(start) } else { self.root().region };
            network.steps.push(narration::rooting(&network, Mark::Region.at(region.corners())));
        }
        let mut pending = vec![(self.trees.len() - 1, self.root().region, network.source, 0.0)];
        while let Some((index, allowed, above, length_um)) = pending.pop() {
            let (tree, from) = (&self.trees[index], Octagon::point(network.at(above)));
            let merge = index.checked_sub(design.sinks.len());
            let at = allowed.near(&from, allowed.distance(&from) + self.bound.slack_um).centre();
            let node = match merge {
                Some(_) => network.add_node(tidied(at), None),
                None => network.add_node(design.sinks[index].at, Some(index as u32)),
            };
            let length_um = network.add_wire(above, node, length_um).length_um;
            if traced {
                network.steps.push(narration::placing(design, &network, above, node, length_um));
                let sinks =
                    |merge: usize| self.merges[merge].map(|side| self.sinks_of(Id::nth(side)));
                merge_steps.extend(merge.map(|merge| (merge, tree.step(design, sinks(merge)))));
            }
            let Some(merge) = merge else { continue };
            let to_first_um = tree.joints[0].segment.distance(&Octagon::point(at));
            let to_first_um = to_first_um.max(tree.window_um[0]).min(tree.window_um[1]);
            for (side, length_um) in
                [to_first_um, tree.span_um - to_first_um].into_iter().enumerate()
            {
                pending.push((
                    self.merges[merge][side],
                    tree.joints[side].segment,
                    node,
                    length_um,
                ));
            }
        }
        network.steps.splice(..0, merge_steps.into_values());
        network
    }
}
