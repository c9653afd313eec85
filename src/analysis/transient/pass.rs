//! One edge of the source, carried through every stage in turn.

use super::super::elmore::{FURTHEST_SHARE, switch_share};
use super::super::registers::logic_supply_v;
use super::super::stages::{ALONG_WIRE, Stage};
use super::crossings::{CrossingDetector, Crossings};
use super::driver::{Driver, Progress, Switching};
use super::inputs::{StageInputs, in_turn};
use super::net::Net;
use super::stage::{Edge, Load};
use super::wave::Wave;
use super::{Model, WarmStart};
use crate::base::{Error, Result, quoted};
use crate::tech::REDUCED_SPAN;

/// How accurate a pass is, and what it records.
#[derive(Clone, Copy)]
pub(super) struct SolverOptions<'a> {
    pub tolerance: f64,
    /// Whether it improves the [`WarmStart`].
    pub learns: bool,
    /// Whether it times every node, or only sinks and cells' inputs.
    pub every_node: bool,
    /// The nodes whose waveforms are wanted, sorted.
    pub probes: &'a [u32],
}

#[derive(Default)]
pub(super) struct Pass {
    /// By node.
    pub crossings: Vec<Crossings>,
    /// By bank: the energy that its supplies gave, beyond static power and its load's charge.
    pub internal_fj: Vec<f64>,
    pub probed: Vec<Wave>,
    /// The waveform at each bank's input.
    inputs: Vec<Wave>,
    /// By stage: when its first driver's input passed its middle.
    origins_ps: Vec<f64>,
    spare: Vec<Wave>,
    net: Net,
    detector: CrossingDetector,
}

impl Pass {
    /// Fails at the first stage that does not switch, unless it is still learning the levels.
    pub fn run(
        &mut self,
        model: &Model,
        warm_start: &mut WarmStart,
        source_rises: bool,
        options: SolverOptions,
    ) -> Result<()> {
        let cut = &model.cut;
        self.crossings.clear();
        self.crossings.resize(model.network.nodes.len(), [f64::NAN; 4]);
        self.internal_fj.resize(cut.banks.len(), 0.0);
        self.inputs.resize_with(cut.banks.len(), Wave::default);
        self.probed = vec![Wave::default(); options.probes.len()];
        self.origins_ps.clear();
        for (index, stage) in cut.stages.iter().enumerate() {
            let switched = self.stage(model, warm_start, index, source_rises, options);
            if !(switched || options.learns && model.periodic) {
                return Err(stuck(model, stage));
            }
        }
        Ok(())
    }

    fn arm_detector(
        &mut self,
        model: &Model,
        index: usize,
        levels_v: [f64; 2],
        options: SolverOptions,
    ) {
        let (stage, problem) = (&model.cut.stages[index], model.problem);
        self.detector.restart(levels_v, if model.creeps(index) { REDUCED_SPAN } else { 0.8 });
        for (&node, local) in stage.nodes.iter().zip(0..).filter(|(node, _)| **node != ALONG_WIRE) {
            let sink = model.network.nodes[node as usize].sink;
            if options.every_node || sink.is_some() {
                self.detector.add(local, node);
            }
            if let Some(sink) = sink.filter(|_| options.every_node && levels_v[1] > levels_v[0]) {
                let logic_v = logic_supply_v(problem, &problem.design.sinks[sink as usize]);
                let share = switch_share(
                    &model.supplied.levels[index],
                    logic_v * model.corner.supply_scale,
                );
                if share <= FURTHEST_SHARE {
                    self.detector.add_switch(local, node, share.max(0.1));
                }
            }
        }
        for &bank in stage.receivers.iter().filter(|_| !options.every_node) {
            self.detector
                .add(model.cut.banks[bank as usize].input, model.input_node(bank as usize) as u32);
        }
    }

    /// Empty waveforms for the stage's receivers, then for its probes.
    fn records(&mut self, model: &Model, stage: &Stage, probes: &[u32]) -> Vec<(usize, Wave)> {
        let receivers = stage.receivers.iter().map(|&bank| {
            let mut wave = std::mem::take(&mut self.inputs[bank as usize]);
            wave.points.clear();
            (model.cut.banks[bank as usize].input as usize, wave)
        });
        let locals = if probes.is_empty() { 0..0 } else { 0..stage.nodes.len() };
        let probed = locals.filter(|&local| probes.binary_search(&stage.nodes[local]).is_ok());
        receivers.chain(probed.map(|local| (local, Wave::default()))).collect()
    }

    /// Returns whether the stage switched.
    fn stage(
        &mut self,
        model: &Model,
        warm_start: &mut WarmStart,
        index: usize,
        source_rises: bool,
        options: SolverOptions,
    ) -> bool {
        let stage = &model.cut.stages[index];
        let (rises, side) = (source_rises != stage.inverted, usize::from(source_rises));
        let levels_v =
            in_turn(warm_start.levels_v[index].map(|v| v * model.stage_scales[index]), rises);
        self.arm_detector(model, index, levels_v, options);
        let records = self.records(model, stage, options.probes);
        let middle_ps = |bank: u32| self.crossings[model.input_node(bank as usize)][1];
        let origin_ps = stage.drivers.first().map_or(0.0, |&bank| middle_ps(bank));
        self.origins_ps.push(if origin_ps.is_nan() { 0.0 } else { origin_ps });
        let stage_inputs = StageInputs {
            model,
            warm_start,
            inputs: &self.inputs,
            crossings: &self.crossings,
            origins_ps: &self.origins_ps,
            source_rises,
        };
        let (drivers, feeds, start_ps) = stage_inputs.drivers(stage, levels_v, &mut self.spare);
        let (lasts_ps, fed_by_creep) =
            (warm_start.lasts_ps(model, index, side, start_ps), model.is_fed_by_creep(index));
        let load = |&bank: &u32| {
            let (node, kick) = (
                model.cut.banks[bank as usize].input as usize,
                &warm_start.kicks[bank as usize][side],
            );
            (!kick.points.is_empty()).then_some(Load {
                node,
                kick,
                cursor: 0,
                taken_fc: 0.0,
                next_fc: 0.0,
            })
        };
        let edge = Edge {
            grid: &stage.grid,
            values: &model.values[index],
            drivers,
            feeds,
            loads: stage.receivers.iter().filter_map(load).collect(),
            records,
            net: &mut self.net,
            detector: &mut self.detector,
            levels_v,
            origin_ps: self.origins_ps[index],
            start_ps,
            expected_ps: model.expected_ps[index],
            lasts_ps: model.creeps(index).then_some(lasts_ps),
            until_ps: if fed_by_creep { start_ps + lasts_ps } else { f64::NEG_INFINITY },
            tolerance: options.tolerance * if model.near_threshold { 0.3 } else { 1.0 },
            keep_kicks: options.learns,
        };
        let (end_ps, drivers, records) = edge.run(&mut self.crossings);
        let ended: Vec<Ended> = drivers.into_iter().filter_map(Ended::of).collect();
        for ended in ended {
            self.account_for(
                model,
                warm_start,
                ended,
                source_rises,
                (rises, [start_ps, end_ps]),
                options,
            );
        }
        warm_start.starts_ps[index][side] =
            if options.learns { start_ps } else { warm_start.starts_ps[index][side] };
        if options.learns && model.creeps(index) {
            warm_start.levels_v[index][usize::from(rises)] =
                self.net.now.iter().sum::<f64>() / self.net.now.len() as f64;
        }
        let mut records = records.into_iter();
        for (&bank, (_, wave)) in stage.receivers.iter().zip(&mut records) {
            self.inputs[bank as usize] = wave;
        }
        for (local, wave) in records {
            self.probed[options.probes.partition_point(|&probe| probe < stage.nodes[local])] = wave;
        }
        self.detector.is_done()
    }

    /// Records a driver's energy, and the charge that its input took.
    fn account_for(
        &mut self,
        model: &Model,
        warm_start: &mut WarmStart,
        ended: Ended,
        source_rises: bool,
        (rises, span_ps): (bool, [f64; 2]),
        options: SolverOptions,
    ) {
        let Ended { bank, energy_fj, volts, progress: Progress { output_fc, mut kick, .. } } =
            ended;
        let input_stage = model.cut.banks[bank].input_stage as usize;
        let input_rises = source_rises != model.cut.stages[input_stage].inverted;
        let [before_mw, after_mw] =
            in_turn(warm_start.rests[bank].each_ref().map(|rest| rest.power_mw), input_rises);
        let middle_ps = self.crossings[model.input_node(bank)][1];
        let static_fj = before_mw * (middle_ps - span_ps[0]) + after_mw * (span_ps[1] - middle_ps);
        let load_fj = if rises { output_fc * model.rails(bank).supply_v } else { 0.0 };
        self.internal_fj[bank] = energy_fj - static_fj - load_fj;
        if options.learns {
            kick.trim(0.02 * model.input_cap_ff(bank) * model.supplied.levels[input_stage].swing_v);
            std::mem::swap(&mut warm_start.kicks[bank][usize::from(source_rises)], &mut kick);
            if model.periodic {
                warm_start.rests[bank][usize::from(input_rises)].volts = volts;
            }
        }
        self.spare.push(kick);
    }
}

struct Ended {
    bank: usize,
    energy_fj: f64,
    volts: Vec<f64>,
    progress: Progress,
}

impl Ended {
    fn of(driver: Driver) -> Option<Self> {
        let Driver::Cell(Switching { bank, cell, progress, .. }) = driver else { return None };
        Some(Self { bank, energy_fj: cell.supplied().1, volts: cell.voltages().to_vec(), progress })
    }
}

fn stuck(model: &Model, stage: &Stage) -> Error {
    let what = stage.drivers.first().map_or("the source".into(), |&bank| {
        let buffer = &model.network.buffers[model.cut.banks[bank as usize].buffer as usize];
        let (name, at) =
            (quoted(&model.problem.tech.cell(buffer.cell).name), model.network.at(buffer.to));
        format!("the {name} at ({:.1}, {:.1}) µm", at.x, at.y)
    });
    Error::setting(
        format!("{what} does not switch its net at {}", model.problem.describe(model.corner)),
        "Raise the clock supply, or lower the frequency.",
    )
}
