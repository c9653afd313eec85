//! Pangjun and Sapatnekar's own 250 nm model: each cell is a resistance behind a capacitance.

use serde_json::{Value, json};

pub const NAME: &str = "pangjun";

/// Table 2.
const HIGH_V: f64 = 2.5;
const LOW_V: f64 = 1.8;
const UNIT_KOHM: f64 = 17.1;
const UNIT_FF: f64 = 0.170;
const WIRE_OHM_PER_UM: f64 = 0.293;
const WIRE_FF_PER_UM: f64 = 0.0531;
/// Section 5: both thresholds are a fifth of the supply.
const THRESHOLD_V: f64 = 0.2 * HIGH_V;
/// Table 1: a converter's fixed energy equals what the low supply saves on 26.5 µm of wire.
const CONVERTER_FJ: f64 = 26.5 * WIRE_FF_PER_UM * (HIGH_V * HIGH_V - LOW_V * LOW_V);
const SUPPLIES_V: [f64; 4] = [LOW_V, 2.25, HIGH_V, 2.75];

fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

/// The paper says only that the resistance depends on the supply. This is the square law.
fn resistance_kohm(supply_v: f64) -> f64 {
    let law = |supply_v: f64| supply_v / (supply_v - THRESHOLD_V).powi(2);
    UNIT_KOHM * law(supply_v) / law(HIGH_V)
}

fn family(name: &str, role: &str) -> Value {
    let reduces_swing = matches!(role, "swing-driver" | "swing-buffer");
    let fixed_fj = if matches!(role, "level-shifter" | "swing-receiver") {
        rounded(CONVERTER_FJ)
    } else {
        0.0
    };
    let fits = SUPPLIES_V.map(|supply_v| {
        // Section 5: a reduced-swing stage has two transistors in series, and twice the resistance.
        let kohm = resistance_kohm(supply_v) * if reduces_swing { 2.0 } else { 1.0 };
        let mut fit = json!({
            "corner": 0,
            "supply_v": supply_v,
            "input_v": supply_v,
            "input_cap_ff": UNIT_FF,
            "output_cap_ff": 0.0,
            // Section 2.1: the delay is Elmore's, and the transition time twice that.
            "delay_ps": [0.0, rounded(kohm), 0.0],
            "slew_ps": [0.0, rounded(2.0 * kohm), 0.0],
            "internal_fj": [fixed_fj, 0.0, 0.0],
            "fixed": [0.0, fixed_fj],
            "leakage_uw": 0.0,
        });
        if reduces_swing {
            fit["levels_v"] = json!([THRESHOLD_V, rounded(supply_v - THRESHOLD_V)]);
        }
        fit
    });
    // The paper's cells take any size. These are a factor of about 1.2 apart.
    let mut sizes: Vec<f64> =
        (0..=36).map(|step| (2f64.powf(f64::from(step) / 4.0)).round()).collect();
    sizes.dedup();
    json!({ "name": name, "role": role, "sizes": sizes, "area_um2": 1.0, "fits": fits })
}

pub fn file() -> String {
    let cells = [
        ("buf", "buffer"),
        ("shift", "level-shifter"),
        ("rs_driver", "swing-driver"),
        ("rs_buffer", "swing-buffer"),
        ("rs_receiver", "swing-receiver"),
    ];
    let file = json!({
        "format": "voltree-technology",
        "version": 1,
        "name": NAME,
        "title": "250 nm, Pangjun and Sapatnekar's own model",
        "source": "The cells are the resistances and capacitances of Pangjun and Sapatnekar's Table 2, not transistors. The 250nm preset simulates their circuits.",
        "nominal_v": HIGH_V,
        "supplies_v": SUPPLIES_V,
        "frequency_mhz": 500,
        "skew_ps": 100,
        "slew_ps": 200,
        "sink_cap_ff": 55,
        "threshold_sigma_v": 0,
        "wires": [{ "name": NAME, "ohm_per_um": WIRE_OHM_PER_UM, "ff_per_um": WIRE_FF_PER_UM }],
        "corners": [{ "name": "typical", "temperature_c": 25, "supply_scale": 1, "threshold_shift_v": 0 }],
        "cells": cells.map(|(name, role)| family(name, role)),
    });
    file.to_string().replace(",{\"", ",\n{\"").replace("[{\"", "[\n{\"") + "\n"
}
