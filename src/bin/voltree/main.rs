//! The command line: the only code that knows files and terminals.

mod args;
mod characterize;
mod destinations;
mod failure;
mod files;
mod job_args;
mod list;
mod mark;
mod outputs;
mod progress;
mod study;
mod summary;
mod sweep;

use std::path::Path;
use std::process::ExitCode;

use args::{Action, Cli};
use clap::Parser;
use destinations::Destinations;
use failure::Failure;
use job_args::JobArgs;
use outputs::Outputs;
use voltree::{Command, Job};

fn main() -> ExitCode {
    match act(Cli::parse().action) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(failure) => {
            eprintln!("error: {}", summary::printable(&failure.to_string()));
            ExitCode::from(2)
        }
    }
}

/// Returns whether every limit was met.
fn act(action: Action) -> Result<bool, Failure> {
    let described = |command, job: JobArgs, outputs: Outputs| {
        let destinations = outputs.check(&job.paths())?;
        run(&job.job(command)?, &outputs, &destinations)
    };
    match action {
        Action::Clock { job, outputs } => described(Command::Clock, job, outputs),
        Action::Scale { job, outputs } => described(Command::Scale, job, outputs),
        Action::Schedule { job, outputs } => described(Command::Schedule, job, outputs),
        Action::Flow { job, outputs } => described(Command::Flow, job, outputs),
        Action::Run { job, outputs } => {
            let destinations = outputs.check(&[Path::new(&job)])?;
            run(&files::read_job(&job)?, &outputs, &destinations)
        }
        Action::Sweep(args) => sweep::run(args),
        Action::Study(args) => study::run(&args),
        Action::Mark(args) => mark::run(&args).map(|()| true),
        Action::List { json } => list::print(json).map(|()| true),
        Action::Characterize(args) => characterize::run(&args).map(|()| true),
    }
}

fn run(job: &Job, outputs: &Outputs, destinations: &Destinations) -> Result<bool, Failure> {
    let formats = outputs.formats();
    let outcome = voltree::unstable::run_for_export(job, &formats, &mut progress::Bar::new())?;
    let texts: Vec<String> =
        formats.iter().map(|format| outcome.export(format)).collect::<Result<_, _>>()?;
    destinations.write(&texts, &summary::of(&outcome))?;
    Ok(outcome.limits_met)
}
