//! The merge engine that the methods share: subtrees grow bottom-up, and are placed top-down.

mod embed;
mod forest;
mod merge;
mod pairing;
mod subtree;

pub(crate) use forest::{Forest, Id, Shape};
pub(crate) use merge::{Meeting, plan};
pub(crate) use pairing::Pairing;
pub(crate) use subtree::{Rc, Subtree};
