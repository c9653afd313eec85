//! Recursive geometric matching (Kahng, Cong and Robins, DAC 1991).
//!
//! It takes the sinks' places alone, and works bottom-up:
//! 1. Match the subtrees' roots in pairs that are shortest in all.
//! 2. Join each pair, and tap the new wire where the paths to the sinks are equally long.
//! 3. If no point of the wire does that, try the other two ways to pair the four subtrees below it
//!    (an H-flip), and keep the best.
//! 4. Repeat with the tapping points, until one is left.
//!
//! Out comes a tree with nearly equal path lengths, which are not equal delays, in O(n log n).
//! Departure: above 16 subtrees the matching is greedy, and then improved by exchanges.

use super::advice::Reasons;
use super::fixed_tree::FixedTree;
use super::matching::shortest_matching;
use super::method::{ClockMethod, WIRES_ONLY, lazy};
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::geometry::Point;
use crate::model::steps::Step;
use crate::model::{ClockProblem, Network};
use crate::params::MethodInfo;

pub(super) const METHOD: ClockMethod = ClockMethod::unbuffered(
    MethodInfo {
        name: "geometric-matching",
        title: "Geometric matching",
        summary: "Pairs up subtrees level by level, and taps each new wire where the paths are equally long. Unequal loads still leave some skew.",
        citation: Some(
            "A. B. Kahng, J. Cong and G. Robins, High-performance clock routing based on recursive geometric matching, DAC 1991",
        ),
        example: "teaching",
        ..WIRES_ONLY
    },
    lazy!(synthesize),
).missing_because(Reasons { skew: "this method balances path lengths, not delays, and unequal loads still give skew. Use tsay or greedy-dme, or loosen skew_ps.", ..Reasons::WIRES_ONLY });

/// A sink or a tapping point, with the lengths of the paths from it to its sinks.
#[derive(Clone, Copy)]
struct Root {
    at: Point,
    children: Option<[usize; 2]>,
    shortest_um: f64,
    longest_um: f64,
    /// The wire that joins its children.
    span_um: f64,
    flipped: bool,
}

impl Root {
    fn sink(at: Point) -> Self {
        Self { at, children: None, shortest_um: 0.0, longest_um: 0.0, span_um: 0.0, flipped: false }
    }

    /// The point between `a` and `b` from which their paths are most nearly equal.
    fn between(a: &Self, b: &Self, children: [usize; 2]) -> Self {
        let span_um = a.at.distance(b.at);
        let to_a_um = ((span_um + b.middle_um() - a.middle_um()) / 2.0).clamp(0.0, span_um);
        let to_b_um = span_um - to_a_um;
        Self {
            at: if span_um > 0.0 { a.at.towards(b.at, to_a_um / span_um) } else { a.at },
            children: Some(children),
            shortest_um: (a.shortest_um + to_a_um).min(b.shortest_um + to_b_um),
            longest_um: (a.longest_um + to_a_um).max(b.longest_um + to_b_um),
            span_um,
            flipped: false,
        }
    }

    fn middle_um(&self) -> f64 {
        (self.shortest_um + self.longest_um) / 2.0
    }

    fn spread_um(&self) -> f64 {
        self.longest_um - self.shortest_um
    }
}

fn synthesize(problem: &ClockProblem, _: &(), _: &mut ClockProgress) -> Result<Network> {
    let mut roots: Vec<Root> =
        problem.design.sinks.iter().map(|sink| Root::sink(sink.at)).collect();
    let mut level: Vec<usize> = (0..roots.len()).collect();
    // For each round: how many subtrees it started with, and the roots that it made.
    let mut rounds: Vec<(usize, std::ops::Range<usize>)> = Vec::new();
    while level.len() > 1 {
        let (first, last_round) =
            (roots.len(), rounds.last().map_or(0..0, |round| round.1.clone()));
        let mut waiting = vec![true; level.len()];
        for pair in shortest_matching(&Vec::from_iter(level.iter().map(|&root| roots[root].at))) {
            let [a, b] = pair.map(|index| level[index]);
            (waiting[pair[0]], waiting[pair[1]]) = (false, false);
            if last_round.contains(&a) && last_round.contains(&b) {
                flip_if_better(&mut roots, [a, b]);
            }
            roots.push(Root::between(&roots[a], &roots[b], [a, b]));
        }
        rounds.push((level.len(), first..roots.len()));
        let left_over =
            level.iter().zip(waiting).filter_map(|(&root, waits)| waits.then_some(root));
        level = left_over.chain(first..roots.len()).collect();
    }
    // Flips change earlier rounds, so the wires are laid only now.
    let (mut tree, mut parts) = FixedTree::new(problem);
    for (count, made) in rounds {
        let joins = || roots[made.clone()].iter().filter_map(|root| Some((root, root.children?)));
        tree.record_matching(count, joins().map(|(_, pair)| pair.map(|child| roots[child].at)));
        for (root, pair) in joins() {
            let sides = pair.map(|child| &parts[child]);
            let lengths_um = sides.map(|side| root.at.distance(side.at));
            tree.record(|tree| Step {
                text: sentence(root, sides.map(|side| tree.name(side)), lengths_um),
                ..tree.joining(sides, root.at, lengths_um)
            });
            parts.push(tree.join(sides, root.at, lengths_um));
        }
    }
    Ok(tree.finish(&parts[level[0]]))
}

/// Re-pairs the children of `a` and `b` if their join cannot balance and another H does better.
fn flip_if_better(roots: &mut [Root], [a, b]: [usize; 2]) {
    let (Some([p, q]), Some([r, s])) = (roots[a].children, roots[b].children) else { return };
    if (roots[a].middle_um() - roots[b].middle_um()).abs() <= roots[a].at.distance(roots[b].at) {
        return;
    }
    let cost = |first: &Root, second: &Root| {
        let top = Root::between(first, second, [a, b]);
        ((top.spread_um() * 1e6).round(), first.span_um + second.span_um + top.span_um)
    };
    for pairs in [[[p, r], [q, s]], [[p, s], [q, r]]] {
        let [first, second] = pairs.map(|pair| Root {
            flipped: true,
            ..Root::between(&roots[pair[0]], &roots[pair[1]], pair)
        });
        if cost(&first, &second) < cost(&roots[a], &roots[b]) {
            (roots[a], roots[b]) = (first, second);
        }
    }
}

fn sentence(root: &Root, [a, b]: [String; 2], [to_a_um, to_b_um]: [f64; 2]) -> String {
    let why = if root.flipped { ", a pair that an H-flip made" } else { "" };
    let paths = match root.spread_um() < 0.05 {
        true => format!("Every path from it is {:.1} µm long", root.longest_um),
        false => format!("Its paths are {:.1} to {:.1} µm long", root.shortest_um, root.longest_um),
    };
    format!(
        "Join {a} and {b}{why}. The tapping point is {to_a_um:.1} and {to_b_um:.1} µm from them. {paths}."
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_h_that_cannot_balance_is_flipped() {
        let places = [(0.0, 0.0), (100.0, 0.0), (45.0, 10.0), (55.0, 10.0)];
        let mut roots = Vec::from(places.map(|(x, y)| Root::sink(Point::new(x, y))));
        roots.extend([[0, 1], [2, 3]].map(|[a, b]| Root::between(&roots[a], &roots[b], [a, b])));
        let spread_um = |roots: &[Root]| Root::between(&roots[4], &roots[5], [4, 5]).spread_um();
        assert_eq!(spread_um(&roots), 35.0);
        flip_if_better(&mut roots, [4, 5]);
        assert_eq!(spread_um(&roots), 0.0);
    }
}
