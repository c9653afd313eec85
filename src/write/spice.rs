//! A network as a deck that ngspice runs as it is, given the technology's model card.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use crate::analysis::stages::{ALONG_WIRE, Stage, wire_rc};
use crate::analysis::transient::{Model, Simulator, WarmStart};
use crate::analysis::{Timing, estimate};
use crate::base::{Error, Result, quoted};
use crate::model::{ClockProblem, Network};
use crate::tech::circuit::{ports, subcircuit};

/// Wires of less resistance than this join their ends into one node.
const SHORT_OHM: f64 = 1e-3;
/// The cycle that is measured when a reduced swing must first find its levels.
const SETTLED_CYCLE: f64 = 3.0;

/// At the first condition, with every clock gate open.
pub(crate) fn needs_transistors(cell: &str) -> Error {
    Error::setting(
        format!("the cell {} has figures but no transistors, so there is no deck", quoted(cell)),
        "Use a technology that was characterised from a model card, such as 45nm.",
    )
}

pub(crate) fn write(problem: &ClockProblem, network: &Network) -> Result<String> {
    let mut cells = network.buffers.iter().map(|buffer| problem.tech.cell(buffer.cell));
    if let Some(cell) = cells.find(|cell| cell.family.transistors.is_empty()) {
        return Err(needs_transistors(&cell.name));
    }
    let corner = &problem.corners[0];
    let quick = estimate(problem, network, corner)?;
    // A network that does not switch here is still worth a deck, to see why.
    let simulator = Simulator::new(problem, network, corner, WarmStart::default());
    let model = Model::new(problem, network, corner)?;
    let rails = model.supplied.levels.iter().map(|at| [at.low_v, at.low_v + at.swing_v]);
    let levels_v = simulator.map_or_else(|_| rails.collect(), |at| at.levels_v().to_vec());
    let mut deck = Deck {
        text: String::new(),
        names: vec![String::new(); network.nodes.len()],
        supplies: BTreeMap::new(),
        clock: Clock::new(&model, &quick),
        model: &model,
    };
    deck.header();
    model.cut.stages.iter().enumerate().for_each(|(index, stage)| deck.wires(index, stage));
    deck.cells();
    deck.sources();
    deck.measures(&levels_v, &quick);
    Ok(deck.text + ".end\n")
}

/// The source's pulses.
struct Clock {
    ramp_ps: f64,
    half_ps: f64,
    /// The middle of the rising edge that is measured.
    rise_ps: f64,
    stop_ps: f64,
    step_ps: f64,
}

impl Clock {
    fn new(model: &Model, quick: &Timing) -> Self {
        let (ramp_ps, period_ps) =
            (model.problem.source_slew_ps / 0.8, 1e6 / model.problem.frequency_mhz);
        let slowest_ps = quick.slew_ps.iter().copied().fold(ramp_ps, f64::max);
        let latest_ps = quick.arrival_ps.iter().copied().fold(0.0, f64::max);
        // Edges from rest need only time to settle; a reduced swing needs the true period.
        let half_ps =
            if model.periodic { period_ps / 2.0 } else { 5.0 * slowest_ps + 0.25 * latest_ps };
        let rise_ps = ramp_ps + if model.periodic { SETTLED_CYCLE * period_ps } else { 0.0 };
        let stop_ps = rise_ps + 2.0 * half_ps + 1.2 * latest_ps;
        Self { ramp_ps, half_ps, rise_ps, stop_ps, step_ps: (slowest_ps / 50.0).max(stop_ps / 2e4) }
    }
}

struct Deck<'a> {
    text: String,
    model: &'a Model<'a>,
    /// By node of the network.
    names: Vec<String>,
    /// Their numbers, by microvolts.
    supplies: BTreeMap<u64, usize>,
    clock: Clock,
}

macro_rules! line {
    ($deck:expr, $($format:tt)*) => {{
        let _ = writeln!($deck.text, $($format)*);
    }};
}

impl Deck<'_> {
    fn header(&mut self) {
        let (tech, corner) = (&self.model.problem.tech, self.model.corner);
        line!(
            self,
            "* A clock network from Voltree, in {}, at {}",
            quoted(&tech.name),
            quoted(&self.model.problem.describe(corner))
        );
        line!(self, "* Put the model card beside this deck, and run: ngspice -b DECK");
        line!(
            self,
            "* It prints each sink's latency and slew on both edges, and a cycle's energy."
        );
        line!(self, "* Sinks are capacitors, and every clock gate is open.");
        self.text.extend(
            tech.file
                .cards
                .iter()
                .filter(|_| !self.model.cut.banks.is_empty())
                .map(|card| card.line("")),
        );
        line!(self, ".temp {}", tech.file.corners[corner.process.0 as usize].temperature_c);
    }

    fn wires(&mut self, index: usize, stage: &Stage) {
        let (problem, network) = (self.model.problem, self.model.network);
        let piece = |wire, pieces: u32| {
            let (ohm, ff) = wire_rc(problem, network, wire);
            (ohm / f64::from(pieces), ff / f64::from(pieces))
        };
        let mut leaders: Vec<usize> = (0..stage.nodes.len()).collect();
        let find = |leaders: &mut [usize], mut node: usize| {
            while leaders[node] != node {
                leaders[node] = leaders[leaders[node]];
                node = leaders[node];
            }
            node
        };
        for short in stage.segments.iter().filter(|at| piece(at.wire, at.pieces).0 < SHORT_OHM) {
            let [a, b] = short.ends.map(|end| find(&mut leaders, end as usize));
            leaders[a] = b;
        }
        let joined: Vec<usize> =
            (0..leaders.len()).map(|local| find(&mut leaders, local)).collect();
        let name = |local: usize| match stage.nodes[joined[local]] {
            ALONG_WIRE => format!("w{index}_{}", joined[local]),
            node => format!("n{node}"),
        };
        let mut caps_ff = vec![0.0; joined.len()];
        for (local, &node) in
            stage.nodes.iter().enumerate().filter(|(_, node)| **node != ALONG_WIRE)
        {
            let sink = network.nodes[node as usize].sink;
            caps_ff[joined[local]] +=
                sink.map_or(0.0, |sink| problem.design.sinks[sink as usize].cap_ff);
            self.names[node as usize] = name(local);
        }
        for (number, segment) in stage.segments.iter().enumerate() {
            let ((ohm, ff), [a, b]) =
                (piece(segment.wire, segment.pieces), segment.ends.map(|end| end as usize));
            caps_ff[joined[a]] += ff / 2.0;
            caps_ff[joined[b]] += ff / 2.0;
            if joined[a] != joined[b] {
                line!(self, "r{index}_{number} {} {} {ohm:.6e}", name(a), name(b));
            }
        }
        for (local, cap_ff) in caps_ff.iter().enumerate().filter(|(_, cap_ff)| **cap_ff > 0.0) {
            line!(self, "c{index}_{local} {} 0 {cap_ff:.6}f", name(local));
        }
    }

    fn supply(&mut self, supply_v: f64) -> String {
        let next = self.supplies.len();
        format!("vdd{}", self.supplies.entry((supply_v * 1e6).round() as u64).or_insert(next))
    }

    fn cells(&mut self) {
        let (model, tech) = (self.model, &self.model.problem.tech);
        let shift_v = tech.file.corners[model.corner.process.0 as usize].threshold_shift_v;
        let mut defined = BTreeSet::new();
        for (bank, at) in model.cut.banks.iter().enumerate() {
            let (buffer, rails) = (model.buffer(bank), model.rails(bank));
            let (cell, name) = (tech.cell(buffer.cell), format!("cell{}", buffer.cell.0));
            if defined.insert(buffer.cell) {
                line!(self, "* {}", quoted(&cell.name));
                let device = |device: u32| &tech.file.devices[device as usize].model;
                self.text +=
                    &subcircuit(&name, &cell.family.transistors, cell.size, device, |_| shift_v);
            }
            let pins = ports(&cell.family.transistors).into_iter().map(|port| match port {
                "in" => self.names[buffer.from.index()].clone(),
                "out" => self.names[buffer.to.index()].clone(),
                "vddin" => self.supply(rails.input_supply_v),
                "d" => "0".into(),
                _ => self.supply(rails.supply_v),
            });
            let pins = pins.collect::<Vec<_>>().join(" ");
            (0..at.copies).for_each(|copy| line!(self, "x{}_{copy} {pins} {name}", at.buffer));
        }
    }

    fn sources(&mut self) {
        for (microvolts, number) in &self.supplies {
            line!(self, "vdd{number} vdd{number} 0 {}", *microvolts as f64 / 1e6);
        }
        let Clock { ramp_ps, half_ps, stop_ps, step_ps, .. } = self.clock;
        let period_ps = if self.model.periodic { 2.0 * half_ps } else { 2.0 * stop_ps };
        line!(
            self,
            "vclock {} 0 pulse(0 {} {:.4}p {ramp_ps:.4}p {ramp_ps:.4}p {:.4}p {period_ps:.4}p)",
            self.names[self.model.network.source.index()],
            self.model.supplied.levels[0].swing_v,
            ramp_ps / 2.0,
            (half_ps - ramp_ps).max(1e-3),
        );
        line!(self, ".options noinit num_threads=1\n.tran {step_ps:.4}p {stop_ps:.4}p");
    }

    fn measures(&mut self, levels_v: &[[f64; 2]], quick: &Timing) {
        let (model, Clock { ramp_ps, half_ps, rise_ps, stop_ps, .. }) = (self.model, &self.clock);
        for (stage, [low_v, high_v]) in model.cut.stages.iter().zip(levels_v) {
            for node in stage.nodes.iter().map(|&node| node as usize) {
                let Some(sink) = model.network.nodes.get(node).and_then(|at| at.sink) else {
                    continue;
                };
                let name = &self.names[node];
                line!(
                    self,
                    "* Sink {}\n.save v({name})",
                    quoted(&model.problem.design.sinks[sink as usize].name)
                );
                for (edge, at_ps, rises) in [
                    ("rise", *rise_ps, !stage.inverted),
                    ("fall", rise_ps + half_ps, stage.inverted),
                ] {
                    // With many pulses on their way, the right one is the one near the estimate.
                    let after_ps =
                        if model.periodic { at_ps + quick.arrival_ps[node] - half_ps } else { 0.0 };
                    let passes = |share: f64| {
                        let level_v =
                            low_v + (high_v - low_v) * if rises { share } else { 1.0 - share };
                        let way = if rises { "rise" } else { "fall" };
                        format!("v({name}) val={level_v:.6} td={after_ps:.4}p {way}=1")
                    };
                    line!(
                        self,
                        ".meas tran {edge}_{node} trig at={at_ps:.4}p targ {}",
                        passes(0.5)
                    );
                    line!(
                        self,
                        ".meas tran {edge}_slew_{node} trig {} targ {}",
                        passes(0.1),
                        passes(0.9)
                    );
                }
            }
        }
        let from_ps = rise_ps - ramp_ps;
        let to_ps = if model.periodic { from_ps + 2.0 * half_ps } else { *stop_ps };
        line!(
            self,
            ".save i(vclock)\n.meas tran clock_charge integ i(vclock) from={from_ps:.4}p to={:.4}p",
            from_ps + half_ps
        );
        let mut energy = format!("-{}*clock_charge", model.supplied.levels[0].swing_v);
        for (microvolts, number) in &self.supplies {
            line!(
                self,
                ".save i(vdd{number})\n.meas tran charge{number} integ i(vdd{number}) from={from_ps:.4}p to={to_ps:.4}p"
            );
            energy += &format!("-{}*charge{number}", *microvolts as f64 / 1e6);
        }
        line!(
            self,
            ".meas tran energy param='{energy}'\n.meas tran energy_window param='{:.4}p'",
            to_ps - from_ps
        );
    }
}
