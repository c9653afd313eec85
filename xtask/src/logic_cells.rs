//! Simulates the logic cells of the 45 nm preset in ngspice, and writes `presets/logic-45nm.json`.

use std::collections::HashMap;
use std::fmt::Write as _;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::json;

use crate::shell;

const SUPPLIES_V: [f64; 7] = [0.6, 0.65, 0.7, 0.75, 0.8, 0.9, 1.0];
const LOADS_FF: [f64; 2] = [0.5, 5.0];
/// The input rises at the first time and falls at the second; the run ends at the third.
const TIMES_NS: [f64; 3] = [0.2, 1.7, 3.2];

fn cells() -> Vec<(&'static str, usize)> {
    let stacked = ["NAND", "NOR", "AND", "OR"]
        .into_iter()
        .flat_map(|kind| (2..=4).map(move |inputs| (kind, inputs)));
    [("NOT", 1), ("BUF", 1), ("XOR", 2), ("XNOR", 2)].into_iter().chain(stacked).collect()
}

/// One transistor, with its width in gate lengths and diffusions two and a half lengths long.
fn transistor(deck: &mut String, [drain, gate, source]: [&str; 3], pmos: bool, width: f64) {
    let (model, body) = if pmos { ("pmos", "vdd") } else { ("nmos", "0") };
    let (width_m, diffusion_m) = (width * 45e-9, 2.5 * 45e-9);
    let (area, perimeter, name) = (width_m * diffusion_m, width_m + 2.0 * diffusion_m, deck.len());
    let _ = writeln!(
        deck,
        "m{name} {drain} {gate} {source} {body} {model} l=45n w={width_m:e} ad={area:e} as={area:e} pd={perimeter:e} ps={perimeter:e}"
    );
}

/// Transistors in series from `out` to their rail, the last of `pins` nearest the rail.
fn stack(deck: &mut String, out: &str, pins: &[&str], pmos: bool) {
    let width = if pmos { 6.0 } else { 4.0 } * (1.0 + pins.len() as f64) / 2.0;
    let mut drain = out.to_owned();
    for (index, pin) in pins.iter().enumerate() {
        let rail = if pmos { "vdd" } else { "0" };
        let source =
            if index + 1 == pins.len() { rail.to_owned() } else { format!("k{}", deck.len()) };
        transistor(deck, [&drain, pin, &source], pmos, width);
        drain = source;
    }
}

/// NAND, or NOR if the PMOS are `in_series`. With one pin, an inverter.
fn stage(deck: &mut String, out: &str, pins: &[&str], pmos_in_series: bool) {
    stack(deck, out, pins, pmos_in_series);
    pins.iter().for_each(|pin| stack(deck, out, &[pin], !pmos_in_series));
}

/// Every cell as a subcircuit `KINDn in out vdd`. `in` is its slowest pin; the others let it through.
fn subcircuits() -> String {
    let mut deck = String::new();
    for (kind, inputs) in cells() {
        let _ = writeln!(deck, ".subckt {kind}{inputs} in out vdd");
        let is_or = kind.ends_with("OR");
        let mut pins = vec![if is_or { "0" } else { "vdd" }; inputs - 1];
        pins.push("in");
        match kind {
            "NOT" | "NAND" | "NOR" => stage(&mut deck, "out", &pins, is_or),
            "XOR" | "XNOR" => {
                stage(&mut deck, "inb", &["in"], false);
                let [other, complement] = if kind == "XOR" { ["0", "vdd"] } else { ["vdd", "0"] };
                stack(&mut deck, "out", &[other, "in"], false);
                stack(&mut deck, "out", &[complement, "inb"], false);
                stack(&mut deck, "out", &[other, "inb"], true);
                stack(&mut deck, "out", &[complement, "in"], true);
            }
            _ => {
                stage(&mut deck, "mid", &pins, is_or);
                stage(&mut deck, "out", &["mid"], false);
            }
        }
        deck += ".ends\n";
    }
    deck
}

/// Runs a deck on the 45 nm card with a pulse at node `pulse`, and returns its measurements.
pub fn simulate(shared: &Path, supply_v: f64, body: &str) -> Result<HashMap<String, f64>> {
    let [rise, fall, end] = TIMES_NS;
    let deck = format!(
        "* logic cells\n.include \"{}\"\n.temp 25\n{}vdd vdd 0 {supply_v}\nvpulse pulse 0 pwl(0 0 {rise}n 0 {}n {supply_v} {fall}n {supply_v} {}n 0)\n\
         {body}.tran 1p {end}n\n.control\nset num_threads=1\n.endc\n.end\n",
        shared.join("data/spice/45nm_HP.pm").display(),
        subcircuits(),
        rise + 0.02,
        fall + 0.02
    );
    let path = shell::target_dir().join("logic-cells.sp");
    std::fs::write(&path, deck)?;
    let printed = shell::output(shell::command("ngspice -b").arg(&path))
        .context("ngspice failed; is it installed?")?;
    let measurement = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [name, "=", value, ..] => Some((name.to_owned(), value.parse().ok()?)),
        _ => None,
    };
    Ok(printed.lines().filter_map(measurement).collect())
}

/// A cell between two inverters, with `load_ff` on its output. Without a cell, the inverters alone.
/// Timing to the second inverter's output charges the cell for the slow edge that it passes on.
fn bench(tag: &str, cell: Option<(&str, usize)>, load_ff: f64, supply_v: f64) -> String {
    let [rise, fall, end] = TIMES_NS;
    let middle = match cell {
        Some((kind, inputs)) => {
            format!("xc{tag} i{tag} o{tag} s{tag} {kind}{inputs}\ncl{tag} o{tag} 0 {load_ff}f\n")
        }
        None => format!("vo{tag} i{tag} o{tag} 0\n"),
    };
    let half_v = supply_v / 2.0;
    format!(
        "vs{tag} vdd s{tag} 0\nxd{tag} pulse d{tag} vdd NOT1\ncd{tag} d{tag} 0 1f\nvi{tag} d{tag} i{tag} 0\n{middle}\
         xf{tag} o{tag} f{tag} vdd NOT1\ncf{tag} f{tag} 0 1f\n\
         .meas tran in1{tag} when v(i{tag})={half_v} cross=1\n.meas tran in2{tag} when v(i{tag})={half_v} cross=2\n\
         .meas tran out1{tag} when v(f{tag})={half_v} cross=1\n.meas tran out2{tag} when v(f{tag})={half_v} cross=2\n\
         .meas tran pin{tag} integ i(vi{tag}) from={fall}n to={end}n\n.meas tran charge{tag} integ i(vs{tag}) from={rise}n to={end}n\n\
         .meas tran leak1{tag} find i(vs{tag}) at=0.1n\n.meas tran leak2{tag} find i(vs{tag}) at={}n\n",
        fall - 0.01
    )
}

/// Each cell's pin capacitance, and its row of the table.
fn characterize(shared: &Path, supply_v: f64) -> Result<Vec<(f64, [f64; 6])>> {
    let mut body = bench("ref", None, 0.0, supply_v);
    for (index, cell) in cells().into_iter().enumerate() {
        (0..2).for_each(|load| {
            body += &bench(&format!("{index}_{load}"), Some(cell), LOADS_FF[load], supply_v)
        });
    }
    let measured = simulate(shared, supply_v, &body)?;
    let get = |name: &str, tag: &str| {
        measured
            .get(&format!("{name}{tag}"))
            .copied()
            .with_context(|| format!("no {name} for {tag} at {supply_v} V"))
    };
    let span_ps = |edge: usize, tag: &str| {
        Ok::<_, anyhow::Error>(
            1e12 * (get(&format!("out{edge}"), tag)? - get(&format!("in{edge}"), tag)?),
        )
    };
    let follower_ff = 1e15 * get("pin", "ref")? / supply_v;
    let row = |(index, (kind, _)): (usize, (&str, usize))| {
        let [light, heavy] = [0, 1].map(|load| format!("{index}_{load}"));
        let inverts = kind.contains('N') && kind != "AND";
        // The cell's input falls at the first edge, and the reference's follower sees that fall.
        let line = |output_edge: usize| {
            let edge = if inverts { 3 - output_edge } else { output_edge };
            let per_ff =
                (span_ps(edge, &heavy)? - span_ps(edge, &light)?) / (LOADS_FF[1] - LOADS_FF[0]);
            Ok::<_, anyhow::Error>([
                span_ps(edge, &light)?
                    - span_ps(output_edge, "ref")?
                    - per_ff * (LOADS_FF[0] + follower_ff),
                per_ff,
            ])
        };
        let ([fall_ps, fall_per_ff], [rise_ps, rise_per_ff]) = (line(1)?, line(2)?);
        let leakage_uw = 1e6 * supply_v * (get("leak1", &light)? + get("leak2", &light)?) / 2.0;
        let cycle_fj =
            1e15 * supply_v * get("charge", &light)? - leakage_uw * (TIMES_NS[2] - TIMES_NS[0]);
        let internal_fj = (cycle_fj - (LOADS_FF[0] + follower_ff) * supply_v * supply_v) / 2.0;
        Ok((
            1e15 * get("pin", &light)? / supply_v,
            [fall_ps, fall_per_ff, rise_ps, rise_per_ff, internal_fj, leakage_uw],
        ))
    };
    cells().into_iter().enumerate().map(row).collect()
}

pub fn write(shared: &Path) -> Result<()> {
    let shared = shared.canonicalize()?;
    let tables = SUPPLIES_V
        .iter()
        .map(|&supply_v| characterize(&shared, supply_v))
        .collect::<Result<Vec<_>>>()?;
    let rounded = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
    let cells = cells().into_iter().enumerate().map(|(index, (kind, inputs))| {
        let rows: Vec<[f64; 6]> = tables.iter().map(|table| table[index].1.map(rounded)).collect();
        json!({ "kind": kind, "inputs": inputs, "pin_ff": rounded(tables[tables.len() - 1][index].0), "rows": rows }).to_string()
    });
    let text = format!(
        "{{\n\"format\": \"voltree-logic-cells\",\n\"version\": 1,\n\
         \"source\": \"Simulated in ngspice at 25 °C on the ASU Predictive Technology Model 45 nm HP (Y. Cao, W. Zhao).\",\n\
         \"columns\": [\"fall_ps\", \"fall_ps_per_ff\", \"rise_ps\", \"rise_ps_per_ff\", \"internal_fj\", \"leakage_uw\"],\n\
         \"supplies_v\": {},\n\"cells\": [\n{}\n]\n}}\n",
        json!(SUPPLIES_V),
        cells.collect::<Vec<_>>().join(",\n")
    );
    Ok(std::fs::write(shell::root().join("presets/logic-45nm.json"), text)?)
}
