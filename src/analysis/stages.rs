//! Cuts a network at its cells into stages: nets of wire, each with its drivers and its loads.

use super::grid::Grid;
use crate::base::lanes::Number;
use crate::base::{Error, Result, quoted};
use crate::model::{ClockProblem, Network};

/// Identical cells in parallel.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bank {
    /// The first of them, in the network's buffers.
    pub buffer: u32,
    pub copies: u32,
    /// The stage at its input.
    pub input_stage: u32,
    /// Its input and output, as nodes of their stages' grids.
    pub input: u32,
    pub output: u32,
}

/// A share of a wire, as a resistor with half its capacitance at each end.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Segment {
    pub ends: [u32; 2],
    pub wire: u32,
    pub pieces: u32,
}

/// In [`Stage::nodes`], a point part-way along a wire.
pub(crate) const ALONG_WIRE: u32 = u32::MAX;

#[derive(Debug, Clone, Default)]
pub(crate) struct Stage {
    pub(super) grid: Grid,
    /// The network's node at each node of the grid.
    pub nodes: Vec<u32>,
    pub segments: Vec<Segment>,
    /// The banks that drive it, and those that it drives. The source's stage has no driver.
    pub drivers: Vec<u32>,
    pub receivers: Vec<u32>,
    /// Whether it falls when the source rises.
    pub inverted: bool,
}

/// Each stage comes after those that feed it. The first is the source's.
#[derive(Debug, Clone)]
pub(crate) struct Stages {
    pub stages: Vec<Stage>,
    pub banks: Vec<Bank>,
}

/// A wire of no length, in effect.
const SHORT_OHM: f64 = 1e-9;

impl Stage {
    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// Each link's conductance and each node's capacitance, wires and sinks included.
    /// `width` scales each wire's capacitance and conductance.
    pub(super) fn values<T: Number>(
        &self,
        problem: &ClockProblem,
        network: &Network,
        width: impl Fn(u32) -> T,
    ) -> (Vec<T>, Vec<T>) {
        let sink_ff = |&node: &u32| {
            let sink = network.nodes.get(node as usize).and_then(|node| node.sink);
            T::of(sink.map_or(0.0, |sink| problem.design.sinks[sink as usize].cap_ff))
        };
        let mut caps_ff: Vec<T> = self.nodes.iter().map(sink_ff).collect();
        let mut links_ms = vec![T::default(); self.grid.links()];
        for &Segment { ends: [a, b], wire, pieces } in &self.segments {
            let ((ohm, ff), width, pieces) =
                (wire_rc(problem, network, wire), width(wire), f64::from(pieces));
            let half_ff = width * T::of(ff / pieces / 2.0);
            caps_ff[a as usize] += half_ff;
            caps_ff[b as usize] += half_ff;
            if a != b {
                links_ms[self.grid.link(a, b)] += width * T::of(1e3 * pieces / ohm.max(SHORT_OHM));
            }
        }
        (links_ms, caps_ff)
    }
}

/// A wire's resistance in Ω and its capacitance in fF.
pub(crate) fn wire_rc(problem: &ClockProblem, network: &Network, wire: u32) -> (f64, f64) {
    let wire = &network.wires[wire as usize];
    let kind = &problem.tech.wires[usize::from(wire.kind)];
    (kind.ohm_per_um * wire.length_um, kind.ff_per_um * wire.length_um)
}

fn malformed(problem: String) -> Error {
    Error::input(
        problem,
        "Connect every sink to the source, through cells that all face away from it.",
    )
}

impl Stages {
    /// Cuts each wire into `pieces(wire)` segments.
    pub fn new(
        problem: &ClockProblem,
        network: &Network,
        pieces: impl Fn(u32) -> u32,
    ) -> Result<Self> {
        let (nets, net_count) = nets(network);
        let mut banks = banks(network);
        let (places, inverted) = sequence(problem, network, &banks, &nets, net_count)?;
        let mut stages: Vec<Stage> =
            inverted.iter().map(|&inverted| Stage { inverted, ..Stage::default() }).collect();
        let stage_of = |node: usize| places[nets[node] as usize] as usize;
        let mut locals = vec![0; network.nodes.len()];
        for (node, at) in network.nodes.iter().enumerate() {
            if let Some(stage) = stages.get_mut(stage_of(node)) {
                locals[node] = stage.nodes.len() as u32;
                stage.nodes.push(node as u32);
            } else if let Some(sink) = at.sink {
                let name = quoted(&problem.design.sinks[sink as usize].name);
                return Err(malformed(format!("the clock does not reach the sink {name}")));
            }
        }
        for (at, wire) in network.wires.iter().zip(0..) {
            let Some(stage) = stages.get_mut(stage_of(at.from.index())) else {
                return Err(malformed("a wire is not connected to the source".into()));
            };
            let (pieces, mut near) = (pieces(wire), locals[at.from.index()]);
            for _ in 1..pieces {
                let far = stage.nodes.len() as u32;
                stage.nodes.push(ALONG_WIRE);
                stage.segments.push(Segment {
                    ends: [std::mem::replace(&mut near, far), far],
                    wire,
                    pieces,
                });
            }
            stage.segments.push(Segment { ends: [near, locals[at.to.index()]], wire, pieces });
        }
        let ends = |bank: &Bank| {
            let buffer = &network.buffers[bank.buffer as usize];
            (buffer.from.index(), buffer.to.index())
        };
        for (bank, index) in banks.iter_mut().zip(0..) {
            let (from, to) = ends(bank);
            bank.input_stage = stage_of(from) as u32;
            stages[stage_of(from)].receivers.push(index);
            stages[stage_of(to)].drivers.push(index);
        }
        for stage in &mut stages {
            let root = stage
                .drivers
                .first()
                .map_or(network.source.index(), |&b| ends(&banks[b as usize]).1);
            renumber(stage, locals[root], &mut locals);
        }
        for bank in &mut banks {
            let (from, to) = ends(bank);
            (bank.input, bank.output) = (locals[from], locals[to]);
        }
        Ok(Self { stages, banks })
    }
}

/// Puts a stage's nodes in their grid's order.
fn renumber(stage: &mut Stage, root: u32, locals: &mut [u32]) {
    let edges: Vec<(u32, u32)> = stage.segments.iter().map(|segment| segment.ends.into()).collect();
    let numbers;
    (stage.grid, numbers) = Grid::order(stage.nodes.len(), &edges, root);
    for (node, &number) in stage.nodes.clone().into_iter().zip(&numbers) {
        stage.nodes[number as usize] = node;
        if node != ALONG_WIRE {
            locals[node as usize] = number;
        }
    }
    for segment in &mut stage.segments {
        segment.ends = segment.ends.map(|end| numbers[end as usize]);
    }
}

/// Numbers the sets of nodes that wires join, and counts them.
fn nets(network: &Network) -> (Vec<u32>, usize) {
    let mut leaders: Vec<u32> = (0..network.nodes.len() as u32).collect();
    let find = |leaders: &mut [u32], mut node: u32| {
        while leaders[node as usize] != node {
            leaders[node as usize] = leaders[leaders[node as usize] as usize];
            node = leaders[node as usize];
        }
        node
    };
    for wire in &network.wires {
        let (a, b) = (find(&mut leaders, wire.from.0), find(&mut leaders, wire.to.0));
        leaders[a.max(b) as usize] = a.min(b);
    }
    // Every node points to an earlier one, which by then holds its net's number.
    let mut count = 0;
    for node in 0..leaders.len() {
        let leader = leaders[node] as usize;
        leaders[node] = if leader == node { count } else { leaders[leader] };
        count += u32::from(leader == node);
    }
    (leaders, count as usize)
}

fn banks(network: &Network) -> Vec<Bank> {
    let key = |&index: &u32| {
        let buffer = &network.buffers[index as usize];
        (buffer.to, buffer.from, buffer.cell, buffer.supply_v.to_bits(), buffer.gate)
    };
    let mut sorted: Vec<u32> = (0..network.buffers.len() as u32).collect();
    sorted.sort_by_key(key);
    let bank = |same: &[u32]| Bank {
        buffer: same[0],
        copies: same.len() as u32,
        input_stage: 0,
        input: 0,
        output: 0,
    };
    let mut banks: Vec<Bank> = sorted.chunk_by(|a, b| key(a) == key(b)).map(bank).collect();
    banks.sort_unstable_by_key(|bank| bank.buffer);
    banks
}

/// Each net's place in the order of stages, and whether the stage at each place is inverted.
fn sequence(
    problem: &ClockProblem,
    network: &Network,
    banks: &[Bank],
    nets: &[u32],
    count: usize,
) -> Result<(Vec<u32>, Vec<bool>)> {
    let mut links: Vec<(u32, u32, bool)> = (banks
        .iter()
        .map(|bank| &network.buffers[bank.buffer as usize]))
    .map(|at| (nets[at.from.index()], nets[at.to.index()], problem.tech.cell(at.cell).inverts))
    .collect();
    links.sort_by_key(|link| link.0);
    let mut waiting = vec![0u32; count];
    links.iter().for_each(|link| waiting[link.1 as usize] += 1);
    let source = nets[network.source.index()];
    if waiting[source as usize] > 0 {
        return Err(malformed("a cell drives the source".into()));
    }
    let (mut order, mut places, mut polarity) =
        (vec![source], vec![u32::MAX; count], vec![None; count]);
    let mut inverted = Vec::new();
    while let Some(&net) = order.get(inverted.len()) {
        let flipped = polarity[net as usize] == Some(true);
        places[net as usize] = inverted.len() as u32;
        inverted.push(flipped);
        let first = links.partition_point(|link| link.0 < net);
        for &(_, to, inverts) in links[first..].iter().take_while(|link| link.0 == net) {
            if *polarity[to as usize].get_or_insert(flipped ^ inverts) != flipped ^ inverts {
                return Err(malformed(
                    "one net is driven by both the true and the inverted clock".into(),
                ));
            }
            waiting[to as usize] -= 1;
            if waiting[to as usize] == 0 {
                order.push(to);
            }
        }
    }
    if waiting.iter().any(|&drivers| drivers > 0) {
        return Err(malformed("a cell is in a loop, or is not connected to the source".into()));
    }
    Ok((places, inverted))
}
