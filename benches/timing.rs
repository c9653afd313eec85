//! The transient analysis against ngspice on the same network, and the cost of a Monte Carlo sample.
//!
//! `VOLTREE_CARDS=../shared/data/spice cargo bench --bench timing`

use std::error::Error;
use std::process::Command as Process;
use std::time::{Duration, Instant};

use voltree::{Command, Input, Job, Observer, Outcome, run_with};

const TIMES_FASTER: f64 = 300.0;

/// Notes when a stage of the run begins, which leaves synthesis out of the time.
struct Stopwatch {
    stage: &'static str,
    started: Option<Instant>,
}

impl Observer for Stopwatch {
    fn progress(&mut self, stage: &str, _: f64) {
        if stage == self.stage {
            self.started.get_or_insert_with(Instant::now);
        }
    }
}

/// The median time from `stage` to the end of the run.
fn time_from(
    stage: &'static str,
    job: &Job,
    runs: usize,
) -> Result<(Duration, Outcome), Box<dyn Error>> {
    let mut timed = Vec::new();
    for _ in 0..runs {
        let mut stopwatch = Stopwatch { stage, started: None };
        let outcome = run_with(job, &mut stopwatch)?;
        timed.push((stopwatch.started.ok_or("the stage never began")?.elapsed(), outcome));
    }
    timed.sort_by_key(|run| run.0);
    Ok(timed.swap_remove(runs / 2))
}

fn tree(sinks: u32) -> Job {
    let input = Input::Example { example: "uniform".into(), size: Some(sinks), seed: None };
    Job::new(Command::Clock, input).algo("buffered-dme").set("timing", "transient")
}

/// Without the deck's measurements, so that only its simulation is timed.
fn ngspice(deck: &str, cards: &str) -> Result<Duration, Box<dyn Error>> {
    let scratch = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let lines = deck.lines().filter(|line| !line.starts_with(".meas"));
    std::fs::write(scratch.join("timing.sp"), lines.collect::<Vec<_>>().join("\n"))?;
    let mut ngspice = Process::new("ngspice");
    ngspice.args(["-b", "-r"]).args(["timing.raw", "timing.sp"].map(|name| scratch.join(name)));
    let started = Instant::now();
    let output = ngspice.current_dir(cards).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(started.elapsed())
}

fn main() -> Result<(), Box<dyn Error>> {
    let cards = std::env::var("VOLTREE_CARDS").unwrap_or("../shared/data/spice".into());
    let mut slowest = f64::INFINITY;
    for sinks in [200, 1000, 10_000] {
        let (ours, outcome) = time_from("Simulating", &tree(sinks), 9)?;
        print!(
            "transient, {sinks} sinks, {} buffers: {ours:.2?}",
            outcome.metric("buffers").unwrap_or(0.0)
        );
        if sinks <= 1000 && std::path::Path::new(&cards).is_dir() {
            let theirs = ngspice(&outcome.export("spice")?, &cards)?;
            slowest = slowest.min(theirs.div_duration_f64(ours));
            print!("; ngspice {theirs:.2?}, {:.0} times as long", theirs.div_duration_f64(ours));
        }
        println!();
    }
    let (sampling, _) = time_from("Monte Carlo", &tree(1000).set("samples", 1000.0), 1)?;
    println!("1000 samples, 1000 sinks, one thread: {sampling:.2?}");
    if slowest.is_infinite() {
        println!("ngspice was not run: set VOLTREE_CARDS to the folder of 45nm_HP.pm");
    } else if slowest < TIMES_FASTER {
        return Err(
            format!("the analysis is less than {TIMES_FASTER} times faster than ngspice").into()
        );
    }
    Ok(())
}
