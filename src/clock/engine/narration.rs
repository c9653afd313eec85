//! Sentences that the steps of several methods share.

use crate::model::network::NodeId;
use crate::model::steps::{Mark, Step};
use crate::model::{Design, Network};

/// The words for wire beyond the distance that it spans.
pub(crate) fn snake(length_um: f64, distance_um: f64) -> String {
    let extra_um = length_um - distance_um;
    if extra_um > 0.05 { format!(" ({extra_um:.1} of them a snake)") } else { String::new() }
}

/// The top-down step that hangs `node` from `above`.
pub(crate) fn placing(
    design: &Design,
    network: &Network,
    above: NodeId,
    node: NodeId,
    length_um: f64,
) -> Step {
    let (from, at) = (network.at(above), network.at(node));
    let what = match network.nodes[node.index()].sink {
        Some(sink) => format!("reach {}", design.sinks[sink as usize].name),
        None => format!(
            "fix the next root at ({:.1}, {:.1}), as near to its parent as it may be,",
            at.x, at.y
        ),
    };
    Step {
        text: format!(
            "Top-down: {what} with {length_um:.1} µm of wire{}.",
            snake(length_um, from.distance(at))
        ),
        shapes: vec![Mark::Wire.at([from, at]), Mark::Point.at([at])],
    }
}
