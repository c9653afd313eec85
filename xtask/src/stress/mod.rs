//! A seeded sweep of the clock methods over generated designs, presets, supplies, corners and limits.

mod cases;
mod tally;

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use cases::Case;
use serde_json::Value;
use tally::{Run, Tally};

use crate::shell::target_dir;

/// The buffered trees that `best` must not lose to.
const RIVALS: [&str; 6] =
    ["slects", "buffered-dme", "slew-aware", "equal-depth", "buffered-h-tree", "gated"];
const ZERO_SKEW: [&str; 2] = ["greedy-dme", "bst"];
/// The zero-skew methods are compared with `shortest` on designs of so many sinks.
const ZERO_SKEW_SINKS: std::ops::RangeInclusive<u32> = 100..=500;

const USAGE: &str =
    "usage: cargo xtask stress [--cases N] [--seed FIRST] [--only best|rivals|wires]";

pub fn run(arguments: &[String]) -> Result<()> {
    let (mut cases, mut first, mut only) = (300, 1, None);
    for pair in arguments.chunks(2) {
        match (pair[0].as_str(), pair.get(1).map(String::as_str)) {
            ("--cases", Some(count)) => cases = count.parse().context(USAGE)?,
            ("--seed", Some(seed)) => first = seed.parse().context(USAGE)?,
            ("--only", Some(part @ ("best" | "rivals" | "wires"))) => only = Some(part),
            _ => bail!(USAGE),
        }
    }
    ensure!(cases > 0, USAGE);
    let voltree = match std::env::var_os("VOLTREE") {
        Some(path) => path.into(),
        None => crate::page::command_line().map(|()| target_dir().join("debug/voltree"))?,
    };
    std::fs::create_dir_all(target_dir().join("stress"))?;
    let mut tally = Tally::default();
    for seed in first..first + cases {
        let runner = Runner::new(&voltree, seed)?;
        let case = &runner.case;
        tally.begin(seed, &case.title);
        if only != Some("wires") {
            let best = runner.run("best", case.skew_ps)?;
            tally.best(&best, case.skew_ps.is_none());
            if only != Some("best") {
                if let Some(skew_ps) = case.skew_ps {
                    tally.looser(&best, &runner.run("best", Some(2.0 * skew_ps))?);
                }
                let has_gates = case.title.contains("gated");
                for method in RIVALS.into_iter().filter(|&method| (method == "gated") == has_gates)
                {
                    tally.rival(method, &runner.run(method, case.skew_ps)?, &best);
                }
            }
        }
        if only.is_none_or(|part| part == "wires") && ZERO_SKEW_SINKS.contains(&case.sinks) {
            let shortest = runner.run("shortest", Some(0.0))?;
            for method in ZERO_SKEW {
                tally.wires(method, &runner.run(method, Some(0.0))?, &shortest);
            }
        }
    }
    tally.finish()
}

struct Runner<'a> {
    voltree: &'a PathBuf,
    case: Case,
    input: String,
}

impl<'a> Runner<'a> {
    fn new(voltree: &'a PathBuf, seed: u64) -> Result<Self> {
        let case = Case::new(seed);
        let input = match &case.input {
            Ok(example) => example.clone(),
            Err(table) => {
                let path = target_dir().join(format!("stress/{seed}.csv"));
                std::fs::write(&path, table)?;
                path.display().to_string()
            }
        };
        Ok(Self { voltree, case, input })
    }

    fn run(&self, method: &str, skew_ps: Option<f64>) -> Result<Run> {
        let wires_only = method == "shortest" || ZERO_SKEW.contains(&method);
        let mut settings = if wires_only { Vec::new() } else { self.case.settings.clone() };
        settings.extend((!wires_only).then(|| "timing=transient".to_owned()));
        settings.extend(skew_ps.map(|skew_ps| format!("skew_ps={skew_ps}")));
        let mut words = ["clock", &self.input, "--algo", method, "--tech", self.case.tech]
            .map(str::to_owned)
            .to_vec();
        words.extend(settings.iter().map(|setting| format!("--set={setting}")));
        let (started, line) = (Instant::now(), format!("voltree {}", words.join(" ")));
        let output = Command::new(self.voltree).args(&words).args(["--json", "-"]).output()?;
        let seconds = started.elapsed().as_secs_f64();
        ensure!(
            matches!(output.status.code(), Some(0 | 1)),
            "{line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        let result: Value = serde_json::from_slice(&output.stdout)?;
        Run::new(line, &result, seconds)
    }
}
