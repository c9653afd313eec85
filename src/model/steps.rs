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
    /// The line that divides a set of sinks.
    Cut,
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

/// Which line of its method's pseudocode a step carries out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "StepAction")]
pub(crate) enum Action {
    /// Divides a set of sinks in two.
    Split,
    /// Pairs up all the subtrees of one level.
    Match,
    #[default]
    Merge,
    /// A merge that needs more wire than the distance between its sides.
    Snake,
    Buffer,
    /// Fixes the root of the whole tree.
    Root,
    /// Fixes a node below one that is already fixed.
    Place,
}

/// One of the two subtrees of a merge, or one of the two halves of a split.
#[derive(Debug, Clone, PartialEq, Serialize, TS)]
#[ts(rename = "StepSide")]
pub(crate) struct Side {
    pub name: String,
    pub sinks: Vec<Point>,
    /// The corners of the region where its root may lie.
    pub region: Vec<Point>,
    pub load_ff: f64,
    /// From its root to its sinks, midway between the first and the last.
    pub delay_ps: f64,
    /// The wire from the new branch point to its root.
    pub length_um: f64,
}

/// The terms of Tsay's equation that belong to neither side, and its solution.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, TS)]
#[ts(rename = "TsayEquation")]
pub(crate) struct Equation {
    pub distance_um: f64,
    pub ohm_per_um: f64,
    pub ff_per_um: f64,
    /// The share of the distance, from the first side, at which the delays are equal. Outside 0 to
    /// 1 a wire must snake. There is none if the distance is zero.
    pub share: Option<f64>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, TS)]
#[ts(rename = "ClockStep")]
pub(crate) struct Step {
    pub text: String,
    pub shapes: Vec<Drawn>,
    pub action: Action,
    pub sides: Option<[Side; 2]>,
    pub equation: Option<Equation>,
}
