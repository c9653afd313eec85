//! The one way to run a job.

use super::job::{Command, Job};
use super::listener::Listener;
use super::observer::Observer;
use super::outcome::{Detail, Outcome};
use super::settings::Settings;
use super::{clock, flow, scale, schedule};
use crate::base::text::check_size;
use crate::base::{Report, Result, on_demand};
use crate::params::Listed;
use crate::read::attachments::Attachments;

/// Runs a job. A missed limit is not an error: see [`Outcome::limits_met`].
pub fn run(job: &Job) -> Result<Outcome> {
    run_with(job, &mut ())
}

/// Like [`run`], with progress reports.
pub fn run_with(job: &Job, observer: &mut dyn Observer) -> Result<Outcome> {
    run_for_export(job, &[], observer)
}

/// Like [`run_with`], but refuses before the work if the outcome could not be written in each of `exports`.
pub fn run_for_export(job: &Job, exports: &[&str], observer: &mut dyn Observer) -> Result<Outcome> {
    if let Some(format) = exports.iter().find(|format| !job.command.formats().contains(format)) {
        return Err(job.command.lacks(format));
    }
    // A job's files may have come as text, which no decoder has seen.
    for file in job.files() {
        check_size(&file.text).map_err(|error| error.in_file(&file.name))?;
    }
    match job.command {
        Command::Clock => run_command(job, crate::clock::METHODS, exports, observer, clock::run),
        Command::Scale => {
            on_demand(|| run_command(job, crate::logic::METHODS, exports, observer, scale::run))
        }
        Command::Schedule => on_demand(|| {
            run_command(job, crate::schedule::METHODS, exports, observer, schedule::run)
        }),
        Command::Flow => {
            on_demand(|| run_command(job, crate::flow::METHODS, exports, observer, flow::run))
        }
    }
}

fn run_command<M: Listed + ?Sized, T: Into<Detail>>(
    job: &Job,
    methods: &[&'static M],
    exports: &[&str],
    observer: &mut dyn Observer,
    command: impl for<'a> FnOnce(
        &'a Job,
        &Settings<M>,
        &mut Attachments<'a>,
        &mut Listener,
    ) -> Result<Report<T>>,
) -> Result<Outcome> {
    let settings = Settings::of(job, methods)?;
    let method = settings.method.info().name;
    let mut attachments = Attachments::sort(&job.attachments)?;
    let mut listener = Listener { job, method, observer, exports, notes: Vec::new() };
    let mut report = command(job, &settings, &mut attachments, &mut listener)?;
    report.notes.extend([listener.notes, attachments.unused(), settings.unused].concat());
    Ok(Outcome::new(job.clone().algo(method), report))
}
