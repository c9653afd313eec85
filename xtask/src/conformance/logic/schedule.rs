//! Useful skew, against HiGHS on Liu's linear programs.

use std::process::Command;

use anyhow::{Result, ensure};

use super::super::{Suite, metric};
use super::{SEQUENTIAL, voltree};

/// Liu's Tables 5.2 and 5.5, built from each result's paths alone. Prints each optimum.
const HIGHS: &str = "
import json, sys, numpy, scipy.optimize, scipy.sparse
for name in sys.argv[1:]:
    result = json.load(open(name))
    paths, period = result['graph']['paths'], len(result['graph']['names'])
    rows = [([(t, 1), (period, -1)], 0) for t in range(period)]
    gain = numpy.zeros(period + 1)
    for p in paths:
        forth, back = [(p['to'], 1), (p['from'], -1)], [(p['to'], -1), (p['from'], 1)]
        if p['kind'] == 'clock':
            rows += [(forth, p['max_ns']), (back, -p['min_ns'])]
            gain[p['to']] += 1
            gain[p['from']] -= 1
        else:
            rows += [(forth, p['min_ns']), (back + [(period, -1)], -p['max_ns'])]
    row, column, value = zip(*((i, c, v) for i, (terms, _) in enumerate(rows) for c, v in terms))
    matrix = scipy.sparse.coo_matrix((value, (row, column)), shape=(len(rows), period + 1))
    bounds, cost = [(0, None)] * (period + 1), numpy.eye(1, period + 1, period)[0]
    if result['job']['algo'] == 'enable-slack':
        bounds[period] = (result['metrics']['period_ns'],) * 2
        cost = -gain / result['metrics']['gated_registers']
    print(abs(scipy.optimize.linprog(cost, matrix, [b for _, b in rows], bounds=bounds, method='highs').fun))
";

/// Runs the three methods on each input, and has HiGHS solve the same programs.
fn agree(suite: &Suite, inputs: &[String]) -> Result<Vec<String>> {
    let (mut files, mut ours, mut figures) = (Vec::new(), Vec::new(), Vec::new());
    for input in inputs {
        let mut run = |algo: &str, objective: &str| {
            let result = voltree(suite, "schedule", input, algo)?;
            ensure!(result["limits_met"] == true, "{algo} breaks a constraint on {input}");
            if algo != "lp" && !result["metrics"][objective].is_null() {
                files.push(suite.scratch(&format!("schedule{}.json", files.len())));
                std::fs::rename(suite.scratch("result.json"), &files[files.len() - 1])?;
                ours.push((format!("{algo} on {input}"), metric(&result, objective)?));
            }
            Ok(result)
        };
        let (graph, lp, widened) = (
            run("graph", "period_ns")?,
            run("lp", "period_ns")?,
            run("enable-slack", "enable_slack_ns")?,
        );
        let (period_ns, by_lp_ns) = (metric(&graph, "period_ns")?, metric(&lp, "period_ns")?);
        ensure!(
            (period_ns - by_lp_ns).abs() < 1e-6,
            "{input}: graph gives {period_ns} and lp {by_lp_ns}"
        );
        // Zero skew may be infeasible, and a circuit may have no clock gate.
        let or_nan = |result, name| metric(result, name).unwrap_or(f64::NAN);
        figures.push(format!(
            "{} gates over {} of {} registers; period {:.3} to {period_ns:.3} ns, {:.1} %; enable slack {:+.1} %",
            metric(&graph, "clock_gates")?,
            metric(&graph, "gated_registers")?,
            metric(&graph, "registers")?,
            or_nan(&graph, "zero_skew_period_ns"),
            or_nan(&graph, "period_gain_pct"),
            or_nan(&widened, "enable_slack_gain_pct"),
        ));
    }
    let output = Command::new(&suite.python).args(["-c", HIGHS]).args(&files).output()?;
    let theirs: Vec<f64> = String::from_utf8_lossy(&output.stdout)
        .lines()
        .map(str::parse)
        .collect::<Result<_, _>>()?;
    ensure!(
        theirs.len() == ours.len(),
        "HiGHS failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    for ((what, ours), theirs) in ours.iter().zip(theirs) {
        ensure!((ours - theirs).abs() < 1e-6, "{what} gives {ours}, and HiGHS {theirs}");
    }
    Ok(figures)
}

pub fn run(suite: &mut Suite) {
    suite.check("schedule ISCAS89", |suite| {
        let circuits: Vec<&str> = ["s27", "s298"].into_iter().chain(SEQUENTIAL).collect();
        let inputs: Vec<String> = circuits
            .iter()
            .map(|circuit| suite.data(&format!("iscas89/{circuit}.bench")))
            .collect();
        let rows = circuits
            .iter()
            .zip(agree(suite, &inputs)?)
            .map(|(circuit, figures)| format!("\n        {circuit}: {figures}"));
        Ok(format!("lp, graph and HiGHS agree{}", rows.collect::<String>()))
    });
    suite.check("schedule random graphs", |suite| {
        let inputs: Vec<String> =
            (1..=30).map(|seed| format!("example:random-paths:{}:{seed}", 8 * seed)).collect();
        Ok(format!("lp, graph and HiGHS agree on {}", agree(suite, &inputs)?.len()))
    });
}
