//! SLECTS: slew-driven clock tree synthesis (Liu 2018, chapter 6). The ablations of Sitik's
//! chapter 6 are switches.
//!
//! **In:** sinks, a buffer library, and skew and slew limits.
//!
//! 1. Find the window in which a pair may meet within the skew limit, and take its point nearest
//!    to equal slew.
//! 2. If there is no window, make one with buffers along the faster side's wire.
//! 3. The pair is feasible if some buffer size drives it within the slew limit.
//! 4. Merge the nearest feasible pair, and repeat.
//! 5. If no pair is feasible, split the net of the nearest pair: buffer its faster side as far
//!    towards the other as can be driven.
//!
//! **Out:** a buffered tree. **Cost:** about n log n for n sinks.
//!
//! **Departures.** Buffers follow linear models, not tables. Step 2 is tried with one buffer,
//! and worked out only for the pair that merges. A spatial index replaces K-means clusters.
//! Those that all buffered methods share are in `docs/methods/README.md`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::buffering::Buffering;
use super::engine::{Forest, Id, MergePoint, Pairing, Subtree, by_distance, plan};
use super::method::ClockMethod;
use super::{greedy_dme, timing_closure};
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::clock::timing_closure::Targets;
use crate::model::{ClockProblem, Network};
use crate::params::{MethodInfo, choices, params};

pub(super) const METHOD: ClockMethod<SlectsParams> = ClockMethod::buffered(
    MethodInfo {
        name: "slects",
        title: "SLECTS",
        summary: "Merges the nearest pair at its least-slew point, with sized buffers and split nets.",
        citation: Some("W. Liu, PhD thesis, Stony Brook University, 2018, ch. 6"),
        example: "clustered",
        group: "Buffered trees",
        ..MethodInfo::BLANK
    },
    synthesize,
);

params! {
    pub(crate) struct SlectsParams {
        /// The nearest pair of all, or the fastest subtree with its cheapest partner.
        #[param(label = "Pair selection", default = "distance")]
        pairs: PairSelection,
        /// Which point of the window that holds the skew a merge takes.
        #[param(label = "Merging point", default = "least-slew")]
        merge_point: MergePoint,
        /// Whether buffers may stand along a wire, and not only at merging points.
        #[param(label = "Net splitting", default = "true")]
        net_splitting: bool,
        /// Whether each buffer is the smallest that will do. Sitik's chapter 6 uses one size.
        #[param(label = "Size the buffers", default = "true")]
        sizing: bool,
    }
}

choices! {
    /// Which two subtrees merge next.
    pub(crate) enum PairSelection {
        Distance = "distance",
        Delay = "delay",
    }
}

fn synthesize(
    problem: &ClockProblem,
    params: &SlectsParams,
    progress: &mut ClockProgress,
) -> Result<Network> {
    timing_closure::close_timing(problem, progress, |targets| build(problem, params, targets))
}

/// One attempt.
pub(super) fn build(
    problem: &ClockProblem,
    params: &SlectsParams,
    targets: Targets,
) -> Result<Network> {
    let (mut forest, sinks) = Forest::of_sinks_in(problem, problem.design.sinks_by_place());
    let mut buffering = Buffering::plain(problem, &mut forest, targets)?;
    if !params.sizing {
        buffering = buffering.with_one_size(&forest);
    }
    buffering.splits_nets = params.net_splitting;
    buffering.merge_point = params.merge_point;
    let root = match params.pairs {
        PairSelection::Distance => nearest_first(&buffering, &mut forest, &sinks),
        PairSelection::Delay => fastest_first(&buffering, &mut forest, &sinks),
    };
    Ok(buffering.network(&mut forest, root))
}

/// Steps 1 to 3 in trial: the pair's wire, if buffers can hold its skew and some size its slew.
fn feasible_wire_um(
    buffering: &Buffering,
    a: &Subtree,
    b: &Subtree,
    distance_um: f64,
) -> Option<f64> {
    let (lengths_um, merged) = buffering.planned(a, b);
    if let Some(side) = buffering.snaked_side(a, b, lengths_um) {
        let (fast, slow) = if side == 0 { (a, b) } else { (b, a) };
        if buffering.has_room_for_buffer(fast, slow) {
            let input =
                Subtree { load_ff: buffering.strongest.input_cap_ff, wire_ps: 0.0, ..*fast };
            let repaired = Subtree::merged(buffering.wire, &input, slow, [distance_um, 0.0]);
            return buffering.fits(&repaired).then_some(distance_um);
        }
    }
    buffering.fits(&merged).then_some(lengths_um[0] + lengths_um[1])
}

/// Step 4, and step 5 whenever no pair is feasible.
pub(super) fn nearest_first(buffering: &Buffering, forest: &mut Forest, ids: &[Id]) -> Id {
    let metric =
        buffering.within_reach(|a: &Subtree, b: &Subtree, d| feasible_wire_um(buffering, a, b, d));
    // Most merges come before the first split, and need no second pool.
    let ids =
        &Pairing::merge_all(forest, ids, &metric, |forest, a, b| buffering.connect(forest, a, b));
    // The two pools hold the same members under the same numbers.
    let (mut feasible, mut any) = (Pairing::new(forest, ids), Pairing::new(forest, ids));
    while feasible.len() > 1 && !buffering.exhausted(forest) {
        let found = feasible.cheapest(forest, &metric);
        let Some(pair) = found.or_else(|| any.cheapest(forest, &by_distance)) else { break };
        let (a, b) = (any.id(pair.0), any.id(pair.1));
        if found.is_some() || (forest.is_cell(a) && forest.is_cell(b)) {
            let merged = buffering.connect(forest, a, b);
            feasible.unite(forest, pair, merged);
            any.unite(forest, pair, merged);
        } else {
            // The faster side goes first, unless it has just had its buffer.
            let turn = |id: Id| (forest.is_cell(id), forest[id].late_ps);
            let (member, goal) = if turn(a) <= turn(b) {
                (pair.0, forest[b].region)
            } else {
                (pair.1, forest[a].region)
            };
            let split = buffering.hop(forest, any.id(member), &goal);
            feasible.replace(forest, member, split);
            any.replace(forest, member, split);
        }
    }
    greedy_dme::merge(forest, &any.ids())
}

/// Chaturvedi and Hu's order: the fastest subtree, with the partner that needs the least zero-skew wire.
pub(super) fn fastest_first(buffering: &Buffering, forest: &mut Forest, ids: &[Id]) -> Id {
    let metric = buffering.within_reach(|a: &Subtree, b: &Subtree, distance_um| {
        feasible_wire_um(buffering, a, b, distance_um)?;
        Some(plan(buffering.wire, a, b, 0.0, MergePoint::ZeroSkew).iter().sum())
    });
    let mut pool = Pairing::new(forest, ids);
    let entry = |subtree: &Subtree, member| Reverse((OrderedFloat(subtree.late_ps), member));
    let mut queue: BinaryHeap<_> = pool.members().map(|m| entry(&forest[pool.id(m)], m)).collect();
    while let Some(Reverse((_, member))) = queue.pop().filter(|_| !buffering.exhausted(forest)) {
        if !pool.holds(member) {
            continue;
        }
        let found = pool.partner(forest, member, &metric);
        let Some((_, partner)) = found.or_else(|| pool.partner(forest, member, &by_distance))
        else {
            break;
        };
        let (id, other) = (pool.id(member), pool.id(partner));
        let new = if found.is_some() || (forest.is_cell(id) && forest.is_cell(other)) {
            let merged = buffering.connect(forest, id, other);
            pool.unite(forest, (member, partner), merged)
        } else {
            let goal = forest[other].region;
            let split = buffering.hop(forest, id, &goal);
            pool.replace(forest, member, split)
        };
        queue.push(entry(&forest[pool.id(new)], new));
    }
    greedy_dme::merge(forest, &pool.ids())
}
