//! Greedy deferred-merge embedding: always merge the cheapest pair.

use super::engine::{Forest, Id, Meeting, Metric, Pairing, Rc, Subtree, plan};
use super::{Entry, Watch, ZERO_SKEW, wires_only};
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::job::catalog::Method;

pub(super) const ENTRY: Entry = Entry::new(
    Method {
        name: "greedy-dme",
        title: "Greedy DME",
        summary: "Merges the nearest small subtrees first, with exactly zero skew.",
        citation: Some(
            "M. Edahiro, A clustering-based optimization algorithm in zero-skew routings, DAC 1993",
        ),
        example: "teaching",
        ..wires_only!(ZERO_SKEW)
    },
    build,
);

fn build(setup: &Setup, watch: &mut Watch) -> Result<Network> {
    let (mut forest, sinks) = Forest::of_sinks(setup);
    let root = merge(&mut forest, &sinks, |fraction| watch.progress("merging", fraction));
    Ok(forest.wire_network(setup, root))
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
        let [to_a, to_b] = plan(self.0, a, b, 0.0, Meeting::ZeroSkew);
        Some(to_a + to_b + self.floor_um(a) + self.floor_um(b))
    }

    fn floor_um(&self, a: &Subtree) -> f64 {
        HELD_WIRE_SHARE * a.length_um
    }
}
