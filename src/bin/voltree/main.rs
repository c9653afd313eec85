//! The command line: the only code that knows files and terminals.

mod args;
mod characterize;
mod failure;
mod files;
mod job_args;
mod list;
mod outputs;
mod progress;
mod summary;
mod sweep;

use std::process::ExitCode;

use args::{Action, Cli};
use clap::Parser;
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
    let described = |command, job: JobArgs, outputs| run(&job.job(command)?, &outputs);
    match action {
        Action::Clock { job, outputs } => described(Command::Clock, job, outputs),
        Action::Scale { job, outputs } => described(Command::Scale, job, outputs),
        Action::Schedule { job, outputs } => described(Command::Schedule, job, outputs),
        Action::Flow { job, outputs } => described(Command::Flow, job, outputs),
        Action::Run { job, outputs } => run(&files::read_job(&job)?, &outputs),
        Action::Sweep(args) => sweep::run(args),
        Action::List { json } => list::print(json).map(|()| true),
        Action::Characterize(args) => characterize::run(&args).map(|()| true),
    }
}

fn run(job: &Job, outputs: &Outputs) -> Result<bool, Failure> {
    let outcome = voltree::run_with(job, &mut progress::Bar::new())?;
    let wanted = outputs.wanted();
    files::print_summary(&summary::of(&outcome), wanted.iter().map(|(_, path)| *path))?;
    for (format, path) in wanted {
        files::write(path, &outcome.export(format)?)?;
    }
    Ok(outcome.limits_met)
}
