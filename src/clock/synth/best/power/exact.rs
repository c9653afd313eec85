//! For tight skew limits: the last stages are as before, and the tree above them is balanced exactly.

use super::super::{Judged, clr, most_pins};
use super::closed;
use super::clusters::Clustering;
use crate::clock::design::{Design, Sink};
use crate::clock::synth::Watch;
use crate::clock::synth::buffering::Buffering;
use crate::clock::synth::engine::Forest;
use crate::clock::synth::sign_off::Targets;
use crate::clock::{Network, Setup};
use crate::error::Result;

/// Exact balancing takes about a millisecond a pin, so at the usual effort it stops here.
const MOST_PINS: f64 = 1200.0;

/// `best`, or a better tree. `from_sinks` prefers balancing the last stages too.
pub(super) fn improve(
    setup: &Setup,
    watch: &mut Watch,
    mut best: Judged,
    from_sinks: bool,
) -> Judged {
    let most = (MOST_PINS * setup.settings.number("effort").unwrap_or(1.0)) as usize;
    for (done, from_sinks) in [from_sinks, !from_sinks].into_iter().enumerate() {
        watch.progress("balancing", done as f64 / 2.0);
        for slew_share in [0.93, 0.86, 0.78] {
            let built = match from_sinks {
                true => (setup.design.sinks.len() <= most)
                    .then(|| clr::lightest(setup, slew_share))
                    .transpose(),
                false => over_clusters(setup, slew_share, most),
            };
            // Where the limits leave nothing to balance with, what there is stands.
            let Ok(Some(Ok(tried))) =
                built.map(|network| network.map(|network| closed(setup, network)))
            else {
                break;
            };
            let sharp =
                setup.limits.slew_ps.is_none_or(|limit_ps| tried.measures.max_slew_ps <= limit_ps);
            best = best.better(tried, setup);
            if sharp {
                break;
            }
        }
        if best.miss(setup) == 1.0 {
            break;
        }
    }
    best
}

fn over_clusters(setup: &Setup, slew_share: f64, most: usize) -> Result<Option<Network>> {
    let targets = Targets::first(setup);
    let (mut forest, sinks) = Forest::of_sinks(setup);
    let buffering = Buffering::plain(
        setup,
        &mut forest,
        Targets { slew_ps: slew_share * targets.slew_ps, ..targets },
    )?;
    let clustering = Clustering {
        buffering: &buffering,
        skew_ps: 0.7 * targets.skew_ps,
        fill: 0.8,
        most_pins: most_pins(setup) as usize,
    };
    let leaves = clustering.cover(&mut forest, &sinks);
    if leaves.len() > most {
        return Ok(None);
    }
    let pins = leaves.iter().map(|&leaf| {
        let leaf = &forest[leaf];
        Sink {
            at: leaf.region.centre(),
            cap_ff: leaf.load_ff,
            delay_ps: leaf.middle_ps(),
            ..Sink::default()
        }
    });
    let upper =
        Setup { design: Design { sinks: pins.collect(), ..setup.design.clone() }, ..setup.clone() };
    let mut network = clr::lightest(&upper, slew_share)?;
    let source = network.source;
    for node in 0..network.nodes.len() {
        let Some(leaf) = network.nodes[node].sink.take() else { continue };
        network = forest.network(setup, leaves[leaf as usize], network);
        network.add_wire(crate::clock::network::NodeId(node as u32), network.source, 0.0);
    }
    network.source = source;
    Ok(Some(network))
}
