//! The top-down pass: each root takes the point of its region nearest to its parent.

use super::{Forest, Id, Shape, narration};
use crate::base::on_demand;
use crate::geometry::Point;
use crate::model::{ClockProblem, Network};

/// A wire shorter than this is rounding error.
const HAIR_UM: f64 = 1e-9;

/// Undoes the rounding of tilted coordinates, so that a node on a sink or an edge is exactly there.
pub(crate) fn tidied(at: Point) -> Point {
    let tidy = |value: f64| {
        let round = (value * 1e6).round() / 1e6;
        if (round - value).abs() < HAIR_UM { round + 0.0 } else { value }
    };
    Point::new(tidy(at.x), tidy(at.y))
}

impl Forest {
    /// The network of a tree of wires, led to the design's source if it has one.
    pub fn wire_network(mut self, problem: &ClockProblem, root: Id) -> Network {
        let root =
            problem.design.source.as_ref().map_or(root, |source| self.lead_to(root, source.at));
        self.network(problem, root, Network::default())
    }

    /// Adds the tree to `network`, with the source at its root.
    pub fn network(&self, problem: &ClockProblem, root: Id, mut network: Network) -> Network {
        network.source = network.add_node(tidied(self[root].region.centre()), None);
        let mut steps = self.remarks.as_ref().map(|_| on_demand(|| self.story(problem, root)));
        if let Some(steps) = &mut steps {
            steps.push(narration::rooting(&network, narration::outline(&self[root].region)));
        }
        let mut pending = vec![(root, network.source, 0.0)];
        while let Some((id, above, length_um)) = pending.pop() {
            let length_um = if length_um < HAIR_UM { 0.0 } else { length_um };
            let shape = self.shape(id);
            let mut node = match *shape {
                Shape::Sink(sink) => {
                    network.add_node(problem.design.sinks[sink as usize].at, Some(sink))
                }
                Shape::Port(node) => node,
                _ if length_um == 0.0 => above,
                _ => network.add_node(tidied(self[id].region.nearest_to(network.at(above))), None),
            };
            if node != above {
                let length_um = network.add_wire(above, node, length_um).length_um;
                if let Some(steps) = &mut steps {
                    steps.push(narration::placing(
                        &problem.design,
                        &network,
                        above,
                        node,
                        length_um,
                    ));
                }
            }
            if let Shape::Cell { repeater, gate, .. } = *shape {
                node = self[repeater].place(&mut network, node, gate);
            }
            pending.extend(shape.branches().iter().map(|b| (b.child, node, b.length_um)));
        }
        Network { steps: steps.unwrap_or_default(), ..network }
    }
}
