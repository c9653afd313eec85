//! Lowers the clock's supply until a limit is missed, and prints the last tree that met them as SVG.
//!
//! `cargo run --example lowest_supply > tree.svg`

use voltree::{Command, Input, Job};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let job = Job::new(Command::Clock, Input::example("banks")).algo("slew-aware");
    let mut lowest = None;
    for supply_v in [1.0, 0.9, 0.8, 0.7, 0.6, 0.5] {
        let outcome = voltree::run(&job.clone().set("clock_vdd", supply_v))?;
        if let Some(missed) = outcome.limits.iter().find(|limit| !limit.met) {
            eprintln!("{supply_v:.1} V misses the limit on {}.", missed.name);
            break;
        }
        let power_uw = outcome.metric("power_uw").ok_or("the result has no power")?;
        eprintln!("{supply_v:.1} V meets every limit, with {power_uw:.0} µW.");
        lowest = Some(outcome);
    }
    println!("{}", lowest.ok_or("no supply meets the limits")?.export("svg")?);
    Ok(())
}
