//! A method's own account of how it built a tree, a sentence and a picture at a time.

use serde::Serialize;
use ts_rs::TS;

use super::network::NodeId;
use super::{Design, Network, Setup};
use crate::geometry::Point;
use crate::job::catalog::{Kind, Param};

pub(crate) const MOST_SINKS: usize = 300;

pub(crate) const PARAMS: &[Param] = &[Param {
    key: "trace",
    label: "Record the steps",
    unit: "",
    help: "Adds each merge, buffer and placement to the result, for up to 300 sinks.",
    kind: Kind::Flag,
    default: Some("false"),
}];

pub(crate) fn wanted(setup: &Setup) -> bool {
    setup.settings.flag("trace") && setup.design.sinks.len() <= MOST_SINKS
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "StepShapeKind")]
pub(crate) enum Mark {
    /// The nearest points of two subtrees.
    Pair,
    Segment,
    Region,
    /// The part of the way between two subtrees along which their skew holds.
    Window,
    Buffer,
    Wire,
    Point,
}

#[derive(Debug, Clone, PartialEq, Serialize, TS)]
#[ts(rename = "StepShape")]
pub(crate) struct Drawn {
    pub kind: Mark,
    pub points: Vec<Point>,
    /// Whether it stays in the picture after its step.
    pub keep: bool,
}

impl Mark {
    pub fn at(self, points: impl Into<Vec<Point>>) -> Drawn {
        let keep = matches!(self, Self::Segment | Self::Region | Self::Wire);
        Drawn { kind: self, points: points.into(), keep }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, TS)]
#[ts(rename = "ClockStep")]
pub(crate) struct Step {
    pub text: String,
    pub shapes: Vec<Drawn>,
}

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
