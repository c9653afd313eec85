//! Starts a stage's drivers from the waveforms that the stages before it produced.

use super::driver::{Driver, Switching};
use super::model::Model;
use super::ramp::{Ramp, Ramps, Response};
use super::record::{StageRecord, rises};
use super::warm_start::Cycle;
use super::wave::{Cursor, Wave};
use crate::base::lanes::{LANES, Lanes, by_lane, lane, splat};
use crate::tech::current_source::{Running, THETA};

/// A cell is simulated from when its input has gone this share of its swing.
const DEPARTURE: f32 = 0.02;

/// What a stage's drivers see of the stages before it.
pub(super) struct StageInputs<'a> {
    pub model: &'a Model<'a>,
    pub cycle: &'a Cycle,
    pub earlier: &'a [StageRecord],
}

impl<'a> StageInputs<'a> {
    /// The levels that a stage goes from and to.
    pub fn levels_v(&self, stage: usize) -> [Lanes; 2] {
        let (levels_v, inverted) =
            (self.cycle.levels_v[stage], self.model.cut.stages[stage].inverted);
        let level = |at_end| by_lane(|lane| levels_v[usize::from(rises(lane, inverted) == at_end)]);
        [
            level(false) * self.model.stage_scales[stage],
            level(true) * self.model.stage_scales[stage],
        ]
    }

    pub fn feeding(&self, bank: usize) -> &'a StageRecord {
        &self.earlier[self.model.cut.banks[bank].input_stage as usize]
    }

    /// When a bank's input passes 10, 50 and 90 %, counted from `start_ps`.
    pub fn input_ps(&self, bank: usize, start_ps: [f64; LANES]) -> [Lanes; 3] {
        let (feeding, offset_ps) = (self.feeding(bank), self.offset_ps(bank, start_ps));
        let at = feeding.crossings[self.model.cut.banks[bank].input as usize];
        [at[0] - offset_ps, at[1] - offset_ps, at[2] - offset_ps]
    }

    fn offset_ps(&self, bank: usize, start_ps: [f64; LANES]) -> Lanes {
        let feeding = self.feeding(bank);
        by_lane(|lane| start_ps[lane] - feeding.start_ps[lane])
    }

    fn input(&self, bank: usize) -> &'a Wave {
        &self.feeding(bank).waves[self.model.receiver_slots[bank]].1
    }

    /// Fills `drivers`, and returns when the first of them begins to move.
    pub fn start(&self, stage: usize, drivers: &mut Vec<Driver<'a>>) -> [f64; LANES] {
        let (banks, levels_v) = (&self.model.cut.stages[stage].drivers, self.levels_v(stage));
        if banks.is_empty() {
            let ramps = [Ramp::ideal(self.model.problem.source_slew_ps); LANES];
            let start_ps = [ramps[0].start_ps; LANES];
            drivers.push(Driver::Ramp(Ramps::new(&ramps, start_ps, levels_v)));
            return start_ps;
        }
        let (mut start_ps, mut ramps) = ([f64::INFINITY; LANES], Vec::new());
        for bank in banks.iter().map(|&bank| bank as usize) {
            let moves_ps: [f64; LANES] = if self.model.circuits[bank].is_some() {
                let input_v = self.levels_v(self.model.cut.banks[bank].input_stage as usize);
                let moves_ps = self.input(bank).departure_ps(input_v, DEPARTURE);
                std::array::from_fn(|lane| self.feeding(bank).absolute_ps(moves_ps, lane))
            } else {
                ramps.push(self.ramps(stage, bank));
                ramps[ramps.len() - 1].map(|ramp| ramp.start_ps)
            };
            start_ps.iter_mut().zip(moves_ps).for_each(|(start, moves)| *start = start.min(moves));
        }
        let mut ramps = ramps.iter().map(|ramps| Ramps::new(ramps, start_ps, levels_v));
        drivers.extend(banks.iter().filter_map(|&bank| {
            let cell = self.cell(bank as usize, start_ps, levels_v[0]);
            cell.map(Driver::Cell).or_else(|| ramps.next().map(Driver::Ramp))
        }));
        start_ps
    }

    fn cell(&self, bank: usize, start_ps: [f64; LANES], output_v: Lanes) -> Option<Switching<'a>> {
        let model = self.model;
        let (cell, input_stage) =
            (model.circuits[bank].as_ref()?, model.cut.banks[bank].input_stage as usize);
        let ([from_v, to_v], input) = (self.levels_v(input_stage), self.input(bank));
        let (input_offset_ps, mut cursor) = (self.offset_ps(bank, start_ps), Cursor::default());
        let input_v = input.at(input_offset_ps, &mut cursor);
        let learned = self.cycle.volts.get(bank).filter(|volts| !volts.is_empty());
        let rest_v = learned.unwrap_or(&model.rests[bank].volts);
        let inner = rest_v[..rest_v.len() - 1].iter().map(|&v| v * model.bank_scales[bank]);
        let [supply_v, input_supply_v] = model.supplies_v(bank);
        let mut start_v = inner.chain([output_v, input_v, supply_v, input_supply_v]);
        Some(Switching {
            cell: Running::start(cell, &mut start_v, THETA),
            input,
            cursor,
            input_offset_ps,
            kick_offset_ps: input_offset_ps - self.feeding(bank).input_ps[1],
            input_swing_v: (to_v - from_v).abs().fast_max(splat(1e-3)),
            input_cap_ff: model.input_cap_ff(bank) as f32,
            input_v: [input_v; 3],
            output_fc: splat(0.0),
            kick: Wave::default(),
        })
    }

    fn ramps(&self, stage: usize, bank: usize) -> [Ramp; LANES] {
        let (feeding, inverted) = (self.feeding(bank), self.model.cut.stages[stage].inverted);
        let [early_ps, middle_ps, late_ps, _] =
            feeding.crossings[self.model.cut.banks[bank].input as usize];
        let ramp = |index: usize| {
            let response = self.model.response(
                bank,
                index,
                rises(index, inverted),
                lane(late_ps - early_ps, index),
            );
            let arrival_ps = feeding.absolute_ps(middle_ps, index) + response.arrival_ps;
            Ramp::matching(&Response { arrival_ps, ..response })
        };
        let [rising, falling] = [0, 1].map(ramp);
        if self.model.is_varied {
            [rising, falling, ramp(2), ramp(3)]
        } else {
            [rising, falling, rising, falling]
        }
    }
}
