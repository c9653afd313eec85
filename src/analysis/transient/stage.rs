//! Takes one stage through one edge in each lane. Each lane has its own time step, which follows
//! its waveforms. Times count from the stage's own start.

use super::super::grid::Grid;
use super::crossings::{CrossingDetector, Crossings};
use super::driver::Driver;
use super::net::{Feed, Net, Values};
use super::wave::{Cursor, Wave};
use crate::base::lanes::{Lanes, Mask, splat};
use crate::tech::current_source::{REJECTED, step_ratio};

/// Enough for any stage that switches at all.
const MAX_STEPS: usize = 5000;
/// A stage is left once it is within this share of its swing from its end.
const SETTLED: f32 = 0.025;
/// A cell's inner nodes matter only through its output, so they may be followed less closely.
const INNER_WEIGHT: f32 = 0.4;
/// A stage that has not switched this many of its slowest edges after its input never will.
const PATIENCE: f32 = 50.0;
/// The first step as a share of the fastest edge, and the most that an input may move in a step
/// as a share of its swing. Both are times the root of the tolerance.
const FIRST_STEP: f32 = 0.6;
const MAX_INPUT_MOVE: f32 = 1.5;
const MIN_STEP_PS: f32 = 1e-6;

/// A cell that the stage drives.
pub(super) struct Load<'a> {
    node: usize,
    kick: &'a Wave,
    cursor: Cursor,
    taken_fc: Lanes,
    next_fc: Lanes,
}

impl<'a> Load<'a> {
    pub fn new(node: usize, kick: &'a Wave) -> Self {
        Self { node, kick, cursor: Cursor::default(), taken_fc: splat(0.0), next_fc: splat(0.0) }
    }
}

pub(super) struct Edge<'a, 'b> {
    pub grid: &'a Grid,
    pub values: &'a Values,
    pub drivers: &'b mut [Driver<'a>],
    pub feeds: &'b mut [Feed],
    pub loads: Vec<Load<'a>>,
    /// The nodes whose waveforms are kept.
    pub records: &'b mut [(usize, Wave)],
    pub net: &'b mut Net,
    pub detector: &'b mut CrossingDetector,
    pub levels_v: [Lanes; 2],
    /// The time that the loads' kicks are counted from.
    pub origin_ps: Lanes,
    /// About how long its fastest and its slowest edge take.
    pub expected_ps: [f32; 2],
    /// For a stage that never settles: how long it has until the next edge.
    pub lasts_ps: Option<Lanes>,
    /// It runs until then even if it has settled.
    pub until_ps: Lanes,
    /// The share of the swing by which a node may differ from its predicted value in one step.
    pub tolerance: f32,
    /// Whether anything needs the tail of the edge, after the last crossing.
    pub needs_tail: bool,
}

impl Edge<'_, '_> {
    /// Runs the `active` lanes, and returns when each stopped. The detector says which switched.
    pub fn run(mut self, mut active: Mask, found: &mut [Crossings]) -> Lanes {
        let (mut now_ps, swing_v) = (splat(0.0), (self.levels_v[1] - self.levels_v[0]).abs());
        let quiet_ps = self.drivers.iter().map(Driver::quiet_ps).fold(now_ps, Lanes::max);
        let kicked_ps = self.loads.iter().map(|load| load.kick.end_ps()).fold(now_ps, Lanes::max);
        let kicked_ps = (kicked_ps + self.origin_ps).max(self.until_ps);
        let mut give_up_ps = self.lasts_ps.unwrap_or(quiet_ps + PATIENCE * self.expected_ps[1]);
        // Factoring a mesh is slow, so its step changes only when it must.
        let kept = if self.grid.is_meshed() { [0.7, 1.9] } else { [0.9, 1.25] };
        let mut steps_ps = [splat(self.expected_ps[0] * self.tolerance.sqrt() * FIRST_STEP); 2];
        let per_v = splat(1.0 / self.tolerance) / swing_v;
        self.net.rest_at(self.values.caps_ff.len(), self.levels_v[0]);
        self.record(now_ps);
        for _ in 0..MAX_STEPS {
            if active.none() {
                break;
            }
            // A hair beyond the stop, so that rounding never leaves a lane just short of it.
            let stop_ps = now_ps.simd_lt(self.until_ps).select(self.until_ps, give_up_ps);
            let step_ps = steps_ps[1].fast_min(stop_ps * 1.0001 + MIN_STEP_PS - now_ps);
            steps_ps[1] = self.within_inputs(now_ps, active.select(step_ps, steps_ps[1]), active);
            let error = self.attempt(now_ps, steps_ps, swing_v) * per_v;
            let accepted = active & error.simd_lt(splat(REJECTED));
            if accepted.any() {
                self.detector.look(self.net, now_ps, steps_ps, accepted, found);
                now_ps += accepted & steps_ps[1];
                steps_ps[0] = accepted.select(steps_ps[1], steps_ps[0]);
                self.accept(accepted, now_ps, steps_ps[1]);
                let switched = accepted & !self.detector.unfinished;
                if self.lasts_ps.is_none() && switched.any() {
                    // A cell that fights its input may never bring the net right to the rail.
                    let latest_ps = give_up_ps.fast_min(self.until_ps.fast_max(now_ps * 3.0));
                    give_up_ps = switched.select(latest_ps, give_up_ps);
                    active &= !self.settled(switched, now_ps.simd_ge(kicked_ps), swing_v);
                }
                active &= now_ps.simd_lt(give_up_ps);
            }
            let ratio = step_ratio(error);
            let changes = ratio.simd_lt(splat(kept[0])) | ratio.simd_ge(splat(kept[1]));
            steps_ps[1] = (active & changes).select(steps_ps[1] * ratio, steps_ps[1]);
        }
        self.detector.finish(found);
        if self.lasts_ps.is_none() {
            self.finish_records(now_ps, steps_ps[0]);
        }
        now_ps
    }

    /// Those of the `switched` lanes that have nothing more to show.
    fn settled(&self, switched: Mask, past_kicks: Mask, swing_v: Lanes) -> Mask {
        if !self.needs_tail {
            return switched;
        }
        let off_v = |off_v: Lanes, &v: &Lanes| off_v.fast_max((v - self.levels_v[1]).abs());
        switched
            & past_kicks
            & self.net.now.iter().fold(splat(0.0), off_v).simd_lt(swing_v * SETTLED)
    }

    /// Shortens a step that would stride over an input's edge.
    fn within_inputs(&mut self, now_ps: Lanes, mut step_ps: Lanes, active: Mask) -> Lanes {
        let max_move = splat(MAX_INPUT_MOVE * self.tolerance.sqrt());
        loop {
            let mut moved = splat(0.0);
            for driver in self.drivers.iter_mut() {
                moved = moved.fast_max(driver.input_move(now_ps + step_ps));
            }
            let too_long = active & moved.simd_gt(max_move) & step_ps.simd_ge(splat(MIN_STEP_PS));
            if too_long.none() {
                return step_ps;
            }
            let ratio = (max_move * 0.85 / moved).fast_max(splat(0.3));
            step_ps = too_long.select(step_ps * ratio, step_ps);
        }
    }

    /// Tries a step, and returns its error in volts: infinite where the solution broke down.
    fn attempt(&mut self, now_ps: Lanes, steps_ps: [Lanes; 2], swing_v: Lanes) -> Lanes {
        let step_ps = steps_ps[1];
        for (driver, feed) in self.drivers.iter_mut().zip(self.feeds.iter_mut()) {
            feed.norton = driver.prepare(now_ps, step_ps);
        }
        self.net.begin(self.values, step_ps);
        let (kick_ps, per_ps) = (now_ps + step_ps - self.origin_ps, splat(1.0) / step_ps);
        for load in &mut self.loads {
            load.next_fc = load.kick.at(kick_ps, &mut load.cursor);
            self.net.next[load.node] -= (load.next_fc - load.taken_fc) * per_ps;
        }
        let settled_v = swing_v * (0.1 * self.tolerance);
        let mut error_v = self.net.finish(self.grid, self.values, self.feeds, steps_ps, settled_v);
        for (driver, feed) in self.drivers.iter_mut().zip(self.feeds.iter()) {
            error_v = error_v.fast_max(driver.solve(self.net.next[feed.node]) * INNER_WEIGHT);
        }
        self.net.next[self.net.next.len() - 1].is_finite().select(error_v, splat(f32::INFINITY))
    }

    fn accept(&mut self, lanes: Mask, end_ps: Lanes, step_ps: Lanes) {
        for (driver, feed) in self.drivers.iter_mut().zip(self.feeds.iter()) {
            let output_v = [self.net.now[feed.node], self.net.next[feed.node]];
            driver.accept(lanes, [end_ps, step_ps], feed.norton, output_v);
        }
        for load in &mut self.loads {
            load.taken_fc = lanes.select(load.next_fc, load.taken_fc);
        }
        self.net.accept(lanes);
        self.record(end_ps);
    }

    fn record(&mut self, now_ps: Lanes) {
        for (node, wave) in self.records.iter_mut() {
            wave.points.push((now_ps, self.net.now[*node]));
        }
    }

    /// Ends each waveform with a line that has the area of its exponential tail.
    fn finish_records(&mut self, now_ps: Lanes, last_ps: Lanes) {
        let [start_v, end_v] = self.levels_v;
        for (node, wave) in self.records.iter_mut() {
            let (before_v, now_v) = (self.net.before[*node], self.net.now[*node]);
            let tail_ps = last_ps * 2.0 * (end_v - now_v) / (now_v - before_v);
            let tail_ps = tail_ps.simd_gt(splat(0.0)).select(tail_ps.fast_min(now_ps), now_ps);
            let near = (end_v - now_v).abs().simd_lt((end_v - start_v).abs() * (2.0 * SETTLED));
            wave.points.push((now_ps + (near & tail_ps), near.select(end_v, now_v)));
        }
    }
}
