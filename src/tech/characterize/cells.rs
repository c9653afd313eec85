//! Fits a cell's linear model to transient runs at two loads and two input slews.

use std::fmt::Write;

use super::lab::{Lab, rounded};
use super::waves::{EDGE_SLEWS, Edge, Waves, signal};
use crate::base::{Error, Result, quoted};
use crate::tech::circuit::ports;
use crate::tech::file::{Corner, Family};
use crate::tech::fit::{self, Fit, Linear};
use crate::tech::{Bias, CornerId, REDUCED_SPAN, Role};

/// The light load and the fast input, as shares of the heavy load and the slow input.
const LIGHT: [f64; 2] = [0.3, 1.0];
const FAST: [f64; 2] = [0.4, 1.0];

pub(super) fn measure(lab: &mut Lab, index: usize) -> Result<Vec<Fit>> {
    let family = lab.file.cells[index].clone();
    let mut fits = Vec::new();
    for (corner, id) in lab.file.corners.clone().iter().zip(0..) {
        lab.bench.progress(&format!("{}, {}", family.name, corner.name));
        let width_um: f64 = family.transistors.iter().map(|t| t.width_um).sum();
        // Each bias starts from the range that suited the one before, so they run downwards.
        let mut range = Range { load_ff: 30.0 * width_um, slew_ps: lab.file.slew_ps };
        for (supply_v, input_v) in biases(lab, family.role, corner).into_iter().rev() {
            let bias = Bias { supply_v, input_v, corner: CornerId(id) };
            let Some(input_levels_v) = input_levels(lab, family.role, bias)? else { continue };
            let rig = Rig { family: &family, corner, bias, input_levels_v };
            fits.extend(rig.fit(lab, &mut range)?);
        }
    }
    let key = |fit: &Fit| [f64::from(fit.corner), fit.supply_v, fit.input_v].map(f64::to_bits);
    fits.sort_by_key(key);
    if fits.first().is_none_or(|fit| fit.corner != 0) {
        let problem = format!("the cell {} does not switch at any supply", quoted(&family.name));
        return Err(Error::input(problem, "Check its subcircuit, and that its role is right."));
    }
    Ok(fits)
}

/// Supplies and input swings. A level shifter's output is at or near the nominal supply.
fn biases(lab: &Lab, role: Role, corner: &Corner) -> Vec<(f64, f64)> {
    let scaled = |v: f64| rounded(v * corner.supply_scale);
    let swings = || lab.file.supplies_v.iter().map(|&v| scaled(v));
    if role != Role::LevelShifter {
        return swings().map(|v| (v, v)).collect();
    }
    let shares: &[f64] = if *corner == lab.file.corners[0] { &[0.85, 1.0, 1.1] } else { &[1.0] };
    let supplies = shares.iter().map(|share| scaled(share * lab.file.nominal_v));
    supplies.flat_map(|high| swings().filter(move |&v| v <= high).map(move |v| (high, v))).collect()
}

/// The levels at its input, or none if the driver that should make them does not work here.
fn input_levels(lab: &Lab, role: Role, bias: Bias) -> Result<Option<[f64; 2]>> {
    if !matches!(role, Role::SwingBuffer | Role::SwingReceiver) {
        return Ok(Some([0.0, bias.input_v]));
    }
    let driver = lab.file.cells.iter().find(|f| f.role == Role::SwingDriver && !f.fits.is_empty());
    let driver = driver.ok_or_else(|| {
        Error::input("no cell makes the reduced swing", "List a swing-driver before this cell.")
    })?;
    let drive = fit::drive(&driver.fits, 1.0, bias, 0.0);
    Ok((!drive.fails).then_some([drive.low_v, drive.low_v + drive.swing_v]))
}

/// The heavy load and the slow input. The load is sought that makes the output as slow as the input.
#[derive(Clone, Copy)]
struct Range {
    load_ff: f64,
    slew_ps: f64,
}

struct Rig<'a> {
    family: &'a Family,
    corner: &'a Corner,
    bias: Bias,
    input_levels_v: [f64; 2],
}

/// The cycle that is measured: a rising input edge in its first half, a falling one in its second.
#[derive(Clone, Copy)]
struct Cycle {
    start_ps: f64,
    half_ps: f64,
    /// From the start of a half to the middle of its edge.
    lead_ps: f64,
}

#[derive(Clone, Copy)]
struct Reading {
    delay_ps: f64,
    slew_ps: f64,
    levels_v: [f64; 2],
    input_cap_ff: f64,
    internal_fj: f64,
    leakage_uw: f64,
}

impl Rig<'_> {
    fn reduced_output(&self) -> bool {
        self.family.role.reduces_swing()
    }

    fn has_fixed_part(&self) -> bool {
        let sized = self.family.transistors.iter().filter(|t| t.sized).count();
        (1..self.family.transistors.len()).contains(&sized)
    }

    /// None if the cell does not switch, however long it is given.
    fn fit(&self, lab: &mut Lab, range: &mut Range) -> Result<Option<Fit>> {
        let mut tried = Range { slew_ps: lab.file.slew_ps.max(range.slew_ps / 2.0), ..*range };
        let (mut best, mut failures) = (None, 0);
        while failures < 4 && best.is_none_or(|(_, rounds)| rounds < 5) {
            let Some(fit) = self.run(lab, tried)? else {
                tried = Range { load_ff: tried.load_ff / 1.5, slew_ps: tried.slew_ps * 2.5 };
                failures += 1;
                continue;
            };
            let unloaded_ps = fit.slew_ps.at(0.0, tried.slew_ps);
            let slew_ps = lab.file.slew_ps.max(1.5 * unloaded_ps);
            let load_ff = (slew_ps - unloaded_ps) / fit.slew_ps.per_ff;
            *range =
                Range { load_ff: load_ff.clamp(tried.load_ff / 8.0, tried.load_ff * 8.0), slew_ps };
            let near = |a: f64, b: f64| (0.75..1.33).contains(&(a / b));
            if near(load_ff, tried.load_ff) && near(slew_ps, tried.slew_ps) {
                return Ok(Some(fit));
            }
            best = Some((fit, best.map_or(1, |(_, rounds)| rounds + 1)));
            tried = *range;
        }
        Ok(best.map(|(fit, _)| fit))
    }

    fn cycle(&self, lab: &Lab, range: Range) -> Cycle {
        let lead_ps = 0.55 * EDGE_SLEWS * range.slew_ps;
        if self.reduced_output() {
            // A reduced swing creeps on for as long as it may, so it is taken at the clock's own
            // period, once the first cycle has brought it off the rail.
            let half_ps = (5e5 / lab.file.frequency_mhz).max(3.0 * range.slew_ps);
            return Cycle { start_ps: 2.0 * half_ps, half_ps, lead_ps };
        }
        // A receiver's amplifier takes several times as long as the edge that comes out.
        let slews = if self.family.role == Role::SwingReceiver { 14.0 } else { 7.0 };
        Cycle { start_ps: 0.0, half_ps: slews * range.slew_ps, lead_ps }
    }

    fn run(&self, lab: &mut Lab, range: Range) -> Result<Option<Fit>> {
        let cycle = self.cycle(lab, range);
        let loads_ff = LIGHT.map(|share| share * range.load_ff);
        let slews_ps = FAST.map(|share| share * range.slew_ps);
        let mut deck = lab.subcircuit("cell", &self.family.transistors, 1.0, self.corner);
        for copy in 0..4 {
            deck += &self.instance("cell", copy, loads_ff[copy / 2], slews_ps[copy % 2], cycle);
        }
        if self.has_fixed_part() {
            deck += &lab.subcircuit("fixed", &self.family.transistors, 0.0, self.corner);
            deck += &self.instance("fixed", 4, 1.0, (slews_ps[0] + slews_ps[1]) / 2.0, cycle);
        }
        let end_ps = cycle.start_ps + 2.0 * cycle.half_ps;
        let _ = writeln!(deck, ".tran {:.4}p {end_ps:.4}p", range.slew_ps / 25.0);
        let waves = lab.run(self.corner, &deck)?;
        let readings: Option<Vec<Reading>> =
            (0..4).map(|copy| self.read(&waves, copy, loads_ff[copy / 2], cycle)).collect();
        let Some(at) = readings else { return Ok(None) };
        let plane = |of: fn(&Reading) -> f64| {
            let values = [[of(&at[0]), of(&at[1])], [of(&at[2]), of(&at[3])]];
            Linear::through(loads_ff, slews_ps, values).map(rounded)
        };
        let mean = |of: &dyn Fn(&Reading) -> f64| rounded(at.iter().map(of).sum::<f64>() / 4.0);
        let fixed = self.has_fixed_part().then(|| self.supply_reading(&waves, 4, cycle));
        let Bias { supply_v, input_v, corner } = self.bias;
        let own_fj = at[2].internal_fj - fixed.map_or(0.0, |fixed| fixed.internal_fj);
        let fit = Fit {
            corner: corner.0,
            supply_v,
            input_v,
            levels_v: self.reduced_output().then(|| [0, 1].map(|i| mean(&|r| r.levels_v[i]))),
            input_cap_ff: mean(&|reading| reading.input_cap_ff),
            output_cap_ff: rounded(own_fj.max(0.0) / supply_v / supply_v),
            delay_ps: plane(|reading| reading.delay_ps),
            slew_ps: plane(|reading| reading.slew_ps),
            internal_fj: plane(|reading| reading.internal_fj),
            leakage_uw: mean(&|reading| reading.leakage_uw),
            sigma_ps_per_v: Linear::default(),
            fixed: fixed.map(|fixed| [fixed.input_cap_ff, fixed.internal_fj].map(rounded)),
        };
        Ok(fit.is_sound().then_some(fit))
    }

    fn instance(
        &self,
        cell: &str,
        copy: usize,
        load_ff: f64,
        slew_ps: f64,
        cycle: Cycle,
    ) -> String {
        let halves = if cycle.start_ps > 0.0 { 4 } else { 2 };
        let edge = |half: usize| Edge {
            at_ps: half as f64 * cycle.half_ps + cycle.lead_ps,
            slew_ps,
            to_v: self.input_levels_v[1 - half % 2],
        };
        let input = signal(self.input_levels_v[0], &(0..halves).map(edge).collect::<Vec<_>>());
        let pin = |port: &str| format!("{}{copy}", if port == "en" { "vdd" } else { port });
        let pins: Vec<String> = ports(&self.family.transistors).into_iter().map(pin).collect();
        let Bias { supply_v, input_v, .. } = self.bias;
        format!(
            "vin{copy} in{copy} 0 {input}\nvdd{copy} vdd{copy} 0 {supply_v}\n\
             vddin{copy} vddin{copy} 0 {input_v}\nc{copy} out{copy} 0 {load_ff}f\n\
             x{copy} {} {cell}\n.save v(out{copy}) i(vin{copy}) i(vdd{copy}) i(vddin{copy})\n",
            pins.join(" ")
        )
    }

    /// What the sources tell: capacitance, leakage, and all the energy drawn beyond leakage.
    fn supply_reading(&self, waves: &Waves, copy: usize, cycle: Cycle) -> Reading {
        let Cycle { start_ps, half_ps, .. } = cycle;
        let (middle_ps, end_ps) = (start_ps + half_ps, start_ps + 2.0 * half_ps);
        let energy_fj = |from, to| {
            waves.charge_fc(&format!("vdd{copy}"), from, to) * self.bias.supply_v
                + waves.charge_fc(&format!("vddin{copy}"), from, to) * self.bias.input_v
        };
        let resting_mw = |until: f64| energy_fj(until - half_ps / 10.0, until) * 10.0 / half_ps;
        let leakage_mw = match self.reduced_output() {
            true => 0.0,
            false => ((resting_mw(middle_ps) + resting_mw(end_ps)) / 2.0).max(0.0),
        };
        let pin_fc = |from, to| waves.charge_fc(&format!("vin{copy}"), from, to);
        let swing_v = self.input_levels_v[1] - self.input_levels_v[0];
        Reading {
            delay_ps: 0.0,
            slew_ps: 0.0,
            levels_v: [0.0, self.bias.supply_v],
            input_cap_ff: (pin_fc(start_ps, middle_ps) - pin_fc(middle_ps, end_ps)) / 2.0 / swing_v,
            internal_fj: energy_fj(start_ps, end_ps) - leakage_mw * 2.0 * half_ps,
            leakage_uw: 1e3 * leakage_mw,
        }
    }

    fn read(&self, waves: &Waves, copy: usize, load_ff: f64, cycle: Cycle) -> Option<Reading> {
        let mut reading = self.supply_reading(waves, copy, cycle);
        let (output, supply_v) = (format!("v(out{copy})"), self.bias.supply_v);
        let inverts = self.family.role == Role::Inverter;
        let settled_v = |halves: f64| waves.at(&output, cycle.start_ps + halves * cycle.half_ps);
        let [low_v, high_v] = if inverts { [1.0, 2.0] } else { [2.0, 1.0] }.map(settled_v);
        if high_v - low_v < if self.reduced_output() { 0.25 } else { 0.96 } * supply_v {
            return None;
        }
        if self.reduced_output() {
            reading.levels_v = [low_v, high_v];
        }
        let [low_v, high_v] = reading.levels_v;
        for (half, rising) in [(0.0, !inverts), (1.0, inverts)] {
            let from_ps = cycle.start_ps + half * cycle.half_ps;
            let at = |share: f64| {
                waves.crossing(&output, low_v + share * (high_v - low_v), rising, from_ps)
            };
            reading.delay_ps += (at(0.5)? - from_ps - cycle.lead_ps) / 2.0;
            let span = if self.reduced_output() { REDUCED_SPAN } else { 0.8 };
            let took_ps = (at(0.5 + span / 2.0)? - at(0.5 - span / 2.0)?).abs();
            reading.slew_ps = reading.slew_ps.max(took_ps * 0.8 / span);
        }
        reading.internal_fj -= load_ff * (high_v - low_v) * supply_v;
        Some(reading)
    }
}
