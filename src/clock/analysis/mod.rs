//! Every reported number, computed from the network alone.

mod elmore;
mod result;

pub(crate) use result::ClockResult;

use super::{Network, Setup};
use crate::error::Result;
use crate::job::catalog::Param;
use crate::job::{Detail, Limit, Observer, Report};
use elmore::Timing;
use result::Metrics;

/// Parameters that every clock method passes on to the analysis.
pub(crate) const PARAMS: &[Param] = &[];

pub(crate) fn report(setup: Setup, network: Network, _: &mut dyn Observer) -> Result<Report> {
    let timings: Vec<Timing> = setup
        .conditions
        .iter()
        .map(|condition| elmore::time(&setup, &network, condition))
        .collect();
    let first = &timings[0];
    let worst = |of: fn(&Timing) -> f64| timings.iter().map(of).fold(0.0, f64::max);
    let metrics = Metrics {
        sinks: setup.design.sinks.len() as u32,
        wirelength_um: network.wirelength_um(),
        buffers: network.buffers.len() as u32,
        skew_ps: worst(|timing| timing.latest_ps - timing.earliest_ps),
        latency_ps: worst(|timing| timing.latest_ps),
        max_slew_ps: worst(|timing| timing.max_slew_ps),
        cap_ff: first.cap_ff.total(),
        power_uw: first.power_uw.total(),
    };
    let limits = [
        ("skew", "ps", metrics.skew_ps, setup.limits.skew_ps),
        ("slew", "ps", metrics.max_slew_ps, setup.limits.slew_ps),
        ("capacitance", "fF", metrics.cap_ff, setup.limits.cap_ff),
    ]
    .into_iter()
    .filter_map(|(name, unit, value, limit)| Some(Limit::at_most(name, unit, value, limit?)))
    .collect();
    let result = ClockResult::new(&setup, &network, first, metrics);
    Ok(Report { limits, notes: setup.notes, detail: Detail::Clock(Box::new(result)) })
}
