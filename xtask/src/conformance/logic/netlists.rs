//! Every public netlist reads, and one circuit is the same in every format.

use anyhow::{Context, Result, ensure};

use super::super::{Suite, metric};
use super::voltree;

/// Gates, longest path and saving: three figures that a misread would change.
fn figures(suite: &Suite, file: &str) -> Result<[f64; 3]> {
    let result = voltree(suite, "scale", &suite.data(file), "cvs")?;
    Ok([
        metric(&result, "gates")?,
        metric(&result, "deadline_ns")?,
        metric(&result, "power_saving_pct")?,
    ])
}

const TWINS: [(&str, &[&str]); 7] = [
    ("iscas85/c432.bench", &["iscas85/c432.isc", "iscas85/c432.blif", "iscas85/c432.v"]),
    ("iscas85/c880.bench", &["iscas85/c880.isc", "iscas85/c880.blif", "iscas85/c880.v"]),
    ("iscas85/c1908.bench", &["iscas85/c1908.v", "other/c1908_bench_named.isc"]),
    ("iscas85/c6288.bench", &["iscas85/c6288.v"]),
    ("iscas89/s27.bench", &["iscas89/s27.v", "other/s27.blif"]),
    ("iscas89/s298.bench", &["other/s298_switch_level_dff.v"]),
    ("iscas89/s1423.bench", &["iscas89/s1423.v"]),
];

pub fn run(suite: &mut Suite) {
    suite.check("netlists all read", |suite| {
        let mut count = 0;
        for folder in ["iscas85", "iscas89", "itc99", "epfl"] {
            for entry in std::fs::read_dir(suite.data(folder))? {
                figures(suite, &format!("{folder}/{}", entry?.file_name().display()))?;
                count += 1;
            }
        }
        ensure!(count >= 40, "only {count} netlists were found");
        Ok(format!("{count} files"))
    });
    suite.check("netlists agree across formats", |suite| {
        for (first, others) in TWINS {
            let expected = figures(suite, first)?;
            for other in others {
                let got = figures(suite, other)?;
                ensure!(
                    expected.iter().zip(got).all(|(a, b)| (a - b).abs() < 1e-6),
                    "{other} gives {got:?}, not {expected:?}"
                );
            }
        }
        Ok(format!("{} circuits", TWINS.len()))
    });
    suite.check("netlists that are web pages", |suite| {
        let error =
            figures(suite, "other/s208.1_is_html.bench").err().context("it was read")?.to_string();
        ensure!(error.contains("line 1") && error.contains("web page"), "{error}");
        Ok("refused, with the line".to_owned())
    });
}
