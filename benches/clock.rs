//! Whole clock runs, from the input's text to the analysed network.
//!
//! Set `VOLTREE_DATA` to the public data's folder to add r5. The last line is the process's peak memory,
//! which is that of the million-sink run.

use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use voltree::{Command, Input, Job};

fn example(name: &str, size: u32, algo: &str) -> (String, Job) {
    let input = Input::Example { example: name.to_owned(), size: Some(size), seed: None };
    (format!("{algo}/{size}"), Job::new(Command::Clock, input).algo(algo))
}

fn r5(algo: &str) -> Option<(String, Job)> {
    let path = std::path::Path::new(&std::env::var_os("VOLTREE_DATA")?).join("tsay/r5");
    let input = Input::file("r5", &std::fs::read(path).ok()?).ok()?;
    Some((format!("{algo}/r5"), Job::new(Command::Clock, input).algo(algo)))
}

fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().to_owned())
}

fn main() {
    let mut jobs: Vec<_> = ["greedy-dme", "shortest"].into_iter().filter_map(r5).collect();
    // Each method at its target's size and at a tenth or ten times that, to show how it grows.
    jobs.extend([2_000, 4_200, 20_000, 42_000].map(|size| example("uniform", size, "slects")));
    jobs.extend([800, 8_000].map(|size| example("flip-flops", size, "dp-dme")));
    jobs.extend([3_300, 33_000].map(|size| example("domains", size, "mesh")));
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
    if let Some(peak) = peak_memory() {
        println!("peak memory: {peak}");
    }
}
