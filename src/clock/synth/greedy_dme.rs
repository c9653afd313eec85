//! Greedy deferred-merge embedding: always merge the pair that needs the least wire.

use super::engine::{Forest, Id, Meeting, Pairing, Subtree, plan};
use super::{Entry, Watch, ZERO_SKEW, wires_only};
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::job::catalog::Method;

pub(super) const ENTRY: Entry = Entry::new(
    Method {
        name: "greedy-dme",
        title: "Greedy DME",
        summary: "Merges the pair that needs the least wire, with exactly zero skew.",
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
    let wire = forest.wire;
    let wire_needed = |a: &Subtree, b: &Subtree, _| {
        let [to_a, to_b] = plan(wire, a, b, 0.0, Meeting::ZeroSkew);
        Some(to_a + to_b)
    };
    let mut merges = 0;
    Pairing::merge_all(forest, ids, &wire_needed, |forest, a, b| {
        merges += 1;
        if merges % 4096 == 0 {
            progress(f64::from(merges) / ids.len() as f64);
        }
        forest.zero_skew_merge(a, b)
    })[0]
}
