//! `best` against the ISPD 2009 contest's records, and against `slects`.

use anyhow::{Result, ensure};

use super::contest::figure;
use super::{Suite, clock, metric};

/// The least latency range of any legal entry, where the contest's report gives one.
const RECORDS_PS: [(&str, Option<f64>); 9] = [
    ("fnb1", Some(19.835)),
    ("f11", Some(22.306)),
    ("f21", Some(19.610)),
    ("f22", Some(16.376)),
    ("f31", Some(45.068)),
    ("f32", Some(18.418)),
    ("f33", None),
    ("f34", None),
    ("f35", None),
];

const DESIGNS: [&str; 11] = [
    "tsay/r1",
    "def/16sinks.def",
    "def/check_buffers_blockages.def",
    "def/gated_clock2.def",
    "def/gcd_nangate45_placed.def",
    "tsay/r2",
    "tsay/r3",
    "tsay/r4",
    "tsay/r5",
    "def/ibex_nangate45.def",
    "def/aes_sky130.def",
];

pub fn run(suite: &mut Suite) {
    // The judge takes minutes on each of the larger ones.
    for (name, record_ps) in RECORDS_PS.into_iter().take(if suite.full { 9 } else { 1 }) {
        suite.check(&format!("best: least range on ispd09{name}"), |suite| {
            least_range(suite, name, record_ps)
        });
    }
    suite.check("best: least power", |suite| least_power(suite, ""));
    suite.check("best: least power at slects's supply", |suite| least_power(suite, "clock_vdd=1"));
}

fn least_range(suite: &Suite, name: &str, record_ps: Option<f64>) -> Result<String> {
    let (input, solution) =
        (suite.data(&format!("ispd09/ispd09{name}")), suite.scratch("best.out"));
    let settings = if suite.full { "objective=clr" } else { "objective=clr effort=0.25" };
    let result = clock(suite, &[&input, "--algo", "best", "--ispd", &solution], settings)?;
    let said = suite.judge("check_ispd.py", &[&input, &solution])?;
    let clr_ps = figure(&said, "clr_ps")?;
    ensure!(record_ps.is_none_or(|record_ps| clr_ps < record_ps), "{said}");
    Ok(format!("{said}; our own figure {:.2} ps", metric(&result, "clr_ps")?))
}

fn least_power(suite: &Suite, supply: &str) -> Result<String> {
    let mut savings_pct = Vec::new();
    for design in DESIGNS {
        let unit = if design.starts_with("tsay") { "unit_um=0.1" } else { "" };
        let run = |algo| {
            clock(
                suite,
                &[&suite.data(design), "--algo", algo],
                &format!("timing=transient {unit} {supply}"),
            )
        };
        let (ours, theirs) = (run("best")?, run("slects")?);
        ensure!(ours["limits_met"] == true, "{design} misses a limit: {}", ours["limits"]);
        let saving_pct = 100.0 * (1.0 - metric(&ours, "power_uw")? / metric(&theirs, "power_uw")?);
        ensure!(saving_pct >= 0.0, "{design} takes {:.1} % more", -saving_pct);
        savings_pct.push(saving_pct);
    }
    let mean_pct = savings_pct.iter().sum::<f64>() / savings_pct.len() as f64;
    let each = DESIGNS.iter().zip(savings_pct).map(|(design, pct)| format!("{design} {pct:.1}"));
    let figures =
        format!("{mean_pct:.1} % less on average ({})", each.collect::<Vec<_>>().join(", "));
    ensure!(mean_pct >= if supply.is_empty() { 55.0 } else { 14.0 }, "{figures}");
    Ok(figures)
}
