//! Merging segments and the regions round them.

use super::{Point, Rect};

/// A rectangle tilted by 45°: a point, a merging segment, or all within some distance of one.
///
/// It is kept in u = x + y and v = x − y, where Manhattan distance is the larger of two gaps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TiltedRect {
    pub low: [f64; 2],
    pub high: [f64; 2],
}

/// Unlike `f64::max`, this is one instruction natively and in wasm. Neither side may be NaN.
#[inline]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a < b { b } else { a }
}

#[inline]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

fn upright([u, v]: [f64; 2]) -> Point {
    Point::new((u + v) / 2.0, (u - v) / 2.0)
}

impl TiltedRect {
    /// Infinitely far from everything, and nothing in a union.
    pub const EMPTY: Self = Self { low: [f64::INFINITY; 2], high: [f64::NEG_INFINITY; 2] };

    pub fn point(at: Point) -> Self {
        let corner = [at.x + at.y, at.x - at.y];
        Self { low: corner, high: corner }
    }

    #[inline]
    pub fn distance(&self, other: &Self) -> f64 {
        let gap = |k: usize| larger(self.low[k] - other.high[k], other.low[k] - self.high[k]);
        larger(larger(gap(0), gap(1)), 0.0)
    }

    #[inline]
    pub fn grown(&self, by: f64) -> Self {
        Self { low: self.low.map(|low| low - by), high: self.high.map(|high| high + by) }
    }

    /// The overlap of two regions that touch. Rounding may part them by a hair, which this closes.
    #[inline]
    pub fn meet(&self, other: &Self) -> Self {
        let low = [0, 1].map(|k| larger(self.low[k], other.low[k]));
        Self { low, high: [0, 1].map(|k| larger(low[k], smaller(self.high[k], other.high[k]))) }
    }

    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Self {
            low: [0, 1].map(|k| smaller(self.low[k], other.low[k])),
            high: [0, 1].map(|k| larger(self.high[k], other.high[k])),
        }
    }

    pub fn nearest_to(&self, at: Point) -> Point {
        let from = Self::point(at).low;
        let nearest = [0, 1].map(|k| smaller(larger(from[k], self.low[k]), self.high[k]));
        if nearest == from { at } else { upright(nearest) }
    }

    pub fn centre(&self) -> Point {
        upright([0, 1].map(|k| (self.low[k] + self.high[k]) / 2.0))
    }

    /// In order round the region. For a segment, the first and third are its ends.
    pub fn corners(&self) -> [Point; 4] {
        let (low, high) = (self.low, self.high);
        [low, [high[0], low[1]], high, [low[0], high[1]]].map(upright)
    }

    pub fn bounding_box(&self) -> Rect {
        Rect::around(self.corners())
    }
}
