//! How each wire is drawn: an L between its ends, with a meander that holds its extra length.

use crate::analysis::ClockResult;
use crate::geometry::{Point, Rect};

/// One rectilinear path for each wire, exactly as long as the wire.
pub(crate) struct Routes {
    pub points: Vec<Point>,
    /// Wire `i` has the points from `starts[i]` up to `starts[i + 1]`.
    pub starts: Vec<u32>,
}

impl Routes {
    pub fn of(result: &ClockResult) -> Self {
        let network = &result.network;
        let places: Vec<Point> = network.nodes.iter().map(|n| Point::new(n.x_um, n.y_um)).collect();
        let bounds = Rect::around(places.iter().copied());
        let pitch_um =
            bounds.width().max(bounds.height()) / f64::from(result.metrics.sinks.max(1)).sqrt();
        let mut routes = Self { points: Vec::new(), starts: vec![0] };
        // The sides of each node that a wire leaves by already: two wires on one track hide each other.
        let mut taken = vec![0u8; places.len()];
        for wire in &network.wires {
            let (from, to) = (wire.from as usize, wire.to as usize);
            let (a, b) = (places[from], places[to]);
            let sides = |elbow| (side(a, elbow, b), side(b, elbow, a));
            let clashes = |elbow| {
                let (out, into) = sides(elbow);
                (taken[from] & out).count_ones() + (taken[to] & into).count_ones()
            };
            let (across, up) = (Point::new(b.x, a.y), Point::new(a.x, b.y));
            let elbow = if clashes(across) <= clashes(up) { across } else { up };
            taken[from] |= sides(elbow).0;
            taken[to] |= sides(elbow).1;
            routes.add([a, elbow, b], wire.length_um, pitch_um);
        }
        routes
    }

    pub fn paths(&self) -> impl Iterator<Item = &[Point]> {
        self.starts.windows(2).map(|ends| &self.points[ends[0] as usize..ends[1] as usize])
    }

    fn add(&mut self, [a, elbow, b]: [Point; 3], length_um: f64, pitch_um: f64) {
        let extra_um = length_um - a.distance(b);
        let snaked = extra_um > 1e-6 * length_um;
        let first_is_longer = a.distance(elbow) >= elbow.distance(b);
        self.points.push(a);
        if snaked && first_is_longer {
            self.meander(a, elbow, extra_um, pitch_um);
        }
        self.points.push(elbow);
        if snaked && !first_is_longer {
            self.meander(elbow, b, extra_um, pitch_um);
        }
        self.points.push(b);
        self.starts.push(self.points.len() as u32);
    }

    /// Adds the points between the ends of a straight leg that lengthen it by `extra_um`.
    fn meander(&mut self, from: Point, to: Point, extra_um: f64, pitch_um: f64) {
        const MAX_TURNS: f64 = 24.0;
        let leg_um = from.distance(to);
        let along = if leg_um > 0.0 {
            ((to.x - from.x) / leg_um, (to.y - from.y) / leg_um)
        } else {
            (1.0, 0.0)
        };
        let at = |forward: f64, aside: f64| {
            Point::new(
                from.x + along.0 * forward - along.1 * aside,
                from.y + along.1 * forward + along.0 * aside,
            )
        };
        let turns = (extra_um / (0.3 * pitch_um)).ceil().clamp(1.0, MAX_TURNS);
        let wanted_um = (turns * 0.06 * pitch_um).clamp(extra_um / 50.0, extra_um / 4.0);
        // Where the leg is too short to hold the turns, they run past its end and come back.
        let overshoots = wanted_um > 2.0 * leg_um;
        let span_um = if overshoots { wanted_um } else { wanted_um.min(0.8 * leg_um) };
        let start_um = ((leg_um - span_um) / 2.0).max(0.0);
        let back_um = (span_um - leg_um).max(0.0);
        let swing_um = (extra_um - 2.0 * back_um) / (2.0 * turns);
        self.points.push(at(start_um, 0.0));
        for turn in 0..turns as u32 {
            let aside = if turn % 2 == 0 { swing_um } else { -swing_um };
            let forward = |turn: u32| start_um + span_um * (f64::from(turn) / turns);
            self.points.extend([at(forward(turn), aside), at(forward(turn + 1), aside)]);
        }
        self.points.push(at(start_um + span_um, 0.0));
    }
}

/// A bit for the side by which the path `from`, `elbow`, `end` leaves `from`.
fn side(from: Point, elbow: Point, end: Point) -> u8 {
    let next = if elbow == from { end } else { elbow };
    let ways = [next.x > from.x, next.x < from.x, next.y > from.y, next.y < from.y];
    ways.iter().fold(0, |bits, &way| bits << 1 | u8::from(way))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_route_is_rectilinear_and_as_long_as_its_wire(
            x in -3..=3, y in -3..=3, extra_um in 0.0..500.0, pitch_um in 0.0..50.0,
        ) {
            let (a, b) = (Point::new(1.0, 2.0), Point::new(1.0 + f64::from(x), 2.0 + f64::from(y)));
            let length_um = a.distance(b) + extra_um;
            let mut routes = Routes { points: Vec::new(), starts: vec![0] };
            routes.add([a, Point::new(b.x, a.y), b], length_um, pitch_um);
            let legs = || routes.points.windows(2);
            prop_assert!(legs().all(|leg| leg[0].x == leg[1].x || leg[0].y == leg[1].y));
            let drawn_um: f64 = legs().map(|leg| leg[0].distance(leg[1])).sum();
            prop_assert!((drawn_um - length_um).abs() <= 1e-5 * length_um);
        }
    }
}
