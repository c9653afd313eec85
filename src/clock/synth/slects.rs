//! Slew-driven clock tree synthesis (Liu, ch. 6), with the ablations of Sitik's ch. 6 as switches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::buffering::Buffering;
use super::engine::{Forest, Id, Meeting, Pairing, Subtree, by_distance, plan};
use super::{Entry, Watch, buffered, greedy_dme, sign_off};
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::geometry::ordered;
use crate::job::catalog::{Kind, Method, Param};

pub(super) const ENTRY: Entry = Entry::new(
    Method {
        name: "slects",
        title: "SLECTS",
        summary: "Merges the nearest pair at its least-slew point, with sized buffers and split nets.",
        citation: Some("W. Liu, PhD thesis, Stony Brook University, 2018, ch. 6"),
        example: "clustered",
        ..buffered!("Buffered trees", PARAMS)
    },
    build,
);

const PARAMS: &[Param] = &[
    Param {
        key: "pairs",
        label: "Pair selection",
        unit: "",
        help: "The nearest pair of all, or the fastest subtree with its cheapest partner.",
        kind: Kind::Choice { options: &["distance", "delay"] },
        default: Some("distance"),
    },
    Param {
        key: "merge_point",
        label: "Merging point",
        unit: "",
        help: "Which point of the window that holds the skew a merge takes.",
        kind: Kind::Choice { options: &["least-slew", "zero-skew"] },
        default: Some("least-slew"),
    },
    Param {
        key: "net_splitting",
        label: "Net splitting",
        unit: "",
        help: "Whether buffers may stand along a wire, and not only at merging points.",
        kind: Kind::Flag,
        default: Some("true"),
    },
];

fn build(setup: &Setup, watch: &mut Watch) -> Result<Network> {
    let settings = &setup.settings;
    sign_off::until_met(setup, watch, |targets| {
        let (mut forest, sinks) = Forest::of_sinks_in(setup, setup.design.sinks_by_place());
        let mut buffering = Buffering::plain(setup, &mut forest, targets)?;
        buffering.splits_nets = settings.flag("net_splitting");
        if settings.text("merge_point") != Some("zero-skew") {
            buffering.meeting = Meeting::LeastSlew;
        }
        let root = match settings.text("pairs") {
            Some("delay") => fastest_first(&buffering, &mut forest, &sinks),
            _ => nearest_first(&buffering, &mut forest, &sinks),
        };
        Ok(buffering.network(&mut forest, root))
    })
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
    greedy_dme::merge(forest, &any.ids(), |_| {})
}

/// Chaturvedi and Hu's order: the fastest subtree, with the partner that needs the least zero-skew wire.
fn fastest_first(buffering: &Buffering, forest: &mut Forest, ids: &[Id]) -> Id {
    let metric = buffering.within_reach(|a: &Subtree, b: &Subtree, distance_um| {
        feasible_wire_um(buffering, a, b, distance_um)?;
        Some(plan(buffering.wire, a, b, 0.0, Meeting::ZeroSkew).iter().sum())
    });
    let mut pool = Pairing::new(forest, ids);
    let entry = |subtree: &Subtree, member| Reverse((ordered(subtree.late_ps), member));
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
    greedy_dme::merge(forest, &pool.ids(), |_| {})
}
