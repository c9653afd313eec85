use serde::Serialize;
use ts_rs::TS;

use crate::error::{Error, Result};
use crate::job::catalog::{Example, Method, unknown};
use crate::job::{Job, Observer, Report, Settings};

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct ScheduleResult {
    pub metrics: (),
}

impl ScheduleResult {
    pub fn summary(&self) -> Vec<(String, String)> {
        Vec::new()
    }

    pub fn export(&self, format: &str) -> Result<String> {
        Err(unknown("export", format, ["json"].into_iter()))
    }
}

pub(crate) fn methods() -> Vec<Method> {
    Vec::new()
}

pub(crate) fn examples() -> Vec<Example> {
    Vec::new()
}

pub(crate) fn run(_: &Job, _: &Settings, _: &mut dyn Observer) -> Result<Report> {
    Err(Error::setting("this command has no method yet", "Use `clock`."))
}
