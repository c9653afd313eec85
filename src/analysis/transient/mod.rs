//! Transient analysis: each stage is integrated on its own, with the waveform that reaches it.
//!
//! A stage sees the cells it drives as plain capacitors. What they really take differs: their
//! capacitance bends with voltage, and their outputs kick back through the Miller capacitance.
//! So a rough first pass records each cell's *kick*, the charge beyond the capacitor's against
//! time, and the pass that counts plays it back into the stage before.

mod driver;
mod model;
mod net;
mod pass;
mod ramp;
mod seen;
mod stage;
mod watch;
mod wave;

pub(crate) use model::{Model, Variation};
use pass::{Care, Pass};
use watch::SWITCH;
pub(crate) use wave::Wave;

use super::timing::{EdgeTiming, Measured, Timing};
use crate::base::Result;
use crate::model::{ClockProblem, Network, OperatingCorner};
use crate::tech::current_source::Rest;

/// The share of the swing by which a node may miss its heading in one step.
const ROUGH: f64 = 0.03;
const FINE: f64 = 0.008;
/// For Monte Carlo, where the error is nearly the same in every sample.
const SAMPLED: f64 = 0.03;

/// What one run learns for the next. It suits any network with the same cells in the same order,
/// so a search that only moves wires and sizes need not repeat the rough pass.
#[derive(Debug, Clone, Default)]
pub(crate) struct Memory {
    /// By bank, for a falling and a rising source.
    kicks: Vec<[Wave; 2]>,
    /// By bank, with its input low and high.
    rests: Vec<[Rest; 2]>,
    /// By stage.
    levels_v: Vec<[f64; 2]>,
    /// By stage: when it begins to move, for a falling and a rising source.
    starts_ps: Vec<[f64; 2]>,
}

impl Memory {
    /// How long a stage that starts at `start_ps` has until its other edge starts.
    fn lasts_ps(&self, model: &Model, stage: usize, side: usize, start_ps: f64) -> f64 {
        let (half_ps, later_ps) =
            (5e5 / model.problem.frequency_mhz, self.starts_ps[stage][1 - side] - start_ps);
        if later_ps.abs() < half_ps / 2.0 { half_ps + later_ps } else { half_ps }
    }
}

pub(crate) fn simulate(
    problem: &ClockProblem,
    network: &Network,
    corner: &OperatingCorner,
) -> Result<Timing> {
    Simulator::new(problem, network, corner, Memory::default())?.time()
}

pub(crate) struct Simulator<'a> {
    pub model: Model<'a>,
    pub memory: Memory,
    /// For a rising and a falling source.
    passes: [Pass; 2],
}

impl<'a> Simulator<'a> {
    pub fn new(
        problem: &'a ClockProblem,
        network: &'a Network,
        corner: &'a OperatingCorner,
        mut memory: Memory,
    ) -> Result<Self> {
        let model = Model::new(problem, network, corner)?;
        let known = memory.kicks.len() == model.cut.banks.len() && !model.periodic;
        memory.kicks.resize_with(model.cut.banks.len(), Default::default);
        memory.rests = model.rests();
        memory.levels_v =
            model.supplied.levels.iter().map(|at| [at.low_v, at.low_v + at.swing_v]).collect();
        memory.starts_ps = vec![[f64::NAN; 2]; model.cut.stages.len()];
        let mut simulator = Self { model, memory, passes: Default::default() };
        if !known && simulator.model.circuits.iter().any(Option::is_some) {
            // A reduced swing's levels come from these cycles, so they cannot be rough.
            let tolerance = if simulator.model.periodic { FINE / 2.0 } else { ROUGH };
            let care = Care { tolerance, learns: true, every_node: false, probes: &[] };
            for _ in 0..simulator.model.rough_cycles() {
                simulator.cycle(care)?;
            }
        }
        Ok(simulator)
    }

    fn cycle(&mut self, care: Care) -> Result<()> {
        self.passes[0].run(&self.model, &mut self.memory, true, care)?;
        self.passes[1].run(&self.model, &mut self.memory, false, care)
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
        self.cycle(Care {
            tolerance,
            learns: !self.model.periodic,
            every_node: true,
            probes: &[],
        })?;
        let (model, [rising, falling]) = (&self.model, self.edges());
        let mut burns = model.estimated_burns.clone();
        for (bank, burn) in
            burns.iter_mut().enumerate().filter(|(bank, _)| model.circuits[*bank].is_some())
        {
            burn.internal_fj = self.passes.iter().map(|pass| pass.internal_fj[bank]).sum();
            burn.static_uw = self.memory.rests[bank].iter().map(|rest| 500.0 * rest.power_mw).sum();
        }
        let tts_ps =
            self.passes[0].crossings.iter().zip(&self.passes[1].crossings).map(|(rise, fall)| {
                let at = if rise[SWITCH].is_nan() { fall } else { rise };
                if at[SWITCH].is_nan() { f64::INFINITY } else { at[SWITCH] - at[0] }
            });
        let measured = Measured { rising, falling: Some(falling), tts_ps: tts_ps.collect(), burns };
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
        self.cycle(Care { tolerance: SAMPLED, learns: false, every_node: false, probes: &[] })?;
        Ok(self.edges())
    }

    /// The waveforms at `nodes`, which are sorted, for a rising and a falling source.
    pub fn waveforms(&mut self, nodes: &[u32]) -> Result<[Vec<Wave>; 2]> {
        self.cycle(Care { tolerance: FINE, learns: false, every_node: false, probes: nodes })?;
        Ok(self.passes.each_mut().map(|pass| std::mem::take(&mut pass.probed)))
    }

    /// By stage: the low and the high level that it swings between.
    pub fn levels_v(&self) -> &[[f64; 2]] {
        &self.memory.levels_v
    }
}
