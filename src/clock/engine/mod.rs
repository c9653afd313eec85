//! The merge engine that the methods share: subtrees grow bottom-up, and are placed top-down.

mod bounded;
mod embed;
mod forest;
mod graft;
mod merge;
pub(crate) mod narration;
mod pairing;
mod repeater;
mod story;
mod subtree;

pub(crate) use bounded::{Bound, Bounded, BoundedForest};
pub(crate) use embed::tidied;
pub(crate) use forest::{Branch, Forest, Id, Shape};
pub(crate) use graft::Graftable;
pub(crate) use merge::{MergePoint, lag_window, plan};
pub(crate) use pairing::{Member, Metric, Pairing, Rooted, by_distance};
pub(crate) use repeater::{Repeater, RepeaterId};
pub(crate) use subtree::{Rc, Subtree};
