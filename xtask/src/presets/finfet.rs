//! The 20 nm FinFET preset, derived from the figures that Sitik's chapter 5 reports.
//! ngspice 39 has no FinFET model to simulate it with.

use std::f64::consts::LN_2;

use serde_json::{Value, json};

pub const NAME: &str = "finfet-20nm";

const NOMINAL_V: f64 = 0.9;
const SUPPLIES_V: [f64; 6] = [0.63, 0.675, 0.72, 0.81, 0.9, 0.99];
/// Table 5.3: 12.9 fF for 86 buffers, each with 2 + 2 fins at its input.
const FIN_FF: f64 = 12.9 / 86.0 / 4.0;
/// Table 5.1: the output stage has 29 + 25 fins, and gives 38.7 ps into 200 µm at 0.174 fF/µm.
const OUTPUT_FINS: f64 = 54.0;
const SLEW_PS_PER_FF: f64 = 38.7 / (200.0 * 0.174 + OUTPUT_FINS * FIN_FF);
/// Makes V / (V − threshold) grow by the 26 % that section 2.1.4 gives for 0.7 of the supply.
const THRESHOLD_V: f64 = NOMINAL_V * 0.7 * 0.26 / 0.56;
/// Table 2.2: 15.3 µW for that tree.
const LEAKAGE_UW: f64 = 15.3 / 86.0;
/// Name, temperature, supply scale and threshold shift.
const CORNERS: [(&str, f64, f64, f64); 3] =
    [("typical", 25.0, 1.0, 0.0), ("slow", -40.0, 0.9, 0.03), ("fast", 125.0, 1.1, -0.03)];

fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

fn slowness(supply_v: f64, shift_v: f64) -> f64 {
    supply_v / (supply_v - THRESHOLD_V - shift_v) * (NOMINAL_V - THRESHOLD_V) / NOMINAL_V
}

fn buffer(corner: usize, supply_v: f64, shift_v: f64) -> Value {
    let slew_per_ff = SLEW_PS_PER_FF * slowness(supply_v, shift_v);
    let delay_per_ff = slew_per_ff * LN_2 / 9f64.ln();
    // A drain is taken to weigh as much as a gate.
    let (output_ff, inner_ff) = (OUTPUT_FINS * FIN_FF, (OUTPUT_FINS + 4.0) * FIN_FF);
    let stages_ps = [inner_ff * delay_per_ff * OUTPUT_FINS / 4.0, output_ff * delay_per_ff];
    let per_v = 1.0 / (supply_v - THRESHOLD_V - shift_v);
    // An inverter starts when its input reaches the threshold, not the middle (Sakurai and Newton).
    let per_slew = (THRESHOLD_V + shift_v) / supply_v / 2.0 / 0.8;
    json!({
        "corner": corner,
        "supply_v": rounded(supply_v),
        "input_v": rounded(supply_v),
        "input_cap_ff": rounded(4.0 * FIN_FF),
        "output_cap_ff": rounded(output_ff + inner_ff),
        "delay_ps": ([stages_ps[0] + stages_ps[1], delay_per_ff, per_slew].map(rounded)),
        "slew_ps": ([output_ff * slew_per_ff, slew_per_ff, 0.0].map(rounded)),
        "internal_fj": [rounded((output_ff + inner_ff) * supply_v * supply_v), 0.0, 0.0],
        "leakage_uw": rounded(LEAKAGE_UW * supply_v / NOMINAL_V),
        "sigma_ps_per_v": ([stages_ps[0].hypot(stages_ps[1]) * per_v, delay_per_ff * per_v, 0.0].map(rounded)),
    })
}

/// Table 5.2, at 3 GHz. Each row is a swing, a clock-to-Q, and the switching and static power.
fn flip_flop(name: &str, rows: [(f64, f64, f64, f64); 2]) -> Value {
    let fits = CORNERS.iter().enumerate().flat_map(|(corner, &(_, _, scale, shift_v))| {
        rows.map(|(swing_v, clock_to_q_ps, switching_uw, static_uw)| {
            json!({
                "corner": corner,
                "swing_v": rounded(swing_v * scale),
                "pin_ff": rounded(4.0 * FIN_FF),
                "clock_to_q_ps": [rounded(clock_to_q_ps * slowness(NOMINAL_V * scale, shift_v)), 0.0, 0.0],
                "setup_ps": [0.0, 0.0, 0.0],
                "hold_ps": [0.0, 0.0, 0.0],
                "clock_fj": [rounded(switching_uw / 3.0 * scale * scale), 0.0, 0.0],
                "toggle_fj": 0.0,
                "static_uw": rounded(static_uw * scale * scale),
            })
        })
    });
    json!({ "name": name, "fits": fits.collect::<Vec<_>>() })
}

pub fn file() -> String {
    let fits = CORNERS.iter().enumerate().flat_map(|(corner, &(_, _, scale, shift_v))| {
        SUPPLIES_V.map(|supply_v| buffer(corner, supply_v * scale, shift_v))
    });
    let corners = CORNERS.map(|(name, temperature_c, supply_scale, threshold_shift_v)| {
        json!({ "name": name, "temperature_c": temperature_c, "supply_scale": supply_scale, "threshold_shift_v": threshold_shift_v })
    });
    let file = json!({
        "format": "voltree-technology",
        "version": 1,
        "name": NAME,
        "title": "20 nm FinFET, from published figures",
        "source": "The 20 nm FinFET cells are derived from the figures in Sitik's dissertation (2015, ch. 5), not simulated.",
        "nominal_v": NOMINAL_V,
        "supplies_v": SUPPLIES_V,
        "frequency_mhz": 3000,
        "skew_ps": 50,
        "slew_ps": 50,
        "sink_cap_ff": rounded(4.0 * FIN_FF),
        "threshold_sigma_v": 0.01,
        "wires": [
            { "name": "sitik-20nm", "ohm_per_um": 8, "ff_per_um": 0.174 },
            { "name": "ispd", "ohm_per_um": 0.3, "ff_per_um": 0.16 },
        ],
        "corners": corners,
        // Size 1 is his buffer. Its area takes a 60 nm fin pitch and a 90 nm gate pitch.
        "cells": [{ "name": "buf", "role": "buffer", "sizes": [0.5, 1, 2, 4, 8], "area_um2": 0.3132, "fits": fits.collect::<Vec<_>>() }],
        "flip_flops": [
            flip_flop("conventional", [(0.63, 31.9, 5.4, 7.6 - 5.4), (0.9, 21.4, 5.4, 0.0)]),
            // He gives it only at 0.7 of the supply; at full swing it is taken as the conventional one.
            flip_flop("low-swing", [(0.63, 28.8, 2.7, 0.0), (0.9, 21.4, 5.4, 0.0)]),
        ],
    });
    file.to_string().replace(",{\"", ",\n{\"").replace("[{\"", "[\n{\"") + "\n"
}
