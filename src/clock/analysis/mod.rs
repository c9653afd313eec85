//! Every reported number, computed from the network alone.

mod elmore;
mod grid;
mod local_skew;
mod metrics;
pub(crate) mod params;
mod registers;
pub(crate) mod report;
mod result;
pub(crate) mod stages;
pub(crate) mod supply;
#[cfg(test)]
mod tests;
mod timing;
pub(crate) mod transient;
pub(crate) mod variation;
pub(crate) mod waveforms;

pub(crate) use elmore::estimate;
pub(crate) use params::{Engine, PARAMS};
pub(crate) use report::report;
pub(crate) use result::ClockResult;
pub(crate) use timing::Timing;
pub(crate) use transient::simulate;

use super::setup::Condition;
use super::{Network, Setup};
use crate::error::Result;

/// Times a network at one condition with the job's engine.
pub(crate) fn time(setup: &Setup, network: &Network, condition: &Condition) -> Result<Timing> {
    Engine::of(setup).time(setup, network, condition)
}

/// The figures that limits are held against. Times are the worst over the conditions;
/// capacitance and power are those of the first.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Measures {
    pub skew_ps: f64,
    pub latency_ps: f64,
    /// The latest sink at any condition, less the earliest at any.
    pub clr_ps: f64,
    pub max_slew_ps: f64,
    pub max_tts_ps: f64,
    pub max_fanout: u32,
    pub cap_ff: f64,
    /// With the flip-flops.
    pub power_uw: f64,
    /// Whether every cell switches, and every flip-flop latches on the true clock.
    pub works: bool,
}

impl Measures {
    /// `timings` is not empty.
    pub fn of(timings: &[Timing]) -> Self {
        let worst =
            |of: fn(&Timing) -> f64| timings.iter().map(of).fold(f64::NEG_INFINITY, f64::max);
        let latches = |timing: &Timing| timing.registers.is_none_or(|all| all.not_latching == 0);
        Self {
            skew_ps: worst(|timing| timing.skew_ps),
            latency_ps: worst(|timing| timing.latest_ps),
            clr_ps: worst(|timing| timing.latest_ps) + worst(|timing| -timing.earliest_ps),
            max_slew_ps: worst(|timing| timing.max_slew_ps),
            max_tts_ps: worst(|timing| timing.max_tts_ps),
            max_fanout: timings[0].max_fanout,
            cap_ff: timings[0].cap_ff.total(),
            power_uw: timings[0].power_uw.total(),
            works: timings.iter().all(|t| t.failing_cells + t.inverted_sinks == 0 && latches(t)),
        }
    }
}

/// Times a network at every condition with the job's engine.
pub(crate) fn measure(setup: &Setup, network: &Network) -> Result<Measures> {
    Ok(Measures::of(&Engine::of(setup).time_all(setup, network)?))
}
