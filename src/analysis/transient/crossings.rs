//! Finds when nodes pass their thresholds.

use super::net::Net;

/// The place, after the times at 10, 50 and 90 %, of the time at which a sink switches.
pub(super) const SWITCH: usize = 3;

pub(super) type Crossings = [f64; 4];

struct Awaited {
    local: u32,
    node: u32,
    /// The crossing it waits for, and that crossing's level, negated on a falling edge.
    place: usize,
    level_v: f64,
}

#[derive(Default)]
pub(super) struct CrossingDetector {
    waiting: Vec<Awaited>,
    /// 1 on a rising edge and -1 on a falling one.
    sign: f64,
    levels_v: [f64; 2],
    /// The share of the swing, about its middle, over which slew is taken.
    span: f64,
}

impl CrossingDetector {
    pub fn restart(&mut self, levels_v: [f64; 2], span: f64) {
        self.waiting.clear();
        self.span = span;
        (self.sign, self.levels_v) = ((levels_v[1] - levels_v[0]).signum(), levels_v);
    }

    fn level_v(&self, share: f64) -> f64 {
        self.sign * (self.levels_v[0] + share * (self.levels_v[1] - self.levels_v[0]))
    }

    pub fn add(&mut self, local: u32, node: u32) {
        self.waiting.push(Awaited {
            local,
            node,
            place: 0,
            level_v: self.level_v(0.5 - self.span / 2.0),
        });
    }

    pub fn add_switch(&mut self, local: u32, node: u32, share: f64) {
        self.waiting.push(Awaited { local, node, place: SWITCH, level_v: self.level_v(share) });
    }

    /// Whether every node has passed 90 %.
    pub fn is_done(&self) -> bool {
        self.waiting.iter().all(|awaited| awaited.place == SWITCH)
    }

    /// Looks at the step that `net` has just tried, which starts at `now_ps`.
    pub fn look(
        &mut self,
        net: &Net,
        now_ps: f64,
        [last_ps, step_ps]: [f64; 2],
        found: &mut [Crossings],
    ) {
        let (sign, levels_v) =
            (self.sign, [-0.5, 0.0, 0.5].map(|side| self.level_v(0.5 + side * self.span)));
        let mut index = 0;
        while let Some(awaited) = self.waiting.get_mut(index) {
            let local = awaited.local as usize;
            if sign * net.next[local] < awaited.level_v || net.next[local].is_nan() {
                index += 1;
                continue;
            }
            // A parabola through the last three points, entered where the straight line crosses.
            let [before, now, next] =
                [&net.before, &net.now, &net.next].map(|volts| sign * volts[local]);
            let rise = next - now;
            let bend = (rise - (now - before) * step_ps / last_ps) * step_ps / (step_ps + last_ps);
            let share = ((awaited.level_v - now) / rise).clamp(0.0, 1.0);
            let share = share + bend * share * (1.0 - share) / (rise + bend * (2.0 * share - 1.0));
            let share = if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.0 };
            found[awaited.node as usize][awaited.place] = now_ps + share * step_ps;
            if awaited.place == 2 && self.span < 0.8 {
                let [early_ps, middle_ps, late_ps, _] = &mut found[awaited.node as usize];
                for time_ps in [early_ps, late_ps] {
                    *time_ps = *middle_ps + (*time_ps - *middle_ps) * 0.8 / self.span;
                }
            }
            awaited.place += 1;
            match levels_v.get(awaited.place) {
                Some(&level_v) => awaited.level_v = level_v,
                None => drop(self.waiting.swap_remove(index)),
            }
        }
    }
}
