//! A ramp behind a resistance: the source, and any cell that is known by its figures alone.

use super::super::elmore::LN_9;
use crate::base::lanes::{LANES, Lanes, by_lane, splat};
use crate::tech::current_source::{Norton, THETA};

#[derive(Debug, Clone, Copy)]
pub(super) struct Ramp {
    pub start_ps: f64,
    length_ps: f64,
    conductance_ms: f64,
}

/// A ramp in each lane, on its stage's own clock.
pub(super) struct Ramps {
    start_ps: Lanes,
    length_ps: Lanes,
    levels_v: [Lanes; 2],
    conductance_ms: Lanes,
}

/// A cell's edge into a plain capacitor.
pub(super) struct Response {
    pub load_ff: f64,
    pub arrival_ps: f64,
    pub slew_ps: f64,
    /// The growth of the delay with the load.
    pub delay_ps_per_ff: f64,
}

impl Ramp {
    /// Passes its middle at time zero.
    pub fn ideal(slew_ps: f64) -> Self {
        let length_ps = slew_ps / 0.8;
        Self { start_ps: -length_ps / 2.0, length_ps, conductance_ms: 1e12 }
    }

    /// The ramp that gives `response`. Its resistance then tells how a real net shields its load.
    pub fn matching(response: &Response) -> Self {
        let (load_ff, slew_ps) = (response.load_ff.max(1e-6), response.slew_ps.max(1e-3));
        // An RC's delay grows by between ln 2 and one time constant, by how slow the ramp is.
        let tau_ps = (response.delay_ps_per_ff * load_ff / 0.85)
            .clamp(1e-3 * slew_ps, 0.95 * slew_ps / LN_9);
        let wanted = slew_ps / tau_ps;
        let mut length = (wanted * wanted - LN_9 * LN_9).sqrt() / 0.8;
        for _ in 0..3 {
            let slew = crossing(length, 0.9) - crossing(length, 0.1);
            length *= ((wanted * wanted - LN_9 * LN_9) / (slew * slew - LN_9 * LN_9)).sqrt();
        }
        Self {
            start_ps: response.arrival_ps - tau_ps * crossing(length, 0.5),
            length_ps: tau_ps * length,
            conductance_ms: load_ff / tau_ps,
        }
    }
}

impl Ramps {
    pub fn new(ramps: &[Ramp; LANES], stage_start_ps: [f64; LANES], levels_v: [Lanes; 2]) -> Self {
        Self {
            start_ps: by_lane(|lane| ramps[lane].start_ps - stage_start_ps[lane]),
            length_ps: by_lane(|lane| ramps[lane].length_ps),
            levels_v,
            conductance_ms: by_lane(|lane| ramps[lane].conductance_ms),
        }
    }

    pub fn end_ps(&self) -> Lanes {
        self.start_ps + self.length_ps
    }

    pub fn norton(&self, now_ps: Lanes, step_ps: Lanes) -> Norton {
        let share = |time_ps: Lanes| {
            ((time_ps - self.start_ps) / self.length_ps).fast_max(splat(0.0)).fast_min(splat(1.0))
        };
        let share = share(now_ps) * (1.0 - THETA) + share(now_ps + step_ps) * THETA;
        let source_v = self.levels_v[0] + (self.levels_v[1] - self.levels_v[0]) * share;
        Norton { current_ma: self.conductance_ms * source_v, admittance_ms: self.conductance_ms }
    }
}

/// When an RC's response to a ramp of `length` reaches `share`, all in time constants.
fn crossing(length: f64, share: f64) -> f64 {
    let left_at_end = -libm::expm1(-length) / length;
    if 1.0 - share <= left_at_end {
        return length + libm::log(left_at_end / (1.0 - share));
    }
    let mut time = share * length + 1.0;
    for _ in 0..5 {
        let slope = -libm::expm1(-time);
        time -= (time - slope - share * length) / slope;
    }
    time
}
