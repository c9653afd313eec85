//! Tabulates a flip-flop against the swing of its clock, and checks that it latches.

use std::fmt::Write;

use super::lab::{Lab, rounded};
use super::waves::{Edge, Waves, signal};
use crate::base::{Error, Result, quoted};
use crate::tech::Linear;
use crate::tech::circuit::{Transistor, ports};
use crate::tech::file::Corner;
use crate::tech::flip_flop::{FlipFlop, FlipFlopFit};

/// The output's load, as a multiple of the technology's clock pin.
const LOAD_PINS: f64 = 4.0;
/// Data that arrives so late that it slows the output by this share has missed its setup time.
const PUSH_OUT: f64 = 0.1;
const BISECTIONS: usize = 6;

pub(super) fn measure(lab: &mut Lab, name: &str, circuit: &[Transistor]) -> Result<FlipFlop> {
    let mut fits: Vec<FlipFlopFit> = Vec::new();
    for (corner, id) in lab.file.corners.clone().iter().zip(0..) {
        lab.bench.progress(&format!("{name} flip-flop, {}", corner.name));
        let first = fits.len();
        let nominal_v = lab.file.nominal_v;
        for swing_v in lab.file.supplies_v.clone().into_iter().rev().filter(|&v| v <= nominal_v) {
            let [swing_v, supply_v] =
                [swing_v, nominal_v].map(|v| rounded(v * corner.supply_scale));
            let slews_ps = [0.4, 1.0].map(|share| share * lab.file.slew_ps);
            let half_ps = (5e5 / lab.file.frequency_mhz).max(5.0 * slews_ps[1]);
            let rig = Rig { circuit, corner, swing_v, supply_v, half_ps };
            let (Some(fast), Some(slow)) =
                (rig.read(lab, slews_ps[0])?, rig.read(lab, slews_ps[1])?)
            else {
                break;
            };
            let line = |of: fn(&FlipFlopFit) -> Linear| {
                Linear::through([0.0, 1.0], slews_ps, [[of(&fast).base, of(&slow).base]; 2])
                    .map(|term| if term.abs() < 1e-9 { 0.0 } else { rounded(term) })
            };
            let mean = |of: fn(&FlipFlopFit) -> f64| rounded((of(&fast) + of(&slow)) / 2.0);
            let fit = FlipFlopFit {
                corner: id,
                swing_v,
                pin_ff: mean(|fit| fit.pin_ff),
                clock_to_q_ps: line(|fit| fit.clock_to_q_ps),
                setup_ps: line(|fit| fit.setup_ps),
                hold_ps: line(|fit| fit.hold_ps),
                clock_fj: line(|fit| fit.clock_fj),
                toggle_fj: mean(|fit| fit.toggle_fj),
                static_uw: mean(|fit| fit.static_uw),
            };
            fits.insert(first, fit);
        }
        if fits.len() == first {
            let problem = format!(
                "the flip-flop {} does not latch at the {} corner",
                quoted(name),
                corner.name
            );
            return Err(Error::input(problem, "Check its subcircuit, or lower frequency_mhz."));
        }
    }
    Ok(FlipFlop { name: name.to_owned(), fits })
}

struct Rig<'a> {
    circuit: &'a [Transistor],
    corner: &'a Corner,
    swing_v: f64,
    supply_v: f64,
    half_ps: f64,
}

impl Rig<'_> {
    /// The time of the clock's rising edge in `cycle`. The clock starts low.
    fn tick_ps(&self, cycle: usize) -> f64 {
        (2 * cycle + 1) as f64 * self.half_ps
    }

    /// Runs `cycles` of the clock and most of the half that follows. The data starts at `first`
    /// and changes at each of `changes_ps`, and the output starts at `stored`.
    fn run(
        &self,
        lab: &mut Lab,
        slew_ps: f64,
        cycles: usize,
        (first, stored): (bool, bool),
        changes_ps: &[f64],
    ) -> Result<Waves> {
        let level = |high: bool, v: f64| if high { v } else { 0.0 };
        let end_ps = self.tick_ps(cycles) + 0.8 * self.half_ps;
        let clock = (1..=2 * cycles + 1).map(|half| Edge {
            at_ps: half as f64 * self.half_ps,
            slew_ps,
            to_v: level(half % 2 == 1, self.swing_v),
        });
        let data = changes_ps.iter().enumerate().map(|(index, &at_ps)| Edge {
            at_ps,
            slew_ps: 0.2 * lab.file.slew_ps,
            to_v: level(first == (index % 2 == 1), self.supply_v),
        });
        // A short high clock at the very start loads the slave; the data then moves to `first`.
        let opening = |to_v: f64, share: f64| Edge {
            at_ps: share * self.half_ps,
            slew_ps: 0.02 * self.half_ps,
            to_v,
        };
        let clock: Vec<Edge> =
            [opening(self.swing_v, -1.7), opening(0.0, -0.7)].into_iter().chain(clock).collect();
        let data: Vec<Edge> =
            [opening(level(first, self.supply_v), -0.6)].into_iter().chain(data).collect();
        let lead_ps = 1.75 * self.half_ps;
        let late = |edges: &[Edge]| -> Vec<Edge> {
            edges.iter().map(|edge| Edge { at_ps: edge.at_ps + lead_ps, ..*edge }).collect()
        };
        let mut deck = lab.subcircuit("cell", self.circuit, 1.0, self.corner);
        let _ = writeln!(
            deck,
            "vin in 0 {}\nvd d 0 {}\nvdd vdd 0 {}\nvddin vddin 0 {}\nc0 out 0 {}f\nx0 {} cell\n\
             .save v(out) i(vin) i(vdd) i(vddin)\n.tran {:.4}p {:.4}p",
            signal(0.0, &late(&clock)),
            signal(level(stored, self.supply_v), &late(&data)),
            self.supply_v,
            self.swing_v,
            LOAD_PINS * lab.file.sink_cap_ff,
            ports(self.circuit).join(" "),
            self.half_ps / 60.0,
            end_ps + lead_ps,
        );
        let mut waves = lab.run(self.corner, &deck)?;
        waves.axis.iter_mut().for_each(|time_ps| *time_ps -= lead_ps);
        Ok(waves)
    }

    fn clock_to_q_ps(&self, waves: &Waves, cycle: usize, rising: bool) -> Option<f64> {
        let tick_ps = self.tick_ps(cycle);
        let settled = self.shows(waves, tick_ps + 0.79 * self.half_ps, rising);
        let at_ps =
            waves.crossing("v(out)", self.supply_v / 2.0, rising, tick_ps - self.half_ps / 2.0)?;
        settled.then_some(at_ps - tick_ps)
    }

    fn shows(&self, waves: &Waves, at_ps: f64, high: bool) -> bool {
        (waves.at("v(out)", at_ps) / self.supply_v - f64::from(u8::from(high))).abs() < 0.1
    }

    /// Its figures at one slew, each in the `base` of its line. None if it does not latch.
    fn read(&self, lab: &mut Lab, slew_ps: f64) -> Result<Option<FlipFlopFit>> {
        // The output rises in cycle 0 and falls in cycle 2. The data falls while the clock is
        // high in cycle 1, which must not show, and the output must stand while the clock is low.
        let half_ps = self.half_ps;
        let changes_ps = [0.1 * half_ps, self.tick_ps(1) + 0.6 * half_ps];
        let waves = self.run(lab, slew_ps, 4, (false, false), &changes_ps)?;
        let stands = [(0, false), (2, true), (3, false)]
            .iter()
            .all(|&(cycle, high)| self.shows(&waves, self.tick_ps(cycle) - 0.2 * half_ps, high));
        let delays = self.clock_to_q_ps(&waves, 0, true).zip(self.clock_to_q_ps(&waves, 2, false));
        let Some((rise_ps, fall_ps)) = delays.filter(|_| stands) else { return Ok(None) };
        let energy_fj = |from_ps: f64, halves: f64| {
            let to_ps = from_ps + halves * half_ps;
            waves.charge_fc("vdd", from_ps, to_ps) * self.supply_v
                + waves.charge_fc("vddin", from_ps, to_ps) * self.swing_v
        };
        let quiet_ps = self.tick_ps(3) - 0.2 * half_ps;
        let resting_mw = |halves: f64| energy_fj(quiet_ps + halves * half_ps, 0.1) * 10.0 / half_ps;
        let static_mw = ((resting_mw(0.9) + resting_mw(1.9)) / 2.0).max(0.0);
        let quiet_fj = energy_fj(quiet_ps, 2.0);
        let pin_fc = |from_ps: f64| waves.charge_fc("vin", from_ps, from_ps + half_ps);
        let mut margins_ps = [f64::NEG_INFINITY; 2];
        for (rising, delay_ps) in [(true, rise_ps), (false, fall_ps)] {
            for (margin_ps, hold) in margins_ps.iter_mut().zip([false, true]) {
                *margin_ps = margin_ps.max(self.margin_ps(lab, slew_ps, rising, delay_ps, hold)?);
            }
        }
        let flat = |base: f64| Linear { base, ..Linear::default() };
        Ok(Some(FlipFlopFit {
            pin_ff: (pin_fc(quiet_ps) - pin_fc(quiet_ps + half_ps)) / 2.0 / self.swing_v,
            clock_to_q_ps: flat(rise_ps.max(fall_ps)),
            setup_ps: flat(margins_ps[0]),
            hold_ps: flat(margins_ps[1]),
            clock_fj: flat(quiet_fj - static_mw * 2.0 * half_ps),
            toggle_fj: (energy_fj(-0.2 * half_ps, 7.0) - 3.0 * quiet_fj - static_mw * half_ps)
                / 2.0,
            static_uw: 1e3 * static_mw,
            ..FlipFlopFit::default()
        }))
    }

    /// The least setup or hold time with which the output follows the data in good time.
    fn margin_ps(
        &self,
        lab: &mut Lab,
        slew_ps: f64,
        rising: bool,
        delay_ps: f64,
        hold: bool,
    ) -> Result<f64> {
        let reach_ps = (delay_ps.abs() + 0.5 * slew_ps).min(0.75 * self.half_ps);
        let (mut bad_ps, mut good_ps) = (-reach_ps, reach_ps);
        for _ in 0..BISECTIONS {
            let margin_ps = (bad_ps + good_ps) / 2.0;
            let change_ps = self.tick_ps(0) + if hold { margin_ps } else { -margin_ps };
            let waves = self.run(lab, slew_ps, 0, (rising == hold, !rising), &[change_ps])?;
            let allowed_ps = delay_ps + PUSH_OUT * delay_ps.abs().max(0.2 * slew_ps);
            match self.clock_to_q_ps(&waves, 0, rising) {
                Some(found_ps) if found_ps <= allowed_ps => good_ps = margin_ps,
                _ => bad_ps = margin_ps,
            }
        }
        Ok(good_ps)
    }
}
