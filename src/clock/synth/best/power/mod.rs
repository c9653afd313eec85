//! The least power within the skew and slew limits.
//!
//! Most of a tree's wire is in its last stage, where balanced paths take two thirds more than a
//! Steiner tree. So the skew limit is spent there, and the few buffers above are balanced.

mod clusters;
mod exact;
mod steiner;

use super::{Judged, most_pins, tune};
use crate::clock::analysis::{Engine, Measures};
use crate::clock::synth::buffering::{Buffering, Supply, library, most_load_ff};
use crate::clock::synth::engine::{Forest, Id, Shape, Subtree};
use crate::clock::synth::sign_off::Targets;
use crate::clock::synth::{Watch, gated, slects};
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::job::Settings;
use crate::tech::{CornerId, Role};
use clusters::Clustering;

/// A lower clock may slow the flip-flops by this share of the period.
const FLIP_FLOP_ALLOWANCE: f64 = 0.1;

const MOST_ATTEMPTS: u32 = 5;
const UPPER_SLEW_SHARE: f64 = 0.78;

/// The share of the skew target that the last stage may hold, and how full its stages are planned.
type Style = (f64, f64);
const STYLES: [Style; 6] =
    [(0.75, 0.8), (0.55, 0.6), (0.75, 0.45), (0.9, 1.0), (0.35, 0.8), (0.55, 0.25)];

/// Takes the supply at which the load, its buffers and the flip-flops burn least, unless one is given.
pub(super) fn choose_supply(setup: &mut Setup) {
    if setup.settings.number("clock_vdd").is_some() || !setup.design.supplies_v.is_empty() {
        return;
    }
    let supplies =
        setup.tech.file.supplies_v.iter().copied().filter(|&supply_v| supply_v <= setup.clock_v);
    let costs = supplies.filter_map(|supply_v| Some((cycle_fj(setup, supply_v)?, supply_v)));
    if let Some((_, supply_v)) =
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.1 < setup.clock_v)
    {
        setup.clock_v = supply_v;
        setup.notes.push(format!(
            "The clock runs at {supply_v} V: the thriftiest supply at which the flip-flops lose \
             under a tenth of the period. Set the clock supply (clock_vdd) to choose another."
        ));
    }
}

/// A guess at the energy for each sink, if the supply will do.
fn cycle_fj(setup: &Setup, supply_v: f64) -> Option<f64> {
    let (tech, sinks, area) = (&setup.tech, &setup.design.sinks, setup.design.sink_box());
    let slew_ps = setup.limits.slew_ps.unwrap_or(tech.slew_ps);
    let name = setup.settings.text("flip_flop").filter(|&name| name != "matched");
    let flip_flop = tech.flip_flop(name.unwrap_or("low-swing"))?;
    let time_ps = |swing_v: f64, corner: CornerId| {
        let (fit, latches) =
            flip_flop.at(swing_v * tech.file.corners[corner.0 as usize].supply_scale, corner);
        latches.then(|| fit.clock_to_q_ps.at(0.0, slew_ps) + fit.setup_ps.at(0.0, slew_ps))
    };
    for corner in setup.conditions.iter().map(|condition| condition.corner) {
        let lost_ps = time_ps(supply_v, corner)? - time_ps(setup.clock_v, corner)?;
        (lost_ps <= FLIP_FLOP_ALLOWANCE * 1e6 / setup.frequency_mhz).then_some(())?;
    }
    let buffer = library::sizes(setup, Supply::buffers(supply_v)).ok()?.pop()?;
    let overhead = buffer.cost_ff(slew_ps) / most_load_ff(&buffer.drive, 0.8 * slew_ps);
    (0.0..0.4).contains(&overhead).then_some(())?;
    let count = sinks.len() as f64;
    let wire_ff = (area.width() * area.height() / count).sqrt() * tech.wires[0].ff_per_um;
    let load_ff = wire_ff + sinks.iter().map(|sink| sink.cap_ff).sum::<f64>() / count;
    let (fit, _) = flip_flop.at(supply_v, CornerId::TYPICAL);
    let flip_flop_fj = fit.clock_fj.at(0.0, slew_ps)
        + 0.2 * fit.toggle_fj
        + 1e3 * fit.static_uw / setup.frequency_mhz;
    Some(load_ff * (1.0 + 1.5 * overhead) * supply_v * supply_v + flip_flop_fj)
}

pub(super) fn build(setup: &Setup, watch: &mut Watch) -> Result<Network> {
    let effort = setup.settings.number("effort").unwrap_or(1.0);
    let tries = (effort * (9000.0 / setup.design.sinks.len() as f64).max(2.0))
        .ceil()
        .clamp(1.0, STYLES.len() as f64);
    let mut drafts = Vec::new();
    for (index, &style) in STYLES.iter().take(tries as usize).enumerate() {
        watch.progress("clustering", index as f64 / tries);
        let network = tree(setup, Targets::first(setup), style)?;
        let measures = Measures::of(&Engine::Elmore.time_all(setup, &network)?);
        drafts.push((style, Judged { network, measures }));
    }
    // A draft that misses a little is mended by building again, at about that cost.
    let promise =
        |draft: &Judged| draft.measures.power_uw * (1.0 + 0.1 * (draft.miss(setup) - 1.0));
    drafts.sort_by(|a, b| promise(&a.1).total_cmp(&promise(&b.1)));
    let (style, draft) = drafts.remove(0);
    let missed = |best: &Judged| best.miss(setup) > 1.0;
    let mut best = signed_off(setup, watch, style, draft.network)?;
    if best.is_hopeless(setup) {
        return Ok(best.better(papers(setup, watch)?, setup).network);
    }
    for (style, draft) in drafts.into_iter().take(2).filter(|_| tries > 3.0) {
        best = best.better(signed_off(setup, watch, style, draft.network)?, setup);
    }
    // Single inverters are much lighter than the pairs that stand in for buffers.
    let inverters = setup.tech.cells_with(Role::Buffer).is_empty();
    if setup.design.gates.is_empty() && (missed(&best) || inverters) {
        best = crate::on_demand(|| exact::improve(setup, watch, best, inverters));
    }
    let own_supply =
        setup.clock_v < setup.tech.nominal_v && setup.settings.number("clock_vdd").is_none();
    if missed(&best) || !own_supply {
        let theirs = papers(setup, watch)?;
        best = best.better(closed(setup, theirs.network.clone())?, setup).better(theirs, setup);
    }
    Ok(best.network)
}

/// Closes a draft, and builds it again to tighter targets for as long as it misses.
fn signed_off(
    setup: &Setup,
    watch: &mut Watch,
    mut style: Style,
    draft: Network,
) -> Result<Judged> {
    let (mut targets, mut draft) = (Targets::first(setup), Judged::new(setup, draft)?);
    let mut best: Option<Judged> = None;
    for attempt in 1..=MOST_ATTEMPTS {
        watch.progress("closing", f64::from(attempt) / f64::from(MOST_ATTEMPTS));
        let slew_share =
            setup.limits.slew_ps.map_or(0.0, |limit_ps| draft.measures.max_slew_ps / limit_ps);
        // No size mends a slew that is lost in the wires.
        let worth_closing = slew_share < 1.03 && !draft.is_hopeless(setup);
        let tried = if worth_closing { closed(setup, draft.network)? } else { draft };
        if setup.limits.slew_ps.is_some_and(|limit_ps| tried.measures.max_slew_ps > limit_ps) {
            targets.slew_ps *= (0.975 / slew_share).clamp(0.8, 0.97);
        }
        if worth_closing
            && setup.limits.skew_ps.is_some_and(|limit_ps| tried.measures.skew_ps > limit_ps)
        {
            style.0 *= 0.75;
            targets.skew_ps *= 0.8;
        }
        let kept = match best {
            Some(best) => best.better(tried, setup),
            None => tried,
        };
        if attempt == MOST_ATTEMPTS || kept.miss(setup) == 1.0 || kept.is_hopeless(setup) {
            return Ok(kept);
        }
        (best, draft) = (Some(kept), Judged::new(setup, tree(setup, targets, style)?)?);
    }
    Ok(draft)
}

/// Sized and snaked to the limits.
fn closed(setup: &Setup, draft: Network) -> Result<Judged> {
    let limit_ps = [setup.limits.skew_ps, setup.limits.local_skew_ps]
        .into_iter()
        .flatten()
        .fold(1e9, f64::min);
    tune::tuned(setup, draft, Some(0.92 * limit_ps.max(1e-3)))
}

/// The papers' tree for the same job. With little skew to spend, it can be the better one.
fn papers(setup: &Setup, watch: &mut Watch) -> Result<Judged> {
    let entry = if setup.design.gates.is_empty() { slects::ENTRY } else { gated::ENTRY };
    let mut job = (*setup.job).clone().algo(entry.method.name);
    job = job.set("timing", setup.settings.text("timing").unwrap_or("elmore"));
    let theirs = Setup { settings: Settings::of(&job)?, ..setup.clone() };
    Judged::new(setup, (entry.build)(&theirs, watch)?)
}

fn tree(setup: &Setup, targets: Targets, (skew_share, fill): Style) -> Result<Network> {
    let design = &setup.design;
    let (mut forest, sinks) = Forest::of_sinks(setup);
    // The upper tree is light, and slew to spare there is what lets tuning move whole branches.
    let upper = Targets { slew_ps: UPPER_SLEW_SHARE * targets.slew_ps, ..targets };
    let upper = Buffering::plain(setup, &mut forest, upper)?;
    let leaves = match setup.settings.text("buffer") {
        Some(_) => Buffering::plain(setup, &mut forest, targets)?,
        None => Buffering::of_sizes(
            setup,
            &mut forest,
            targets,
            library::sizes(setup, Supply::buffers(setup.clock_v))?,
        ),
    };
    let most_pins = most_pins(setup) as usize;
    let clustering =
        Clustering { buffering: &leaves, skew_ps: skew_share * targets.skew_ps, fill, most_pins };
    let gather = |forest: &mut Forest, mut pins: Vec<Id>| {
        // No net can feed more pins than there are.
        let higher = Clustering { skew_ps: targets.skew_ps, ..clustering };
        while pins.len() > most_pins {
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
            setup,
            Supply { role: Role::ClockGate, ..Supply::buffers(setup.clock_v) },
        )?;
        let gates = Buffering::of_sizes(setup, &mut forest, targets, sizes);
        // A gate under another is one of that one's pins, so it goes first.
        for (index, gate) in design.gates.iter().enumerate().rev() {
            let local = match std::mem::take(&mut pins[index + 1]) {
                none if none.is_empty() => {
                    forest.add(Subtree::leaf(gate.at, 0.0, 0.0), Shape::Open)
                }
                own => gather(&mut forest, own),
            };
            let led =
                upper.lead_for(&mut forest, local, gate.at, gates.sizes[gates.sizes.len() - 1]);
            let size = gates.size_for(&forest, &forest[led]);
            let gated = upper.put(&mut forest, led, size, Some(index as u32));
            pins[gate.parent.map_or(0, |parent| parent as usize + 1)].push(gated);
        }
    }
    let root = gather(&mut forest, pins.swap_remove(0));
    Ok(upper.network(&mut forest, root))
}
