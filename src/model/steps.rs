//! A method's own account of how it built a tree, a sentence and a picture at a time.

use serde::Serialize;
use ts_rs::TS;

use crate::geometry::Point;

/// Steps are recorded only for designs of up to this many sinks.
pub(crate) const MAX_TRACED_SINKS: usize = 300;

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
