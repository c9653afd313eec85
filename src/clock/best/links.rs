//! A tree from its source down, and what lies below each node.

use std::ops::Range;

use crate::analysis::Timing;
use crate::clock::buffering::library;
use crate::clock::engine::Rc;
use crate::model::{ClockProblem, Network};
use crate::tech::{CellId, Drive};

/// A picosecond of Elmore delay in a wire delays its end by about this much, and slows its edge by this much.
const DELAY_PER_ELMORE: f64 = 0.75;
const SLEW_PER_ELMORE: f64 = 2.0;

/// A wire, or cells in parallel.
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    pub wire: Option<usize>,
    pub cells: Range<usize>,
}

pub(super) struct Links<'a> {
    pub problem: &'a ClockProblem,
    pub downwards: Vec<Link>,
    /// By node: the capacitance down to the next cells, and the resistance up to and in its driver.
    pub loads_ff: Vec<f64>,
    pub above_kohm: Vec<f64>,
    /// By node: whether its net has not yet branched.
    pub is_stem: Vec<bool>,
    /// The wire type that delays most for its capacitance.
    pub snake_kind: u16,
    /// How much later a buffer is for each picosecond of slew at its input.
    pub per_slew_ps: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Below {
    /// Over its sinks: the latest of their middle arrival over edges and operating corners.
    pub latest_ps: f64,
    /// Within its own net.
    pub slew_ps: f64,
    pub has_cells: bool,
}

impl<'a> Links<'a> {
    /// Every link, each after the one above it.
    pub fn downwards(network: &Network) -> Vec<Link> {
        let wires = network.wires.iter().enumerate();
        let mut downwards: Vec<Link> = wires
            .map(|(index, at)| Link {
                from: at.from.index(),
                to: at.to.index(),
                wire: Some(index),
                cells: 0..0,
            })
            .collect();
        let mut start = 0;
        for same in network.buffers.chunk_by(|a, b| a.to == b.to) {
            downwards.push(Link {
                from: same[0].from.index(),
                to: same[0].to.index(),
                wire: None,
                cells: start..start + same.len(),
            });
            start += same.len();
        }
        // Trees are built from the source down, so a node's number follows its parent's.
        downwards.sort_unstable_by_key(|link| link.to);
        downwards
    }

    pub fn new(problem: &'a ClockProblem, network: &Network) -> Self {
        let downwards = Self::downwards(network);
        let slowness = |kind: &usize| {
            problem.tech.wires[*kind].ohm_per_um / problem.tech.wires[*kind].ff_per_um
        };
        let snake_kind =
            (0..problem.tech.wires.len()).max_by(|a, b| slowness(a).total_cmp(&slowness(b)));
        let sink_ff = |sink: u32| problem.design.sinks[sink as usize].cap_ff;
        let mut links = Self {
            problem,
            downwards: Vec::new(),
            loads_ff: network.nodes.iter().map(|node| node.sink.map_or(0.0, sink_ff)).collect(),
            above_kohm: vec![0.0; network.nodes.len()],
            is_stem: vec![true; network.nodes.len()],
            snake_kind: snake_kind.unwrap_or(0) as u16,
            per_slew_ps: 0.0,
        };
        links.weigh(network, &downwards);
        Self { downwards, ..links }
    }

    fn weigh(&mut self, network: &Network, downwards: &[Link]) {
        let mut branches: Vec<u32> =
            network.nodes.iter().map(|node| u32::from(node.sink.is_some())).collect();
        for link in downwards.iter().rev() {
            branches[link.from] += 1;
            self.loads_ff[link.from] += match link.wire {
                Some(wire) => {
                    self.loads_ff[link.to]
                        + self.rc(network, link).ff_per_um * network.wires[wire].length_um
                }
                None => {
                    let (at, copies) =
                        (&network.buffers[link.cells.start], link.cells.len() as f64);
                    let drive = self.drive(at.cell, at.supply_v);
                    self.above_kohm[link.to] = drive.delay_ps.per_ff / copies;
                    self.per_slew_ps = self.per_slew_ps.max(drive.delay_ps.per_slew_ps);
                    drive.input_cap_ff * copies
                }
            };
        }
        for (link, wire) in downwards.iter().filter_map(|link| Some((link, link.wire?))) {
            let own_kohm = self.rc(network, link).kohm_per_um * network.wires[wire].length_um;
            self.is_stem[link.to] = self.is_stem[link.from] && branches[link.from] == 1;
            self.above_kohm[link.to] = self.above_kohm[link.from] + own_kohm / 2.0;
        }
    }

    fn drive(&self, cell: CellId, supply_v: f64) -> Drive {
        self.problem.tech.drive(cell, library::slowest(self.problem).bias(supply_v, supply_v))
    }

    /// How much later the sinks are for each picosecond of Elmore delay: it slows the edge too,
    /// and that delays the cells that the net feeds.
    pub fn delay_gain(&self, has_cells: bool) -> f64 {
        if has_cells {
            (DELAY_PER_ELMORE + SLEW_PER_ELMORE * self.per_slew_ps).max(1.0)
        } else {
            1.0
        }
    }

    /// The link's wire type, or that of a snake after its cells.
    pub fn rc(&self, network: &Network, link: &Link) -> Rc {
        let kind = link.wire.map_or(self.snake_kind, |wire| network.wires[wire].kind);
        Rc::of(&self.problem.tech.wires[usize::from(kind)])
    }

    /// By node, with each sink `sooner_ps` earlier than it was timed.
    pub fn below(&self, network: &Network, timings: &[Timing], sooner_ps: &[f64]) -> Vec<Below> {
        let own = network.nodes.iter().enumerate().map(|(node, at)| {
            let sink = at.sink.map(|sink| &self.problem.design.sinks[sink as usize]);
            let time_ps =
                sink.map(|sink| middle_ps(timings, node) + sink.delay_ps - sooner_ps[node]);
            Below {
                latest_ps: time_ps.unwrap_or(f64::NEG_INFINITY),
                slew_ps: timings
                    .iter()
                    .map(|timing| timing.worst_slew_ps(node))
                    .fold(0.0, f64::max),
                has_cells: false,
            }
        });
        let mut below: Vec<Below> = own.collect();
        for link in self.downwards.iter().rev() {
            let (child, parent) = (below[link.to], &mut below[link.from]);
            parent.latest_ps = parent.latest_ps.max(child.latest_ps);
            parent.has_cells |= child.has_cells || link.wire.is_none();
            parent.slew_ps =
                parent.slew_ps.max(if link.wire.is_some() { child.slew_ps } else { 0.0 });
        }
        below
    }
}

/// A node's earliest and latest arrival over both edges and all operating corners.
pub(super) fn range_ps(timings: &[Timing], node: usize) -> (f64, f64) {
    let edges =
        timings.iter().flat_map(|t| t.falling.iter().map(|e| &e.arrival_ps).chain([&t.arrival_ps]));
    edges.fold((f64::INFINITY, f64::NEG_INFINITY), |(early, late), ps| {
        (early.min(ps[node]), late.max(ps[node]))
    })
}

pub(super) fn middle_ps(timings: &[Timing], node: usize) -> f64 {
    let (early_ps, late_ps) = range_ps(timings, node);
    (early_ps + late_ps) / 2.0
}
