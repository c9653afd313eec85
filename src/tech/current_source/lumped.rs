//! A cell alone, driving a capacitor. Every lane runs the same simulation.

use super::{Circuit, REJECTED, Rails, Running, Stepper, step_ratio};
use crate::base::lanes::{ALL, Lanes, Number, lane};

/// A cell's state while its input stands still.
#[derive(Debug, Clone, Default)]
pub(crate) struct Rest {
    /// The inner nodes, then the output.
    pub volts: Vec<f64>,
    pub power_mw: f64,
}

/// Enough for any cell that settles at all.
const MAX_STEPS: usize = 2000;

struct Lumped<'a> {
    cell: Box<dyn Stepper + 'a>,
    load_ff: f64,
    tolerance_v: f64,
    theta: f64,
    slope: f64,
}

impl Lumped<'_> {
    /// Ramps the input over `ramp_ps` and runs to `end_ps`.
    /// Returns when the output first passed `level_v`, from the middle of the ramp.
    fn run(
        &mut self,
        [from_v, to_v]: [f64; 2],
        ramp_ps: f64,
        end_ps: f64,
        level_v: f64,
    ) -> Option<f64> {
        let (mut now_ps, mut step_ps, mut crossed_ps) = (0.0, ramp_ps / 100.0, None);
        for _ in 0..MAX_STEPS {
            if now_ps < ramp_ps {
                step_ps = step_ps.min(ramp_ps / 12.0);
            }
            let input_v = from_v + (to_v - from_v) * ((now_ps + step_ps) / ramp_ps).min(1.0);
            let start_v = self.cell.voltages().last().map_or(0.0, |&v| lane(v, 0));
            let norton = self.cell.prepare(Lanes::of(step_ps), Lanes::of(input_v));
            let load_ms = self.load_ff / (self.theta * step_ps);
            let middle_v = (lane(norton.current_ma, 0) + load_ms * start_v)
                / (lane(norton.admittance_ms, 0) + load_ms);
            let end_v = start_v + (middle_v - start_v) / self.theta;
            let error_v = lane(self.cell.solve(Lanes::of(end_v)), 0)
                + (end_v - start_v - self.slope * step_ps).abs();
            let error = error_v / self.tolerance_v;
            if error < REJECTED.into() {
                self.cell.accept(ALL);
                if (start_v < level_v) != (end_v < level_v) && crossed_ps.is_none() {
                    let share = (level_v - start_v) / (end_v - start_v);
                    crossed_ps = Some(now_ps + step_ps * share - ramp_ps / 2.0);
                }
                (now_ps, self.slope) = (now_ps + step_ps, (end_v - start_v) / step_ps);
            }
            if now_ps >= end_ps {
                break;
            }
            step_ps *= lane(step_ratio(Lanes::of(error)), 0);
        }
        crossed_ps
    }

    fn rest(&self) -> Rest {
        let volts = self.cell.voltages().iter().map(|&v| lane(v, 0)).collect();
        Rest { volts, power_mw: lane(self.cell.supplied().0, 0) }
    }
}

impl Circuit<'_> {
    /// Its states with the input low and high, after `wait_ps` at each.
    pub fn rests(&self, rails: Rails, input_v: [f64; 2], load_ff: f64, wait_ps: f64) -> [Rest; 2] {
        let [low_v, high_v] = input_v;
        let mut rest = Rest { volts: vec![0.0; self.free], power_mw: 0.0 };
        // The first run only leads away from the arbitrary start. Backward Euler, which cannot
        // ring, leaves the tiny static currents clean.
        let [_, high, low] = [[low_v, low_v], [low_v, high_v], [high_v, low_v]].map(|ramp_v| {
            let mut run = self.lumped(rails, ramp_v[0], &rest, load_ff, [0.03, 1.0]);
            run.run(ramp_v, wait_ps / 20.0, wait_ps, 0.0);
            rest = run.rest();
            rest.clone()
        });
        [low, high]
    }

    /// The delay from the middle of an input ramp until the output passes `level_v`.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn delay_ps(
        &self,
        rails: Rails,
        from: &Rest,
        ramp_v: [f64; 2],
        (load_ff, slew_ps): (f64, f64),
        level_v: f64,
    ) -> Option<f64> {
        self.lumped(rails, ramp_v[0], from, load_ff, [0.001, super::THETA.into()]).run(
            ramp_v,
            slew_ps / 0.8,
            30.0 * slew_ps,
            level_v,
        )
    }

    fn lumped(
        &self,
        rails: Rails,
        input_v: f64,
        from: &Rest,
        load_ff: f64,
        [tolerance, theta]: [f64; 2],
    ) -> Lumped<'_> {
        let fixed_v = [input_v, rails.supply_v, rails.input_supply_v];
        let mut start_v = from.volts.iter().copied().chain(fixed_v).map(Lanes::of);
        let cell = Running::start(self, &mut start_v, theta as f32);
        Lumped { cell, load_ff, tolerance_v: tolerance * rails.supply_v, theta, slope: 0.0 }
    }
}
