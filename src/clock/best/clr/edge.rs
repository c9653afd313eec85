//! One edge of the topology with its cells, and what it costs.

use super::model::{Model, Size};
use crate::model::design::Sink;

/// The scale, as a share of the slew target, below which two sinks' spreads count as equally bad.
const SOFTNESS: f64 = 0.008;
/// The fewest cells tried on an edge is its length in spans, up to this many.
const MAX_FEWEST_CELLS: f64 = 500.0;
/// The most cells tried on an edge: so many for each span, a few more, and never above the last.
const CELLS_PER_SPAN: f64 = 4.5;
const EXTRA_CELLS: f64 = 2.5;
const MAX_CELLS: f64 = 2000.0;
/// Below this many cells every count is tried; above it the counts thin out.
const EVERY_COUNT_BELOW: u32 = 24;
/// The wire tried below the lowest cell, in hops: none, or most of one.
const LEADS: [f64; 2] = [0.0, 0.8];
/// The upper cells of an edge are tried at the size of the lowest, and this many sizes below it.
const SIZES_BELOW: [usize; 2] = [0, 3];

/// A subtree as the wire above it sees it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Load {
    /// Down to the first cells: the capacitance, their inputs' part of it, the worst Elmore delay, the pins.
    pub open_ff: f64,
    pub gates_ff: f64,
    pub wire_ps: f64,
    pub pins: u32,
    /// From here to its sinks.
    pub delay_ps: f64,
    /// How much that delay differs between the slowest and the fastest corner.
    pub spread_ps: f64,
    pub inverted: bool,
    pub cap_ff: f64,
    /// Its share of all the sinks.
    pub weight: f64,
    /// The sum of the shares by which its stages miss their limits.
    pub excess: f64,
}

impl Load {
    pub fn sink(sink: &Sink, weight: f64) -> Self {
        let (open_ff, delay_ps) = (sink.cap_ff, sink.delay_ps);
        Self { open_ff, pins: 1, delay_ps, cap_ff: open_ff, weight, ..Self::default() }
    }

    /// Each side's weight in a soft maximum of the two spreads: the worst sink sets the range.
    pub fn soft_weights(&self, other: &Self, softness_ps: f64) -> [f64; 2] {
        let worst_ps = self.spread_ps.max(other.spread_ps);
        [self, other].map(|side| side.weight * libm::exp((side.spread_ps - worst_ps) / softness_ps))
    }

    /// Both under one root. The spread is a soft maximum, which is the true one at zero `softness_ps`.
    pub fn joined(&self, other: &Self, softness_ps: f64) -> Self {
        let weight = self.weight + other.weight;
        let (worst_ps, soft_weights) =
            (self.spread_ps.max(other.spread_ps), self.soft_weights(other, softness_ps));
        Self {
            open_ff: self.open_ff + other.open_ff,
            gates_ff: self.gates_ff + other.gates_ff,
            wire_ps: self.wire_ps.max(other.wire_ps),
            pins: self.pins + other.pins,
            delay_ps: self.delay_ps.max(other.delay_ps),
            spread_ps: worst_ps
                + softness_ps * libm::log((soft_weights[0] + soft_weights[1]) / weight),
            inverted: self.inverted,
            cap_ff: self.cap_ff + other.cap_ff,
            weight,
            excess: self.excess + other.excess,
        }
    }
}

/// Evenly spaced cells along an edge, counted from its lower end.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct BufferedEdge {
    pub cells: u32,
    /// Into the model's sizes: the lowest cell, and the others.
    pub first: usize,
    pub rest: usize,
    pub wire: usize,
    /// The wire below the lowest cell, in hops.
    pub lead: f64,
}

impl BufferedEdge {
    /// The wire below the lowest cell, and the wire above each.
    pub fn spacing_um(&self, length_um: f64) -> (f64, f64) {
        if self.cells == 0 {
            return (length_um, 0.0);
        }
        let hop_um = length_um / (f64::from(self.cells) + self.lead);
        (self.lead * hop_um, hop_um)
    }
}

/// The model, with the Lagrange multipliers that turn capacitance and delay into picoseconds of range.
#[derive(Clone, Copy)]
pub(super) struct Multipliers<'a> {
    pub model: &'a Model,
    pub slew_ps: f64,
    pub max_pins: u32,
    pub per_ff: f64,
    pub per_delay_ps: f64,
    pub per_spread_ps: f64,
}

/// The penalty for a stage that misses a limit by 100 %.
const EXCESS_PS: f64 = 1e3;

impl Multipliers<'_> {
    fn wired(&self, mut load: Load, wire: usize, length_um: f64) -> Load {
        let (model, rc) = (self.model, self.model.wires[wire].rc);
        let elmore_ps = rc.delay_ps(length_um, load.open_ff);
        let gates_ps = rc.kohm_per_um * length_um * load.gates_ff;
        load.delay_ps += model.delay_ps[2] * (elmore_ps - gates_ps) + model.delay_ps[3] * gates_ps;
        load.spread_ps +=
            model.spread_ps[2] * (elmore_ps - gates_ps) + model.spread_ps[3] * gates_ps;
        load.wire_ps += elmore_ps;
        load.open_ff += rc.ff_per_um * length_um;
        load.cap_ff += rc.ff_per_um * length_um;
        load
    }

    pub fn driven(&self, load: Load, size: &Size) -> Load {
        let (model, effort_ps) = (self.model, load.open_ff / size.strength_ff);
        let too_slow = (model.slew_ps(effort_ps, load.wire_ps) / self.slew_ps - 1.0).max(0.0);
        Load {
            open_ff: size.input_ff,
            gates_ff: size.input_ff,
            wire_ps: 0.0,
            pins: 1,
            delay_ps: load.delay_ps + model.delay_ps[0] + model.delay_ps[1] * effort_ps,
            spread_ps: load.spread_ps + model.spread_ps[0] + model.spread_ps[1] * effort_ps,
            inverted: load.inverted != model.inverts,
            cap_ff: load.cap_ff + size.cap_ff,
            weight: load.weight,
            excess: load.excess + too_slow + f64::from(load.pins.saturating_sub(self.max_pins)),
        }
    }

    /// `load` from the top of `edge`. A cell must step `escape_um` off the route to stand.
    pub fn along(&self, load: Load, edge: &BufferedEdge, length_um: f64, escape_um: f64) -> Load {
        let (lead_um, hop_um) = edge.spacing_um(length_um);
        if edge.cells == 0 {
            return self.wired(load, edge.wire, lead_um);
        }
        let sizes = &self.model.sizes;
        let stage = |load: Load, wire_um: f64, size: usize| {
            self.driven(self.wired(load, edge.wire, wire_um), &sizes[size])
        };
        let mut top = stage(load, lead_um + escape_um, edge.first);
        if edge.cells > 1 {
            top = stage(top, hop_um + escape_um, edge.rest);
        }
        if edge.cells > 2 {
            let (next, more) = (stage(top, hop_um, edge.rest), f64::from(edge.cells - 2));
            top.delay_ps += more * (next.delay_ps - top.delay_ps);
            top.spread_ps += more * (next.spread_ps - top.spread_ps);
            top.cap_ff += more * (next.cap_ff - top.cap_ff);
            top.excess += more * (next.excess - top.excess);
            top.inverted ^= self.model.inverts && edge.cells % 2 == 1;
        }
        self.wired(top, edge.wire, hop_um + if edge.cells == 1 { escape_um } else { 0.0 })
    }

    pub fn softness_ps(&self) -> f64 {
        SOFTNESS * self.slew_ps
    }

    pub fn cost(&self, load: &Load) -> f64 {
        load.weight * (self.per_spread_ps * load.spread_ps + self.per_delay_ps * load.delay_ps)
            + self.per_ff * load.cap_ff
            + EXCESS_PS * load.excess
    }

    /// Its cost with the driver that it will need, as far as that is known: the cheapest that holds the slew.
    pub fn cost_driven(&self, load: &Load) -> f64 {
        let sizes = &self.model.sizes;
        let too_weak = |size: &Size| {
            self.model.slew_ps(load.open_ff / size.strength_ff, load.wire_ps) > self.slew_ps
        };
        let mut best = f64::INFINITY;
        for size in &sizes[sizes.partition_point(too_weak).min(sizes.len() - 1)..] {
            let cost = self.cost(&self.driven(*load, size));
            if cost > best {
                break;
            }
            best = cost;
        }
        best
    }

    /// Calls `visit` with each edge worth trying over `length_um`, and the load at its top.
    pub fn edges(
        &self,
        load: Load,
        length_um: f64,
        escape_um: f64,
        mut visit: impl FnMut(BufferedEdge, Load),
    ) {
        let (model, spans) = (self.model, length_um / self.model.span_um);
        let mut try_edge =
            |edge: BufferedEdge| visit(edge, self.along(load, &edge, length_um, escape_um));
        let fewest = spans.floor().clamp(1.0, MAX_FEWEST_CELLS) as u32;
        let counts = std::iter::successors(Some(fewest), |&count| {
            Some(count + 1 + count / EVERY_COUNT_BELOW * 2)
        });
        for wire in 0..model.wires.len() {
            try_edge(BufferedEdge { wire, ..BufferedEdge::default() });
            for cells in counts.clone().take_while(|&cells| {
                f64::from(cells) <= (CELLS_PER_SPAN * spans + EXTRA_CELLS).min(MAX_CELLS)
            }) {
                for lead in LEADS.into_iter().take(if load.pins == 1 || cells < 3 { 2 } else { 1 })
                {
                    let edge = BufferedEdge { cells, wire, lead, ..BufferedEdge::default() };
                    let below = self.wired(load, wire, edge.spacing_um(length_um).0 + escape_um);
                    let too_weak = |size: &Size| {
                        model.slew_ps(below.open_ff / size.strength_ff, below.wire_ps)
                            > self.slew_ps
                    };
                    let last = model.sizes.len() - 1;
                    for first in model.sizes.partition_point(too_weak).min(last)..=last {
                        let rests = if cells == 1 {
                            [Some(first), None]
                        } else {
                            SIZES_BELOW.map(|less| first.checked_sub(less))
                        };
                        rests
                            .into_iter()
                            .flatten()
                            .for_each(|rest| try_edge(BufferedEdge { first, rest, ..edge }));
                    }
                }
            }
        }
    }
}
