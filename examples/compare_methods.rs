//! Builds a zero-skew tree over the same sinks with several methods, and compares their wire.
//!
//! `cargo run --example compare_methods [SINK_FILE]`

use voltree::{Command, Input, Job};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sinks = match std::env::args().nth(1) {
        Some(path) => Input::file(&path, &std::fs::read(&path)?)?,
        None => Input::example("uniform"),
    };
    println!("{:<12} {:>12} {:>9}", "method", "wire, µm", "skew, ps");
    for method in ["h-tree", "mmm-dme", "greedy-dme", "shortest"] {
        let job = Job::new(Command::Clock, sinks.clone()).algo(method).set("skew_ps", 0.0);
        let outcome = voltree::run(&job)?;
        let [wire_um, skew_ps] =
            ["wirelength_um", "skew_ps"].map(|name| outcome.metric(name).unwrap_or(f64::NAN));
        println!("{method:<12} {wire_um:>12.1} {skew_ps:>9.3}");
    }
    Ok(())
}
