//! How exact a tree file must be, and how messages write its numbers.

use crate::geometry::Point;

/// Places and lengths may be off by this much, so that a program may round what it writes.
pub(super) const ROUNDING_UM: f64 = 0.01;

pub(super) fn place(at: Point) -> String {
    format!("({}, {})", rounded(at.x), rounded(at.y))
}

pub(super) fn rounded(um: f64) -> f64 {
    (um * 1e3).round() / 1e3
}
