//! The flip-flops behind the sinks: what the clock they get costs them in power and time.

use serde::Serialize;
use ts_rs::TS;

use super::supply::Level;
use crate::model::clock_params::FlipFlopChoice;
use crate::model::design::Sink;
use crate::model::{ClockProblem, OperatingCorner};
use crate::tech::flip_flop::FlipFlopFit;
use crate::tech::{Bias, CellId, CornerId};

/// Output changes for each clock cycle: Liu's 150 MHz data on a 1.5 GHz clock.
pub(crate) const DATA_ACTIVITY: f64 = 0.2;

/// Times are the worst over the sinks.
#[derive(Debug, Clone, Copy, Serialize, TS)]
pub(crate) struct Registers {
    pub conventional: u32,
    pub low_swing: u32,
    /// Those whose clock swings less than the least at which they latched in simulation.
    pub not_latching: u32,
    pub clock_to_q_ps: f64,
    pub setup_ps: f64,
    pub hold_ps: f64,
    /// The part of their power that flows even while the clock stands still.
    pub static_uw: f64,
    /// How fast clock-to-Q and setup together grow with the clock's slew.
    #[serde(skip)]
    per_slew_ps: f64,
}

impl Registers {
    /// The shortest clock period (Zhao et al., eq. 1), or the time that both edges take if that is longer.
    /// `slower_ps` is how much slower they are than those that the flip-flops were timed with.
    pub fn period_ps(&self, logic_ps: f64, skew_ps: f64, slew_ps: f64, slower_ps: f64) -> f64 {
        (self.clock_to_q_ps + logic_ps + self.setup_ps + skew_ps + self.per_slew_ps * slower_ps)
            .max(2.0 * slew_ps)
            .max(1e-3)
    }
}

/// The supply of a sink's own logic, before an operating corner scales it. A clock above the nominal
/// supply means that the whole chip is.
pub(super) fn logic_supply_v(problem: &ClockProblem, sink: &Sink) -> f64 {
    let domain = sink.domain.and_then(|domain| problem.design.domains.get(domain as usize));
    domain.and_then(|domain| domain.supply_v).unwrap_or(problem.tech.nominal_v.max(problem.clock_v))
}

#[derive(Clone, Copy)]
struct Kind {
    fit: FlipFlopFit,
    low_swing: bool,
    latches: bool,
    /// For logic off the nominal supply, whose flip-flops were not simulated.
    energy_scale: f64,
    time_scale: f64,
}

pub(super) struct RegisterTally<'a> {
    problem: &'a ClockProblem,
    corner: &'a OperatingCorner,
    /// The last clock swing and logic supply, and the flip-flop there.
    last: ([f64; 2], Option<Kind>),
    total: Registers,
}

impl<'a> RegisterTally<'a> {
    pub fn new(problem: &'a ClockProblem, corner: &'a OperatingCorner) -> Self {
        let never = f64::NEG_INFINITY;
        let total = Registers {
            conventional: 0,
            low_swing: 0,
            not_latching: 0,
            clock_to_q_ps: never,
            setup_ps: never,
            hold_ps: never,
            static_uw: 0.0,
            per_slew_ps: never,
        };
        Self { problem, corner, last: ([f64::NAN; 2], None), total }
    }

    fn kind(&self, swing_v: f64, logic_v: f64) -> Option<Kind> {
        let (tech, corner) = (&self.problem.tech, self.corner.process);
        let low_swing = match self.problem.params.flip_flop {
            FlipFlopChoice::None => return None,
            FlipFlopChoice::Conventional => false,
            FlipFlopChoice::LowSwing => true,
            FlipFlopChoice::Matched => {
                swing_v < 0.99 * logic_v && tech.flip_flop("low-swing").is_some()
            }
        };
        let table = tech.flip_flop(if low_swing { "low-swing" } else { "conventional" })?;
        let tabled_v = tech.nominal_v * tech.file.corners[corner.0 as usize].supply_scale;
        let (fit, latches) = table.at((swing_v / logic_v).min(1.0) * tabled_v, corner);
        let slowness = |supply_v: f64, corner: CornerId| match tech.cells.is_empty() {
            true => 1.0,
            false => {
                tech.drive(CellId(tech.cells.len() as u32 - 1), Bias::matched(supply_v, corner))
                    .delay_ps
                    .per_ff
            }
        };
        let energy_scale = (logic_v / tabled_v) * (logic_v / tabled_v);
        let time_scale = slowness(logic_v, corner) / slowness(tabled_v, corner);
        Some(Kind { fit, low_swing, latches, energy_scale, time_scale })
    }

    /// Counts one sink, and returns its flip-flop's power.
    pub fn add(&mut self, logic_v: f64, level: &Level, slew_ps: f64) -> f64 {
        let key = [level.low_v + level.swing_v, logic_v * self.corner.supply_scale];
        if key != self.last.0 {
            self.last = (key, self.kind(key[0], key[1]));
        }
        let Some(Kind { fit, low_swing, latches, energy_scale, time_scale }) = self.last.1 else {
            return 0.0;
        };
        let total = &mut self.total;
        *if low_swing { &mut total.low_swing } else { &mut total.conventional } += 1;
        total.not_latching += u32::from(!latches);
        // The straight lines hold near the slews they were fitted at, not for a wire's nanoseconds.
        let slew_ps = (slew_ps / time_scale).min(3.0 * self.problem.tech.slew_ps);
        total.clock_to_q_ps =
            total.clock_to_q_ps.max(fit.clock_to_q_ps.at(0.0, slew_ps) * time_scale);
        total.setup_ps = total.setup_ps.max(fit.setup_ps.at(0.0, slew_ps) * time_scale);
        total.hold_ps = total.hold_ps.max(fit.hold_ps.at(0.0, slew_ps) * time_scale);
        total.per_slew_ps =
            total.per_slew_ps.max(fit.clock_to_q_ps.per_slew_ps + fit.setup_ps.per_slew_ps);
        // A stopped clock rests low, where no transistor is left half on.
        let static_uw = fit.static_uw * energy_scale * level.activity;
        total.static_uw += static_uw;
        let cycle_fj =
            (fit.clock_fj.at(0.0, slew_ps) + DATA_ACTIVITY * fit.toggle_fj).max(0.0) * energy_scale;
        level.activity * cycle_fj * self.problem.frequency_mhz * 1e-3 + static_uw
    }

    pub fn finish(self) -> Option<Registers> {
        (self.total.conventional + self.total.low_swing > 0).then_some(self.total)
    }
}
