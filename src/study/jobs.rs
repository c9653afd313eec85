//! The job behind each point of a study.

use super::file::{Case, Study};
use crate::api::{Input, Job};
use crate::base::{Error, File, Result, quoted, unknown};

impl Case {
    /// The user's copy of the paper's own input, known by its name without any extension.
    pub(super) fn own_file<'a>(&self, files: &'a [File]) -> Option<&'a File> {
        let is_it = |file: &&File| {
            file.name.split('.').next().is_some_and(|stem| stem.eq_ignore_ascii_case(&self.name))
        };
        files.iter().rfind(is_it).filter(|_| self.stand_in)
    }
}

impl Study {
    /// Refuses a file that stands for none of the cases.
    pub(super) fn check_files(&self, files: &[File]) -> Result<()> {
        let is_used = |file: &&File| {
            self.cases.iter().any(|case| case.own_file(std::slice::from_ref(file)).is_some())
        };
        let Some(file) = files.iter().find(|file| !is_used(file)) else { return Ok(()) };
        let wanted: Vec<&str> =
            self.cases.iter().filter(|case| case.stand_in).map(|case| &*case.name).collect();
        let cure = match wanted.is_empty() {
            true => "Leave it out: this study takes no files.".to_owned(),
            false => format!("Name it after the input that it is: {}.", wanted.join(", ")),
        };
        Err(Error::input(format!("the study has no input called {}", quoted(&file.name)), cure))
    }

    /// The job of one run on one case. A run's own settings come before the sweep's value.
    pub fn job(&self, files: &[File], case: &str, run: &str, value: Option<f64>) -> Result<Job> {
        let found = self.cases.iter().find(|listed| listed.name == case);
        let case = found
            .ok_or_else(|| unknown("case", case, self.cases.iter().map(|case| &*case.name)))?;
        let found = self.runs.iter().find(|listed| listed.name == run);
        let run =
            found.ok_or_else(|| unknown("run", run, self.runs.iter().map(|run| &*run.name)))?;
        let own_file = case.own_file(files);
        let input = match (own_file, &case.input) {
            (Some(file), _) => Input::File(file.clone()),
            (None, Some(input)) => input.clone(),
            (None, None) => {
                let text = case
                    .scatter
                    .as_ref()
                    .map(|scatter| scatter.to_csv())
                    .transpose()?
                    .unwrap_or_default();
                Input::File(File { name: format!("random sinks like {}", case.name), text })
            }
        };
        let mut job = Job::new(self.command, input);
        job.algo.clone_from(&run.algo);
        job.tech = run.tech.clone().or_else(|| self.tech.clone());
        job.set = self.set.clone();
        job.set.extend(case.set.clone());
        job.set.extend(own_file.map(|_| case.file_set.clone()).unwrap_or_default());
        job.set.extend(
            self.sweep.as_ref().zip(value).map(|(sweep, value)| (sweep.key.clone(), value.into())),
        );
        job.set.extend(run.set.clone());
        Ok(job)
    }
}
