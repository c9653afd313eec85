//! Merging regions: convex polygons whose sides run upright or at 45°.

use std::array::from_fn;

use super::{Point, TiltedRect, larger, smaller};

/// The greatest x, y, −x and −y in a region, and its greatest x + y, y − x, −x − y and x − y.
///
/// Diagonal `k` lies between axes `k` and `k + 1`. Every bound touches the region.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Octagon {
    axes: [f64; 4],
    diagonals: [f64; 4],
}

impl Octagon {
    pub fn point(Point { x, y }: Point) -> Self {
        Self { axes: [x, y, -x, -y], diagonals: [x + y, y - x, -x - y, x - y] }
    }

    #[inline]
    pub fn distance(&self, other: &Self) -> f64 {
        let overlaps: [f64; 4] = from_fn(|k| {
            let opposite = (k + 2) % 4;
            smaller(
                self.axes[k] + other.axes[opposite],
                self.diagonals[k] + other.diagonals[opposite],
            )
        });
        larger(-smaller(smaller(overlaps[0], overlaps[1]), smaller(overlaps[2], overlaps[3])), 0.0)
    }

    /// The part within `radius` of `other`, which must not be empty.
    #[inline]
    pub fn near(&self, other: &Self, radius: f64) -> Self {
        self.clipped(other, radius).tightened()
    }

    /// Of the points on shortest paths from `a` to `b`, those within each radius of each.
    /// Every point of either must be as near to the other as any.
    #[inline]
    pub fn between(a: &Self, b: &Self, radii: [f64; 2]) -> Self {
        let axes = from_fn(|k| larger(a.axes[k], b.axes[k]));
        Self { axes, diagonals: [f64::INFINITY; 4] }.clipped(a, radii[0]).near(b, radii[1])
    }

    #[inline]
    fn clipped(&self, other: &Self, radius: f64) -> Self {
        Self {
            axes: from_fn(|k| smaller(self.axes[k], other.axes[k] + radius)),
            diagonals: from_fn(|k| smaller(self.diagonals[k], other.diagonals[k] + radius)),
        }
    }

    /// Pulls each bound in to where two others cross.
    #[inline]
    fn tightened(&self) -> Self {
        let axis = |k: usize| self.axes[k % 4];
        let diagonal = |k: usize| self.diagonals[k % 4];
        Self {
            axes: from_fn(|k| {
                let beside = smaller(diagonal(k) + axis(k + 3), diagonal(k + 3) + axis(k + 1));
                smaller(smaller(axis(k), beside), 0.5 * (diagonal(k) + diagonal(k + 3)))
            }),
            diagonals: from_fn(|k| {
                let beside =
                    smaller(2.0 * axis(k) + diagonal(k + 1), 2.0 * axis(k + 1) + diagonal(k + 3));
                smaller(smaller(diagonal(k), beside), axis(k) + axis(k + 1))
            }),
        }
    }

    /// Anticlockwise; some may coincide.
    pub fn corners(&self) -> [Point; 8] {
        let ([east, north, west, south], [ne, nw, sw, se]) = (self.axes, self.diagonals);
        [
            (east, east - se),
            (east, ne - east),
            (ne - north, north),
            (north - nw, north),
            (-west, nw - west),
            (-west, west - sw),
            (south - sw, -south),
            (se - south, -south),
        ]
        .map(|(x, y)| Point::new(x, y))
    }

    /// A point inside it.
    pub fn centre(&self) -> Point {
        let corners = self.corners();
        corners[0].towards(corners[2], 0.5).towards(corners[4].towards(corners[6], 0.5), 0.5)
    }

    pub fn tilted_bounds(&self) -> TiltedRect {
        let [ne, nw, sw, se] = self.diagonals;
        TiltedRect { low: [-sw, -nw], high: [ne, se] }
    }
}
