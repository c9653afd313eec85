//! Clock problems for the tests of the modules below.

use super::clock::reopen;
use super::job::Job;
use crate::base::Result;
use crate::model::{ClockProblem, Design};

pub(crate) fn design(job: &Job) -> Result<Design> {
    let (settings, files) = reopen(job)?;
    files.design(&settings)
}

pub(crate) fn problem(job: &Job) -> Result<ClockProblem> {
    let (settings, files) = reopen(job)?;
    files.problem(files.design(&settings)?, &settings)
}

/// With `design` in place of the job's input.
pub(crate) fn problem_on(job: &Job, design: Design) -> Result<ClockProblem> {
    let (settings, files) = reopen(job)?;
    files.problem(design, &settings)
}

/// `cargo xtask types` runs every test of this name, as `#[ts(export)]` makes them.
#[test]
fn export_bindings() -> Result<(), ts_rs::ExportError> {
    use ts_rs::TS;

    let config = ts_rs::Config::from_env();
    crate::Outcome::export_all(&config)?;
    super::catalog::Catalog::export_all(&config)?;
    crate::analysis::waveforms::Waveform::export_all(&config)?;
    crate::Error::export_all(&config)
}
