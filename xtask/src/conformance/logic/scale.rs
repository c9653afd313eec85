//! Voltage scaling on ISCAS85, against the judge and against HiGHS's optima.

use anyhow::{Result, ensure};

use super::super::{Suite, metric};
use super::voltree;

const CIRCUITS: [&str; 10] =
    ["c432", "c499", "c880", "c1355", "c1908", "c2670", "c3540", "c5315", "c6288", "c7552"];
/// The judge's own false-path proofs are slow, so the others wait for `--full`.
const QUICK_CIRCUITS: usize = 5;

/// Per cent saved by a mixed-integer program under HiGHS, within 60 s a circuit.
const HIGHS_FREE: [f64; 10] =
    [26.28, 11.84, 42.78, 15.02, 41.63, 50.22, 42.08, 54.41, 20.84, 51.70];
const HIGHS_COSTED: [f64; 10] = [0.97, 0.0, 24.82, 0.0, 21.01, 33.46, 27.63, 43.23, 6.64, 30.02];
const HIGHS_CLUSTERED: [f64; 10] = [0.97, 0.0, 24.67, 0.0, 10.57, 18.88, 6.32, 34.77, 1.71, 25.86];

/// With free converters the README gives 35.5 %, against HiGHS's 35.68 %.
const README_GAP_PCT: f64 = 0.23;

/// The longest path and the floating-mode delay, by the judge. It rounds the last row down.
const UNIT_NS: [[f64; 10]; 2] = [
    [17., 11., 24., 24., 40., 32., 47., 49., 124., 43.],
    [17., 11., 24., 24., 37., 30., 46., 47., 123., 42.],
];
const LP900_NS: [[f64; 10]; 2] = [
    [43.697, 27.127, 42.570, 44.469, 66.816, 65.095, 84.661, 82.814, 253.659, 70.223],
    [40.90, 27.13, 42.56, 44.46, 59.94, 61.50, 80.97, 79.52, 250.04, 66.43],
];

fn file(suite: &Suite, circuit: &str) -> String {
    suite.data(&format!("iscas85/{circuit}.bench"))
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn row(values: &[f64]) -> String {
    let cells: Vec<String> = values.iter().map(|value| format!("{value:.2}")).collect();
    format!("{}, mean {:.2}", cells.join(" "), mean(values))
}

/// The saving on each of the first `count` circuits, each passed by the judge.
fn checked_savings(suite: &Suite, job: &str, count: usize) -> Result<Vec<f64>> {
    let judge_one = |circuit: &&str| {
        let (netlist, json) = (file(suite, circuit), suite.scratch("result.json"));
        let result = voltree(suite, "scale", &netlist, job)?;
        ensure!(result["limits_met"] == true, "{job} misses the deadline on {circuit}");
        let mut args = vec![netlist.as_str(), &json];
        let flags: [(bool, &[&str]); 4] = [
            (job.starts_with("cvs") || job.starts_with("pcvs"), &["--clustered"]),
            (job.starts_with("cfmv") || job.contains("converters=free"), &["--converters", "free"]),
            (job.contains("power=gates"), &["--power", "gates"]),
            (job.contains("false_paths=true"), &["--false-paths"]),
        ];
        args.extend(flags.iter().filter(|(applies, _)| *applies).flat_map(|(_, flag)| *flag));
        suite
            .judge("check_scaling.py", &args)
            .map_err(|error| error.context(format!("{job} on {circuit}")))?;
        metric(&result, "power_saving_pct")
    };
    CIRCUITS[..count].iter().map(judge_one).collect()
}

fn delays(suite: &Suite, tech: &str, [longest, floating]: [[f64; 10]; 2]) -> Result<String> {
    let mut found = Vec::new();
    for (index, circuit) in CIRCUITS.iter().enumerate() {
        let args = [
            "scale",
            &file(suite, circuit),
            "--algo",
            "manual",
            "--tech",
            tech,
            "--set",
            "false_paths=true",
        ];
        let result = suite.voltree(&args)?;
        let (longest_ns, floating_ns) =
            (metric(&result, "longest_path_ns")?, metric(&result, "delay_ns")?);
        let rounded_by_ns = if tech == "unit" {
            0.0
        } else if *circuit == "c6288" {
            2.5
        } else {
            0.03
        };
        ensure!(
            (longest_ns - longest[index]).abs() < 6e-4,
            "{circuit}'s longest path is {longest_ns}"
        );
        ensure!(
            (-0.005..=rounded_by_ns + 0.005).contains(&(floating_ns - floating[index])),
            "{circuit}'s delay is {floating_ns}"
        );
        ensure!(
            result["critical_path"]["delay_ns"] == floating_ns,
            "{circuit}'s delay has no vector to prove it"
        );
        found.push(format!("{floating_ns:.3}"));
    }
    Ok(found.join(" "))
}

/// `best`'s savings, after checking that none of `rivals` saves more under the same `rules`.
fn unbeaten(
    suite: &Suite,
    rules: &str,
    rivals: &[&str],
    count: usize,
    report: &mut String,
) -> Result<Vec<f64>> {
    let best = checked_savings(suite, &format!("best {rules}"), count)?;
    *report += &format!("\n        best {rules}: {}", row(&best));
    for rival in rivals {
        let savings = checked_savings(suite, &format!("{rival} {rules}"), count)?;
        ensure!(
            savings.iter().zip(&best).all(|(theirs, ours)| *theirs <= ours + 1e-9),
            "{rival} beats best: {}",
            row(&savings)
        );
        *report += &format!("\n        {rival} {rules}: {}", row(&savings));
    }
    Ok(best)
}

fn against_highs(suite: &Suite, converters: &str, optimum: [f64; 10]) -> Result<String> {
    let mut report = format!("HiGHS's mean is {:.2}", mean(&optimum));
    let rules = format!("converters={converters} false_paths=false");
    let best = unbeaten(suite, &rules, &["gecvs", "obmvs"], CIRCUITS.len(), &mut report)?;
    ensure!(
        mean(&best) >= mean(&optimum) - if converters == "free" { README_GAP_PCT } else { 0.5 }
            && best.iter().zip(optimum).all(|(ours, theirs)| *ours >= theirs - 1.5),
        "{report}"
    );
    let count = if suite.full { CIRCUITS.len() } else { QUICK_CIRCUITS };
    let spent = unbeaten(
        suite,
        &format!("converters={converters} false_paths=true"),
        &["pcvs", "obmvs"],
        count,
        &mut report,
    )?;
    ensure!(
        spent.iter().zip(&best).all(|(with, without)| with >= without)
            && mean(&spent) > mean(&best[..count]),
        "{report}"
    );
    Ok(report)
}

/// Jou and Chou's Table 2: c1908 at deadlines from 59.99 ns to 125.80 ns, in tenths.
fn table_2(suite: &Suite) -> Result<String> {
    const PCVS_PCT: [f64; 10] =
        [16.58, 27.05, 27.93, 35.35, 40.07, 46.62, 51.64, 56.29, 59.27, 62.76];
    let mut savings = Vec::new();
    for (tenth, printed) in (0..).zip(PCVS_PCT) {
        let job = format!("pcvs power=gates deadline_ns={:.2}", 59.99 + 6.581 * f64::from(tenth));
        let saving =
            metric(&voltree(suite, "scale", &file(suite, "c1908"), &job)?, "power_saving_pct")?;
        ensure!(
            (saving - printed).abs() < 0.006,
            "{job} saves {saving} %, and the paper {printed} %"
        );
        savings.push(saving);
    }
    Ok(row(&savings))
}

pub fn run(suite: &mut Suite) {
    suite.check("scale pcvs against its paper", table_2);
    suite.check("scale delay lp900", |suite| delays(suite, "lp900", LP900_NS));
    suite.check("scale delay unit", |suite| delays(suite, "unit", UNIT_NS));
    suite.check("scale best, converters free", |suite| against_highs(suite, "free", HIGHS_FREE));
    suite.check("scale best, converters costed", |suite| {
        against_highs(suite, "costed", HIGHS_COSTED)
    });
    for order in ["load", "slack"] {
        suite.check(&format!("scale cvs by {order}"), |suite| {
            let savings = checked_savings(suite, &format!("cvs order={order}"), CIRCUITS.len())?;
            ensure!(
                savings
                    .iter()
                    .zip(HIGHS_CLUSTERED)
                    .all(|(ours, optimum)| (ours - optimum).abs() < 0.011),
                "{}",
                row(&savings)
            );
            Ok(row(&savings))
        });
    }
    let mut jobs = vec!["cfmv supplies=5,4,3", "cvs power=gates"];
    if suite.full {
        jobs.extend([
            "cfmv supplies=5,4",
            "cfmv levels=4",
            "cfmv structure=p-type levels=3",
            "cfmv structure=n-type levels=3",
            "cvs supplies=5,4",
            "obmvs supplies=5,4 converters=free false_paths=true",
            "obmvs supplies=5,4,3 converters=free false_paths=true",
            "best supplies=5,4 converters=free",
            "best supplies=5,4,3 converters=free",
            "best supplies=5,4,3 power=gates",
        ]);
    }
    for job in jobs {
        suite.check(&format!("scale {job}"), |suite| {
            Ok(row(&checked_savings(suite, job, CIRCUITS.len())?))
        });
    }
}
