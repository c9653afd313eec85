//! How much each cell's delay varies with its thresholds, from the tables just measured.

use super::lab::rounded;
use crate::base::lanes::splat;
use crate::tech::current_source::{Circuit, Rails};
use crate::tech::file::{Family, TechFile};
use crate::tech::fit::{self, Fit};
use crate::tech::{Bias, CornerId, Linear, Role};

/// The threshold shift, each way, over which a slope is taken.
const NUDGE_V: f64 = 0.01;

pub(super) fn fill(file: &mut TechFile) {
    for index in 0..file.cells.len() {
        let family = &file.cells[index];
        let lines: Vec<Linear> = family.fits.iter().map(|fit| line(file, family, fit)).collect();
        for (fit, line) in file.cells[index].fits.iter_mut().zip(lines) {
            fit.sigma_ps_per_v = line;
        }
    }
}

fn line(file: &TechFile, family: &Family, fit: &Fit) -> Linear {
    let corner = CornerId(fit.corner);
    let reduced = matches!(family.role, Role::SwingBuffer | Role::SwingReceiver);
    let driver = file.cells.iter().find(|other| reduced && other.role == Role::SwingDriver);
    let input_v = driver.map_or([0.0, fit.input_v], |driver| {
        let drive = fit::drive(&driver.fits, 1.0, Bias::matched(fit.supply_v, corner), 0.0);
        [drive.low_v, drive.low_v + drive.swing_v]
    });
    let rails = Rails { supply_v: fit.supply_v, input_supply_v: fit.input_v };
    let level_v = fit.levels_v.map_or(fit.supply_v, |[low_v, high_v]| low_v + high_v) / 2.0;
    let unloaded_ps = fit.slew_ps.at(0.0, file.slew_ps);
    let slow_ps = file.slew_ps.max(1.5 * unloaded_ps);
    let heavy_ff = (slow_ps - unloaded_ps) / fit.slew_ps.per_ff;
    let (loads_ff, slews_ps) = ([0.3 * heavy_ff, heavy_ff], [0.4 * slow_ps, slow_ps]);
    let mut circuit = Circuit::new(file, &family.transistors, 1.0, 1.0, corner);
    let rests = circuit.rests(rails, input_v, loads_ff[0], 10.0 * slow_ps);
    let mut sigma = |load_ff: f64, slew_ps: f64| {
        let mut variance = 0.0;
        for (edge, transistor) in
            (0..2).flat_map(|e| (0..family.transistors.len()).map(move |t| (e, t)))
        {
            let [early, late] = [-NUDGE_V, NUDGE_V].map(|shift_v| {
                circuit.shift_thresholds(|index| {
                    splat(if index == transistor { shift_v as f32 } else { 0.0 })
                });
                let ramp_v = [input_v[edge], input_v[1 - edge]];
                circuit.delay_ps(rails, &rests[edge], ramp_v, (load_ff, slew_ps), level_v)
            });
            let slope = late.zip(early).map_or(0.0, |(late, early)| (late - early) / 2.0 / NUDGE_V);
            variance += slope * slope / 2.0;
        }
        variance.sqrt()
    };
    let values = loads_ff.map(|load_ff| slews_ps.map(|slew_ps| sigma(load_ff, slew_ps)));
    Linear::through(loads_ff, slews_ps, values).map(rounded)
}
