//! A job's method and parameters, checked.

use super::job::Job;
use crate::base::{Result, unknown};
use crate::params::{Listed, Values, find_method};

pub(super) struct Settings<M: ?Sized + 'static> {
    pub method: &'static M,
    pub values: Values,
    /// A note for each parameter that only the command's other methods take.
    pub unused: Vec<String>,
}

impl<M: Listed + ?Sized> Settings<M> {
    /// `methods` are those of the job's command.
    pub fn of(job: &Job, methods: &[&'static M]) -> Result<Self> {
        let method = find_method(methods, job.algo.as_deref())?;
        let params = method.params();
        let values = Values::check(&params, &job.set)?;
        let mut unused = Vec::new();
        for key in job.set.keys().filter(|key| params.iter().all(|param| param.key != *key)) {
            if !methods.iter().flat_map(|other| other.params()).any(|param| param.key == key) {
                return Err(unknown("parameter", key, params.iter().map(|param| param.key)));
            }
            unused.push(format!("{} does not use {key}.", method.info().name));
        }
        Ok(Self { method, values, unused })
    }
}
