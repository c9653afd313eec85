//! Whole clock runs, from the input's text to the analysed network.
//!
//! Set `VOLTREE_DATA` to the public data's folder to add r5. The last line is the process's peak memory,
//! which is that of the million-sink run.

use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};
use voltree::{Command, Input, Job};

/// Each is run at this size and at ten times it, to show how the method grows.
const TENFOLD: [(&str, u32, &str); 4] = [
    ("uniform", 2_000, "slects"),
    ("uniform", 4_200, "slects"),
    ("flip-flops", 800, "dp-dme"),
    ("domains", 3_300, "mesh"),
];

fn example(name: &str, size: u32, algo: &str) -> (String, Job) {
    let input = Input::Example { example: name.to_owned(), size: Some(size), seed: None };
    (format!("{algo}/{size}"), Job::new(Command::Clock, input).algo(algo))
}

fn r5(algo: &str) -> Option<(String, Job)> {
    let path = std::path::Path::new(&std::env::var_os("VOLTREE_DATA")?).join("tsay/r5");
    let input = Input::file("r5", &std::fs::read(path).ok()?).ok()?;
    Some((format!("{algo}/r5"), Job::new(Command::Clock, input).algo(algo)))
}

/// The median ratio of times. The two take turns, as a machine's speed drifts.
fn growth(small: &Job, large: &Job) -> f64 {
    let seconds = |job: &Job, runs: u32| {
        let start = Instant::now();
        (0..runs).for_each(|_| drop(voltree::run(job).expect("the job runs")));
        start.elapsed().as_secs_f64() / f64::from(runs)
    };
    let mut ratios: Vec<f64> = (0..9).map(|_| seconds(large, 1) / seconds(small, 10)).collect();
    ratios.sort_by(f64::total_cmp);
    ratios[ratios.len() / 2]
}

fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().to_owned())
}

fn main() {
    let mut jobs: Vec<_> = ["greedy-dme", "shortest"].into_iter().filter_map(r5).collect();
    let tenfolds =
        TENFOLD.map(|(name, size, algo)| [size, 10 * size].map(|n| example(name, n, algo)));
    jobs.extend(tenfolds.iter().flatten().cloned());
    jobs.extend([100_000, 1_000_000].map(|size| example("uniform", size, "greedy-dme")));
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("clock");
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    for (name, job) in &jobs {
        group.bench_function(name, |bencher| {
            bencher.iter(|| voltree::run(job).expect("the job runs"))
        });
    }
    group.finish();
    if std::env::args().any(|argument| argument == "--bench") {
        for [small, large] in &tenfolds {
            println!(
                "{} takes {:.1} times as long as {}",
                large.0,
                growth(&small.1, &large.1),
                small.0
            );
        }
    }
    if let Some(peak) = peak_memory() {
        println!("peak memory: {peak}");
    }
}
