//! Exact zero skew (Tsay, IEEE TCAD 1993).
//!
//! It takes the sinks with their loads and the wire's resistance and capacitance, and works bottom-up:
//! 1. Match the subtrees' roots in pairs.
//! 2. For each pair, solve for the tapping point at which both Elmore delays are equal.
//! 3. If it falls outside the wire, tap at the slower root and snake the wire to the faster one.
//! 4. Repeat with the tapping points, until one is left.
//!
//! Out comes a tree with no Elmore skew, in O(n log n). Unlike DME, it fixes each tapping point at
//! once. The merge works with any pairing; this one is that of `geometric-matching`.

use super::engine::{MergePoint, narration, plan};
use super::fixed_tree::{FixedTree, Part};
use super::matching::shortest_matching;
use super::method::{ClockMethod, ZERO_SKEW, lazy};
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::model::steps::Drawn;
use crate::model::{ClockProblem, Network};
use crate::params::MethodInfo;

pub(super) const METHOD: ClockMethod = ClockMethod::unbuffered(
    MethodInfo {
        name: "tsay",
        title: "Tsay's exact zero skew",
        summary: "Pairs up subtrees level by level, and taps each new wire where the Elmore delays are equal. Each tapping point is fixed at once.",
        citation: Some(
            "R.-S. Tsay, An exact zero-skew clock routing algorithm, IEEE TCAD 12(2), 1993",
        ),
        example: "teaching",
        ..ZERO_SKEW
    },
    lazy!(synthesize),
);

fn synthesize(problem: &ClockProblem, _: &(), _: &mut ClockProgress) -> Result<Network> {
    let (mut tree, mut level) = FixedTree::new(problem);
    while level.len() > 1 {
        let pairs = shortest_matching(&Vec::from_iter(level.iter().map(|part| part.at)));
        tree.record_matching(level.len(), pairs.iter().map(|pair| pair.map(|part| level[part].at)));
        let merged: Vec<Part> =
            pairs.iter().map(|pair| merge(&mut tree, pair.map(|part| &level[part]))).collect();
        let mut waiting: Vec<Option<Part>> = level.into_iter().map(Some).collect();
        pairs.concat().into_iter().for_each(|part| waiting[part] = None);
        level = waiting.into_iter().flatten().chain(merged).collect();
    }
    Ok(tree.finish(&level[0]))
}

fn merge(tree: &mut FixedTree, [a, b]: [&Part; 2]) -> Part {
    let lengths_um = plan(tree.wire, &a.subtree, &b.subtree, 0.0, MergePoint::ZeroSkew);
    let at = match lengths_um {
        [0.0, _] => a.at,
        [_, 0.0] => b.at,
        [to_a, to_b] => a.at.towards(b.at, to_a / (to_a + to_b)),
    };
    let merged = tree.join([a, b], at, lengths_um);
    tree.record(|tree| {
        let joining = tree.joining([a, b], at, lengths_um);
        let sides = joining.sides.expect("a join has two sides");
        let mut step = narration::merging(tree.wire, [&a.subtree, &b.subtree], sides);
        // The other points of the merging segment would do as well, but they are forgotten.
        step.shapes.iter_mut().for_each(|shape: &mut Drawn| shape.keep = false);
        step.shapes.extend(joining.shapes);
        step.text.push('.');
        step
    });
    merged
}
