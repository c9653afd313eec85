//! Charts and pictures for any back end: canvas or SVG.

pub(crate) mod chart;
pub(crate) mod draw;
pub(crate) mod logic;
pub(crate) mod outline;
pub(crate) mod route;
pub(crate) mod sweep;
mod text;
mod tree;

pub(crate) use tree::{Edges, clock_svg};
