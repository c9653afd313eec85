//! Routes along which cells can stand.

use crate::clock::buffering::sites::Sites;
use crate::geometry::{Point, Rect};
use crate::model::ClockProblem;

/// As shares of the longest wire between cells: a route this short needs no cell on the way,
/// and a longer one may run this deep into a blockage.
const SHORT: f64 = 0.3;
const SHALLOW: f64 = 0.04;
/// The most points at which a straight segment is checked for blockages.
const MAX_CHECKS: f64 = 400.0;
/// A detour is planned as if a cell could drive this share of a span, which keeps it shallow.
const DETOUR_SPAN: f64 = 3.0 * SHALLOW;

#[derive(Clone, Default)]
pub(super) struct Route(Vec<Point>);

impl Route {
    pub fn length_um(&self) -> f64 {
        self.0.windows(2).map(|segment| segment[0].distance(segment[1])).sum()
    }

    /// The point so far along, and the number of corners before it.
    fn locate(&self, mut along_um: f64) -> (Point, usize) {
        for (index, segment) in self.0.windows(2).enumerate() {
            let length_um = segment[0].distance(segment[1]);
            if along_um < length_um {
                return (
                    segment[0].towards(segment[1], (along_um / length_um).max(0.0)),
                    index + 1,
                );
            }
            along_um -= length_um;
        }
        (self.0[self.0.len() - 1], self.0.len())
    }

    pub fn point(&self, along_um: f64) -> Point {
        self.locate(along_um).0
    }

    /// The routes from each end to the point so far along.
    pub fn halves(&self, along_um: f64) -> [Self; 2] {
        let (middle, corners) = self.locate(along_um);
        let (before, after) = self.0.split_at(corners);
        [
            before.iter().copied().chain([middle]).collect(),
            after.iter().rev().copied().chain([middle]).collect(),
        ]
        .map(Self)
    }
}

pub(super) struct Router {
    pub sites: Sites,
    span_um: f64,
}

impl Router {
    pub fn new(problem: &ClockProblem, span_um: f64) -> Self {
        Self { sites: Sites::of(problem), span_um }
    }

    fn is_open(&self, from: Point, to: Point) -> bool {
        if self.sites.clear(Rect::spanning(from, to)) {
            return true;
        }
        let samples =
            (from.distance(to) / (2.0 * SHALLOW * self.span_um)).ceil().clamp(1.0, MAX_CHECKS);
        let mut points =
            (1..samples as u32).map(|sample| from.towards(to, f64::from(sample) / samples));
        points.all(|at| at.distance(self.sites.nearest(at)) <= SHALLOW * self.span_um)
    }

    /// A shortest route that passes as near `guide` as it can, or else one round the blockages.
    pub fn through(&self, from: Point, guide: Point, to: Point) -> Route {
        let corners = [
            Rect::spanning(from, to).nearest_to(guide),
            Point::new(from.x, to.y),
            Point::new(to.x, from.y),
        ];
        let short = from.distance(to) < SHORT * self.span_um;
        if let Some(&corner) =
            corners.iter().find(|&&at| short || self.is_open(from, at) && self.is_open(at, to))
        {
            return Route(vec![from, corner, to]);
        }
        let (steps, mut last) = (self.sites.route(from, to, DETOUR_SPAN * self.span_um), 0);
        let mut kept = vec![from];
        while last + 1 < steps.len() {
            let in_sight =
                (last + 2..steps.len()).take_while(|&next| self.is_open(steps[last], steps[next]));
            last = in_sight.last().unwrap_or(last + 1);
            kept.push(steps[last]);
        }
        Route(kept)
    }
}
