//! Transient analysis: each stage is integrated on its own, with the waveform that reaches it.
//!
//! A stage sees the cells it drives as plain capacitors. What they really take differs: their
//! capacitance bends with voltage, and their outputs kick back through the Miller capacitance.
//! So a rough first pass records each cell's *kick*, the charge beyond the capacitor's against
//! time, and the pass that counts plays it back into the stage before.

mod crossings;
mod driver;
mod inputs;
mod model;
mod net;
mod pass;
mod ramp;
mod stage;
mod warm_start;
mod wave;

use crossings::SWITCH;
pub(crate) use model::{Model, Variation};
use pass::{Pass, SolverOptions};
pub(crate) use warm_start::WarmStart;
pub(crate) use wave::Wave;

use super::timing::{EdgeTiming, Measured, Timing};
use crate::base::Result;
use crate::model::{ClockProblem, Network, OperatingCorner};

/// Step tolerances: the share of the swing by which a node may differ from the straight line
/// through its last two values.
const ROUGH: f64 = 0.03;
const FINE: f64 = 0.008;
/// For Monte Carlo, where the error is nearly the same in every sample.
const SAMPLED: f64 = 0.03;

pub(crate) fn simulate(
    problem: &ClockProblem,
    network: &Network,
    corner: &OperatingCorner,
) -> Result<Timing> {
    Simulator::new(problem, network, corner, WarmStart::default())?.time()
}

pub(crate) struct Simulator<'a> {
    pub model: Model<'a>,
    pub warm_start: WarmStart,
    /// For a rising and a falling source.
    passes: [Pass; 2],
}

impl<'a> Simulator<'a> {
    pub fn new(
        problem: &'a ClockProblem,
        network: &'a Network,
        corner: &'a OperatingCorner,
        mut warm_start: WarmStart,
    ) -> Result<Self> {
        let model = Model::new(problem, network, corner)?;
        let known = warm_start.kicks.len() == model.cut.banks.len() && !model.periodic;
        warm_start.kicks.resize_with(model.cut.banks.len(), Default::default);
        warm_start.rests = model.rests();
        warm_start.levels_v =
            model.supplied.levels.iter().map(|at| [at.low_v, at.low_v + at.swing_v]).collect();
        warm_start.starts_ps = vec![[f64::NAN; 2]; model.cut.stages.len()];
        let mut simulator = Self { model, warm_start, passes: Default::default() };
        if !known && simulator.model.circuits.iter().any(Option::is_some) {
            // A reduced swing's levels come from these cycles, so they cannot be rough.
            let tolerance = if simulator.model.periodic { FINE / 2.0 } else { ROUGH };
            let options = SolverOptions { tolerance, learns: true, every_node: false, probes: &[] };
            for _ in 0..simulator.model.rough_cycles() {
                simulator.cycle(options)?;
            }
        }
        Ok(simulator)
    }

    fn cycle(&mut self, options: SolverOptions) -> Result<()> {
        self.passes[0].run(&self.model, &mut self.warm_start, true, options)?;
        self.passes[1].run(&self.model, &mut self.warm_start, false, options)
    }

    fn edges(&self) -> [EdgeTiming; 2] {
        self.passes.each_ref().map(|pass| EdgeTiming {
            arrival_ps: pass.crossings.iter().map(|at| at[1]).collect(),
            slew_ps: pass.crossings.iter().map(|at| at[2] - at[0]).collect(),
        })
    }

    pub fn time(&mut self) -> Result<Timing> {
        self.time_within(FINE)
    }

    /// In about half the time, for a search to steer by.
    pub fn time_roughly(&mut self) -> Result<Timing> {
        self.time_within(SAMPLED)
    }

    fn time_within(&mut self, tolerance: f64) -> Result<Timing> {
        self.cycle(SolverOptions {
            tolerance,
            learns: !self.model.periodic,
            every_node: true,
            probes: &[],
        })?;
        let (model, [rising, falling]) = (&self.model, self.edges());
        let mut energies = model.estimated_energies.clone();
        for (bank, energy) in
            energies.iter_mut().enumerate().filter(|(bank, _)| model.circuits[*bank].is_some())
        {
            energy.internal_fj = self.passes.iter().map(|pass| pass.internal_fj[bank]).sum();
            energy.static_uw =
                self.warm_start.rests[bank].iter().map(|rest| 500.0 * rest.power_mw).sum();
        }
        let tts_ps =
            self.passes[0].crossings.iter().zip(&self.passes[1].crossings).map(|(rise, fall)| {
                let at = if rise[SWITCH].is_nan() { fall } else { rise };
                if at[SWITCH].is_nan() { f64::INFINITY } else { at[SWITCH] - at[0] }
            });
        let measured =
            Measured { rising, falling: Some(falling), tts_ps: tts_ps.collect(), energies };
        Ok(Timing::new(
            model.problem,
            model.network,
            &model.cut,
            &model.supplied,
            model.corner,
            measured,
        ))
    }

    /// Both edges at the sinks and the cells' inputs, with the network varied.
    pub fn sample(&mut self, variation: &mut dyn Variation) -> Result<[EdgeTiming; 2]> {
        self.model.vary(variation);
        self.cycle(SolverOptions {
            tolerance: SAMPLED,
            learns: false,
            every_node: false,
            probes: &[],
        })?;
        Ok(self.edges())
    }

    /// The waveforms at `nodes`, which are sorted, for a rising and a falling source.
    pub fn waveforms(&mut self, nodes: &[u32]) -> Result<[Vec<Wave>; 2]> {
        self.cycle(SolverOptions {
            tolerance: FINE,
            learns: false,
            every_node: false,
            probes: nodes,
        })?;
        Ok(self.passes.each_mut().map(|pass| std::mem::take(&mut pass.probed)))
    }

    /// By stage: the low and the high level that it swings between.
    pub fn levels_v(&self) -> &[[f64; 2]] {
        &self.warm_start.levels_v
    }
}
