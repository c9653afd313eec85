//! One edge of the source, carried through every stage in turn.

use super::super::elmore::{FURTHEST_SHARE, switch_share};
use super::super::registers::logic_supply_v;
use super::super::stages::{ALONG_WIRE, Stage};
use super::driver::{Driver, Progress, Switching};
use super::net::Net;
use super::seen::{Seen, in_turn};
use super::stage::{Edge, Load};
use super::watch::{Crossings, Watch};
use super::wave::Wave;
use super::{Memory, Model};
use crate::base::{Error, Result, quoted};
use crate::tech::REDUCED_SPAN;

/// How closely a pass looks, and what it keeps.
#[derive(Clone, Copy)]
pub(super) struct Care<'a> {
    pub tolerance: f64,
    /// Whether it improves the [`Memory`].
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
    /// By bank: the energy that its supplies gave, beyond standing power and its load's charge.
    pub internal_fj: Vec<f64>,
    pub probed: Vec<Wave>,
    /// The waveform at each bank's input.
    inputs: Vec<Wave>,
    /// By stage: when its first driver's input passed its middle.
    origins_ps: Vec<f64>,
    spare: Vec<Wave>,
    net: Net,
    watch: Watch,
}

impl Pass {
    /// Fails at the first stage that does not switch, unless it is still learning the levels.
    pub fn run(
        &mut self,
        model: &Model,
        memory: &mut Memory,
        source_rises: bool,
        care: Care,
    ) -> Result<()> {
        let cut = &model.cut;
        self.crossings.clear();
        self.crossings.resize(model.network.nodes.len(), [f64::NAN; 4]);
        self.internal_fj.resize(cut.banks.len(), 0.0);
        self.inputs.resize_with(cut.banks.len(), Wave::default);
        self.probed = vec![Wave::default(); care.probes.len()];
        self.origins_ps.clear();
        for (index, stage) in cut.stages.iter().enumerate() {
            let switched = self.stage(model, memory, index, source_rises, care);
            if !(switched || care.learns && model.periodic) {
                return Err(stuck(model, stage));
            }
        }
        Ok(())
    }

    fn watch(&mut self, model: &Model, index: usize, levels_v: [f64; 2], care: Care) {
        let (stage, problem) = (&model.cut.stages[index], model.problem);
        self.watch.restart(levels_v, if model.creeps(index) { REDUCED_SPAN } else { 0.8 });
        for (&node, local) in stage.nodes.iter().zip(0..).filter(|(node, _)| **node != ALONG_WIRE) {
            let sink = model.network.nodes[node as usize].sink;
            if care.every_node || sink.is_some() {
                self.watch.add(local, node);
            }
            if let Some(sink) = sink.filter(|_| care.every_node && levels_v[1] > levels_v[0]) {
                let logic_v = logic_supply_v(problem, &problem.design.sinks[sink as usize]);
                let share = switch_share(
                    &model.supplied.levels[index],
                    logic_v * model.corner.supply_scale,
                );
                if share <= FURTHEST_SHARE {
                    self.watch.add_switch(local, node, share.max(0.1));
                }
            }
        }
        for &bank in stage.receivers.iter().filter(|_| !care.every_node) {
            self.watch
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
        memory: &mut Memory,
        index: usize,
        source_rises: bool,
        care: Care,
    ) -> bool {
        let stage = &model.cut.stages[index];
        let (rises, side) = (source_rises != stage.inverted, usize::from(source_rises));
        let levels_v =
            in_turn(memory.levels_v[index].map(|v| v * model.stage_scales[index]), rises);
        self.watch(model, index, levels_v, care);
        let records = self.records(model, stage, care.probes);
        let middle_ps = |bank: u32| self.crossings[model.input_node(bank as usize)][1];
        let origin_ps = stage.drivers.first().map_or(0.0, |&bank| middle_ps(bank));
        self.origins_ps.push(if origin_ps.is_nan() { 0.0 } else { origin_ps });
        let seen = Seen {
            model,
            memory,
            inputs: &self.inputs,
            crossings: &self.crossings,
            origins_ps: &self.origins_ps,
            source_rises,
        };
        let (drivers, feeds, start_ps) = seen.drivers(stage, levels_v, &mut self.spare);
        let (lasts_ps, fed_by_creep) =
            (memory.lasts_ps(model, index, side, start_ps), model.is_fed_by_creep(index));
        let load = |&bank: &u32| {
            let (node, kick) =
                (model.cut.banks[bank as usize].input as usize, &memory.kicks[bank as usize][side]);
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
            watch: &mut self.watch,
            levels_v,
            origin_ps: self.origins_ps[index],
            start_ps,
            expected_ps: model.expected_ps[index],
            lasts_ps: model.creeps(index).then_some(lasts_ps),
            until_ps: if fed_by_creep { start_ps + lasts_ps } else { f64::NEG_INFINITY },
            tolerance: care.tolerance * if model.near_threshold { 0.3 } else { 1.0 },
            keep_kicks: care.learns,
        };
        let (end_ps, drivers, records) = edge.run(&mut self.crossings);
        let ended: Vec<Ended> = drivers.into_iter().filter_map(Ended::of).collect();
        for ended in ended {
            self.settle_up(model, memory, ended, source_rises, (rises, [start_ps, end_ps]), care);
        }
        memory.starts_ps[index][side] =
            if care.learns { start_ps } else { memory.starts_ps[index][side] };
        if care.learns && model.creeps(index) {
            memory.levels_v[index][usize::from(rises)] =
                self.net.now.iter().sum::<f64>() / self.net.now.len() as f64;
        }
        let mut records = records.into_iter();
        for (&bank, (_, wave)) in stage.receivers.iter().zip(&mut records) {
            self.inputs[bank as usize] = wave;
        }
        for (local, wave) in records {
            self.probed[care.probes.partition_point(|&probe| probe < stage.nodes[local])] = wave;
        }
        self.watch.is_done()
    }

    /// Books a driver's energy, and remembers what it did to its input.
    fn settle_up(
        &mut self,
        model: &Model,
        memory: &mut Memory,
        ended: Ended,
        source_rises: bool,
        (rises, span_ps): (bool, [f64; 2]),
        care: Care,
    ) {
        let Ended { bank, energy_fj, volts, progress: Progress { output_fc, mut kick, .. } } =
            ended;
        let input_stage = model.cut.banks[bank].input_stage as usize;
        let input_rises = source_rises != model.cut.stages[input_stage].inverted;
        let [before_mw, after_mw] =
            in_turn(memory.rests[bank].each_ref().map(|rest| rest.power_mw), input_rises);
        let middle_ps = self.crossings[model.input_node(bank)][1];
        let standing_fj =
            before_mw * (middle_ps - span_ps[0]) + after_mw * (span_ps[1] - middle_ps);
        let load_fj = if rises { output_fc * model.rails(bank).supply_v } else { 0.0 };
        self.internal_fj[bank] = energy_fj - standing_fj - load_fj;
        if care.learns {
            kick.trim(0.02 * model.input_cap_ff(bank) * model.supplied.levels[input_stage].swing_v);
            std::mem::swap(&mut memory.kicks[bank][usize::from(source_rises)], &mut kick);
            if model.periodic {
                memory.rests[bank][usize::from(input_rises)].volts = volts;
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
