//! Placed designs in DEF, with their LEF and Liberty files when the job has them.

mod cells;
mod design;
mod existing;
mod files;
pub(super) mod lef;
mod parse;
#[cfg(test)]
mod tests;
mod tokens;
pub(crate) mod trace;

pub(crate) use design::read;
pub(crate) use existing::existing_tree;
pub(crate) use files::{DefParams, PlacedFiles};
pub(crate) use parse::{Def, recognises};
