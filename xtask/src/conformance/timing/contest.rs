//! The ISPD contests' sample solutions, against their judge.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};

use super::{Suite, clock, metric, number, sinks, worst_pct};

pub fn run(suite: &mut Suite) {
    for (input, solution) in [("s1", "s1s"), ("s1r1", "s1r1s"), ("s1.4x_sinks", "s1s.4x_sinks")] {
        suite.check(&format!("timing: {solution} against the judge"), |suite| {
            against_judge(
                suite,
                &suite.data(&format!("ispd09/{input}")),
                &suite.data(&format!("ispd09/{solution}")),
            )
        });
    }
    suite.check("timing: an exported ISPD solution", exported);
    suite.check("timing: the ISPD 2010 sample", |suite| {
        let [input, solution] =
            ["in", "out"].map(|end| suite.data(&format!("ispd10/ispd10cnsSample.{end}")));
        let figures = against_judge(suite, &input, &solution)?;
        let result = clock(suite, &[&input, "--with", &solution], "")?;
        ensure!(
            result["variation"]["samples"].as_array().map(Vec::len) == Some(10),
            "the file asks for 10 samples"
        );
        let limit = result["limits"]
            .as_array()
            .into_iter()
            .flatten()
            .find(|limit| limit["name"] == "local skew");
        let local_ps = number(&limit.context("local skew is not held to its limit")?["value"]);
        ensure!(
            local_ps == number(&result["variation"]["local_skew_ps"]["p95"]),
            "it is not the 95th percentile"
        );
        Ok(format!("{figures}; local skew {local_ps:.2} ps"))
    });
}

pub fn figure(said: &str, name: &str) -> Result<f64> {
    let found = said.split_whitespace().find_map(|word| word.strip_prefix(name)?.strip_prefix('='));
    Ok(found.with_context(|| format!("the judge gave no {name}"))?.parse()?)
}

fn against_judge(suite: &Suite, input: &str, solution: &str) -> Result<String> {
    let file = suite.scratch("latencies.txt");
    let said = suite.judge("check_ispd.py", &[input, solution, "--latencies", &file])?;
    let text = std::fs::read_to_string(&file)?;
    let mut by_judge: BTreeMap<(&str, &str), BTreeMap<&str, f64>> = BTreeMap::new();
    for line in text.lines() {
        let [supply, edge, sink, ps] = line.split(' ').collect::<Vec<_>>()[..] else { continue };
        by_judge.entry((supply, edge)).or_default().insert(sink, ps.parse()?);
    }
    let mut figures = Vec::new();
    for timing in ["elmore", "transient"] {
        let (mut pairs, mut skew_off_ps) = (Vec::new(), 0f64);
        for ((supply, edge), theirs) in &by_judge {
            let result = clock(
                suite,
                &[input, "--with", solution],
                &format!("timing={timing} samples=0 clock_vdd={supply}"),
            )?;
            let key = if timing == "transient" && *edge == "fall" {
                "fall_arrival_ps"
            } else {
                "arrival_ps"
            };
            let both: Vec<(f64, f64)> = sinks(&result)
                .map(|(_, node)| {
                    (number(&node[key]), theirs[node["sink"].as_str().unwrap_or_default()])
                })
                .collect();
            let skew = |of: fn(&(f64, f64)) -> f64| {
                both.iter().map(of).fold(f64::MIN, f64::max)
                    - both.iter().map(of).fold(f64::MAX, f64::min)
            };
            skew_off_ps = skew_off_ps.max((skew(|pair| pair.0) - skew(|pair| pair.1)).abs());
            pairs.extend(both);
        }
        let result =
            clock(suite, &[input, "--with", solution], &format!("timing={timing} samples=0"))?;
        let (latency_pct, slew_pct) = (
            worst_pct(pairs),
            worst_pct([(metric(&result, "max_slew_ps")?, figure(&said, "slew_ps")?)]),
        );
        figures.push(format!(
            "{timing} latency {latency_pct:+.2} %, skew {skew_off_ps:.2} ps, slew {slew_pct:+.1} %"
        ));
        ensure!(
            (metric(&result, "cap_ff")? - figure(&said, "cap_ff")?).abs() < 0.1,
            "the capacitance differs"
        );
        ensure!(
            timing == "elmore"
                || latency_pct.abs() <= 1.0 && skew_off_ps <= 1.0 && slew_pct.abs() <= 3.0,
            "{}",
            figures.join("; ")
        );
    }
    Ok(figures.join("; "))
}

fn exported(suite: &Suite) -> Result<String> {
    let (input, solution) = (suite.data("ispd09/s1"), suite.scratch("s1.out"));
    clock(suite, &[&input, "--algo", "buffered-dme", "--ispd", &solution], "timing=transient")?;
    against_judge(suite, &input, &solution)
}
