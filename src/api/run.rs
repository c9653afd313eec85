//! The one way to run a job.

use super::job::{Command, Job};
use super::listener::Listener;
use super::observer::Observer;
use super::outcome::{Detail, Outcome};
use super::settings::Settings;
use super::{clock, flow, scale, schedule};
use crate::base::{Report, Result, on_demand};
use crate::params::Listed;
use crate::read::attachments::Attachments;

/// Runs a job. A missed limit is not an error: see [`Outcome::limits_met`].
pub fn run(job: &Job) -> Result<Outcome> {
    run_with(job, &mut ())
}

/// Like [`run`], with progress reports.
pub fn run_with(job: &Job, observer: &mut dyn Observer) -> Result<Outcome> {
    match job.command {
        Command::Clock => run_command(job, crate::clock::METHODS, observer, clock::run),
        Command::Scale => {
            on_demand(|| run_command(job, crate::logic::METHODS, observer, scale::run))
        }
        Command::Schedule => {
            on_demand(|| run_command(job, crate::schedule::METHODS, observer, schedule::run))
        }
        Command::Flow => on_demand(|| run_command(job, crate::flow::METHODS, observer, flow::run)),
    }
}

fn run_command<M: Listed + ?Sized, T: Into<Detail>>(
    job: &Job,
    methods: &[&'static M],
    observer: &mut dyn Observer,
    command: impl for<'a> FnOnce(
        &'a Job,
        &Settings<M>,
        &mut Attachments<'a>,
        &mut Listener,
    ) -> Result<Report<T>>,
) -> Result<Outcome> {
    let settings = Settings::of(job, methods)?;
    let named = job.clone().algo(settings.method.info().name);
    let mut attachments = Attachments::sort(&job.attachments)?;
    let mut listener = Listener { job: &named, observer, notes: Vec::new() };
    let mut report = command(job, &settings, &mut attachments, &mut listener)?;
    report.notes.extend([listener.notes, attachments.unused(), settings.unused].concat());
    Ok(Outcome::new(named, report))
}
