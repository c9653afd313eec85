//! The top-down pass: each root takes the point of its region nearest to its parent.

use super::{Forest, Id, Shape};
use crate::clock::network::NodeId;
use crate::clock::{Network, Setup};
use crate::geometry::Point;

/// A wire shorter than this is rounding error.
const HAIR_UM: f64 = 1e-7;

impl Forest {
    /// The network of a tree of wires, led to the design's source if it has one.
    pub fn wire_network(mut self, setup: &Setup, root: Id) -> Network {
        let mut network = Network::default();
        let root = match &setup.design.source {
            Some(source) => self.lead_to(root, source.at),
            None => root,
        };
        network.source = network.add_node(self[root].region.centre(), None);
        let top = network.source;
        self.embed(setup, root, top, &mut network);
        network
    }

    /// Adds the subtree to the network, with its root at the node `top`.
    pub fn embed(&self, setup: &Setup, root: Id, top: NodeId, network: &mut Network) {
        let mut pending = vec![(root, top, 0.0)];
        while let Some((id, above, length_um)) = pending.pop() {
            let hang = |network: &mut Network, at: Point, sink| {
                let node = network.add_node(at, sink);
                network.add_wire(above, node, length_um);
                node
            };
            let shape = self.shape(id);
            let node = match *shape {
                Shape::Sink(sink) => {
                    hang(network, setup.design.sinks[sink as usize].at, Some(sink))
                }
                _ if length_um < HAIR_UM => above,
                _ => hang(network, self[id].region.nearest_to(network.at(above)), None),
            };
            pending.extend(shape.branches().iter().map(|b| (b.child, node, b.length_um)));
        }
    }
}
