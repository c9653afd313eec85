//! What a clock method builds: a tree or a mesh of wires and cells.

use super::steps::Step;
use crate::geometry::Point;
use crate::tech::CellId;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Node {
    pub at: Point,
    /// Index into the design's sinks.
    pub sink: Option<u32>,
}

/// What a wire is for. It changes how it is drawn, not how it behaves.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, ts_rs::TS)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum WireUse {
    #[default]
    Tree,
    Mesh,
    Stub,
    /// Not a real wire: it has no length, and lets the source drive one subtree of an unfinished tree.
    Unjoined,
}

/// `from` need not be the end nearer the source: a mesh has no such end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Wire {
    pub from: NodeId,
    pub to: NodeId,
    /// Longer than the distance between its ends if it is snaked. It may be zero.
    pub length_um: f64,
    /// Index into the technology's wire types.
    pub kind: u16,
    pub purpose: WireUse,
}

/// Any cell. Its ends share one place, and cells in parallel share their ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Buffer {
    pub from: NodeId,
    pub to: NodeId,
    pub cell: CellId,
    pub supply_v: f64,
    /// For a clock gate, its index into the design's gates.
    pub gate: Option<u32>,
}

/// An ideal source drives `source`. A source buffer that the input names is the first of `buffers`.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Network {
    pub source: NodeId,
    pub nodes: Vec<Node>,
    pub wires: Vec<Wire>,
    pub buffers: Vec<Buffer>,
    /// How it was built, if the job asks.
    pub steps: Vec<Step>,
}

impl Network {
    pub fn add_node(&mut self, at: Point, sink: Option<u32>) -> NodeId {
        self.nodes.push(Node { at, sink });
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn at(&self, node: NodeId) -> Point {
        self.nodes[node.index()].at
    }

    /// Adds a wire of the default type, at least `length_um` long.
    pub fn add_wire(&mut self, from: NodeId, to: NodeId, length_um: f64) -> &mut Wire {
        let length_um = length_um.max(self.at(from).distance(self.at(to)));
        self.wires.push(Wire { from, to, length_um, kind: 0, purpose: WireUse::Tree });
        let last = self.wires.len() - 1;
        &mut self.wires[last]
    }

    /// Puts `count` cells in parallel at `from`, and returns their output.
    pub fn add_buffers(&mut self, from: NodeId, cell: CellId, supply_v: f64, count: u32) -> NodeId {
        let to = self.add_node(self.at(from), None);
        self.buffers.extend((0..count).map(|_| Buffer { from, to, cell, supply_v, gate: None }));
        to
    }

    pub fn wirelength_um(&self) -> f64 {
        self.wires.iter().fold(0.0, |sum, wire| sum + wire.length_um)
    }
}
