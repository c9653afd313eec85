//! A rectilinear Steiner tree that trades wire for short paths from its root (Prim and Dijkstra's
//! trade-off, with each pin joining the nearest point of any edge).

use crate::clock::engine::{Rc, Subtree};
use crate::geometry::{Point, larger, smaller};

#[derive(Clone, Copy)]
pub(super) struct SteinerNode {
    pub at: Point,
    /// The root is its own parent.
    pub parent: usize,
    /// Index into the pins.
    pub pin: Option<usize>,
    path_um: f64,
}

/// The root comes first.
pub(super) struct Steiner {
    pub nodes: Vec<SteinerNode>,
}

/// A pin that is still loose, and its cheapest way to join.
#[derive(Clone, Copy)]
struct Loose {
    at: Point,
    pin: usize,
    cost_um: f64,
    /// The node below the edge it would join.
    edge: usize,
}

/// An edge may take any shortest path, so any point of its box can be made to lie on it.
#[derive(Clone, Copy)]
struct Edge {
    top: Point,
    low: Point,
    high: Point,
    path_um: f64,
}

impl Edge {
    #[inline]
    fn nearest(&self, to: Point) -> Point {
        Point::new(
            smaller(larger(to.x, self.low.x), self.high.x),
            smaller(larger(to.y, self.low.y), self.high.y),
        )
    }

    #[inline]
    fn cost_um(&self, to: Point, directness: f64) -> f64 {
        let joint = self.nearest(to);
        joint.distance(to) + directness * (self.path_um + self.top.distance(joint))
    }
}

impl Steiner {
    /// A `directness` of 0 gives the least wire, and of 1 the shortest paths.
    pub fn new(root: Point, pins: &[Point], directness: f64) -> Self {
        let mut tree =
            Self { nodes: vec![SteinerNode { at: root, parent: 0, pin: None, path_um: 0.0 }] };
        let mut loose: Vec<Loose> = pins
            .iter()
            .enumerate()
            .map(|(pin, &at)| Loose { at, pin, cost_um: root.distance(at), edge: 0 })
            .collect();
        while let Some(next) =
            (0..loose.len()).min_by(|&a, &b| loose[a].cost_um.total_cmp(&loose[b].cost_um))
        {
            let Loose { at, pin, cost_um, edge } = loose[next];
            // Its edge may have been split since, and no longer pass so near.
            if tree.edge(edge).cost_um(at, directness) > cost_um + 1e-9 {
                let costs = (0..tree.nodes.len())
                    .map(|edge| (tree.edge(edge).cost_um(at, directness), edge));
                (loose[next].cost_um, loose[next].edge) =
                    costs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
                continue;
            }
            loose.swap_remove(next);
            let joint = tree.split(edge, tree.edge(edge).nearest(at));
            let node = tree.add(joint, at, Some(pin));
            let added = tree.edge(node);
            for other in &mut loose {
                let cost_um = added.cost_um(other.at, directness);
                if cost_um < other.cost_um {
                    (other.cost_um, other.edge) = (cost_um, node);
                }
            }
        }
        tree
    }

    fn edge(&self, node: usize) -> Edge {
        let (end, top) = (self.nodes[node].at, self.nodes[self.nodes[node].parent]);
        let corner =
            |pick: fn(f64, f64) -> f64| Point::new(pick(end.x, top.at.x), pick(end.y, top.at.y));
        Edge { top: top.at, low: corner(smaller), high: corner(larger), path_um: top.path_um }
    }

    fn add(&mut self, parent: usize, at: Point, pin: Option<usize>) -> usize {
        let path_um = self.nodes[parent].path_um + self.nodes[parent].at.distance(at);
        self.nodes.push(SteinerNode { at, parent, pin, path_um });
        self.nodes.len() - 1
    }

    /// The node at `at` on the edge above `node`.
    fn split(&mut self, node: usize, at: Point) -> usize {
        let parent = self.nodes[node].parent;
        [parent, node].into_iter().find(|&end| self.nodes[end].at == at).unwrap_or_else(|| {
            self.nodes[node].parent = self.add(parent, at, None);
            self.nodes[node].parent
        })
    }

    /// Every node but the root, each before its parent.
    pub fn upwards(&self) -> Vec<usize> {
        let mut children = vec![0u32; self.nodes.len()];
        self.nodes[1..].iter().for_each(|node| children[node.parent] += 1);
        let mut order: Vec<usize> =
            (1..self.nodes.len()).filter(|&node| children[node] == 0).collect();
        let mut next = 0;
        while let Some(parent) = order.get(next).map(|&node| self.nodes[node].parent) {
            children[parent] -= 1;
            if children[parent] == 0 && parent != 0 {
                order.push(parent);
            }
            next += 1;
        }
        order
    }

    /// Folds the pins' values up to the root: `lead` takes one along a wire, and `join` merges two.
    pub fn fold<T: Copy, S>(
        &self,
        state: &mut S,
        pins: &[T],
        lead: impl Fn(&mut S, T, Point, f64) -> T,
        join: impl Fn(&mut S, T, T) -> T,
    ) -> Option<T> {
        let mut values: Vec<Option<T>> =
            self.nodes.iter().map(|node| node.pin.map(|pin| pins[pin])).collect();
        for node in self.upwards() {
            let (parent, value) = (self.nodes[node].parent, values[node]?);
            let to = self.nodes[parent].at;
            let led = lead(state, value, to, self.nodes[node].at.distance(to));
            values[parent] = Some(values[parent].map_or(led, |other| join(state, other, led)));
        }
        values[0]
    }

    /// The tree as its driver sees it.
    pub fn stage(&self, wire: Rc, pins: &[Subtree]) -> Option<Subtree> {
        let lead = |_: &mut (), below: Subtree, _, length_um| below.extended(wire, length_um);
        self.fold(&mut (), pins, lead, |_, a, b| Subtree::merged(wire, &a, &b, [0.0; 2]))
    }
}
