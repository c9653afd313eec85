//! Each buffered method under transient timing: on public inputs, and against ngspice on one tree.

use anyhow::{Result, ensure};

use super::{Suite, clock, metric, missed};
use crate::conformance::timing::against_deck;

const INPUTS: [&str; 3] =
    ["tsay/r1 unit_um=0.1", "other/tritoncts_sink_cap.txt", "def/check_buffers_blockages.def"];

/// Each method with its preset, and the small example and settings for ngspice.
const METHODS: &[[&str; 4]] = &[
    ["45nm", "slew-aware", "example:banks:48", "clock_vdd=0.7"],
    ["45nm", "buffered-dme", "example:clustered:50", ""],
    ["45nm", "slects", "example:clustered:50", "clock_vdd=0.7"],
    ["45nm", "buffered-h-tree", "example:uniform:48", ""],
    ["45nm", "gated", "example:gated:100", "clock_vdd=0.75 slew_ps=100 activity=1"],
    ["45nm", "selective", "example:flip-flops:100", ""],
    ["45nm", "equal-depth", "example:uniform:50", ""],
    ["90nm", "resize", "example:placed:300", "corners=typical"],
    ["250nm", "dual-vdd", "example:large-die:12", ""],
    ["250nm", "reduced-swing", "example:large-die:30", ""],
    ["45nm-lp", "dp-dme", "example:flip-flops:100", ""],
    ["45nm-lp", "dp-dme-statistical", "example:flip-flops:120", ""],
    ["45nm-lp", "lshs", "example:flip-flops:100", ""],
    ["45nm-lp", "driven-h-tree", "example:uniform:60", "slew_ps=2000"],
    ["90nm", "mesh", "example:domains:80", ""],
    ["90nm", "mesh-multi-corner", "example:domains:80", "corners=slow"],
    ["90nm", "single-mesh", "example:domains:80", ""],
    ["90nm", "domain-tree", "example:domains:80", ""],
];

/// The methods and inputs on which a default limit is missed. Any other miss fails the check.
const KNOWN_MISSES: &[(&str, &str)] = &[];

pub fn run(suite: &mut Suite) {
    for case @ [_, method, ..] in METHODS {
        suite.check(&format!("clock: {method} on three public inputs"), |suite| {
            let verdicts: Result<Vec<String>> =
                INPUTS.iter().map(|input| verdict(suite, input, method)).collect();
            Ok(verdicts?.join("; "))
        });
        suite.check(&format!("clock: {method} in ngspice"), |suite| against_deck(suite, case));
    }
    suite.check("clock: resize on TritonCTS's tree, at Sitik's three supplies", |suite| {
        let skews = ["1.08", "1.02", "0.96"].into_iter().map(|vdd| {
            let line = format!("def/aes_sky130.cts.def resize clock_vdd={vdd} timing=transient");
            Ok(format!("{:.1} ps", metric(&super::met(suite, &line)?, "skew_ps")?))
        });
        Ok(skews.collect::<Result<Vec<_>>>()?.join(", "))
    });
    suite.check("clock: slects on an ISPD input, by the contest's rules", |suite| {
        let (input, solution) = (suite.data("ispd09/s1"), suite.scratch("solution.txt"));
        super::met(suite, &format!("ispd09/s1 slects timing=transient --ispd={solution}"))?;
        suite.judge("check_ispd.py", &[&input, &solution])
    });
}

/// Only a known miss passes, and only if the result names it and its figures bear that out.
fn verdict(suite: &Suite, input: &str, method: &str) -> Result<String> {
    let (file, settings) = input.split_once(' ').unwrap_or((input, ""));
    let result = clock(suite, &format!("{file} {method} {settings} timing=transient"))?;
    for limit in result["limits"].as_array().into_iter().flatten() {
        let key = [("skew", "skew_ps"), ("slew", "max_slew_ps")]
            .into_iter()
            .find(|pair| limit["name"] == pair.0);
        if let Some((_, key)) = key {
            let within = Some(metric(&result, key)? - 1e-3) <= limit["limit"].as_f64();
            ensure!(limit["met"] == within, "{file}: {limit} does not match the figures");
        }
    }
    let missed = missed(&result);
    ensure!(
        result["limits_met"] == missed.is_empty() && result["timing"] == "transient",
        "{file}: wrong verdict"
    );
    let known = KNOWN_MISSES.contains(&(method, file));
    ensure!(missed.is_empty() || known, "{file}: missed {}", missed.join(" and "));
    Ok(if missed.is_empty() {
        "met".to_owned()
    } else {
        format!("missed {}", missed.join(" and "))
    })
}
