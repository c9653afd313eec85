//! Joins a subtree to a node inside a much slower one, where meeting at the root would take a long snake.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;
use std::ops::Index;

use ordered_float::OrderedFloat;

use super::forest::{Forest, Id, Shape};
use super::merge::{MergePoint, plan};
use super::pairing::Rooted;
use super::subtree::Subtree;

/// The most nodes that are tried, nearest first.
const MAX_NODES: usize = 48;

/// Subtrees of wire that can be taken apart and merged again.
pub(crate) trait Graftable: Index<Id, Output = Self::Tree> {
    type Tree: Rooted + Copy;

    fn length_um(tree: &Self::Tree) -> f64;
    fn halves(&self, id: Id) -> Option<[Id; 2]>;
    fn trial(&self, a: &Self::Tree, b: &Self::Tree) -> Self::Tree;
    fn join(&mut self, a: Id, b: Id) -> Id;

    /// The least wire that holds both, with `small` beside `large` or beside any node near it within
    /// `large`, and the nodes that `small` is then merged with in turn.
    fn best_graft(&self, small: Id, large: Id) -> (f64, Vec<Id>) {
        // A node, its sibling, and its parent's place in this list.
        let mut nodes: Vec<(Id, Option<(Id, usize)>)> = vec![(large, None)];
        let partners = |nodes: &[(Id, Option<(Id, usize)>)], index: usize| -> Vec<Id> {
            let above = successors(nodes[index].1, |&(_, parent)| nodes[parent].1);
            [nodes[index].0].into_iter().chain(above.map(|(sibling, _)| sibling)).collect()
        };
        let (mut queue, mut best) =
            (BinaryHeap::from([Reverse((OrderedFloat(0.0), 0))]), (f64::INFINITY, Vec::new()));
        for _ in 0..MAX_NODES {
            let Some(Reverse((_, index))) = queue.pop() else { break };
            let path = partners(&nodes, index);
            let length_um = Self::length_um(
                &path.iter().fold(self[small], |tree, &other| self.trial(&tree, &self[other])),
            );
            if length_um < best.0 * (1.0 - 1e-9) {
                best = (length_um, path);
            }
            for [node, sibling] in
                self.halves(nodes[index].0).into_iter().flat_map(|[a, b]| [[a, b], [b, a]])
            {
                queue.push(Reverse((
                    OrderedFloat(self[node].region().distance(&self[small].region())),
                    nodes.len(),
                )));
                nodes.push((node, Some((sibling, index))));
            }
        }
        best
    }

    fn graft(&mut self, small: Id, partners: &[Id]) -> Id {
        partners.iter().fold(small, |tree, &other| self.join(tree, other))
    }
}

impl Graftable for Forest {
    type Tree = Subtree;

    fn length_um(tree: &Subtree) -> f64 {
        tree.length_um
    }

    fn halves(&self, id: Id) -> Option<[Id; 2]> {
        let Shape::Merge([a, b]) = self.shape(id) else { return None };
        Some([a.child, b.child])
    }

    fn trial(&self, a: &Subtree, b: &Subtree) -> Subtree {
        Subtree::merged(self.wire, a, b, plan(self.wire, a, b, 0.0, MergePoint::ZeroSkew))
    }

    fn join(&mut self, a: Id, b: Id) -> Id {
        self.zero_skew_merge(a, b)
    }
}
