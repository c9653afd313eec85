//! Takes one stage through one edge, with a time step that follows the waveforms.

use super::super::grid::Grid;
use super::crossings::{CrossingDetector, Crossings};
use super::driver::Driver;
use super::net::{Feed, Net, Values};
use super::wave::Wave;
use crate::tech::current_source::{REJECTED, step_ratio};

/// Enough for any stage that switches at all.
const MAX_STEPS: usize = 5000;
/// A stage is left once it is within this share of its swing from its end.
const SETTLED: f64 = 0.025;
/// A cell's inner nodes matter only through its output, so they may be followed less closely.
const INNER_WEIGHT: f64 = 0.4;

/// A cell that the stage drives.
pub(super) struct Load<'a> {
    pub node: usize,
    pub kick: &'a Wave,
    pub cursor: usize,
    pub taken_fc: f64,
    pub next_fc: f64,
}

pub(super) struct Edge<'a, 'b> {
    pub grid: &'a Grid,
    pub values: &'a Values,
    pub drivers: Vec<Driver<'a>>,
    pub feeds: Vec<Feed>,
    pub loads: Vec<Load<'a>>,
    /// The nodes whose waveforms are kept.
    pub records: Vec<(usize, Wave)>,
    pub net: &'b mut Net,
    pub detector: &'b mut CrossingDetector,
    pub levels_v: [f64; 2],
    /// The time that the loads' kicks are counted from.
    pub origin_ps: f64,
    pub start_ps: f64,
    /// About how long its fastest and its slowest edge take.
    pub expected_ps: [f64; 2],
    /// For a stage that never settles: how long it has until the next edge.
    pub lasts_ps: Option<f64>,
    /// It runs until then even if it has settled.
    pub until_ps: f64,
    /// The share of the swing by which a node may differ from its predicted value in one step.
    pub tolerance: f64,
    pub keep_kicks: bool,
}

impl<'a> Edge<'a, '_> {
    /// Returns the time at which it stopped, the drivers and the records. `detector` says whether it switched.
    pub fn run(mut self, found: &mut [Crossings]) -> (f64, Vec<Driver<'a>>, Vec<(usize, Wave)>) {
        let (mut now_ps, swing_v) = (self.start_ps, (self.levels_v[1] - self.levels_v[0]).abs());
        let quiet_ps = self.drivers.iter().map(Driver::quiet_ps).fold(now_ps, f64::max);
        let kicked_ps =
            self.loads.iter().map(|load| load.kick.end_ps()).fold(0.0, f64::max) + self.origin_ps;
        let kicked_ps = kicked_ps.max(self.until_ps);
        let mut give_up_ps = self
            .lasts_ps
            .map_or(quiet_ps + 50.0 * self.expected_ps[1], |lasts_ps| now_ps + lasts_ps);
        // Factoring a mesh is slow, so its step changes only when it must.
        let kept = if self.grid.is_meshed() { 0.7..1.9 } else { 0.9..1.25 };
        let mut steps_ps = [self.expected_ps[0] * self.tolerance.sqrt() * 0.6; 2];
        self.net.rest_at(self.values.caps_ff.len(), self.levels_v[0]);
        self.record(now_ps);
        for _ in 0..MAX_STEPS {
            let next_stop_ps = if now_ps < self.until_ps { self.until_ps } else { give_up_ps };
            steps_ps[1] = self.within_inputs(now_ps, steps_ps[1].min(next_stop_ps - now_ps + 1e-6));
            let error = self.attempt(now_ps, steps_ps, swing_v) / (self.tolerance * swing_v);
            if error < REJECTED {
                self.detector.look(self.net, now_ps, steps_ps, found);
                self.accept(now_ps, steps_ps[1]);
                (now_ps, steps_ps[0]) = (now_ps + steps_ps[1], steps_ps[1]);
                self.record(now_ps);
                if self.lasts_ps.is_none() && self.detector.is_done() {
                    // A cell that fights its input may never bring the net right to the rail.
                    give_up_ps =
                        give_up_ps.min(self.until_ps.max(now_ps + 2.0 * (now_ps - self.start_ps)));
                    let settled = |v: &f64| (v - self.levels_v[1]).abs() < SETTLED * swing_v;
                    if now_ps >= kicked_ps && self.net.now.iter().all(settled) {
                        break;
                    }
                }
                if now_ps >= give_up_ps {
                    break;
                }
            }
            let ratio = if error.is_nan() { 0.2 } else { step_ratio(error) };
            steps_ps[1] *= if kept.contains(&ratio) { 1.0 } else { ratio };
        }
        if self.lasts_ps.is_none() {
            self.finish_records(now_ps, steps_ps[0]);
        }
        (now_ps, self.drivers, self.records)
    }

    /// Shortens a step that would stride over an input's edge.
    fn within_inputs(&mut self, now_ps: f64, mut step_ps: f64) -> f64 {
        let most = 1.5 * self.tolerance.sqrt();
        loop {
            let moves = self.drivers.iter_mut().map(|driver| driver.input_move(now_ps + step_ps));
            let moved = moves.fold(0.0, f64::max);
            if moved <= most || step_ps < 1e-6 {
                return step_ps;
            }
            step_ps *= (0.85 * most / moved).max(0.3);
        }
    }

    /// Tries a step, and returns its error in volts.
    fn attempt(&mut self, now_ps: f64, steps_ps: [f64; 2], swing_v: f64) -> f64 {
        let step_ps = steps_ps[1];
        for (driver, feed) in self.drivers.iter_mut().zip(&mut self.feeds) {
            feed.norton = driver.prepare(now_ps, step_ps);
        }
        self.net.begin(self.values, step_ps);
        for load in &mut self.loads {
            load.next_fc = load.kick.at(now_ps + step_ps - self.origin_ps, &mut load.cursor);
            self.net.next[load.node] -= (load.next_fc - load.taken_fc) / step_ps;
        }
        let settled_v = 0.1 * self.tolerance * swing_v;
        let mut error_v = self.net.finish(self.grid, self.values, &self.feeds, steps_ps, settled_v);
        for (driver, feed) in self.drivers.iter_mut().zip(&self.feeds) {
            let inner_v = INNER_WEIGHT * driver.solve(self.net.next[feed.node]);
            error_v = if inner_v <= error_v { error_v } else { inner_v };
        }
        error_v
    }

    fn accept(&mut self, now_ps: f64, step_ps: f64) {
        for (driver, feed) in self.drivers.iter_mut().zip(&self.feeds) {
            let output_v = [self.net.now[feed.node], self.net.next[feed.node]];
            driver.accept(now_ps, step_ps, feed.norton, output_v, self.keep_kicks);
        }
        self.loads.iter_mut().for_each(|load| load.taken_fc = load.next_fc);
        self.net.accept();
    }

    fn record(&mut self, now_ps: f64) {
        for (node, wave) in &mut self.records {
            wave.points.push((now_ps, self.net.now[*node]));
        }
    }

    /// Ends each waveform with a line that has the area of its exponential tail.
    fn finish_records(&mut self, now_ps: f64, last_ps: f64) {
        let end_v = self.levels_v[1];
        for (node, wave) in &mut self.records {
            let (before_v, now_v) = (self.net.before[*node], self.net.now[*node]);
            let tail_ps = 2.0 * last_ps * (end_v - now_v) / (now_v - before_v);
            let longest_ps = now_ps - self.start_ps;
            let tail_ps = if tail_ps > 0.0 { tail_ps.min(longest_ps) } else { longest_ps };
            if (end_v - now_v).abs() < 2.0 * SETTLED * (end_v - self.levels_v[0]).abs() {
                wave.points.push((now_ps + tail_ps, end_v));
            }
        }
    }
}
