//! Starts a stage's drivers from the waveforms that the stages before it produced.

use super::super::stages::Stage;
use super::crossings::Crossings;
use super::driver::{Driver, Progress, Switching};
use super::net::Feed;
use super::ramp::{Ramp, Response};
use super::wave::Wave;
use super::{Model, WarmStart};
use crate::tech::current_source::{Norton, Running, THETA};

/// `pair` as it is passed through: from low to high on a rising edge.
pub(super) fn in_turn<T: Copy>(pair: [T; 2], rises: bool) -> [T; 2] {
    if rises { pair } else { [pair[1], pair[0]] }
}

/// What a stage's drivers see of the stages before it.
pub(super) struct StageInputs<'a, 'b> {
    pub model: &'a Model<'a>,
    pub warm_start: &'b WarmStart,
    pub inputs: &'a [Wave],
    pub crossings: &'b [Crossings],
    pub origins_ps: &'b [f64],
    pub source_rises: bool,
}

impl<'a> StageInputs<'a, '_> {
    /// The stage's drivers, their places, and the time at which the first begins to move.
    pub fn drivers(
        &self,
        stage: &Stage,
        levels_v: [f64; 2],
        spare: &mut Vec<Wave>,
    ) -> (Vec<Driver<'a>>, Vec<Feed>, f64) {
        let feed = |node: usize| Feed { node, norton: Norton::default() };
        if stage.drivers.is_empty() {
            let ramp = Ramp::ideal(self.model.problem.source_slew_ps, levels_v);
            return (vec![Driver::Ramp(ramp)], vec![feed(stage.root())], ramp.start_ps);
        }
        let banks = || stage.drivers.iter().map(|&bank| bank as usize);
        let moves_ps = |bank: usize| match self.model.circuits[bank] {
            Some(_) => self.inputs[bank].departure_ps(self.input_levels_v(bank).0, 0.02),
            None => self.ramp(bank, levels_v).start_ps,
        };
        let start_ps = banks().map(moves_ps).fold(f64::INFINITY, f64::min);
        let drivers = banks().map(|bank| self.driver(bank, levels_v, start_ps, spare)).collect();
        (
            drivers,
            banks().map(|bank| feed(self.model.cut.banks[bank].output as usize)).collect(),
            start_ps,
        )
    }

    /// The levels that a bank's input goes from and to, and whether it rises.
    fn input_levels_v(&self, bank: usize) -> ([f64; 2], bool) {
        let stage = self.model.cut.banks[bank].input_stage as usize;
        let rises = self.source_rises != self.model.cut.stages[stage].inverted;
        (
            in_turn(
                self.warm_start.levels_v[stage].map(|v| v * self.model.stage_scales[stage]),
                rises,
            ),
            rises,
        )
    }

    fn driver(
        &self,
        bank: usize,
        levels_v: [f64; 2],
        start_ps: f64,
        spare: &mut Vec<Wave>,
    ) -> Driver<'a> {
        let Some(circuit) = &self.model.circuits[bank] else {
            return Driver::Ramp(self.ramp(bank, levels_v));
        };
        let (([from_v, to_v], rises), input) = (self.input_levels_v(bank), &self.inputs[bank]);
        let rest = &self.warm_start.rests[bank][usize::from(!rises)].volts;
        let inner = rest[..rest.len() - 1].iter().map(|v| v * self.model.bank_scales[bank]);
        let start_v: Vec<f64> = inner.chain([levels_v[0]]).collect();
        let input_v = input.at(start_ps, &mut 0);
        Driver::Cell(Switching {
            bank,
            cell: Running::start(circuit, self.model.rails(bank), input_v, &start_v, THETA),
            input,
            input_swing_v: (to_v - from_v).abs().max(1e-3),
            input_cap_ff: self.model.input_cap_ff(bank),
            origin_ps: self.origins_ps[self.model.cut.banks[bank].input_stage as usize],
            progress: Progress::new(input_v, spare.pop().unwrap_or_default()),
        })
    }

    fn ramp(&self, bank: usize, levels_v: [f64; 2]) -> Ramp {
        let [early_ps, middle_ps, late_ps, _] = self.crossings[self.model.input_node(bank)];
        let response = self.model.response(bank, levels_v[1] > levels_v[0], late_ps - early_ps);
        Ramp::matching(
            &Response { arrival_ps: middle_ps + response.arrival_ps, ..response },
            levels_v,
        )
    }
}
