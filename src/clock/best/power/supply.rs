//! Chooses the clock's supply.

use crate::analysis::{ClockProgress, DATA_ACTIVITY};
use crate::clock::buffering::{Supply, library, max_load_ff};
use crate::model::clock_params::FlipFlopChoice;
use crate::model::{ClockProblem, Network};
use crate::tech::CornerId;

/// A lower clock may slow the flip-flops by this share of the period.
const FLIP_FLOP_ALLOWANCE: f64 = 0.1;

/// A supply is too low if a buffer costs more than this share of the load that it drives at this
/// share of the slew limit.
const MAX_OVERHEAD: f64 = 0.4;
const LOADED_SLEW_SHARE: f64 = 0.8;
/// All levels of buffers together cost this many times the last.
const ALL_LEVELS: f64 = 1.5;

/// The supplies to try, rising: from the one at which the load, its buffers and the flip-flops draw
/// least, up to the nominal one. A supply that the job or its input gives is the only one.
pub(super) fn candidates(problem: &ClockProblem) -> Vec<f64> {
    let is_free = problem.params.clock_vdd.is_none() && problem.design.supplies_v.is_empty();
    let tabled =
        problem.tech.file.supplies_v.iter().copied().filter(|&v| is_free && v <= problem.clock_v);
    let costs =
        tabled.clone().filter_map(|supply_v| Some((cycle_fj(problem, supply_v)?, supply_v)));
    let lowest_v = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(problem.clock_v, |best| best.1);
    tabled.filter(|v| (lowest_v..problem.clock_v).contains(v)).chain([problem.clock_v]).collect()
}

/// Says which supply `network` runs at, if there was a choice. `goal` is what a lower one missed.
pub(super) fn explain(
    problem: &ClockProblem,
    supplies_v: &[f64],
    network: &Network,
    goal: &str,
    progress: &mut ClockProgress,
) {
    let supply_v = network.buffers.first().map_or(problem.clock_v, |buffer| buffer.supply_v);
    let why = match supplies_v {
        [_] => return,
        [lowest_v, ..] if supply_v > *lowest_v => format!(
            "at {lowest_v} V, where it would draw least, no tree was found that meets {goal}"
        ),
        _ => "the lowest-power supply at which the flip-flops lose under a tenth of the period"
            .into(),
    };
    progress.note(format!(
        "The clock runs at {supply_v} V: {why}. Set the clock supply (clock_vdd) to choose another."
    ));
}

/// A guess at the energy for each sink, if the supply will do.
fn cycle_fj(problem: &ClockProblem, supply_v: f64) -> Option<f64> {
    let (tech, sinks, area) = (&problem.tech, &problem.design.sinks, problem.design.sink_box());
    let slew_ps = problem.limits.slew_ps.unwrap_or(tech.slew_ps);
    let choice = match problem.params.flip_flop {
        FlipFlopChoice::Matched => FlipFlopChoice::LowSwing,
        choice => choice,
    };
    let flip_flop = tech.flip_flop(choice.name()?)?;
    let time_ps = |swing_v: f64, corner: CornerId| {
        let (fit, latches) =
            flip_flop.at(swing_v * tech.file.corners[corner.0 as usize].supply_scale, corner);
        latches.then(|| fit.clock_to_q_ps.at(0.0, slew_ps) + fit.setup_ps.at(0.0, slew_ps))
    };
    for corner in problem.corners.iter().map(|corner| corner.process) {
        let lost_ps = time_ps(supply_v, corner)? - time_ps(problem.clock_v, corner)?;
        (lost_ps <= FLIP_FLOP_ALLOWANCE * 1e6 / problem.frequency_mhz).then_some(())?;
    }
    let buffer = library::sizes(problem, Supply::buffers(supply_v)).ok()?.pop()?;
    let overhead =
        buffer.cost_ff(slew_ps) / max_load_ff(&buffer.drive, LOADED_SLEW_SHARE * slew_ps);
    (0.0..MAX_OVERHEAD).contains(&overhead).then_some(())?;
    let count = sinks.len() as f64;
    let wire_ff = (area.width() * area.height() / count).sqrt() * tech.wires[0].ff_per_um;
    let load_ff = wire_ff + sinks.iter().map(|sink| sink.cap_ff).sum::<f64>() / count;
    let (fit, _) = flip_flop.at(supply_v, CornerId::TYPICAL);
    let flip_flop_fj = fit.clock_fj.at(0.0, slew_ps)
        + DATA_ACTIVITY * fit.toggle_fj
        + 1e3 * fit.static_uw / problem.frequency_mhz;
    Some(load_ff * (1.0 + ALL_LEVELS * overhead) * supply_v * supply_v + flip_flop_fj)
}
