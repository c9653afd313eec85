//! How a stage's delay, slew and sensitivity to the supply follow from its load and its wire.
//!
//! The linear model is fitted on lumped loads. It misses what matters here: behind a resistive
//! wire, a cell's input capacitance, which grows with the supply, can cancel its own speeding up.
//! So the model is fitted afresh, to transient runs of short chains in the job's own technology.

use crate::analysis::Engine;
use crate::base::{Error, Result};
use crate::clock::buffering::{LN_9, bisect, library};
use crate::clock::engine::Rc;
use crate::geometry::Point;
use crate::model::design::{Design, Sink};
use crate::model::network::{Node, NodeId};
use crate::model::{ClockProblem, Network};
use crate::tech::{CellId, Role};

/// The most cells that stand in parallel.
const MAX_COPIES: u32 = 14;
/// Each size is at least this many times as strong as the one before.
const SIZE_STEP: f64 = 1.18;
/// A library with more sizes than this needs no cells in parallel.
const FEW_SIZES: usize = 4;
/// The fit simulates chains of at most this many sizes, on at most this many wire types.
const SIZES_FITTED: usize = 7;
const MAX_WIRE_TYPES: usize = 3;
/// The slews, as shares of the limit, that the chains' wires are cut for.
const FITTED_SLEWS: [f64; 3] = [0.3, 0.6, 0.95];
/// The slew that feeds each chain, as a share of the limit.
const CHAIN_INPUT_SLEW: f64 = 0.6;
/// ln 9 times a stage's whole Elmore delay overstates its slew by about this much.
const ELMORE_SLEW_EXCESS: f64 = 1.25;
/// No slew is less than this many times the driver's effort, or the wire's Elmore delay.
const MIN_SLEW_PER_DELAY: f64 = 1.4;
/// A chain's length. Its middle two stages are measured, as the ends are not typical.
const CHAIN_STAGES: usize = 6;
/// Keeps the fit solvable where its points cannot tell two terms apart.
const RIDGE: f64 = 1e-5;

/// Cells in parallel.
#[derive(Debug, Clone, Copy)]
pub(super) struct Size {
    pub cell: CellId,
    pub copies: u32,
    /// The load that delays it by a picosecond.
    pub strength_ff: f64,
    pub input_ff: f64,
    /// What it counts towards the capacitance limit.
    pub cap_ff: f64,
}

impl Size {
    pub fn new(problem: &ClockProblem, cell: CellId, copies: u32) -> Self {
        let drive = problem
            .tech
            .drive(cell, library::slowest(problem).bias(problem.clock_v, problem.clock_v));
        let count = f64::from(copies);
        let (strength_ff, input_ff) = (count / drive.delay_ps.per_ff, count * drive.input_cap_ff);
        Self { cell, copies, strength_ff, input_ff, cap_ff: input_ff + count * drive.output_cap_ff }
    }
}

/// A wire that is of one type at its ends and of another along its middle half.
#[derive(Debug, Clone, Copy)]
pub(super) struct Blend {
    pub kinds: [u16; 2],
    pub rc: Rc,
}

impl Blend {
    /// Each type alone, and each with the next.
    fn all(wires: &[Rc]) -> Vec<Self> {
        let blend = |[a, b]: [usize; 2]| {
            let (kohm_per_um, ff_per_um) = (
                (wires[a].kohm_per_um + wires[b].kohm_per_um) / 2.0,
                (wires[a].ff_per_um + wires[b].ff_per_um) / 2.0,
            );
            Self { kinds: [a as u16, b as u16], rc: Rc { kohm_per_um, ff_per_um } }
        };
        (0..2 * wires.len() - 1).map(|step| blend([step / 2, step.div_ceil(2)])).collect()
    }

    /// Adds the wire from `above` to a new node at `to`. Being symmetric, it delays as a uniform one.
    pub fn lay(
        &self,
        network: &mut Network,
        mut above: NodeId,
        to: Node,
        length_um: f64,
    ) -> NodeId {
        let (from, [outer, inner]) = (network.at(above), self.kinds);
        let mut left_um = length_um;
        for (share, until, kind) in
            [(0.25, 0.25, outer), (0.5, 0.75, inner)].into_iter().filter(|_| outer != inner)
        {
            let next = network.add_node(from.towards(to.at, until), None);
            network.add_wire(std::mem::replace(&mut above, next), next, share * length_um).kind =
                kind;
            left_um -= share * length_um;
        }
        let end = network.add_node(to.at, to.sink);
        network.add_wire(above, end, left_um).kind = outer;
        end
    }
}

pub(super) struct Model {
    /// Weakest first.
    pub sizes: Vec<Size>,
    pub wires: Vec<Blend>,
    pub inverts: bool,
    /// Each is a constant, then terms in the driver's effort (load over strength), in the Elmore
    /// delay of wires and sinks, and in that of the cells' inputs.
    pub delay_ps: [f64; 4],
    /// How much later the stage is at the slowest operating corner than at the fastest.
    pub spread_ps: [f64; 4],
    /// A constant, then terms in effort², effort × Elmore delay, and Elmore delay².
    slew_squared: [f64; 4],
    /// The longest wire between two cells.
    pub span_um: f64,
}

impl Model {
    pub fn fit(problem: &ClockProblem, slew_ps: f64) -> Result<Self> {
        let buffers = problem.tech.cells_with(Role::Buffer);
        let inverts = buffers.is_empty();
        let sizes = ladder(
            problem,
            &if inverts { problem.tech.cells_with(Role::Inverter) } else { buffers },
        );
        let wires: Vec<Rc> = problem.tech.wires.iter().take(MAX_WIRE_TYPES).map(Rc::of).collect();
        let design = Design { sinks: vec![Sink::default()], ..Design::default() };
        let bench =
            ClockProblem { design, source_slew_ps: CHAIN_INPUT_SLEW * slew_ps, ..problem.clone() };
        let (mut timings, mut slews, mut span_um) = (Vec::new(), Vec::new(), 0f64);
        let tried = sizes.iter().step_by(sizes.len().div_ceil(SIZES_FITTED).max(1));
        for (size, (kind, wire)) in
            tried.flat_map(|size| wires.iter().enumerate().map(move |wire| (size, wire)))
        {
            let parts = |length_um: f64| {
                let effort_ps = (size.input_ff + wire.ff_per_um * length_um) / size.strength_ff;
                [
                    effort_ps,
                    wire.delay_ps(length_um, 0.0),
                    wire.kohm_per_um * length_um * size.input_ff,
                ]
            };
            for share in FITTED_SLEWS {
                let holds = |length_um| {
                    LN_9 * parts(length_um).iter().sum::<f64>()
                        <= ELMORE_SLEW_EXCESS * share * slew_ps
                };
                let length_um = bisect(wire.length_um(slew_ps, 0.0), holds);
                let [effort, own, gates] = parts(length_um);
                let [delay_ps, spread_ps, found_ps] = chain(&bench, size, kind as u16, length_um)?;
                timings.push(([1.0, effort, own, gates], [delay_ps, spread_ps]));
                slews.push((slew_terms(effort, own + gates), found_ps * found_ps));
                span_um = span_um.max(length_um);
            }
        }
        if span_um <= 0.0 {
            let cure = "Loosen the slew limit, or use a technology with buffers or inverters.";
            return Err(Error::setting(
                format!("no cell of {} drives any wire within {slew_ps} ps", problem.tech.name),
                cure,
            ));
        }
        let [delay_ps, spread_ps] =
            [0, 1].map(|i| least_squares(timings.iter().map(|(terms, found)| (*terms, found[i]))));
        Ok(Self {
            sizes,
            wires: Blend::all(&wires),
            inverts,
            delay_ps,
            spread_ps,
            slew_squared: least_squares(slews.into_iter()),
            span_um,
        })
    }

    pub fn slew_ps(&self, effort_ps: f64, wire_ps: f64) -> f64 {
        let terms = slew_terms(effort_ps, wire_ps);
        let fitted: f64 =
            terms.iter().zip(self.slew_squared).map(|(term, weight)| term * weight).sum();
        // Far outside the fitted range, the polynomial could give too sharp an edge.
        fitted.max(0.0).sqrt().max(MIN_SLEW_PER_DELAY * effort_ps.max(wire_ps))
    }
}

fn slew_terms(effort_ps: f64, wire_ps: f64) -> [f64; 4] {
    [1.0, effort_ps * effort_ps, effort_ps * wire_ps, wire_ps * wire_ps]
}

/// Strengths a step apart, each made in the way that takes the least capacitance.
fn ladder(problem: &ClockProblem, cells: &[CellId]) -> Vec<Size> {
    let max_copies = if cells.len() > FEW_SIZES { 1 } else { MAX_COPIES };
    let mut all: Vec<Size> = cells
        .iter()
        .flat_map(|&cell| (1..=max_copies).map(move |n| Size::new(problem, cell, n)))
        .collect();
    all.sort_by(|a, b| a.cap_ff.total_cmp(&b.cap_ff));
    let mut strongest_ff = 0.0;
    all.retain(|size| {
        let kept = size.strength_ff >= SIZE_STEP * strongest_ff;
        strongest_ff = if kept { size.strength_ff } else { strongest_ff };
        kept
    });
    all
}

/// A stage's delay, spread and slew, in the middle of a chain of its like.
fn chain(bench: &ClockProblem, size: &Size, kind: u16, length_um: f64) -> Result<[f64; 3]> {
    let mut network = Network::default();
    let mut inputs = vec![network.add_node(Point::default(), None)];
    for stage in 0..CHAIN_STAGES {
        let output = network.add_buffers(inputs[stage], size.cell, bench.clock_v, size.copies);
        inputs.push(network.add_node(Point::default(), (stage + 1 == CHAIN_STAGES).then_some(0)));
        network.add_wire(output, inputs[stage + 1], length_um).kind = kind;
    }
    let timings = Engine::Transient.time_all(bench, &network)?;
    let (first, last) = (inputs[2].index(), inputs[4].index());
    let delays_ps: Vec<f64> =
        timings.iter().map(|t| (t.arrival_ps[last] - t.arrival_ps[first]) / 2.0).collect();
    let strength = |index: usize| {
        let bias = bench.corners[index].bias(bench.clock_v, bench.clock_v);
        -bench.tech.drive(size.cell, bias).delay_ps.per_ff
    };
    let mut order: Vec<usize> = (0..timings.len()).collect();
    order.sort_by(|&a, &b| strength(a).total_cmp(&strength(b)));
    let (slow_ps, fast_ps) = (delays_ps[order[0]], delays_ps[order[order.len() - 1]]);
    let slew_ps = timings.iter().map(|timing| timing.worst_slew_ps(last)).fold(0.0, f64::max);
    Ok([(slow_ps + fast_ps) / 2.0, slow_ps - fast_ps, slew_ps])
}

/// By the normal equations.
fn least_squares(points: impl Iterator<Item = ([f64; 4], f64)>) -> [f64; 4] {
    let mut rows = [[0.0; 5]; 4];
    for (terms, found) in points {
        for (row, term) in rows.iter_mut().zip(terms) {
            row.iter_mut()
                .zip(terms.into_iter().chain([found]))
                .for_each(|(sum, other)| *sum += term * other);
        }
    }
    (0..4).for_each(|pivot| rows[pivot][pivot] = rows[pivot][pivot] * (1.0 + RIDGE) + 1e-12);
    for pivot in 0..4 {
        let scaled = rows[pivot].map(|entry| entry / rows[pivot][pivot]);
        rows =
            rows.map(|row| std::array::from_fn(|column| row[column] - row[pivot] * scaled[column]));
        rows[pivot] = scaled;
    }
    rows.map(|row| row[4])
}
