//! Greedy deferred-merge embedding (Edahiro 1993), with Tsay's zero-skew merge.
//!
//! **In:** sinks with their loads and delays, and one wire type.
//!
//! 1. Make each sink a subtree whose merging segment is its own place.
//! 2. Merge the cheapest pair. Tsay's equation gives the wire to each side that makes their Elmore
//!    delays equal, with a snake if no point between them does. Repeat until one tree is left.
//! 3. From the root down, put each node at the point of its segment nearest to its parent.
//!
//! **Out:** a tree of wire with zero Elmore skew. **Cost:** about n log n for n sinks.
//!
//! **Departures.** One pair merges at a time, not a round of pairs. A pair's cost is the wire that
//! it adds plus a share of the wire that it already holds, not its distance alone. From 50 sinks up,
//! a subtree that would need a long snake joins the slower one below its root instead.

use super::engine::{Forest, Graftable, Id, MergePoint, Metric, Pairing, Rc, Subtree, plan};
use super::method::{ClockMethod, ZERO_SKEW};
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::model::{ClockProblem, Network};
use crate::params::MethodInfo;

pub(super) const METHOD: ClockMethod = ClockMethod::unbuffered(
    MethodInfo {
        name: "greedy-dme",
        title: "Greedy DME",
        summary: "Merges the nearest small subtrees first, with exactly zero skew.",
        citation: Some(
            "M. Edahiro, A clustering-based optimization algorithm in zero-skew routings, DAC 1993",
        ),
        example: "teaching",
        ..ZERO_SKEW
    },
    synthesize,
);

/// A snake is long if it adds this share to the wire of the slower side.
const LONG_SNAKE: f64 = 0.01;
/// Smaller designs are for following by hand, and keep the textbook's snakes.
pub(super) const MIN_SINKS_TO_REPAIR: usize = 50;

fn synthesize(problem: &ClockProblem, _: &(), progress: &mut ClockProgress) -> Result<Network> {
    let (mut forest, sinks) = Forest::of_sinks(problem);
    let root = merge_sinks(&mut forest, &sinks, |fraction| progress.report("merging", fraction));
    Ok(forest.wire_network(problem, root))
}

/// The merges of the design's sinks, as [`Forest::topology`] lists them.
pub(super) fn topology(problem: &ClockProblem) -> Vec<[usize; 2]> {
    let (mut forest, sinks) = Forest::of_sinks(problem);
    let root = merge_sinks(&mut forest, &sinks, |_| {});
    forest.topology(root)
}

/// Merges one or more subtrees into one, and leaves each of them whole.
pub(super) fn merge(forest: &mut Forest, ids: &[Id]) -> Id {
    Pairing::merge_all(forest, ids, &BalancedWire(forest.wire), Forest::zero_skew_merge)[0]
}

/// As [`merge`], but a subtree that would need a long snake joins the other further down.
pub(super) fn merge_sinks(forest: &mut Forest, ids: &[Id], mut progress: impl FnMut(f64)) -> Id {
    let metric = BalancedWire(forest.wire);
    let mut merges = 0;
    Pairing::merge_all(forest, ids, &metric, |forest, a, b| {
        merges += 1;
        if merges % 4096 == 0 {
            progress(f64::from(merges) / ids.len() as f64);
        }
        let [to_a, to_b] = plan(forest.wire, &forest[a], &forest[b], 0.0, MergePoint::ZeroSkew);
        let (fast, slow) = if to_a > to_b { (a, b) } else { (b, a) };
        let snake_um = to_a + to_b - forest[a].distance(&forest[b]);
        if ids.len() < MIN_SINKS_TO_REPAIR || snake_um <= LONG_SNAKE * forest[slow].length_um + 1e-6
        {
            return forest.zero_skew_merge(a, b);
        }
        let (_, partners) = forest.best_graft(fast, slow);
        forest.graft(fast, &partners)
    })[0]
}

/// The wire that a merge adds, plus a share of the wire that the pair already holds.
///
/// The share makes small subtrees merge first. Without it a few are left over, and need long snakes
/// to match the large ones.
struct BalancedWire(Rc);

pub(super) const HELD_WIRE_SHARE: f64 = 0.2;

impl Metric for BalancedWire {
    fn cost_um(&self, a: &Subtree, b: &Subtree, _: f64) -> Option<f64> {
        let [to_a, to_b] = plan(self.0, a, b, 0.0, MergePoint::ZeroSkew);
        Some(to_a + to_b + self.floor_um(a) + self.floor_um(b))
    }

    fn floor_um(&self, a: &Subtree) -> f64 {
        HELD_WIRE_SHARE * a.length_um
    }
}
