//! The least power within the skew and slew limits.
//!
//! Most of a tree's wire is in its last stage, where balanced paths take two thirds more than a
//! Steiner tree. So the skew limit is spent there, and the few buffers above are balanced.

mod clusters;
mod exact;
mod steiner;

use clusters::Clustering;

use super::tune::closed;
use crate::analysis::{ClockProgress, Engine, Measures};
use crate::base::Result;
use crate::clock::best::evaluated::{EvaluatedTree, max_pins};
use crate::clock::buffering::{Buffering, Supply, library, max_load_ff};
use crate::clock::engine::{Forest, Id, Shape, Subtree};
use crate::clock::gated::GatedParams;
use crate::clock::slects::SlectsParams;
use crate::clock::timing_closure::Targets;
use crate::clock::{gated, slects};
use crate::model::clock_params::FlipFlopChoice;
use crate::model::{ClockProblem, Network};
use crate::params::Params;
use crate::tech::{CornerId, Role};

/// A lower clock may slow the flip-flops by this share of the period.
const FLIP_FLOP_ALLOWANCE: f64 = 0.1;

/// A supply is too low if a buffer costs more than this share of the load that it drives at this
/// share of the slew limit.
const MAX_OVERHEAD: f64 = 0.4;
const LOADED_SLEW_SHARE: f64 = 0.8;
/// All levels of buffers together cost this many times the last.
const ALL_LEVELS: f64 = 1.5;
/// Output changes for each clock cycle, as the analysis assumes.
const DATA_ACTIVITY: f64 = 0.2;

/// At the usual effort, drafts are made until they hold this many sinks in all, but at least two.
const SINKS_IN_ALL_DRAFTS: f64 = 9000.0;
/// Repairing a draft that misses by 1 % costs about this many per cent of power.
const REPAIR_COST: f64 = 0.1;
const MAX_ATTEMPTS: u32 = 5;
/// Sizing repairs a slew up to this many times its limit. Beyond that it is lost in the wires.
const REPAIRABLE_SLEW: f64 = 1.03;
/// After a missed slew, the next attempt aims at this share of the limit, by a step within these bounds.
const WANTED_SLEW_SHARE: f64 = 0.975;
const SLEW_STEP: [f64; 2] = [0.8, 0.97];
/// After a missed skew, these multiply the last stage's share and the target.
const SKEW_STEP: [f64; 2] = [0.75, 0.8];
/// The upper tree is light, and slew to spare there is what lets tuning move whole branches.
const UPPER_SLEW_SHARE: f64 = 0.78;

/// The share of the skew target that the last stage may hold, and how full its stages are planned.
type Style = (f64, f64);
const STYLES: [Style; 6] =
    [(0.75, 0.8), (0.55, 0.6), (0.75, 0.45), (0.9, 1.0), (0.35, 0.8), (0.55, 0.25)];

/// Takes the supply at which the load, its buffers and the flip-flops draw least, unless one is given.
pub(super) fn choose_supply(problem: &mut ClockProblem) {
    if problem.params.clock_vdd.is_some() || !problem.design.supplies_v.is_empty() {
        return;
    }
    let supplies = problem
        .tech
        .file
        .supplies_v
        .iter()
        .copied()
        .filter(|&supply_v| supply_v <= problem.clock_v);
    let costs = supplies.filter_map(|supply_v| Some((cycle_fj(problem, supply_v)?, supply_v)));
    if let Some((_, supply_v)) =
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.1 < problem.clock_v)
    {
        problem.clock_v = supply_v;
        problem.notes.push(format!(
            "The clock runs at {supply_v} V: the lowest-power supply at which the flip-flops lose \
             under a tenth of the period. Set the clock supply (clock_vdd) to choose another."
        ));
    }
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

pub(super) fn build(
    problem: &ClockProblem,
    effort: f64,
    progress: &mut ClockProgress,
) -> Result<Network> {
    let tries = (effort * (SINKS_IN_ALL_DRAFTS / problem.design.sinks.len() as f64).max(2.0))
        .ceil()
        .clamp(1.0, STYLES.len() as f64);
    let mut drafts = Vec::new();
    for (index, &style) in STYLES.iter().take(tries as usize).enumerate() {
        progress.report("clustering", index as f64 / tries);
        let network = tree(problem, Targets::first(problem), style)?;
        let measures = Measures::of(&Engine::Elmore.time_all(problem, &network)?);
        drafts.push((style, EvaluatedTree { network, measures }));
    }
    let promise = |draft: &EvaluatedTree| {
        draft.measures.power_uw * (1.0 + REPAIR_COST * (draft.miss(problem) - 1.0))
    };
    drafts.sort_by(|a, b| promise(&a.1).total_cmp(&promise(&b.1)));
    let (style, draft) = drafts.remove(0);
    let missed = |best: &EvaluatedTree| best.miss(problem) > 1.0;
    let mut best = close_with_retries(problem, progress, style, draft.network)?;
    if best.is_hopeless(problem) {
        return Ok(best.better(papers(problem, progress)?, problem).network);
    }
    for (style, draft) in drafts.into_iter().take(2).filter(|_| tries > 3.0) {
        best = best.better(close_with_retries(problem, progress, style, draft.network)?, problem);
    }
    // Single inverters are much lighter than the pairs that stand in for buffers.
    let inverters = problem.tech.cells_with(Role::Buffer).is_empty();
    if problem.design.gates.is_empty() && (missed(&best) || inverters) {
        best =
            crate::base::on_demand(|| exact::improve(problem, effort, progress, best, inverters));
    }
    let own_supply = problem.clock_v < problem.tech.nominal_v && problem.params.clock_vdd.is_none();
    if missed(&best) || !own_supply {
        let theirs = papers(problem, progress)?;
        best =
            best.better(closed(problem, theirs.network.clone())?, problem).better(theirs, problem);
    }
    Ok(best.network)
}

/// Closes a draft, and builds it again to tighter targets for as long as it misses.
fn close_with_retries(
    problem: &ClockProblem,
    progress: &mut ClockProgress,
    mut style: Style,
    draft: Network,
) -> Result<EvaluatedTree> {
    let (mut targets, mut draft) = (Targets::first(problem), EvaluatedTree::new(problem, draft)?);
    let mut best: Option<EvaluatedTree> = None;
    for attempt in 1..=MAX_ATTEMPTS {
        progress.report("closing", f64::from(attempt) / f64::from(MAX_ATTEMPTS));
        let slew_share =
            problem.limits.slew_ps.map_or(0.0, |limit_ps| draft.measures.max_slew_ps / limit_ps);
        let worth_closing = slew_share < REPAIRABLE_SLEW && !draft.is_hopeless(problem);
        let tried = if worth_closing { closed(problem, draft.network)? } else { draft };
        if problem.limits.slew_ps.is_some_and(|limit_ps| tried.measures.max_slew_ps > limit_ps) {
            targets.slew_ps *= (WANTED_SLEW_SHARE / slew_share).clamp(SLEW_STEP[0], SLEW_STEP[1]);
        }
        if worth_closing
            && problem.limits.skew_ps.is_some_and(|limit_ps| tried.measures.skew_ps > limit_ps)
        {
            style.0 *= SKEW_STEP[0];
            targets.skew_ps *= SKEW_STEP[1];
        }
        let kept = match best {
            Some(best) => best.better(tried, problem),
            None => tried,
        };
        if attempt == MAX_ATTEMPTS || kept.miss(problem) == 1.0 || kept.is_hopeless(problem) {
            return Ok(kept);
        }
        (best, draft) = (Some(kept), EvaluatedTree::new(problem, tree(problem, targets, style)?)?);
    }
    Ok(draft)
}

/// The papers' tree for the same job. With little skew to spend, it can be the better one.
fn papers(problem: &ClockProblem, progress: &mut ClockProgress) -> Result<EvaluatedTree> {
    let network = match problem.design.gates.is_empty() {
        true => slects::synthesize(problem, &SlectsParams::defaults(), progress)?,
        false => gated::synthesize(problem, &GatedParams::defaults(), progress)?,
    };
    EvaluatedTree::new(problem, network)
}

fn tree(problem: &ClockProblem, targets: Targets, (skew_share, fill): Style) -> Result<Network> {
    let design = &problem.design;
    let (mut forest, sinks) = Forest::of_sinks(problem);
    let upper = Targets { slew_ps: UPPER_SLEW_SHARE * targets.slew_ps, ..targets };
    let upper = Buffering::plain(problem, &mut forest, upper)?;
    let leaves = match problem.largest_buffer {
        Some(_) => Buffering::plain(problem, &mut forest, targets)?,
        None => Buffering::of_sizes(
            problem,
            &mut forest,
            targets,
            library::sizes(problem, Supply::buffers(problem.clock_v))?,
        ),
    };
    let max_pins = max_pins(problem) as usize;
    let clustering =
        Clustering { buffering: &leaves, skew_ps: skew_share * targets.skew_ps, fill, max_pins };
    let merge_pins = |forest: &mut Forest, mut pins: Vec<Id>| {
        // No net can feed more pins than there are.
        let higher = Clustering { skew_ps: targets.skew_ps, ..clustering };
        while pins.len() > max_pins {
            let buffers = higher.cover(forest, &pins);
            if buffers.len() >= pins.len() {
                break;
            }
            pins = buffers;
        }
        upper.merge_by_window(forest, &pins)
    };
    let mut groups = vec![Vec::new(); design.gates.len() + 1];
    for (sink, id) in design.sinks.iter().zip(sinks) {
        groups[sink.gate.map_or(0, |gate| gate as usize + 1)].push(id);
    }
    let mut pins: Vec<Vec<Id>> =
        groups.iter().map(|group| clustering.cover(&mut forest, group)).collect();
    if !design.gates.is_empty() {
        let sizes = library::sizes(
            problem,
            Supply { role: Role::ClockGate, ..Supply::buffers(problem.clock_v) },
        )?;
        let gates = Buffering::of_sizes(problem, &mut forest, targets, sizes);
        // A gate under another is one of that one's pins, so it goes first.
        for (index, gate) in design.gates.iter().enumerate().rev() {
            let local = match std::mem::take(&mut pins[index + 1]) {
                none if none.is_empty() => {
                    forest.add(Subtree::leaf(gate.at, 0.0, 0.0), Shape::Open)
                }
                own => merge_pins(&mut forest, own),
            };
            let led =
                upper.lead_for(&mut forest, local, gate.at, gates.sizes[gates.sizes.len() - 1]);
            let size = gates.size_for(&forest, &forest[led]);
            let gated = upper.put(&mut forest, led, size, Some(index as u32));
            pins[gate.parent.map_or(0, |parent| parent as usize + 1)].push(gated);
        }
    }
    let root = merge_pins(&mut forest, pins.swap_remove(0));
    Ok(upper.network(&mut forest, root))
}
