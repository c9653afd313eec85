//! Measures the current and charge tables of each kind of transistor.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::lab::{Lab, rounded};
use crate::base::Result;
use crate::tech::circuit::{Model, Transistor};
use crate::tech::device::{DRAIN_POINTS, Device, GATE_POINTS, Measured, drain_v, gate_v};
use crate::tech::file::Corner;

/// Fills in the technology's devices, and each transistor's strength and gate resistance.
pub(super) fn measure(
    lab: &mut Lab,
    circuits: &mut BTreeMap<String, Vec<Transistor>>,
) -> Result<()> {
    let corners = lab.file.corners.clone();
    let highest = corners.iter().map(|corner| corner.supply_scale).fold(1.0, f64::max);
    let reach_v = rounded(1.05 * highest * lab.file.supplies_v.iter().fold(0.0, |_, &last| last));
    let mut index = 0;
    while let Some(Device { model, width_um, .. }) = lab.file.devices.get(index).cloned() {
        lab.bench.progress(&model.name);
        // Wide enough to be typical, and too narrow for its gate resistance to count.
        let width_um = if width_um > 0.0 { width_um } else { rounded(8.0 * model.length_um) };
        let mut probe = Probe { width_um, model: Model { delvto: true, ..model }, reach_v };
        probe.model.delvto = probe.takes_delvto(lab, &corners[0]);
        let (_, reference_ff) = probe.gate(lab, &corners[0], width_um)?;
        for user in circuits.values_mut().flatten().filter(|t| t.device as usize == index) {
            let (gate_ohm, gate_ff) = probe.gate(lab, &corners[0], user.width_um)?;
            (user.strength, user.gate_ohm) =
                (probe.strength(lab, &corners[0], user.width_um)?, gate_ohm);
            if (gate_ff / reference_ff / user.strength - 1.0).abs() > UNLIKE {
                user.device = own_device(&mut lab.file.devices, &probe.model, user.width_um);
            }
            let charge = probe.charge(lab, &corners[0], user.width_um)?;
            user.charge = ((charge / user.strength - 1.0).abs() > ALIKE).then_some(charge);
        }
        let measured =
            corners.iter().map(|corner| probe.tables(lab, corner)).collect::<Result<_>>()?;
        let device = &mut lab.file.devices[index];
        (device.model, device.width_um) = (probe.model, probe.width_um);
        (device.reach_v, device.corners) = (reach_v, measured);
        index += 1;
    }
    Ok(())
}

/// A narrow channel whose charge and current scale this differently gets tables of its own.
const UNLIKE: f64 = 0.045;
/// Closer than this, one multiple serves for both.
const ALIKE: f64 = 0.015;

fn own_device(devices: &mut Vec<Device>, model: &Model, width_um: f64) -> u32 {
    let known = devices.iter().position(|at| at.model == *model && at.width_um == width_um);
    known.unwrap_or_else(|| {
        devices.push(Device { model: model.clone(), width_um, reach_v: 0.0, corners: Vec::new() });
        devices.len() - 1
    }) as u32
}

struct Probe {
    model: Model,
    width_um: f64,
    reach_v: f64,
}

/// The time that a terminal takes to ramp across its axis.
const RAMP_PS: f64 = 400.0;
/// Steps of the gate sweep between two stored points.
const SWEEP_STEPS: usize = 4;

impl Probe {
    fn sign(&self) -> f64 {
        if self.model.pmos { -1.0 } else { 1.0 }
    }

    /// A transistor `name` with a source `v{terminal}{name}` on each terminal.
    /// The sources stand the other way round for a PMOS, so that it looks like an NMOS.
    fn transistor(
        &self,
        name: &str,
        width_um: f64,
        shift_v: f64,
        [gate, drain, body]: [&str; 3],
    ) -> String {
        let [g, d, s, b] = ["g", "d", "s", "b"].map(|terminal| format!("{terminal}{name}"));
        let mut text = String::new();
        for (node, drive) in [(&g, gate), (&d, drain), (&s, "0"), (&b, body)] {
            let (foot, drive) = if drive == "swept" { ("swept", "0") } else { ("0", drive) };
            let ends = if self.model.pmos { [foot, node] } else { [node, foot] };
            let _ = writeln!(text, "v{node} {} {} {drive}", ends[0], ends[1]);
        }
        let (device, sized, strength, gate_ohm) = (0, false, 1.0, 0.0);
        let t = Transistor {
            drain: d,
            gate: g,
            source: s,
            body: b,
            device,
            width_um,
            sized,
            strength,
            charge: None,
            gate_ohm,
        };
        text + &self.model.instance(name, &t, 1.0, shift_v)
    }

    fn takes_delvto(&self, lab: &mut Lab, corner: &Corner) -> bool {
        let deck = self.transistor("0", self.width_um, 0.01, ["0", "0", "0"]) + ".op\n";
        lab.run(corner, &deck).is_ok()
    }

    fn strength(&self, lab: &mut Lab, corner: &Corner, width_um: f64) -> Result<f64> {
        let on = lab.file.nominal_v.to_string();
        let one = |name, width_um| self.transistor(name, width_um, 0.0, [&on, &on, "0"]);
        let waves = lab.run(corner, &(one("0", width_um) + &one("1", self.width_um) + ".op\n"))?;
        let current = |name| waves.column(name).first().copied().unwrap_or(f64::NAN);
        Ok(rounded(current("i(vd0)") / current("i(vd1)")))
    }

    /// The mean of how the capacitances of an open gate and of a closed drain scale.
    fn charge(&self, lab: &mut Lab, corner: &Corner, width_um: f64) -> Result<f64> {
        let on = format!("{} ac 1", lab.file.nominal_v);
        let both = |name: &str, width_um| {
            self.transistor(&format!("a{name}"), width_um, 0.0, [&on, "0", "0"])
                + &self.transistor(&format!("b{name}"), width_um, 0.0, ["0", &on, "0"])
        };
        let deck = both("0", width_um) + &both("1", self.width_um) + ".ac lin 1 1g 1g\n";
        let waves = lab.run(corner, &deck)?;
        let reactive = |source: String| waves.column(&source).get(1).copied().unwrap_or(f64::NAN);
        let ratio = |name| reactive(format!("i({name}0)")) / reactive(format!("i({name}1)"));
        Ok(rounded((ratio("vga") + ratio("vdb")) / 2.0))
    }

    /// The gate's resistance, or zero if that delays it by under 0.1 ps, and its capacitance.
    fn gate(&self, lab: &mut Lab, corner: &Corner, width_um: f64) -> Result<(f64, f64)> {
        const RADIANS_PER_PS: f64 = std::f64::consts::TAU * 0.02;
        let on = format!("{} ac 1", lab.file.nominal_v);
        let deck = self.transistor("0", width_um, 0.0, [&on, "0", "0"]) + ".ac lin 1 20g 20g\n";
        let waves = lab.run(corner, &deck)?;
        let &[real, imaginary] = waves.column("i(vg0)") else { return Ok((0.0, 0.0)) };
        let delay_ps = (real / imaginary).abs() / RADIANS_PER_PS;
        let ohm = 1e3 * real.abs() / (real * real + imaginary * imaginary);
        Ok((if delay_ps > 0.1 { rounded(ohm) } else { 0.0 }, imaginary.abs() / RADIANS_PER_PS))
    }

    fn drain_v(&self, row: usize) -> f64 {
        drain_v(self.reach_v, row as f64).max(1e-3)
    }

    fn tables(&self, lab: &mut Lab, corner: &Corner) -> Result<Measured> {
        let mut measured = Measured::default();
        self.currents(lab, corner, &mut measured)?;
        self.charges(lab, corner, &mut measured)?;
        Ok(measured)
    }

    fn currents(&self, lab: &mut Lab, corner: &Corner, into: &mut Measured) -> Result<()> {
        const BODY_ROW: usize = DRAIN_POINTS / 2;
        let bodies_v = [0.2, 0.5].map(|share| share * self.reach_v);
        let rows = (0..DRAIN_POINTS).map(|row| (row, 0.0)).chain(bodies_v.map(|v| (BODY_ROW, -v)));
        let mut deck =
            String::from("vswept swept 0 0\n.options reltol=1e-6 abstol=1e-16 gmin=1e-15\n");
        for (name, (row, body_v)) in rows.enumerate() {
            let drives = ["swept", &self.drain_v(row).to_string(), &body_v.to_string()];
            deck += &self.transistor(
                &name.to_string(),
                self.width_um,
                corner.threshold_shift_v,
                drives,
            );
        }
        let gate = |point: f64| self.sign() * gate_v(self.reach_v, point);
        let step_v = (gate(1.0) - gate(0.0)) / SWEEP_STEPS as f64;
        let _ = writeln!(deck, ".dc vswept {} {} {step_v}", gate(0.0), gate(GATE_POINTS as f64));
        let waves = lab.run(corner, &deck)?;
        let log_current = |name: usize| -> Vec<f64> {
            waves
                .column(&format!("i(vd{name})"))
                .iter()
                .map(|i| libm::log((-i).max(1e-14)))
                .collect()
        };
        for row in 0..DRAIN_POINTS {
            let points = log_current(row).into_iter().step_by(SWEEP_STEPS).take(GATE_POINTS);
            let per_v = points.map(|log| log - libm::log(self.drain_v(row)));
            into.log_conductance.extend(per_v.map(|log| (log * 1e3).round() / 1e3));
        }
        // The threshold is followed at a tenth of the full current.
        let level = log_current(BODY_ROW).last().copied().unwrap_or_default() - libm::log(10.0);
        let threshold_v = |name: usize| {
            let logs = log_current(name);
            let found = logs.windows(2).enumerate().find(|(_, pair)| pair[1] >= level);
            found.map_or(0.0, |(i, p)| (i as f64 + (level - p[0]) / (p[1] - p[0])) * step_v.abs())
        };
        let slope =
            |i: usize| (threshold_v(DRAIN_POINTS + i) - threshold_v(BODY_ROW)) / bodies_v[i];
        let bend = (slope(1) - slope(0)) / (bodies_v[1] - bodies_v[0]);
        into.body_effect = [slope(0) - bend * bodies_v[0], bend].map(rounded);
        Ok(())
    }

    /// Ramps a terminal up and down again. Conduction is the same both ways, and charging is not.
    fn charges(&self, lab: &mut Lab, corner: &Corner, into: &mut Measured) -> Result<()> {
        let off_v = gate_v(self.reach_v, 0.0);
        let ramp = |from_v: f64| {
            format!("pwl(0 {from_v} {RAMP_PS}p {} {}p {from_v})", self.reach_v, 2.0 * RAMP_PS)
        };
        let one = |name: &str, gate: &str, drain: &str| {
            self.transistor(name, self.width_um, corner.threshold_shift_v, [gate, drain, "0"])
        };
        let mut deck = one("off", &off_v.to_string(), &ramp(0.0));
        for row in 0..DRAIN_POINTS {
            deck += &one(
                &row.to_string(),
                &ramp(off_v),
                &drain_v(self.reach_v, row as f64).to_string(),
            );
        }
        let _ = writeln!(deck, ".options reltol=1e-6\n.tran 0.5p {}p", 2.0 * RAMP_PS);
        let waves = lab.run(corner, &deck)?;
        let stored_fc = |source: String, share: f64| {
            let (up_ps, end_ps) = (share * RAMP_PS, 2.0 * RAMP_PS);
            (waves.charge_fc(&source, 0.0, up_ps)
                - waves.charge_fc(&source, end_ps - up_ps, end_ps))
                / 2.0
        };
        let tables =
            [("g", &mut into.gate_fc), ("d", &mut into.drain_fc), ("s", &mut into.source_fc)];
        for (terminal, table) in tables {
            for row in 0..DRAIN_POINTS {
                let off_fc = stored_fc(format!("v{terminal}off"), drain_v(1.0, row as f64));
                table.extend((0..GATE_POINTS).map(|point| {
                    let share = point as f64 / (GATE_POINTS - 1) as f64;
                    let fc = off_fc + stored_fc(format!("v{terminal}{row}"), share);
                    (fc * 1e4).round() / 1e4 + 0.0
                }));
            }
        }
        Ok(())
    }
}
