//! Both edges of the source, carried through every stage in turn.

use super::super::elmore::{FURTHEST_SHARE, switch_share};
use super::super::registers::logic_supply_v;
use super::super::stages::ALONG_WIRE;
use super::crossings::{CrossingDetector, FULL_SPAN};
use super::driver::{Driver, Switching};
use super::inputs::StageInputs;
use super::model::Model;
use super::net::{Feed, Net};
use super::record::{DriverRecord, StageRecord, rises};
use super::stage::{Edge, Load};
use super::warm_start::{Cycle, WarmStart};
use super::wave::Wave;
use crate::base::lanes::{ALL, LANES, Lanes, by_lane, lane, splat};
use crate::base::parallel;
use crate::tech::REDUCED_SPAN;
use crate::tech::current_source::Norton;

/// The fewest stages that are worth handing to another core.
const BATCH: usize = 24;
/// Near threshold a current is exponential in its input, so the tolerance is this much tighter.
const NEAR_THRESHOLD_TOLERANCE: f32 = 0.3;
/// A kick has ended once it stays within this share of its input's whole charge.
const KICK_MARGIN: f64 = 0.02;

/// How accurate a pass is, and what it records.
#[derive(Clone, Copy, Default)]
pub(super) struct SolverOptions<'a> {
    pub tolerance: f32,
    /// Whether it records kicks for the next pass, and under a reduced swing the levels.
    pub learns: bool,
    /// Whether it times sinks, and whether every other node and the energy too. It always times cells' inputs.
    pub sinks: bool,
    pub everything: bool,
    /// The nodes whose waveforms are wanted, sorted.
    pub probes: &'a [u32],
    /// By stage: whether it is as it was in the last pass. Such a stage is only moved in time, if
    /// the shape of its input has changed by less than `reuse_ps`.
    pub unchanged: &'a [bool],
    pub reuse_ps: f32,
}

#[derive(Default)]
pub(super) struct Scratch {
    net: Net,
    detector: CrossingDetector,
    feeds: Vec<Feed>,
}

/// Fills the warm start's records. A lane ends at the first stage that does not switch in it.
pub(super) fn run(
    model: &Model,
    cycle: &mut Cycle,
    warm_start: &mut WarmStart,
    scratch: &mut Scratch,
    options: SolverOptions,
) {
    let WarmStart { kicks, records, .. } = warm_start;
    records.resize_with(model.cut.stages.len(), StageRecord::default);
    for level in &model.levels {
        let (earlier, rest) = records.split_at_mut(level.start);
        let pass = Pass { inputs: StageInputs { model, cycle, earlier }, kicks, options };
        parallel::for_each(&mut rest[..level.len()], BATCH, scratch, |scratch, index, record| {
            record.reused = pass.reuse(level.start + index, record);
            if !record.reused {
                pass.stage(level.start + index, record, scratch);
            }
        });
    }
    if options.learns {
        learn(model, cycle, warm_start);
    }
}

fn learn(model: &Model, cycle: &mut Cycle, WarmStart { kicks, records, .. }: &mut WarmStart) {
    for (index, (stage, record)) in model.cut.stages.iter().zip(records).enumerate() {
        for (&bank, driver) in
            stage.drivers.iter().zip(&mut record.drivers).filter(|_| !record.reused)
        {
            std::mem::swap(&mut kicks[bank as usize], &mut driver.kick);
            if model.periodic {
                // Each edge starts where the other ended.
                let swapped = |&volts: &Lanes| by_lane(|index| lane(volts, index ^ 1));
                cycle.volts[bank as usize] = driver.volts.iter().map(swapped).collect();
            }
        }
        cycle.starts_ps[index] = record.start_ps;
        for edge in (0..2).filter(|_| model.creeps(index)) {
            cycle.levels_v[index][usize::from(rises(edge, stage.inverted))] =
                lane(record.end_v, edge);
        }
    }
}

struct Pass<'a> {
    inputs: StageInputs<'a>,
    kicks: &'a [Wave],
    options: SolverOptions<'a>,
}

impl Pass<'_> {
    /// Moves the stage's last record to its input's new arrival, if that is all that changed.
    fn reuse(&self, index: usize, record: &mut StageRecord) -> bool {
        let [bank] = self.inputs.model.cut.stages[index].drivers[..] else { return false };
        if self.options.unchanged.get(index) != Some(&true) {
            return false;
        }
        let (old, new) = (record.input_ps, self.inputs.input_ps(bank as usize, record.start_ps));
        let later_ps = new[1] - old[1];
        let reshaped_ps = (new[0] - old[0] - later_ps).abs() + (new[2] - old[2] - later_ps).abs();
        let same = reshaped_ps.simd_le(splat(self.options.reuse_ps)).all();
        if same {
            (0..LANES).for_each(|index| record.start_ps[index] += lane(later_ps, index));
        }
        same
    }

    fn stage(&self, index: usize, record: &mut StageRecord, scratch: &mut Scratch) {
        let (inputs, options, model) = (&self.inputs, self.options, self.inputs.model);
        let (stage, levels_v) = (&model.cut.stages[index], inputs.levels_v(index));
        let banks = || stage.drivers.iter().map(|&bank| bank as usize);
        // While the levels of a reduced swing are being learned, a stage may miss them.
        let active = match options.learns && model.periodic {
            true => ALL,
            false => banks().fold(ALL, |active, bank| active & inputs.feeding(bank).switched),
        };
        let mut drivers = Vec::with_capacity(stage.drivers.len());
        record.start_ps = inputs.start(index, &mut drivers);
        let input_ps = banks().next().map(|bank| inputs.input_ps(bank, record.start_ps));
        record.input_ps = input_ps.unwrap_or([by_lane(|lane| -record.start_ps[lane]); 3]);
        record.input_ps[1] &= record.input_ps[1].is_finite();
        self.prepare_record(index, record, &mut drivers);
        self.arm(&mut scratch.detector, index, levels_v);
        let outputs = banks().map(|bank| model.cut.banks[bank].output as usize);
        let nodes = outputs.chain(stage.drivers.is_empty().then(|| stage.root()));
        scratch.feeds.clear();
        scratch.feeds.extend(nodes.map(|node| Feed { node, norton: Norton::default() }));
        let load = |&bank: &u32| {
            let kick = &self.kicks[bank as usize];
            (!kick.points.is_empty())
                .then(|| Load::new(model.cut.banks[bank as usize].input as usize, kick))
        };
        let lasts_ps =
            || inputs.cycle.lasts_ps(5e5 / model.problem.frequency_mhz, index, record.start_ps);
        let edge = Edge {
            grid: &stage.grid,
            values: &model.values[index],
            drivers: &mut drivers,
            feeds: &mut scratch.feeds,
            loads: stage.receivers.iter().filter_map(load).collect(),
            net: &mut scratch.net,
            detector: &mut scratch.detector,
            levels_v,
            origin_ps: record.input_ps[1],
            expected_ps: model.expected_ps[index],
            lasts_ps: model.creeps(index).then(lasts_ps),
            until_ps: if model.is_fed_by_creep(index) {
                lasts_ps()
            } else {
                splat(f32::NEG_INFINITY)
            },
            tolerance: options.tolerance
                * if model.near_threshold { NEAR_THRESHOLD_TOLERANCE } else { 1.0 },
            needs_tail: options.learns || options.everything || !record.waves.is_empty(),
            records: &mut record.waves,
        };
        let end_ps = edge.run(active, &mut record.crossings);
        record.switched = active & !scratch.detector.unfinished;
        if model.creeps(index) {
            let now_v = &scratch.net.now;
            record.end_v =
                by_lane(|at| now_v.iter().map(|&v| lane(v, at)).sum::<f64>() / now_v.len() as f64);
        }
        for ((bank, driver), kept) in banks().zip(drivers).zip(&mut record.drivers) {
            if let (Driver::Cell(cell), true) = (driver, options.learns || options.everything) {
                let middle_ps = inputs.input_ps(bank, record.start_ps)[1];
                self.account_for(bank, stage.inverted, cell, [middle_ps, end_ps], kept);
            }
        }
    }

    /// Empties the record, and keeps its memory.
    fn prepare_record(&self, index: usize, record: &mut StageRecord, drivers: &mut [Driver]) {
        let (cut, probes) = (&self.inputs.model.cut, self.options.probes);
        let stage = &cut.stages[index];
        record.crossings.clear();
        record.crossings.resize(stage.nodes.len(), [splat(f32::NAN); 4]);
        let locals = if probes.is_empty() { 0..0 } else { 0..stage.nodes.len() };
        let probed = locals.filter(|&local| probes.binary_search(&stage.nodes[local]).is_ok());
        let receivers = stage.receivers.iter().map(|&bank| cut.banks[bank as usize].input as usize);
        let nodes = receivers.chain(probed);
        record.waves.resize_with(nodes.clone().count(), Default::default);
        for (recorded, node) in record.waves.iter_mut().zip(nodes) {
            recorded.0 = node;
            recorded.1.points.clear();
        }
        record.drivers.resize_with(stage.drivers.len(), DriverRecord::default);
        for (driver, kept) in drivers.iter_mut().zip(&mut record.drivers) {
            kept.kick.points.clear();
            if let (Driver::Cell(cell), true) = (driver, self.options.learns) {
                cell.kick = std::mem::take(&mut kept.kick);
                cell.kick.points.push((cell.kick_offset_ps, splat(0.0)));
            }
        }
    }

    fn arm(&self, detector: &mut CrossingDetector, index: usize, levels_v: [Lanes; 2]) {
        let (model, options) = (self.inputs.model, self.options);
        let (stage, problem) = (&model.cut.stages[index], model.problem);
        detector
            .restart(levels_v, if model.creeps(index) { REDUCED_SPAN as f32 } else { FULL_SPAN });
        if !options.everything {
            let pins = &model.pins[index];
            let wanted = if options.sinks { pins.len() } else { stage.receivers.len().max(1) };
            return pins.iter().take(wanted).for_each(|&local| detector.add(local as usize));
        }
        let rising = levels_v[1].simd_gt(levels_v[0]);
        for (local, &node) in
            stage.nodes.iter().enumerate().filter(|(_, node)| **node != ALONG_WIRE)
        {
            detector.add(local);
            let Some(sink) = model.network.nodes[node as usize].sink else { continue };
            let logic_v = logic_supply_v(problem, &problem.design.sinks[sink as usize]);
            let share =
                switch_share(&model.supplied.levels[index], logic_v * model.corner.supply_scale);
            if share <= FURTHEST_SHARE {
                detector.add_switch(
                    local,
                    rising.select(splat(share.max(0.1) as f32), splat(f32::INFINITY)),
                );
            }
        }
    }

    /// Records a driver's energy, and the charge that its input took.
    fn account_for(
        &self,
        bank: usize,
        inverted: bool,
        driver: Switching,
        [middle_ps, end_ps]: [Lanes; 2],
        kept: &mut DriverRecord,
    ) {
        let model = self.inputs.model;
        let [before_mw, after_mw] = model.rests[bank].power_mw;
        let static_fj = before_mw * middle_ps + after_mw * (end_ps - middle_ps);
        let charges = by_lane(|lane| f64::from(u8::from(rises(lane, inverted))));
        let load_fj = charges * driver.output_fc * model.supplies_v(bank)[0];
        kept.internal_fj = driver.cell.supplied().1 - static_fj - load_fj;
        let swing_v = model.supplied.levels[model.cut.banks[bank].input_stage as usize].swing_v;
        kept.kick = driver.kick;
        kept.kick.trim((KICK_MARGIN * model.input_cap_ff(bank) * swing_v) as f32);
        if model.periodic {
            kept.volts = driver.cell.voltages().to_vec();
        }
    }
}
