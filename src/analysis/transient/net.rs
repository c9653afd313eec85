//! One stage's wires and capacitors, stepped in time.

use super::super::grid::{Factors, Grid};
use crate::base::lanes::{Lanes, Mask, splat};
use crate::tech::current_source::{Norton, THETA};

/// Iterations on a mesh before it is factored again instead.
const MAX_RELAXATIONS: usize = 4;

/// The conductances and capacitances of a stage, in its grid's order.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Values {
    pub links_ms: Vec<Lanes>,
    pub caps_ff: Vec<Lanes>,
}

/// Buffers that one stage after another reuses.
#[derive(Default)]
pub(super) struct Net {
    /// The voltages a step ago, now, and at the end of the step being tried.
    pub before: Vec<Lanes>,
    pub now: Vec<Lanes>,
    pub next: Vec<Lanes>,
    factors: Factors<Lanes>,
    /// The step and the drivers' admittances that `factors` holds.
    factored_ps: Lanes,
    factored_ms: Vec<Lanes>,
    currents: Vec<Lanes>,
    port_v: Vec<Lanes>,
}

/// A driver's place on the net, and what it does in this step.
#[derive(Clone, Copy)]
pub(super) struct Feed {
    pub node: usize,
    pub norton: Norton,
}

impl Net {
    pub fn rest_at(&mut self, count: usize, level_v: Lanes) {
        for volts in [&mut self.before, &mut self.now, &mut self.next] {
            volts.clear();
            volts.resize(count, level_v);
        }
        self.factored_ps = splat(0.0);
    }

    /// Begins a step. Further currents may then be added to `next`.
    pub fn begin(&mut self, values: &Values, step_ps: Lanes) {
        let per_ps = splat(1.0 / THETA) / step_ps;
        for ((next, &now), &cap_ff) in self.next.iter_mut().zip(&self.now).zip(&values.caps_ff) {
            *next = cap_ff * per_ps * now;
        }
    }

    /// Fills `next`. Returns the largest difference between a node and its predicted value.
    pub fn finish(
        &mut self,
        grid: &Grid,
        values: &Values,
        feeds: &[Feed],
        [last_ps, step_ps]: [Lanes; 2],
        settled_v: Lanes,
    ) -> Lanes {
        let (root, ratio) = (self.now.len() - 1, step_ps / last_ps);
        let same_step = self.factored_ps.simd_eq(step_ps).all();
        if feeds.iter().all(|feed| feed.node == root) {
            // The root is eliminated last, so its drivers can change without a new factoring.
            if !same_step {
                self.factor(grid, values, &[], step_ps);
            }
            let mut current_ma = grid.forward_substitute(&self.factors, &mut self.next);
            let mut total_ms = self.factors.root_ms();
            for feed in feeds {
                current_ma += feed.norton.current_ma;
                total_ms += feed.norton.admittance_ms;
            }
            grid.back_substitute(&self.factors, &mut self.next, current_ma / total_ms);
        } else {
            feeds.iter().for_each(|feed| self.next[feed.node] += feed.norton.current_ma);
            if !(grid.is_meshed() && same_step && self.relax(grid, feeds, ratio, settled_v)) {
                self.factor(grid, values, feeds, step_ps);
                grid.solve(&self.factors, &mut self.next);
            }
        }
        let mut error_v = splat(0.0);
        for ((next, &now), &before) in self.next.iter_mut().zip(&self.now).zip(&self.before) {
            let change_v = (*next - now) * (1.0 / THETA);
            error_v = error_v.fast_max((change_v - (now - before) * ratio).abs());
            *next = now + change_v;
        }
        error_v
    }

    pub fn accept(&mut self, lanes: Mask) {
        if lanes.all() {
            std::mem::swap(&mut self.before, &mut self.now);
            return std::mem::swap(&mut self.now, &mut self.next);
        }
        for ((before, now), &next) in self.before.iter_mut().zip(&mut self.now).zip(&self.next) {
            (*before, *now) = (lanes.select(*now, *before), lanes.select(next, *now));
        }
    }

    fn factor(&mut self, grid: &Grid, values: &Values, feeds: &[Feed], step_ps: Lanes) {
        let per_ps = splat(1.0 / THETA) / step_ps;
        self.factors.ground_ms.resize(values.caps_ff.len(), splat(0.0));
        for (ground_ms, &cap_ff) in self.factors.ground_ms.iter_mut().zip(&values.caps_ff) {
            *ground_ms = cap_ff * per_ps;
        }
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
    fn relax(&mut self, grid: &Grid, feeds: &[Feed], ratio: Lanes, settled_v: Lanes) -> bool {
        let predicted =
            |node: usize| self.now[node] + ratio * THETA * (self.now[node] - self.before[node]);
        self.port_v.clear();
        self.port_v.extend(feeds.iter().map(|feed| predicted(feed.node)));
        self.currents.clone_from(&self.next);
        for _ in 0..MAX_RELAXATIONS {
            for ((feed, &factored_ms), &port_v) in
                feeds.iter().zip(&self.factored_ms).zip(&self.port_v)
            {
                self.next[feed.node] -= (feed.norton.admittance_ms - factored_ms) * port_v;
            }
            grid.solve(&self.factors, &mut self.next);
            let mut moving = splat(0.0);
            for (feed, port_v) in feeds.iter().zip(&mut self.port_v) {
                moving |= (self.next[feed.node] - *port_v).abs().simd_ge(settled_v);
                *port_v = self.next[feed.node];
            }
            if moving.none() {
                return true;
            }
            self.next.clone_from(&self.currents);
        }
        false
    }
}
