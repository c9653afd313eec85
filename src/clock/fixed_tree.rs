//! A tree whose branch points are fixed as they are made, as in the methods that came before DME.

use super::engine::{Rc, Subtree, narration};
use crate::geometry::{Point, TiltedRect};
use crate::model::network::NodeId;
use crate::model::steps::{Action, Drawn, Mark, Side, Step};
use crate::model::{ClockProblem, Network};

/// A finished subtree.
#[derive(Clone)]
pub(super) struct Part {
    node: NodeId,
    pub at: Point,
    pub subtree: Subtree,
    /// Its sinks, if steps are being recorded.
    sinks: Vec<u32>,
}

pub(super) struct FixedTree<'a> {
    problem: &'a ClockProblem,
    pub wire: Rc,
    network: Network,
}

impl<'a> FixedTree<'a> {
    /// An empty tree, and a part for each sink.
    pub fn new(problem: &'a ClockProblem) -> (Self, Vec<Part>) {
        let mut network = Network::default();
        let parts = problem.design.sinks.iter().zip(0..).map(|(sink, index)| Part {
            node: network.add_node(sink.at, Some(index)),
            at: sink.at,
            subtree: Subtree::sink(sink),
            sinks: Vec::from_iter(problem.is_traced().then_some(index)),
        });
        let parts = parts.collect();
        (Self { problem, wire: Rc::of(&problem.tech.wires[0]), network }, parts)
    }

    /// Hangs two parts from a new branch point, by wires of these lengths.
    pub fn join(&mut self, [a, b]: [&Part; 2], at: Point, lengths_um: [f64; 2]) -> Part {
        let node = self.network.add_node(at, None);
        self.network.add_wire(node, a.node, lengths_um[0]);
        self.network.add_wire(node, b.node, lengths_um[1]);
        let merged = Subtree::merged(self.wire, &a.subtree, &b.subtree, lengths_um);
        let subtree = Subtree { region: TiltedRect::point(at), ..merged };
        Part { node, at, subtree, sinks: [&a.sinks[..], &b.sinks].concat() }
    }

    /// A step that shows that join. The caller adds its sentence.
    pub fn joining(&self, [a, b]: [&Part; 2], at: Point, lengths_um: [f64; 2]) -> Step {
        let side = |part: &Part, length_um| -> Side {
            narration::side(&self.problem.design, &part.sinks, &part.subtree, length_um)
        };
        let branch_point = Drawn { keep: true, ..Mark::Point.at([at]) };
        Step {
            shapes: vec![Mark::Wire.at([at, a.at]), Mark::Wire.at([at, b.at]), branch_point],
            sides: Some([side(a, lengths_um[0]), side(b, lengths_um[1])]),
            ..Step::default()
        }
    }

    pub fn name(&self, part: &Part) -> String {
        narration::name(&self.problem.design, &part.sinks)
    }

    /// Adds a step, if steps are being recorded.
    pub fn record(&mut self, step: impl FnOnce(&Self) -> Step) {
        if self.problem.is_traced() {
            let step = step(self);
            self.network.steps.push(step);
        }
    }

    /// Records that these pairs were matched, out of `count` subtrees.
    pub fn record_matching(&mut self, count: usize, pairs: impl Iterator<Item = [Point; 2]>) {
        self.record(|_| {
            let shapes: Vec<Drawn> = pairs.map(|ends| Mark::Pair.at(ends)).collect();
            let total_um: f64 =
                shapes.iter().map(|pair| pair.points[0].distance(pair.points[1])).sum();
            let waits = if count % 2 == 1 {
                " One is left over, and waits for the next round."
            } else {
                ""
            };
            let text = format!(
                "Match the {count} subtrees in pairs, {total_um:.1} µm apart in all.{waits}"
            );
            Step { text, shapes, action: Action::Match, ..Step::default() }
        });
    }

    /// Leads the design's source to `root`. Without a source, the clock enters at the root.
    pub fn finish(mut self, root: &Part) -> Network {
        let source = self.problem.design.source.as_ref().map(|source| source.at);
        self.network.source = root.node;
        if source.is_some() || self.network.wires.is_empty() {
            self.network.source = self.network.add_node(source.unwrap_or(root.at), None);
            self.network.add_wire(self.network.source, root.node, 0.0);
        }
        self.record(|_| {
            let mut shapes = Vec::from_iter(source.map(|at| Mark::Wire.at([at, root.at])));
            shapes.push(Mark::Point.at([root.at]));
            let text = format!(
                "The clock enters the tree at ({:.1}, {:.1}). The Elmore delay from there is {:.2} ps, with a skew of {:.2} ps.",
                root.at.x,
                root.at.y,
                root.subtree.late_ps,
                root.subtree.skew_ps()
            );
            Step { text, shapes, action: Action::Root, ..Step::default() }
        });
        self.network
    }
}
