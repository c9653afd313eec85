//! A signal in time.

/// Times in ps, rising, each with a value. Straight between points and level beyond the ends.
#[derive(Debug, Clone, Default)]
pub(crate) struct Wave {
    pub points: Vec<(f64, f64)>,
}

impl Wave {
    /// `cursor` remembers the place, so that reading at nearby times takes constant time.
    #[inline]
    pub fn at(&self, time_ps: f64, cursor: &mut usize) -> f64 {
        let points = &self.points;
        while points.get(*cursor).is_some_and(|point| point.0 <= time_ps) {
            *cursor += 1;
        }
        while *cursor > 0 && points[*cursor - 1].0 > time_ps {
            *cursor -= 1;
        }
        match (cursor.checked_sub(1).map(|before| points[before]), points.get(*cursor)) {
            (Some((from_ps, from)), Some(&(to_ps, to))) => {
                from + (to - from) * (time_ps - from_ps) / (to_ps - from_ps)
            }
            (Some((_, value)), None) | (None, Some(&(_, value))) => value,
            (None, None) => 0.0,
        }
    }

    pub fn end_ps(&self) -> f64 {
        self.points.last().map_or(f64::NEG_INFINITY, |point| point.0)
    }

    /// The last point before it has gone `share` of the way between `levels`.
    pub fn departure_ps(&self, [from, to]: [f64; 2], share: f64) -> f64 {
        let moved = self.points.iter().position(|point| (point.1 - from) / (to - from) > share);
        self.points.get(moved.unwrap_or(0).saturating_sub(1)).map_or(0.0, |point| point.0)
    }

    /// Drops the points at the end that stay within `margin` of the last.
    pub fn trim(&mut self, margin: f64) {
        let Some(&(_, last)) = self.points.last() else { return };
        let moving = self.points.iter().rposition(|point| (point.1 - last).abs() > margin);
        self.points.truncate(moving.map_or(0, |index| index + 2));
    }
}
