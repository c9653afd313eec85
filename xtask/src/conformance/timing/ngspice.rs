use std::collections::BTreeMap;
use std::process::Command;

use anyhow::{Result, ensure};

use super::Suite;

/// Runs a deck as it is, beside the model cards, and returns what it measured.
pub fn measure(suite: &Suite, deck: &str) -> Result<BTreeMap<String, f64>> {
    let cards = if deck.contains("tuned_45nm") { "ispd09" } else { "spice" };
    let path = suite.scratch("run.sp");
    std::fs::write(&path, deck)?;
    let output =
        Command::new("ngspice").args(["-b", &path]).current_dir(suite.data(cards)).output()?;
    let said = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success() && !said.contains("failed"), "ngspice: {}", said.trim());
    let measured = |line: &str| {
        let (name, rest) = line.split_once('=')?;
        Some((name.trim().to_owned(), rest.split_whitespace().next()?.parse().ok()?))
    };
    Ok(String::from_utf8_lossy(&output.stdout).lines().filter_map(measured).collect())
}
