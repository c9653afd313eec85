//! Assigns two supplies to the gates of a netlist, shows the progress, and prints the assignment.
//!
//! `cargo run --example scale_logic [NETLIST]`

use voltree::{Command, Input, Job, Observer};

/// Prints each stage of a run as it starts.
#[derive(Default)]
struct Stages {
    current: String,
}

impl Observer for Stages {
    fn progress(&mut self, stage: &str, _fraction: f64) {
        if stage != self.current {
            eprintln!("{stage}…");
            stage.clone_into(&mut self.current);
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let netlist = match std::env::args().nth(1) {
        Some(path) => Input::file(&path, &std::fs::read(&path)?)?,
        None => Input::example("carry-skip"),
    };
    let job = Job::new(Command::Scale, netlist).set("supplies", "5,3").set("converters", "free");
    let outcome = voltree::run_with(&job, &mut Stages::default())?;
    let saving_pct = outcome.metric("power_saving_pct").ok_or("the result has no saving")?;
    eprintln!("The assignment saves {saving_pct:.1} % of the switching power.");
    print!("{}", outcome.export("csv")?);
    Ok(())
}
