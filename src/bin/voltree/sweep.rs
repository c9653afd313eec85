//! `voltree sweep`: one job, built anew at each value of one parameter.

use std::path::{Path, PathBuf};

use voltree::unstable::{SweepPoint, sweep_svg};
use voltree::{Command, Error, Observer, Outcome};

use crate::destinations::Destinations;
use crate::failure::Failure;
use crate::job_args::JobArgs;
use crate::{progress, summary};

const MAX_POINTS: u32 = 1000;

#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 some point met every limit; 1 none did; 2 bad input or usage."
)]
pub struct Args {
    #[command(flatten)]
    job: JobArgs,
    /// The parameter and its values: KEY=FROM:TO:STEP or KEY=A,B,C
    #[arg(long, value_name = "KEY=VALUES", value_parser = key_and_values)]
    over: (String, Vec<f64>),
    /// The command that each point runs
    #[arg(long, default_value = "clock", value_parser = ["clock", "scale", "schedule", "flow"])]
    command: String,
    /// The metric to chart [default: power_uw; power_saving_pct for scale; period_ns for schedule]
    #[arg(long, value_name = "METRIC")]
    y: Option<String>,
    /// A metric to chart it against, in place of the parameter
    #[arg(long, value_name = "METRIC")]
    x: Option<String>,
    /// Every point with all its metrics
    #[arg(long, value_name = "OUT")]
    csv: Option<PathBuf>,
    /// The chart
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
}

fn key_and_values(text: &str) -> Result<(String, Vec<f64>), String> {
    let usage =
        || "write it as KEY=FROM:TO:STEP or KEY=A,B,C, such as clock_vdd=0.6:1:0.05".to_owned();
    let (key, list) = text.split_once('=').ok_or_else(usage)?;
    let number = |part: &str| part.trim().parse().ok().filter(|number: &f64| number.is_finite());
    let numbers: Vec<f64> =
        list.split([':', ',']).map(number).collect::<Option<_>>().ok_or_else(usage)?;
    let values = match numbers[..] {
        _ if !list.contains(':') => numbers,
        [from, to, step] if step != 0.0 => {
            let steps = ((to - from) / step).abs() + 1e-9;
            if steps >= f64::from(MAX_POINTS) {
                return Err(format!("that is more than {MAX_POINTS} points; take a larger step"));
            }
            let value = |index: u32| from + f64::from(index) * step.copysign(to - from);
            // Twelve digits turn 0.6500000000000001 back into 0.65.
            (0..=steps as u32)
                .filter_map(|index| number(&format!("{:.11e}", value(index))))
                .collect()
        }
        _ => return Err(usage()),
    };
    Ok((key.trim().to_owned(), values))
}

type Metrics = Vec<(String, f64)>;

/// What is kept of one run: its metrics and the limits it missed, or why it failed.
struct Run {
    value: f64,
    result: Result<(Metrics, Vec<String>), Error>,
}

impl Run {
    fn new(value: f64, outcome: Result<Outcome, Error>) -> Self {
        let missed = |outcome: &Outcome| {
            outcome.limits.iter().filter(|l| !l.met).map(|l| l.name.clone()).collect()
        };
        Self { value, result: outcome.map(|outcome| (outcome.numeric_metrics(), missed(&outcome))) }
    }

    fn metric(&self, name: &str) -> Option<f64> {
        self.result.as_ref().ok()?.0.iter().find(|(key, _)| key == name).map(|(_, value)| *value)
    }

    fn limits_met(&self) -> bool {
        self.result.as_ref().is_ok_and(|(_, missed)| missed.is_empty())
    }

    fn verdict(&self) -> String {
        match &self.result {
            Ok((_, missed)) if missed.is_empty() => "met".to_owned(),
            Ok((_, missed)) => format!("missed {}", missed.join(" and ")),
            Err(error) => format!("failed: {}", error.problem),
        }
    }
}

pub fn run(args: Args) -> Result<bool, Failure> {
    let command: Command = serde_json::from_value(args.command.into())?;
    let outputs: Vec<&Path> =
        [&args.csv, &args.svg].into_iter().flatten().map(PathBuf::as_path).collect();
    let destinations = Destinations::check(&outputs, &args.job.paths())?;
    let (job, (key, values)) = (args.job.job(command)?, args.over);
    let mut bar = progress::Bar::new();
    let mut runs = Vec::new();
    for &value in &values {
        bar.progress(&format!("{key}={value}"), runs.len() as f64 / values.len() as f64);
        let job = job.clone().set(&key, value);
        let outcome =
            if runs.is_empty() { voltree::run_with(&job, &mut bar) } else { voltree::run(&job) };
        // A fault in a file is the same at every point.
        let outcome = match outcome {
            Err(error) if error.file.is_some() && key != "unit_um" && runs.is_empty() => {
                return Err(error.into());
            }
            outcome => outcome,
        };
        runs.push(Run::new(value, outcome));
    }
    drop(bar);
    let Some((metrics, _)) = runs.iter().find_map(|run| run.result.as_ref().ok()) else {
        return Err(runs
            .into_iter()
            .find_map(|run| run.result.err())
            .map_or("nothing ran".into(), Into::into));
    };
    let names: Vec<&str> = metrics.iter().map(|(name, _)| name.as_str()).collect();
    let usual =
        ["power_uw", "power_saving_pct", "period_ns"].into_iter().find(|name| names.contains(name));
    let y = args.y.as_deref().or(usual).unwrap_or_default();
    if let Some(name) =
        [Some(y), args.x.as_deref()].into_iter().flatten().find(|name| !names.contains(name))
    {
        return Err(
            format!("there is no metric \"{name}\". Choose from {}.", names.join(", ")).into()
        );
    }
    let mut texts = Vec::new();
    if args.csv.is_some() {
        texts.push(csv(&runs, &key, &names)?);
    }
    if args.svg.is_some() {
        let point = |run: &Run| {
            let x = args.x.as_deref().map_or(Some(run.value), |name| run.metric(name))?;
            Some(SweepPoint { x, y: run.metric(y), limits_met: run.limits_met() })
        };
        let points: Vec<SweepPoint> = runs.iter().filter_map(point).collect();
        texts.push(sweep_svg(&points, args.x.as_deref().unwrap_or(&key), y));
    }
    destinations.write(&texts, &summary::printable(&table(&runs, &key, y)))?;
    Ok(runs.iter().any(Run::limits_met))
}

fn table(runs: &[Run], key: &str, y: &str) -> String {
    let least =
        runs.iter().filter(|run| run.limits_met()).filter_map(|run| run.metric(y)).reduce(f64::min);
    let row = |run: &Run| {
        let figure = run.metric(y).map_or("-".to_owned(), |value| format!("{value:.2}"));
        let mark = if run.limits_met() && run.metric(y) == least { ", least" } else { "" };
        format!("{:>14}  {figure:>16}  {}{mark}\n", run.value, run.verdict())
    };
    format!("{key:>14}  {y:>16}  limits\n{}", runs.iter().map(row).collect::<String>())
}

fn csv(runs: &[Run], key: &str, names: &[&str]) -> Result<String, Failure> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // A parameter may share its name with a metric, as the limit skew_ps does.
    writer.write_record([&*format!("set_{key}"), "limits_met", "verdict"].iter().chain(names))?;
    for run in runs {
        let figures = names
            .iter()
            .map(|name| run.metric(name).map(|value| value.to_string()).unwrap_or_default());
        let lead = [run.value.to_string(), run.limits_met().to_string(), run.verdict()];
        writer.write_record(lead.into_iter().chain(figures))?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}
