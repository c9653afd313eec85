//! What the buffered methods share: estimating a stage's slew, and placing, sizing and moving its driver.

mod delay;
mod levels;
pub(crate) mod library;
mod placement;
pub(crate) mod sites;
mod slew;
mod stage;
mod window;

pub(crate) use library::Supply;
use std::cell::Cell;

use sites::Sites;
pub(crate) use slew::{cell_delay_ps, max_load_ff, slew_at_ps};

use super::engine::{
    Forest, Id, MergePoint, Metric, Rc, Repeater, RepeaterId, Shape, Subtree, plan,
};
use super::timing_closure::Targets;
pub(crate) use crate::analysis::LN_9;
use crate::base::Result;
use crate::model::ClockProblem;
use crate::tech::Drive;

/// The largest value from 0 to `most` for which `holds`, which must be true up to some point only.
pub(crate) fn bisect(most: f64, mut holds: impl FnMut(f64) -> bool) -> f64 {
    if holds(most) {
        return most;
    }
    let (mut low, mut high) = (0.0, most);
    for _ in 0..36 {
        let middle = 0.5 * (low + high);
        if holds(middle) { low = middle } else { high = middle }
    }
    low
}

/// One kind of repeater at one supply, and the targets it is placed for.
pub(crate) struct Buffering<'a> {
    pub problem: &'a ClockProblem,
    pub wire: Rc,
    pub skew_ps: f64,
    pub slew_ps: f64,
    /// What may be placed, weakest first. Never empty.
    pub sizes: Vec<RepeaterId>,
    pub strongest: Drive,
    pub merge_point: MergePoint,
    /// Whether a buffer may stand along a wire, or only where two meet.
    pub splits_nets: bool,
    /// A delay buffer is chosen if it brings the skew within this many times its target.
    pub skew_factor: f64,
    pub sites: Sites,
    /// The input slew at which a cell's delay is taken until its own driver is known.
    assumed_slew_ps: f64,
    /// Limits that cannot be met must not fill the memory with buffers.
    least_hop_um: f64,
    max_subtrees: usize,
    /// How often a stride found no way on and leapt a blockage. Two subtrees can do so for ever.
    leaps: Cell<usize>,
}

impl<'a> Buffering<'a> {
    pub fn new(
        problem: &'a ClockProblem,
        forest: &mut Forest,
        targets: Targets,
        kind: Supply,
    ) -> Result<Self> {
        let sizes = library::sizes(problem, kind)?;
        let slew_ps = targets.slew_ps.max(viable_slew_ps(&sizes[sizes.len() - 1].drive));
        let sizes = library::up_to_largest(problem, sizes, slew_ps)?;
        Ok(Self::of_sizes(problem, forest, targets, sizes))
    }

    /// With ordinary buffers at the clock supply.
    pub fn plain(problem: &'a ClockProblem, forest: &mut Forest, targets: Targets) -> Result<Self> {
        Self::new(problem, forest, targets, Supply::buffers(problem.clock_v))
    }

    /// `sizes` must not be empty.
    pub fn of_sizes(
        problem: &'a ClockProblem,
        forest: &mut Forest,
        targets: Targets,
        sizes: Vec<Repeater>,
    ) -> Self {
        let strongest = sizes[sizes.len() - 1].drive;
        let source = problem.design.source.iter().map(|source| source.at);
        let area = crate::geometry::Rect::around(
            problem.design.sinks.iter().map(|sink| sink.at).chain(source),
        );
        Self {
            problem,
            wire: forest.wire,
            skew_ps: targets.skew_ps,
            slew_ps: targets.slew_ps.max(viable_slew_ps(&strongest)),
            sizes: sizes.into_iter().map(|size| forest.register(size)).collect(),
            strongest,
            merge_point: MergePoint::ZeroSkew,
            splits_nets: true,
            skew_factor: 1.0,
            sites: Sites::of(problem),
            assumed_slew_ps: 0.85 * targets.slew_ps,
            least_hop_um: (area.width() + area.height()) / 2000.0,
            max_subtrees: 40_000 + 24 * problem.design.sinks.len(),
            leaps: Cell::new(0),
        }
    }

    /// Keeps only the largest size, for the methods that use one.
    pub fn with_one_size(mut self, forest: &Forest) -> Self {
        self.sizes.drain(..self.sizes.len() - 1);
        self.strongest = forest[self.sizes[0]].drive;
        self
    }

    pub fn exhausted(&self, forest: &Forest) -> bool {
        forest.len() > self.max_subtrees || self.leaps.get() > 4 * self.problem.design.sinks.len()
    }

    /// The worst slew in the open stage under `drive`, from an input as slow as the target.
    pub fn slew_ps_of(&self, drive: &Drive, stage: &Subtree) -> f64 {
        slew_at_ps(drive, stage, self.slew_ps, stage.wire_ps)
    }

    pub fn drives(&self, drive: &Drive, stage: &Subtree) -> bool {
        self.slew_ps_of(drive, stage) <= self.slew_ps * (1.0 + 1e-9)
    }

    /// Whether the largest size could drive it from the nearest legal site.
    pub fn fits(&self, stage: &Subtree) -> bool {
        self.drives(&self.strongest, stage)
            && self.site(stage).is_none_or(|(_, escape_um)| {
                self.drives(&self.strongest, &stage.extended(self.wire, escape_um))
            })
    }

    /// The longest wire through which `drive` can drive the stage.
    pub fn longest_um(&self, drive: &Drive, stage: &Subtree) -> f64 {
        let spare_ff = (max_load_ff(drive, self.slew_ps) - stage.load_ff).max(0.0);
        let max_um =
            (spare_ff / self.wire.ff_per_um).min(self.wire.length_um(self.slew_ps / LN_9, 0.0));
        bisect(max_um, |length_um| self.drives(drive, &stage.extended(self.wire, length_um)))
    }

    /// No stage that holds `stage` can span this far.
    pub fn reach_um(&self, stage: &Subtree) -> f64 {
        let spare_ff = max_load_ff(&self.strongest, self.slew_ps) - stage.load_ff;
        let one_side_um = self.wire.length_um(self.slew_ps / LN_9, 0.0);
        (spare_ff / self.wire.ff_per_um).min(2.0 * one_side_um) + 1e-6
    }

    /// The smallest size that drives the stage, or else the largest.
    pub fn size_for(&self, forest: &Forest, stage: &Subtree) -> RepeaterId {
        let enough = self.sizes.iter().find(|&&size| self.drives(&forest[size].drive, stage));
        *enough.unwrap_or(&self.sizes[self.sizes.len() - 1])
    }

    /// The merge that holds the skew target, with a snake if it needs one.
    pub fn planned(&self, a: &Subtree, b: &Subtree) -> ([f64; 2], Subtree) {
        let lengths_um = plan(self.wire, a, b, self.skew_ps, self.merge_point);
        (lengths_um, Subtree::merged(self.wire, a, b, lengths_um))
    }

    /// The merge without a snake, whatever its skew.
    pub fn straight(&self, a: &Subtree, b: &Subtree) -> ([f64; 2], Subtree) {
        let lengths_um = plan(self.wire, a, b, f64::INFINITY, self.merge_point);
        (lengths_um, Subtree::merged(self.wire, a, b, lengths_um))
    }

    /// `cost`, searched only as far as a stage can span.
    pub fn within_reach<F>(&self, cost: F) -> WithinReach<'_, F>
    where
        F: Fn(&Subtree, &Subtree, f64) -> Option<f64>,
    {
        WithinReach { buffering: self, cost }
    }

    /// `child` as seen from the input of a cell that would drive it through `length_um` of wire.
    /// It is quicker than [`Self::put`], and not as exact.
    ///
    /// The slew at the cells below is known now, so the delays that assumed a slew are corrected.
    pub fn driven(&self, forest: &Forest, child: Id, length_um: f64, drive: &Drive) -> Subtree {
        let stage = forest[child].extended(self.wire, length_um);
        let (mut early_ps, mut late_ps) = (f64::INFINITY, f64::NEG_INFINITY);
        let mut pending = vec![(child, stage.wire_ps - forest[child].wire_ps)];
        while let Some((id, wire_ps)) = pending.pop() {
            let extra_ps = match forest.shape(id) {
                Shape::Cell { repeater, .. } => {
                    let slew_ps = slew_at_ps(drive, &stage, self.assumed_slew_ps, wire_ps);
                    forest[*repeater].drive.delay_ps.per_slew_ps * (slew_ps - self.assumed_slew_ps)
                }
                shape if forest.feeds_cells(id) => {
                    pending.extend(shape.branches().iter().map(|branch| {
                        let load_ff = forest[branch.child].load_ff;
                        (branch.child, wire_ps + self.wire.delay_ps(branch.length_um, load_ff))
                    }));
                    continue;
                }
                _ => 0.0,
            };
            early_ps = early_ps.min(wire_ps + extra_ps + forest[id].early_ps);
            late_ps = late_ps.max(wire_ps + extra_ps + forest[id].late_ps);
        }
        let delay_ps = cell_delay_ps(drive, &stage, self.assumed_slew_ps);
        let (early_ps, late_ps) = (early_ps + delay_ps, late_ps + delay_ps);
        Subtree { load_ff: drive.input_cap_ff, early_ps, late_ps, wire_ps: 0.0, ..stage }
    }
}

/// Below this slew a cell cannot drive three like itself, and no tree of it would ever close.
pub(crate) fn viable_slew_ps(drive: &Drive) -> f64 {
    let own_ps = drive.slew_ps.at(3.0 * drive.input_cap_ff, 0.0);
    1.05 * own_ps / (1.0 - drive.slew_ps.per_slew_ps).max(0.2)
}

pub(crate) struct WithinReach<'a, F> {
    buffering: &'a Buffering<'a>,
    cost: F,
}

impl<F: Fn(&Subtree, &Subtree, f64) -> Option<f64>> Metric for WithinReach<'_, F> {
    fn cost_um(&self, a: &Subtree, b: &Subtree, distance_um: f64) -> Option<f64> {
        (self.cost)(a, b, distance_um)
    }

    fn reach_um(&self, a: &Subtree) -> f64 {
        self.buffering.reach_um(a)
    }
}
