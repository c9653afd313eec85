//! The timing analysis against ngspice, and the readers of circuit files on public data.

mod best;
mod contest;
mod decks;
mod ngspice;
mod variation;

use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

pub use decks::against_deck;

use super::{Suite, metric};
use crate::presets::SIMULATED;
use crate::shell;

pub fn run(suite: &mut Suite) -> Result<()> {
    contest::run(suite);
    best::run(suite);
    decks::run(suite);
    variation::run(suite);
    suite.check("timing: sky130 Liberty", |suite| liberty(suite, &["sky130hd_tt.lib.gz"], 1.8));
    suite.check("timing: ASAP7 Liberty", |suite| {
        let files = [
            "asap7sc7p5t_INVBUF_RVT_FF_nldm_220122.lib.gz",
            "asap7sc7p5t_SEQ_RVT_FF_nldm_220123.lib",
        ];
        liberty(suite, &files, 0.77)
    });
    suite.check("timing: characterize remakes an inverter", |suite| {
        remakes(suite, "45nm", "spice", false)
    });
    for (name, folder) in SIMULATED.into_iter().filter(|_| suite.full).collect::<Vec<_>>() {
        suite.check(&format!("timing: characterize remakes {name}"), |suite| {
            remakes(suite, name, folder, true)
        });
    }
    Ok(())
}

/// The relative difference that is furthest from zero, in per cent.
fn worst_pct(pairs: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    let errors = pairs.into_iter().map(|(ours, theirs)| 100.0 * (ours / theirs - 1.0));
    errors.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(f64::NAN)
}

/// Each sink's node number and its node.
fn sinks(result: &Value) -> impl Iterator<Item = (usize, &Value)> {
    let nodes = result["network"]["nodes"].as_array().into_iter().flatten();
    nodes.enumerate().filter(|(_, node)| node["sink"].is_string())
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

/// Runs `voltree clock` with these words and a `--set` for each setting.
fn clock(suite: &Suite, words: &[&str], settings: &str) -> Result<Value> {
    let sets = settings.split_whitespace().flat_map(|setting| ["--set", setting]);
    suite.voltree(
        &["clock"].into_iter().chain(words.iter().copied()).chain(sets).collect::<Vec<_>>(),
    )
}

fn liberty(suite: &Suite, files: &[&str], supply_v: f64) -> Result<String> {
    let paths: Vec<String> =
        files.iter().map(|file| suite.data(&format!("liberty/{file}"))).collect();
    let mut words = vec!["example:flip-flops:300", "--algo", "buffered-dme", "--tech", &paths[0]];
    words.extend(paths[1..].iter().flat_map(|path| ["--with", path]));
    let result = clock(suite, &words, "timing=transient")?;
    ensure!(result["limits_met"] == true, "a limit is missed: {}", result["limits"]);
    ensure!(result["operating"]["clock_v"] == supply_v, "the supply is not the library's");
    let (buffers, clock_to_q_ps) = (metric(&result, "buffers")?, metric(&result, "clock_to_q_ps")?);
    ensure!(buffers > 0.0 && clock_to_q_ps > 0.0, "no cell of the library was used");
    Ok(format!("{buffers} buffers, clock-to-Q {clock_to_q_ps:.0} ps"))
}

/// The committed preset is what its recipe gives: in whole, or for the inverter alone.
fn remakes(suite: &Suite, name: &str, folder: &str, whole: bool) -> Result<String> {
    let presets = shell::root().join("presets");
    let read = |path: std::path::PathBuf| -> Result<Value> {
        Ok(serde_json::from_slice(&std::fs::read(path)?)?)
    };
    let (mut recipe, mut wanted) = (
        read(presets.join(format!("recipes/{name}.json")))?,
        read(presets.join(format!("{name}.json")))?,
    );
    recipe["netlists"][0]["file"] = presets.join("recipes/cells.sp").display().to_string().into();
    if !whole {
        recipe["flip_flops"] = serde_json::json!({});
        wanted["flip_flops"] = serde_json::json!([]);
        for file in [&mut recipe["technology"], &mut wanted] {
            file["cells"].as_array_mut().context("no cells")?.retain(|cell| cell["name"] == "inv");
        }
    }
    let (path, out) = (suite.scratch("recipe.json"), suite.scratch("technology.json"));
    std::fs::write(&path, recipe.to_string())?;
    let output = Command::new(&suite.voltree)
        .args(["characterize", &path, "--cards", &suite.data(folder), "--out", &out])
        .output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let (made, mut compared, mut differing) = (read(out.clone().into())?, 0, 0);
    let mut waiting = vec![(&made, &wanted)];
    while let Some(pair) = waiting.pop() {
        match pair {
            (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
                waiting.extend(a.iter().zip(b))
            }
            (Value::Object(a), Value::Object(b)) if a.len() == b.len() => {
                waiting.extend(a.values().zip(b.values()))
            }
            (Value::Number(_), Value::Number(_)) => {
                let (a, b) = (number(pair.0), number(pair.1));
                compared += 1;
                differing += u32::from((a - b).abs() > 0.01 * b.abs() + 2e-4);
            }
            (a, b) => ensure!(a == b, "the files differ in shape"),
        }
    }
    ensure!(differing == 0, "{differing} of {compared} numbers differ by over 1 %");
    let result = clock(suite, &["example:teaching", "--algo", "greedy-dme", "--tech", &out], "")?;
    ensure!(result["operating"]["tech"] == name, "the new file was not used");
    Ok(format!("{compared} numbers agree"))
}
