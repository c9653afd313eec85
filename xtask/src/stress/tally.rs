//! Judges each run of the sweep, and sums them up.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::conformance::metric;

/// What the docs promise.
const MIN_MET_PCT: f64 = 97.0;
const MAX_POWER_OVER_RIVAL: f64 = 1.01;
const MAX_WIRE_OVER_SHORTEST: f64 = 1.12;
/// A method has run away if it has this many times the wire of `best`, or if it has that many
/// times its cells and also more than so many cells for each sink.
const RUNAWAY_WIRE: f64 = 8.0;
const RUNAWAY_CELLS: [f64; 2] = [8.0, 3.0];

pub struct Run {
    line: String,
    /// The limits that it missed, in words.
    missed: Vec<String>,
    explained: bool,
    sinks: f64,
    cells: f64,
    wire_um: f64,
    skew_ps: f64,
    power_uw: f64,
    seconds: f64,
}

impl Run {
    pub fn new(line: String, result: &Value, seconds: f64) -> Result<Self> {
        let limits = result["limits"].as_array().into_iter().flatten();
        let words = |limit: &Value| {
            format!(
                "{} {:.1} over {}",
                limit["name"],
                limit["value"].as_f64().unwrap_or(f64::NAN),
                limit["limit"]
            )
        };
        Ok(Self {
            line,
            missed: limits.filter(|limit| limit["met"] != true).map(words).collect(),
            explained: result["notes"].to_string().contains("is missed"),
            sinks: metric(result, "sinks")?,
            cells: metric(result, "buffers")?,
            wire_um: metric(result, "wirelength_um")?,
            skew_ps: metric(result, "skew_ps")?,
            power_uw: metric(result, "power_uw")?,
            seconds,
        })
    }
}

/// One method's runs. Its ratios are to `best`, or for a tree of wire to `shortest`.
#[derive(Default)]
struct Row {
    runs: u32,
    misses: u32,
    worst_wire: f64,
    worst_cells: f64,
    /// Over the cases in which both met their limits.
    power_ratios: Vec<f64>,
    seconds: f64,
    slowest: f64,
}

#[derive(Default)]
pub struct Tally {
    case: String,
    rows: BTreeMap<&'static str, Row>,
    /// Pairs of runs of `best` at a limit and at twice it, and those in which the tighter gave more skew.
    pairs: [u32; 2],
    failures: u32,
}

impl Tally {
    pub fn begin(&mut self, seed: u64, title: &str) {
        self.case = format!("seed {seed} ({title})");
    }

    fn say(&mut self, fails: bool, what: &str, run: &Run) {
        self.failures += u32::from(fails);
        println!(
            "{}  {}: {what}\n      {}",
            if fails { "FAIL" } else { "note" },
            self.case,
            run.line
        );
    }

    fn count(&mut self, method: &'static str, run: &Run, reference: &Run) {
        let row = self.rows.entry(method).or_default();
        row.runs += 1;
        row.misses += u32::from(!run.missed.is_empty());
        row.worst_wire = row.worst_wire.max(run.wire_um / reference.wire_um);
        row.worst_cells = row.worst_cells.max(run.cells / reference.cells.max(1.0));
        let both_met = run.missed.is_empty() && reference.missed.is_empty();
        row.power_ratios.extend(both_met.then_some(run.power_uw / reference.power_uw));
        (row.seconds, row.slowest) = (row.seconds + run.seconds, row.slowest.max(run.seconds));
        if !run.missed.is_empty() && !run.explained {
            self.say(true, &format!("no note explains {}", run.missed.join(", ")), run);
        }
    }

    pub fn best(&mut self, best: &Run, at_default_limits: bool) {
        self.count("best", best, best);
        if !best.missed.is_empty() {
            self.say(at_default_limits, &best.missed.join(", "), best);
        }
    }

    pub fn looser(&mut self, tight: &Run, loose: &Run) {
        self.pairs[0] += 1;
        if tight.skew_ps > loose.skew_ps + 1e-3 {
            self.pairs[1] += 1;
            let what = format!(
                "{:.2} ps of skew, but {:.2} at twice the limit",
                tight.skew_ps, loose.skew_ps
            );
            self.say(false, &what, tight);
        }
    }

    pub fn rival(&mut self, method: &'static str, run: &Run, best: &Run) {
        self.count(method, run, best);
        let cheaper = best.power_uw > MAX_POWER_OVER_RIVAL * run.power_uw;
        if run.missed.is_empty() && (cheaper || !best.missed.is_empty()) {
            self.say(
                true,
                &format!("it beats best, at {:.3} of its power", run.power_uw / best.power_uw),
                run,
            );
        }
        let swollen = run.cells > (RUNAWAY_CELLS[0] * best.cells).max(RUNAWAY_CELLS[1] * run.sinks);
        if swollen || run.wire_um > RUNAWAY_WIRE * best.wire_um {
            self.say(
                true,
                &format!(
                    "{} cells and {:.0} µm, against {} and {:.0}",
                    run.cells, run.wire_um, best.cells, best.wire_um
                ),
                run,
            );
        }
    }

    pub fn wires(&mut self, method: &'static str, run: &Run, shortest: &Run) {
        self.count(method, run, shortest);
        if run.wire_um > MAX_WIRE_OVER_SHORTEST * shortest.wire_um {
            self.say(
                true,
                &format!("{:.3} times the wire of shortest", run.wire_um / shortest.wire_um),
                run,
            );
        }
    }

    pub fn finish(self) -> Result<()> {
        println!(
            "\n| Method | Runs | Misses | Power, mean | Power, least | Wire, worst | Cells, worst | Mean s | Slowest s |"
        );
        println!("|---|---|---|---|---|---|---|---|---|");
        for (method, row) in &self.rows {
            let Row { runs, misses, worst_wire, worst_cells, power_ratios, seconds, slowest } = row;
            let mean = (power_ratios.iter().map(|ratio| ratio.ln()).sum::<f64>()
                / power_ratios.len() as f64)
                .exp();
            let least = power_ratios.iter().copied().fold(f64::NAN, f64::min);
            println!(
                "| `{method}` | {runs} | {misses} | {mean:.2} | {least:.3} | {worst_wire:.3} | {worst_cells:.1} | {:.2} | {slowest:.1} |",
                seconds / f64::from(*runs)
            );
        }
        println!(
            "\nA tighter limit gave best more skew in {} of {} pairs.",
            self.pairs[1], self.pairs[0]
        );
        if let Some(best) = self.rows.get("best") {
            let allowed = (f64::from(best.runs) * (1.0 - MIN_MET_PCT / 100.0)).round();
            ensure!(
                f64::from(best.misses) <= allowed,
                "best met its limits in under {MIN_MET_PCT} % of the cases"
            );
        }
        ensure!(self.failures == 0, "{} checks failed", self.failures);
        Ok(())
    }
}
