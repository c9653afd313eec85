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
//! it adds plus a share of the wire that it already holds, not its distance alone.

use super::engine::{Forest, Id, MergePoint, Metric, Pairing, Rc, Subtree, plan};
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

fn synthesize(problem: &ClockProblem, _: &(), progress: &mut ClockProgress) -> Result<Network> {
    let (mut forest, sinks) = Forest::of_sinks(problem);
    let root = merge(&mut forest, &sinks, |fraction| progress.report("merging", fraction));
    Ok(forest.wire_network(problem, root))
}

/// Merges one or more subtrees into one.
pub(super) fn merge(forest: &mut Forest, ids: &[Id], mut progress: impl FnMut(f64)) -> Id {
    let metric = BalancedWire(forest.wire);
    let mut merges = 0;
    Pairing::merge_all(forest, ids, &metric, |forest, a, b| {
        merges += 1;
        if merges % 4096 == 0 {
            progress(f64::from(merges) / ids.len() as f64);
        }
        forest.zero_skew_merge(a, b)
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
