//! One stage's wires and capacitors, stepped in time.

use super::super::grid::{Factors, Grid};
use crate::tech::current_source::{Norton, THETA};

/// The conductances and capacitances of a stage, in its grid's order.
#[derive(Debug, Clone, Default)]
pub(super) struct Values {
    pub links_ms: Vec<f64>,
    pub caps_ff: Vec<f64>,
}

/// Buffers that one stage after another reuses.
#[derive(Default)]
pub(super) struct Net {
    /// The voltages a step ago, now, and at the end of the step being tried.
    pub before: Vec<f64>,
    pub now: Vec<f64>,
    pub next: Vec<f64>,
    factors: Factors,
    /// The step and the drivers' admittances that `factors` holds.
    factored_ps: f64,
    factored_ms: Vec<f64>,
    currents: Vec<f64>,
    port_v: Vec<f64>,
}

/// A driver's place on the net, and what it does in this step.
#[derive(Clone, Copy)]
pub(super) struct Feed {
    pub node: usize,
    pub norton: Norton,
}

impl Net {
    pub fn rest_at(&mut self, count: usize, level_v: f64) {
        for volts in [&mut self.before, &mut self.now, &mut self.next] {
            volts.clear();
            volts.resize(count, level_v);
        }
        self.factored_ps = 0.0;
    }

    /// Begins a step. Further currents may then be added to `next`.
    pub fn begin(&mut self, values: &Values, step_ps: f64) {
        let per_ps = 1.0 / (THETA * step_ps);
        for ((next, now), cap_ff) in self.next.iter_mut().zip(&self.now).zip(&values.caps_ff) {
            *next = cap_ff * per_ps * now;
        }
    }

    /// Fills `next`. Returns the largest difference between a node and its predicted value.
    pub fn finish(
        &mut self,
        grid: &Grid,
        values: &Values,
        feeds: &[Feed],
        [last_ps, step_ps]: [f64; 2],
        settled_v: f64,
    ) -> f64 {
        let root = self.now.len() - 1;
        if feeds.iter().all(|feed| feed.node == root) {
            // The root is eliminated last, so its drivers can change without a new factoring.
            if self.factored_ps != step_ps {
                self.factor(grid, values, &[], step_ps);
            }
            let (mut current_ma, mut total_ms) =
                (grid.forward_substitute(&self.factors, &mut self.next), self.factors.root_ms());
            for feed in feeds {
                current_ma += feed.norton.current_ma;
                total_ms += feed.norton.admittance_ms;
            }
            grid.back_substitute(&self.factors, &mut self.next, current_ma / total_ms);
        } else {
            feeds.iter().for_each(|feed| self.next[feed.node] += feed.norton.current_ma);
            let reusable = grid.is_meshed() && self.factored_ps == step_ps;
            if !(reusable && self.relax(grid, feeds, step_ps / last_ps, settled_v)) {
                self.factor(grid, values, feeds, step_ps);
                grid.solve(&self.factors, &mut self.next);
            }
        }
        let (ratio, mut error_v) = (step_ps / last_ps, 0.0);
        for ((next, now), before) in self.next.iter_mut().zip(&self.now).zip(&self.before) {
            let change_v = (*next - now) * (1.0 / THETA);
            let off_v = (change_v - (now - before) * ratio).abs();
            error_v = if off_v > error_v { off_v } else { error_v };
            *next = now + change_v;
        }
        if self.next[root].is_finite() { error_v } else { f64::INFINITY }
    }

    pub fn accept(&mut self) {
        std::mem::swap(&mut self.before, &mut self.now);
        std::mem::swap(&mut self.now, &mut self.next);
    }

    fn factor(&mut self, grid: &Grid, values: &Values, feeds: &[Feed], step_ps: f64) {
        let per_ps = 1.0 / (THETA * step_ps);
        self.factors.ground_ms.clear();
        self.factors.ground_ms.extend(values.caps_ff.iter().map(|cap_ff| cap_ff * per_ps));
        self.factored_ms.clear();
        for feed in feeds {
            self.factors.ground_ms[feed.node] += feed.norton.admittance_ms;
            self.factored_ms.push(feed.norton.admittance_ms);
        }
        grid.factor(&values.links_ms, &mut self.factors);
        self.factored_ps = step_ps;
    }

    /// Solves with the drivers' old admittances, and makes up the difference by iteration,
    /// which on a mesh is much cheaper than factoring. Leaves `next` as it was if that fails.
    fn relax(&mut self, grid: &Grid, feeds: &[Feed], ratio: f64, settled_v: f64) -> bool {
        let predicted =
            |node: usize| self.now[node] + THETA * ratio * (self.now[node] - self.before[node]);
        self.port_v.clear();
        self.port_v.extend(feeds.iter().map(|feed| predicted(feed.node)));
        self.currents.clone_from(&self.next);
        for _ in 0..4 {
            for ((feed, factored_ms), port_v) in
                feeds.iter().zip(&self.factored_ms).zip(&self.port_v)
            {
                self.next[feed.node] -= (feed.norton.admittance_ms - factored_ms) * port_v;
            }
            grid.solve(&self.factors, &mut self.next);
            let mut moved_v: f64 = 0.0;
            for (feed, port_v) in feeds.iter().zip(&mut self.port_v) {
                moved_v = moved_v.max((self.next[feed.node] - *port_v).abs());
                *port_v = self.next[feed.node];
            }
            if moved_v < settled_v {
                return true;
            }
            self.next.clone_from(&self.currents);
        }
        false
    }
}
