//! A signal in time, in each lane.

use crate::base::lanes::{LANES, Lanes, lane, splat};

/// Times in ps, each with a value. Straight between points and level beyond the ends. A lane that
/// did not move in a step repeats its last point.
#[derive(Debug, Clone, Default)]
pub(super) struct Wave {
    pub points: Vec<(Lanes, Lanes)>,
}

/// Where each lane last read a [`Wave`], so that reading at a nearby time takes constant time.
pub(super) type Cursor = [usize; LANES];

impl Wave {
    /// The wave must not be empty.
    #[inline]
    pub fn at(&self, time_ps: Lanes, cursor: &mut Cursor) -> Lanes {
        let (points, last) = (&self.points[..], self.points.len() - 1);
        macro_rules! bracket {
            ($lane:literal) => {{
                let (wanted_ps, mut at) = (time_ps.as_array()[$lane], cursor[$lane]);
                while at < last && points[at + 1].0.as_array()[$lane] <= wanted_ps {
                    at += 1;
                }
                while at > 0 && points[at].0.as_array()[$lane] > wanted_ps {
                    at -= 1;
                }
                cursor[$lane] = at;
                let (from, to) = (&points[at], &points[last.min(at + 1)]);
                Lanes::from_array([
                    from.0.as_array()[$lane],
                    from.1.as_array()[$lane],
                    to.0.as_array()[$lane],
                    to.1.as_array()[$lane],
                ])
            }};
        }
        let [from_ps, from, to_ps, to] =
            Lanes::transpose([bracket!(0), bracket!(1), bracket!(2), bracket!(3)]);
        let between = time_ps.simd_gt(from_ps) & to_ps.simd_gt(from_ps);
        from + (between & ((to - from) * (time_ps - from_ps) / (to_ps - from_ps)))
    }

    pub fn end_ps(&self) -> Lanes {
        self.points.last().map_or(splat(f32::NEG_INFINITY), |point| point.0)
    }

    /// The last point before it has gone `share` of the way between `levels`.
    pub fn departure_ps(&self, [from, to]: [Lanes; 2], share: f32) -> Lanes {
        let (mut time_ps, mut moved) = (splat(0.0), splat(0.0));
        let scale = splat(1.0) / (to - from);
        for point in &self.points {
            moved |= ((point.1 - from) * scale).simd_gt(splat(share));
            if moved.all() {
                break;
            }
            time_ps = moved.select(time_ps, point.0);
        }
        moved & time_ps
    }

    /// Ends each lane where it comes to stay within `margin` of its last value.
    pub fn trim(&mut self, margin: f32) {
        let Some(&(_, last)) = self.points.last() else { return };
        let (mut end, mut found, mut length) = ((splat(0.0), splat(0.0)), splat(0.0), 0);
        for index in (0..self.points.len() - 1).rev() {
            let moving = (self.points[index].1 - last).abs().simd_gt(splat(margin)) & !found;
            if moving.any() {
                let after = self.points[index + 1];
                end = (moving.select(after.0, end.0), moving.select(after.1, end.1));
                (found, length) = (found | moving, length.max(index + 2));
            }
        }
        self.points.truncate(length);
        for point in &mut self.points {
            let beyond = point.0.simd_ge(end.0) | !found;
            *point = (beyond.select(end.0, point.0), beyond.select(end.1, point.1));
        }
    }

    /// One lane's points, `offset_ps` later.
    pub fn lane_points(&self, index: usize, offset_ps: f64) -> Vec<(f64, f64)> {
        let point =
            |&(ps, value): &(Lanes, Lanes)| (offset_ps + lane(ps, index), lane(value, index));
        let mut points: Vec<_> = self.points.iter().map(point).collect();
        points.dedup_by_key(|point| point.0);
        points
    }
}
