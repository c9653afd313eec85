//! A network at one operating corner, made ready to integrate.

use std::collections::BTreeMap;

use super::super::elmore::{self, Estimate};
use super::super::stages::{ALONG_WIRE, Stages, wire_rc};
use super::super::supply::Supplied;
use super::super::timing::CellEnergy;
use super::net::Values;
use super::ramp::Response;
use crate::base::Result;
use crate::model::network::Buffer;
use crate::model::{ClockProblem, Network, OperatingCorner};
use crate::tech::current_source::{Circuit, Rails, Rest};

/// A segment's resistance times its capacitance stays under this share of the slew that crosses it.
const SEGMENT_SHARE: f64 = 0.06;
const MAX_SEGMENTS: f64 = 24.0;

/// One sample's departures from the nominal network.
pub(crate) trait Variation {
    /// Multiplies a wire's width.
    fn width(&mut self) -> f64;
    /// Multiplies a cell's supply.
    fn supply(&mut self) -> f64;
    /// Adds to a transistor's threshold.
    fn threshold_v(&mut self) -> f64;
}

pub(crate) struct Model<'a> {
    pub problem: &'a ClockProblem,
    pub network: &'a Network,
    pub corner: &'a OperatingCorner,
    pub cut: Stages,
    pub supplied: Supplied,
    /// Whether some stage has a reduced swing, whose levels depend on the cycles before.
    pub periodic: bool,
    /// Whether some cell runs so near threshold that its current is exponential in its input.
    pub(super) near_threshold: bool,
    /// By stage.
    pub(super) values: Vec<Values>,
    pub(super) expected_ps: Vec<[f64; 2]>,
    pub(super) stage_scales: Vec<f64>,
    /// By bank. A cell that is known only by its figures has no circuit.
    pub(super) circuits: Vec<Option<Circuit<'a>>>,
    pub(super) estimated_energies: Vec<CellEnergy>,
    pub(super) bank_scales: Vec<f64>,
    loads_ff: Vec<f64>,
    /// By bank without a circuit: its threshold's departure in this sample.
    shifts_v: Vec<f64>,
}

impl<'a> Model<'a> {
    pub fn new(
        problem: &'a ClockProblem,
        network: &'a Network,
        corner: &'a OperatingCorner,
    ) -> Result<Self> {
        let whole = Stages::new(problem, network, |_| 1)?;
        let supplied = Supplied::new(problem, network, &whole, corner);
        let Estimate { measured, loads_ff } =
            elmore::walk(problem, network, &whole, &supplied, corner);
        let slew_ps = &measured.rising.slew_ps;
        let pieces = |wire: u32| {
            let ((ohm, ff), at) = (wire_rc(problem, network, wire), &network.wires[wire as usize]);
            let crossing_ps = slew_ps[at.from.index()].max(slew_ps[at.to.index()]).max(1e-3);
            (1e-3 * ohm * ff / (SEGMENT_SHARE * crossing_ps)).sqrt().ceil().clamp(1.0, MAX_SEGMENTS)
                as u32
        };
        let split = (0..network.wires.len() as u32).any(|wire| pieces(wire) > 1);
        let cut = if split { Stages::new(problem, network, pieces)? } else { whole };
        let expected_ps = cut.stages.iter().map(|stage| {
            let inputs = stage
                .drivers
                .iter()
                .map(|&bank| network.buffers[cut.banks[bank as usize].buffer as usize].from.0);
            let nodes =
                stage.nodes.iter().copied().filter(|&node| node != ALONG_WIRE).chain(inputs);
            let slews = nodes.map(|node| slew_ps[node as usize].max(1.0));
            slews.fold([f64::INFINITY, problem.tech.slew_ps], |[least, most], ps| {
                [least.min(ps), most.max(ps)]
            })
        });
        let cell_of = |buffer: u32| problem.tech.cell(network.buffers[buffer as usize].cell);
        let circuits = cut.banks.iter().map(|bank| {
            let (cell, copies) = (cell_of(bank.buffer), f64::from(bank.copies));
            let transistors = &cell.family.transistors;
            (!transistors.is_empty()).then(|| {
                Circuit::new(&problem.tech.file, transistors, cell.size, copies, corner.process)
            })
        });
        let mut model = Self {
            periodic: cut.banks.iter().any(|bank| cell_of(bank.buffer).role.reduces_swing()),
            near_threshold: supplied.drives.iter().any(|drive| drive.delay_ps.per_slew_ps > 0.5),
            values: Vec::new(),
            expected_ps: expected_ps.collect(),
            stage_scales: vec![1.0; cut.stages.len()],
            circuits: circuits.collect(),
            estimated_energies: measured.energies,
            bank_scales: vec![1.0; cut.banks.len()],
            shifts_v: vec![0.0; cut.banks.len()],
            loads_ff,
            problem,
            network,
            corner,
            supplied,
            cut,
        };
        model.fill_values(|_| 1.0);
        Ok(model)
    }

    fn fill_values(&mut self, width: impl Fn(u32) -> f64) {
        let values = self.cut.stages.iter().map(|stage| {
            let (links_ms, mut caps_ff) = stage.values(self.problem, self.network, &width);
            for bank in stage.receivers.iter().map(|&bank| bank as usize) {
                caps_ff[self.cut.banks[bank].input as usize] += self.input_cap_ff(bank);
            }
            Values { links_ms, caps_ff }
        });
        self.values = values.collect();
    }

    pub(super) fn vary(&mut self, variation: &mut dyn Variation) {
        let widths: Vec<f64> = self.network.wires.iter().map(|_| variation.width()).collect();
        self.fill_values(|wire| widths[wire as usize]);
        for bank in 0..self.cut.banks.len() {
            self.bank_scales[bank] = variation.supply();
            match &mut self.circuits[bank] {
                Some(circuit) => circuit.shift_thresholds(|_| variation.threshold_v()),
                None => {
                    self.shifts_v[bank] =
                        variation.threshold_v() / f64::from(self.cut.banks[bank].copies).sqrt()
                }
            }
        }
        for (stage, scale) in self.cut.stages.iter().zip(&mut self.stage_scales).skip(1) {
            let sum: f64 = stage.drivers.iter().map(|&bank| self.bank_scales[bank as usize]).sum();
            *scale = sum / stage.drivers.len() as f64;
        }
    }

    pub fn buffer(&self, bank: usize) -> &'a Buffer {
        &self.network.buffers[self.cut.banks[bank].buffer as usize]
    }

    pub(super) fn input_node(&self, bank: usize) -> usize {
        self.buffer(bank).from.index()
    }

    pub fn input_cap_ff(&self, bank: usize) -> f64 {
        f64::from(self.cut.banks[bank].copies) * self.supplied.drives[bank].input_cap_ff
    }

    pub fn rails(&self, bank: usize) -> Rails {
        let input = self.cut.banks[bank].input_stage as usize;
        Rails {
            supply_v: self.buffer(bank).supply_v
                * self.corner.supply_scale
                * self.bank_scales[bank],
            input_supply_v: self.supplied.levels[input].supply_v * self.stage_scales[input],
        }
    }

    fn reduces_swing(&self, bank: usize) -> bool {
        self.problem.tech.cell(self.buffer(bank).cell).role.reduces_swing()
    }

    /// A reduced swing takes three cycles to find its levels. An inverter's kick is large and
    /// depends on the kicks beyond it, so it takes two, as does any cell's near threshold.
    pub(super) fn rough_cycles(&self) -> usize {
        let inverts = self.cut.stages.iter().any(|stage| stage.inverted);
        if self.periodic { 3 } else { 1 + usize::from(inverts || self.near_threshold) }
    }

    /// Whether a stage is still moving when the next edge comes.
    pub(super) fn creeps(&self, stage: usize) -> bool {
        self.periodic
            && self.cut.stages[stage].drivers.iter().any(|&bank| self.reduces_swing(bank as usize))
    }

    pub(super) fn is_fed_by_creep(&self, stage: usize) -> bool {
        let mut banks =
            self.cut.stages[stage].drivers.iter().map(|&bank| &self.cut.banks[bank as usize]);
        self.periodic && banks.any(|bank| self.creeps(bank.input_stage as usize))
    }

    /// Each bank's state with its input low and high.
    pub(super) fn rests(&self) -> Vec<[Rest; 2]> {
        let mut known = BTreeMap::new();
        let rests = self.circuits.iter().enumerate().map(|(bank, circuit)| {
            let Some(circuit) = circuit else { return Default::default() };
            let (rails, drive, at) =
                (self.rails(bank), &self.supplied.drives[bank], &self.cut.banks[bank]);
            let input = self.supplied.levels[at.input_stage as usize];
            let key = (
                self.buffer(bank).cell,
                at.copies,
                rails.supply_v.to_bits(),
                input.swing_v.to_bits(),
            );
            let settle = || {
                let wait_ps = 40.0 * (self.problem.tech.slew_ps + drive.delay_ps.base.abs());
                let levels_v = [input.low_v, input.low_v + input.swing_v];
                let mut rests = circuit.rests(rails, levels_v, self.input_cap_ff(bank), wait_ps);
                // A reduced swing has no resting state; all its current is counted by the cycle.
                rests
                    .iter_mut()
                    .filter(|_| self.reduces_swing(bank))
                    .for_each(|rest| rest.power_mw = 0.0);
                rests
            };
            known.entry(key).or_insert_with(settle).clone()
        });
        rests.collect()
    }

    /// The edge of a bank without a circuit, timed from its input's.
    pub(super) fn response(&self, bank: usize, rises: bool, input_slew_ps: f64) -> Response {
        let (tech, buffer, copies) =
            (&self.problem.tech, self.buffer(bank), f64::from(self.cut.banks[bank].copies));
        let mut drive = self.supplied.drives[bank];
        if self.bank_scales[bank] != 1.0 {
            let Rails { supply_v, input_supply_v: input_v } = self.rails(bank);
            drive = tech.drive(
                buffer.cell,
                crate::tech::Bias { supply_v, input_v, corner: self.corner.process },
            );
        }
        let load_ff = self.loads_ff[bank] / copies;
        if let Some(cell) = &tech.cell(buffer.cell).family.library {
            let edge = usize::from(rises);
            let delay_ps = |load_ff: f64| cell.arcs.delay_ps[edge].at(load_ff, input_slew_ps);
            return Response {
                load_ff: self.loads_ff[bank],
                arrival_ps: delay_ps(load_ff),
                slew_ps: cell.arcs.slew_ps[edge].at(load_ff, input_slew_ps),
                delay_ps_per_ff: (delay_ps(load_ff) - delay_ps(0.8 * load_ff))
                    / (0.2 * self.loads_ff[bank]).max(1e-9),
            };
        }
        let sigmas = if tech.threshold_sigma_v > 0.0 {
            self.shifts_v[bank] / tech.threshold_sigma_v
        } else {
            0.0
        };
        Response {
            load_ff: self.loads_ff[bank],
            arrival_ps: drive.delay_ps.at(load_ff, input_slew_ps)
                + sigmas * drive.delay_sigma_ps.at(load_ff, input_slew_ps),
            slew_ps: drive.slew_ps.at(load_ff, input_slew_ps),
            delay_ps_per_ff: drive.delay_ps.per_ff / copies,
        }
    }
}
