//! A tree with delay added at its cells' outputs, and how that delay acts in each scenario.
//!
//! Wire delay is the same at every corner, while a cell's delay is not. So a stage has one control
//! of each kind: a snake between its driver and its net, and stubs of wire that only load the
//! driver. Its driver's size is the third. All are in picoseconds at the slowest corner.

use std::ops::Range;

use super::super::links::Links;
use super::program::{self, CONTROLS};
use crate::analysis::Timing;
use crate::clock::buffering::{LN_9, library};
use crate::clock::engine::Rc;
use crate::model::network::{NodeId, WireUse};
use crate::model::{ClockProblem, Network};
use crate::tech::{CellId, Drive, Role};

const SNAKE: usize = 0;
const STUB: usize = 1;
const SIZE: usize = 2;

/// A picosecond of Elmore delay in a snake delays the net behind it by about this much.
const DELAY_PER_ELMORE: f64 = 0.8;
/// A slower edge has a longer tail too, which the next cell hardly feels. This share of it counts.
const SLEW_FELT: f64 = 0.85;
/// Where wires dominate a slew, it still follows at least this share of a change in the driver's.
const MIN_DRIVER_SHARE: f64 = 0.45;
/// How many sizes up or down a driver may go in one round.
const SIZE_STEPS: usize = 2;
/// Where a driver must grow, a wish for this share of the next size is enough.
const EAGER_ROUNDING: f64 = 0.1;
/// One stub's own Elmore delay stays under this share of the slew, or it would hide its own load.
const STUB_SLEW_SHARE: f64 = 0.03;
const MAX_STUBS: f64 = 24.0;
/// Keeps a control's range from being empty.
const HAIR_PS: f64 = 1e-3;

/// Which ways a round may change sizes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sizing {
    Free,
    OnlyUp,
    Fixed,
}

/// What a round aims for.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub slew_ps: f64,
    pub sizing: Sizing,
    /// How much power counts, from 0 to 1. Every move adds the model's error, so the last rounds
    /// only move as little as they can.
    pub thrift: f64,
    /// The longest move of a snake or a stub, unless the slew needs more.
    pub trust_ps: f64,
    /// Less delay than this is not worth a wire.
    pub least_ps: f64,
}

#[derive(Clone)]
struct Stage {
    parent: Option<usize>,
    /// Its driver, in the network's buffers. Empty for the source's stage.
    cells: Range<usize>,
    input: usize,
    output: usize,
    /// Its wires and sinks, without what was added and without the cells that it drives.
    own_ff: f64,
    /// The resistance of the wire from the driver above to its input.
    input_kohm: f64,
    sinks: Vec<usize>,
    children: Vec<usize>,
    snake_um: f64,
    stub_um: f64,
}

#[derive(Clone)]
pub(super) struct PaddedTree<'a> {
    problem: &'a ClockProblem,
    /// With the present sizes, and nothing added.
    plain: Network,
    stages: Vec<Stage>,
    /// By cell: its model at the slowest corner, and then at each.
    drives: Vec<Vec<Drive>>,
    /// The cells that a buffer, and a clock gate, may become. Weakest first.
    sizes: [Vec<CellId>; 2],
    wire: Rc,
}

impl<'a> PaddedTree<'a> {
    pub fn new(problem: &'a ClockProblem, plain: Network) -> Self {
        let new_stage = |parent, cells, input, output| Stage {
            parent,
            cells,
            input,
            output,
            own_ff: 0.0,
            input_kohm: 0.0,
            sinks: Vec::new(),
            children: Vec::new(),
            snake_um: 0.0,
            stub_um: 0.0,
        };
        let mut stages = vec![new_stage(None, 0..0, plain.source.index(), plain.source.index())];
        let (mut stage_of, mut path_kohm) =
            (vec![0; plain.nodes.len()], vec![0.0; plain.nodes.len()]);
        for link in Links::downwards(&plain) {
            let above = stage_of[link.from];
            stage_of[link.to] = link.wire.map_or(stages.len(), |_| above);
            if let Some(wire) = link.wire.map(|wire| plain.wires[wire]) {
                let rc = Rc::of(&problem.tech.wires[usize::from(wire.kind)]);
                stages[above].own_ff += wire.length_um * rc.ff_per_um;
                path_kohm[link.to] = path_kohm[link.from] + wire.length_um * rc.kohm_per_um;
            } else {
                stages[above].children.push(stage_of[link.to]);
                stages.push(Stage {
                    input_kohm: path_kohm[link.from],
                    ..new_stage(Some(above), link.cells, link.from, link.to)
                });
            }
        }
        for (node, sink) in
            plain.nodes.iter().enumerate().filter_map(|(node, at)| Some((node, at.sink?)))
        {
            stages[stage_of[node]].sinks.push(node);
            stages[stage_of[node]].own_ff += problem.design.sinks[sink as usize].cap_ff;
        }
        let mut sizes = [Role::Buffer, Role::ClockGate].map(|role| problem.tech.cells_with(role));
        let largest =
            problem.largest_buffer.as_deref().and_then(|name| problem.tech.cell_named(name));
        if let Some(last) = sizes[0].iter().position(|&cell| Some(cell) == largest) {
            sizes[0].truncate(last + 1);
        }
        let corners: Vec<_> =
            [library::slowest(problem)].into_iter().chain(&problem.corners).collect();
        let mut drives = vec![Vec::new(); problem.tech.cells.len()];
        for cell in plain.buffers.iter().map(|buffer| buffer.cell).chain(sizes.concat()) {
            if drives[cell.0 as usize].is_empty() {
                let drive = |at: &&crate::model::OperatingCorner| {
                    problem.tech.drive(cell, at.bias(problem.clock_v, problem.clock_v))
                };
                drives[cell.0 as usize] = corners.iter().map(drive).collect();
            }
        }
        Self { problem, plain, stages, drives, sizes, wire: Rc::of(&problem.tech.wires[0]) }
    }

    /// The plain network's nodes keep their numbers.
    pub fn network(&self) -> Network {
        let mut network = self.plain.clone();
        let slew_ps = self.problem.limits.slew_ps.unwrap_or(self.problem.tech.slew_ps);
        let longest_stub_um = self.wire.length_um(STUB_SLEW_SHARE * slew_ps, 0.0);
        for stage in &self.stages {
            let mut output = NodeId(stage.output as u32);
            let at = network.at(output);
            if stage.snake_um > 0.0 {
                let net = std::mem::replace(&mut output, network.add_node(at, None));
                network.buffers[stage.cells.clone()].iter_mut().for_each(|cell| cell.to = output);
                network.add_wire(output, net, stage.snake_um);
            }
            let stubs = (stage.stub_um / longest_stub_um).ceil().min(MAX_STUBS);
            for _ in 0..stubs as u32 {
                let end = network.add_node(at, None);
                network.add_wire(output, end, stage.stub_um / stubs).purpose = WireUse::Stub;
            }
        }
        network
    }

    /// The models of a stage's driver, and how many of it are in parallel.
    fn driver(&self, stage: &Stage) -> (&[Drive], f64) {
        (
            &self.drives[self.plain.buffers[stage.cells.start].cell.0 as usize],
            stage.cells.len() as f64,
        )
    }

    /// What lies behind its snake.
    fn net_ff(&self, stage: &Stage) -> f64 {
        let inputs = stage.children.iter().map(|&child| self.driver(&self.stages[child]));
        stage.own_ff + inputs.map(|(drives, copies)| copies * drives[0].input_cap_ff).sum::<f64>()
    }

    /// A snake delays by its resistance into the net, and by its capacitance on the driver. The sum
    /// is its Elmore delay into this much load, and that sum is the snake's control.
    fn snake_load_ff(&self, stage: &Stage) -> f64 {
        let (drives, copies) = self.driver(stage);
        self.net_ff(stage)
            + drives[0].delay_ps.per_ff / copies * self.wire.ff_per_um / self.wire.kohm_per_um
    }

    /// The sizes that its driver may take in this round, weakest first, each with the delay that it adds.
    fn choices(&self, stage: &Stage, sizing: Sizing) -> Vec<(CellId, f64)> {
        let cell = self.plain.buffers[stage.cells.start].cell;
        let given = stage.cells.start == 0 && self.problem.source_cell.is_some();
        let found = self
            .sizes
            .iter()
            .find_map(|sizes| Some((sizes, sizes.iter().position(|&size| size == cell)?)));
        let Some((sizes, at)) = found.filter(|_| !given && sizing != Sizing::Fixed) else {
            return vec![(cell, 0.0)];
        };
        let weakest = at.saturating_sub(if sizing == Sizing::Free { SIZE_STEPS } else { 0 });
        let load_ff = self.net_ff(stage) + self.wire.ff_per_um * (stage.snake_um + stage.stub_um);
        let effort_ps = |cell: CellId| {
            self.drives[cell.0 as usize][0].delay_ps.per_ff * load_ff / stage.cells.len() as f64
        };
        let near = &sizes[weakest..sizes.len().min(at + SIZE_STEPS + 1)];
        near.iter().map(|&size| (size, effort_ps(size) - effort_ps(cell))).collect()
    }

    /// The program's stages, linearised about `timings`, which are those of [`Self::network`].
    pub fn linearised(&self, timings: &[Timing], aim: Aim) -> Vec<program::Stage> {
        let edges = timings.iter().enumerate().flat_map(|(corner, timing)| {
            let falling = timing.falling.iter().map(|edge| (&edge.arrival_ps, &edge.slew_ps));
            [(&timing.arrival_ps, &timing.slew_ps)]
                .into_iter()
                .chain(falling)
                .map(move |edge| (corner, edge))
        });
        let edges: Vec<_> = edges.collect();
        // The capacitance that delays a typical stage by a picosecond.
        let drivers = self.stages[1..].iter().map(|stage| self.driver(stage));
        let typical_ff =
            drivers.map(|(drives, copies)| copies / drives[0].delay_ps.per_ff).sum::<f64>()
                / self.stages.len() as f64;
        let linearise = |stage: &Stage| {
            let span = |arrival_ps: &[f64]| {
                stage.sinks.iter().fold([f64::MAX, f64::MIN], |[early_ps, late_ps], &node| {
                    let own = self.plain.nodes[node]
                        .sink
                        .map(|sink| &self.problem.design.sinks[sink as usize]);
                    let ps = arrival_ps[node] + own.map_or(0.0, |sink| sink.delay_ps);
                    [early_ps.min(ps), late_ps.max(ps)]
                })
            };
            let spans =
                edges.iter().filter(|_| !stage.sinks.is_empty()).map(|(_, edge)| span(edge.0));
            let mut row = program::Stage {
                parent: stage.parent,
                delays_ps: vec![[0.0; CONTROLS]; edges.len()],
                arrivals_ps: spans.collect(),
                least: [0.0, 0.0, -HAIR_PS],
                last_at_most: HAIR_PS,
                slews_ps: [1.0; CONTROLS],
                spare_slew_ps: HAIR_PS,
                holds_slew: true,
                linear: [0.0; CONTROLS],
                quadratic: [0.0; CONTROLS],
            };
            if stage.cells.is_empty() {
                return row;
            }
            let ((drives, copies), net_ff, wire) =
                (self.driver(stage), self.net_ff(stage), self.wire);
            let (slowest, input_ps) = (&drives[0], timings[0].slew_ps[stage.input]);
            let ff_per_ps = copies / slowest.delay_ps.per_ff;
            let load_ff = net_ff + wire.ff_per_um * (stage.snake_um + stage.stub_um);
            let pins = stage
                .children
                .iter()
                .map(|&child| self.stages[child].input)
                .chain(stage.sinks.iter().copied());
            let slew_ps = pins
                .flat_map(|pin| edges.iter().map(move |(_, edge)| edge.1[pin]))
                .fold(0.0, f64::max);
            let driver_share = (slowest.slew_ps.at(load_ff / copies, input_ps) / slew_ps)
                .sqrt()
                .clamp(MIN_DRIVER_SHARE, 1.0);
            // A snake's length grows as the root of its delay, so its slope is taken over a likely move.
            let (behind_ff, likely_ps) =
                (self.snake_load_ff(stage), 0.25 * aim.trust_ps.min(aim.slew_ps / LN_9));
            let snake_ps = wire.delay_ps(stage.snake_um, behind_ff);
            let snake_ff = wire.ff_per_um
                * (wire.length_um(snake_ps + likely_ps, behind_ff) - stage.snake_um)
                / likely_ps;
            let elmore_share = 1.0 - snake_ff / ff_per_ps;
            let snake_slew_ps = 0.5 * (1.0 + driver_share) * LN_9 * elmore_share;
            for (delays_ps, &(corner, edge)) in row.delays_ps.iter_mut().zip(&edges) {
                let next = stage.children.first().map(|&child| self.driver(&self.stages[child]).0);
                let per_slew =
                    next.map_or(0.0, |next| SLEW_FELT * next[corner + 1].delay_ps.per_slew_ps);
                // The model has the mean of both edges. The slower one in fact is that much weaker.
                let timing = &timings[corner];
                let other_ps =
                    timing.falling.as_ref().map_or(&timing.slew_ps, |edge| &edge.slew_ps)
                        [stage.output];
                let weakness =
                    2.0 * edge.1[stage.output] / (timing.slew_ps[stage.output] + other_ps);
                let drive = &drives[corner + 1];
                let per_ff = weakness
                    * (drive.delay_ps.per_ff + per_slew * driver_share * drive.slew_ps.per_ff)
                    / copies;
                let by_wire = DELAY_PER_ELMORE * elmore_share + per_slew * snake_slew_ps;
                *delays_ps = [by_wire + per_ff * snake_ff, per_ff * ff_per_ps, per_ff * ff_per_ps];
            }
            let slew_per_ff = driver_share * slowest.slew_ps.per_ff / copies;
            row.slews_ps = [
                snake_slew_ps + slew_per_ff * snake_ff,
                slew_per_ff * ff_per_ps,
                slew_per_ff * ff_per_ps,
            ];
            let choices = self.choices(stage, aim.sizing);
            let limit_ps = self.problem.limits.slew_ps.unwrap_or(f64::MAX);
            let [snake_back_ps, stub_back_ps] =
                [snake_ps, wire.ff_per_um * stage.stub_um / ff_per_ps]
                    .map(|ps| ps.min(aim.trust_ps.max(slew_ps - aim.slew_ps)));
            row.least = [-snake_back_ps, -stub_back_ps, choices[choices.len() - 1].1 - HAIR_PS];
            row.last_at_most = choices[0].1.max(0.0) + HAIR_PS;
            // A slew that is just within its limit is not worth a move of its own.
            let spare_ps =
                (aim.slew_ps - slew_ps).max((0.5 * (aim.slew_ps + limit_ps) - slew_ps).min(0.0));
            row.spare_slew_ps = spare_ps.min(LN_9 * aim.trust_ps);
            row.holds_slew = slew_ps + keep_feasible(&mut row) <= limit_ps;
            // A cell's cost goes as its size, and its effort as the inverse.
            let supply_v2 = self.problem.clock_v * self.problem.clock_v;
            let cell_ff = copies
                * (slowest.input_cap_ff
                    + slowest.internal_fj.at(0.0, input_ps).max(0.0) / supply_v2);
            let effort_ps = (load_ff / ff_per_ps).max(HAIR_PS);
            let costs_ff = [snake_ff, ff_per_ps, cell_ff / effort_ps];
            row.linear =
                [costs_ff[SNAKE], costs_ff[STUB], -costs_ff[SIZE]].map(|ff| aim.thrift * ff);
            row.quadratic = costs_ff
                .map(|ff| (aim.thrift * ff + (1.0 - aim.thrift) * typical_ff) / aim.trust_ps);
            row.quadratic[SIZE] += 2.0 * cell_ff / (effort_ps * effort_ps);
            row.linear[SIZE] = -costs_ff[SIZE];
            row
        };
        self.stages.iter().map(linearise).collect()
    }

    /// Gives each driver the size nearest to its move, and fixes that control of `rows` at what the
    /// new sizes do. Returns whether any changed.
    pub fn resize(
        &mut self,
        rows: &mut [program::Stage],
        moves: &[[f64; CONTROLS]],
        aim: Aim,
    ) -> bool {
        let before = self.clone();
        let rounding = if aim.sizing == Sizing::Free { 0.5 } else { EAGER_ROUNDING };
        // By stage: the load that its children's new sizes add, and the delay that its own adds to the wire above it.
        let (mut added_ff, mut later_ps) = (vec![0.0; rows.len()], vec![0.0; rows.len()]);
        for (index, stage) in before.stages.iter().enumerate().skip(1).rev() {
            let (row, (old, copies)) = (&mut rows[index], before.driver(stage));
            let choices = before.choices(stage, aim.sizing);
            let loaded_ps = added_ff[index] * old[0].delay_ps.per_ff / copies;
            let spare_ps = row.spare_slew_ps
                - row.slews_ps[SNAKE] * moves[index][SNAKE]
                - row.slews_ps[STUB] * moves[index][STUB];
            let enough = |pair: &&[(CellId, f64)]| {
                let holds_slew =
                    row.slews_ps[SIZE] * (pair[0].1 + loaded_ps) <= spare_ps + 0.005 * aim.slew_ps;
                holds_slew
                    && moves[index][SIZE] + HAIR_PS
                        >= pair[0].1 + rounding * (pair[1].1 - pair[0].1)
            };
            let (cell, own_ps) =
                choices.windows(2).find(enough).map_or(choices[choices.len() - 1], |pair| pair[0]);
            self.plain.buffers[stage.cells.clone()]
                .iter_mut()
                .for_each(|buffer| buffer.cell = cell);
            let grown_ff =
                copies * (self.drives[cell.0 as usize][0].input_cap_ff - old[0].input_cap_ff);
            stage.parent.into_iter().for_each(|parent| added_ff[parent] += grown_ff);
            later_ps[index] = grown_ff * stage.input_kohm;
            (row.least[SIZE], row.last_at_most) =
                (own_ps + loaded_ps - HAIR_PS, own_ps + loaded_ps + HAIR_PS);
            keep_feasible(row);
        }
        for (index, row) in rows.iter_mut().enumerate() {
            later_ps[index] += row.parent.map_or(0.0, |parent| later_ps[parent]);
            row.arrivals_ps.as_flattened_mut().iter_mut().for_each(|ps| *ps += later_ps[index]);
        }
        self.plain.buffers != before.plain.buffers
    }

    /// Moves the snakes and the stubs.
    pub fn pad(&mut self, moves: &[[f64; CONTROLS]], aim: Aim) {
        for (index, moved) in moves.iter().enumerate().skip(1) {
            let (stage, wire) = (&self.stages[index], self.wire);
            let (behind_ff, (drives, copies)) = (self.snake_load_ff(stage), self.driver(stage));
            let stub_ps_per_um = wire.ff_per_um * drives[0].delay_ps.per_ff / copies;
            let now_ps = [wire.delay_ps(stage.snake_um, behind_ff), stage.stub_um * stub_ps_per_um];
            // Wire that would move by next to nothing stays, so that its stage need not be timed again.
            let [snake_ps, stub_ps] = [SNAKE, STUB].map(|k| {
                let total_ps = now_ps[k] + moved[k];
                (moved[k].abs() >= aim.least_ps).then_some(if total_ps < aim.least_ps {
                    0.0
                } else {
                    total_ps
                })
            });
            let stage = &mut self.stages[index];
            stage.snake_um = snake_ps.map_or(stage.snake_um, |ps| wire.length_um(ps, behind_ff));
            stage.stub_um = stub_ps.map_or(stage.stub_um, |ps| ps / stub_ps_per_um);
        }
    }
}

/// Eases a stage's slew as far as its controls cannot meet it. Returns the least that they can add.
fn keep_feasible(row: &mut program::Stage) -> f64 {
    let floor_ps: f64 = (0..CONTROLS).map(|k| row.slews_ps[k] * row.least[k]).sum();
    row.spare_slew_ps = row.spare_slew_ps.max(floor_ps + 10.0 * HAIR_PS);
    floor_ps
}
