//! Passes a method's progress on to the program's observer.

use super::job::Job;
use super::observer::Observer;
use super::outcome::Outcome;
use crate::analysis::ClockResult;
use crate::base::{Progress, Report};

pub(super) struct Listener<'a> {
    pub job: &'a Job,
    pub method: &'static str,
    pub observer: &'a mut dyn Observer,
    /// The formats that the outcome will be written in.
    pub exports: &'a [&'a str],
    pub notes: Vec<String>,
}

impl Listener<'_> {
    fn add_note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

impl Progress for Listener<'_> {
    fn report(&mut self, stage: &str, fraction: f64) {
        self.observer.progress(stage, fraction);
    }

    fn note(&mut self, note: String) {
        self.add_note(note);
    }
}

impl Progress<Report<ClockResult>> for Listener<'_> {
    fn report(&mut self, stage: &str, fraction: f64) {
        self.observer.progress(stage, fraction);
    }

    fn note(&mut self, note: String) {
        self.add_note(note);
    }

    fn wants_preview(&mut self) -> bool {
        self.observer.wants_preview()
    }

    fn preview(&mut self, draft: Report<ClockResult>) {
        self.observer.preview(Outcome::new(self.job.clone().algo(self.method), draft));
    }
}
