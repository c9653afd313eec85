//! Assignments and marking. Everything crosses as JSON.

use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::base::{Error, Result, json, on_demand};
use crate::homework::{Assignment, Entry, Gradebook, Marker, Submission};

fn text(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

fn read<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    json::read(text, "list of submissions", "Add the files again.")
}

/// The entries that one file holds.
#[wasm_bindgen(js_name = submissionsIn)]
pub fn submissions_in(path: &str, bytes: &[u8]) -> String {
    on_demand(|| {
        text(&if Entry::is_clutter(path) { Vec::new() } else { Entry::all_in(path, bytes) })
    })
}

/// One assignment, with the runs that its goals and questions have referred to so far.
#[wasm_bindgen]
pub struct Homework(Marker);

#[wasm_bindgen]
impl Homework {
    /// Takes an assignment file or link.
    #[wasm_bindgen(constructor)]
    pub fn new(assignment: &str) -> Result<Self> {
        on_demand(|| Ok(Self(Marker::new(Assignment::parse(assignment)?))))
    }

    /// The assignment with its defaults filled in, then its link fragment.
    pub fn written(&self) -> Vec<String> {
        on_demand(|| vec![text(self.0.assignment()), self.0.assignment().to_fragment()])
    }

    pub fn verify(&mut self) -> Result<String> {
        on_demand(|| Ok(text(&self.0.verify()?)))
    }

    pub fn trial(&mut self, algo: Option<String>) -> Result<String> {
        on_demand(move || Ok(text(&self.0.trial(algo.as_deref())?)))
    }

    /// The job that an entry is marked by.
    pub fn job(&self, entry: &str) -> Result<String> {
        on_demand(|| {
            let submission = read::<Entry>(entry)?.submission();
            let submission = submission.map_err(|why| Error::input("it cannot be opened", why))?;
            Ok(text(&self.0.job(&submission)?))
        })
    }

    /// The file and the link fragment for any work that could be marked, as this student's.
    #[wasm_bindgen(js_name = handIn)]
    pub fn hand_in(&self, work: &str, student: &str) -> Result<Vec<String>> {
        on_demand(|| Ok(self.0.hand_in(Submission::parse(work)?, student)?.into()))
    }

    pub fn mark(&mut self, entry: &str) -> Result<String> {
        on_demand(|| Ok(text(&self.0.mark(&read(entry)?))))
    }

    /// The gradebook as JSON, then as CSV.
    pub fn gradebook(&self, marks: &str) -> Result<Vec<String>> {
        on_demand(|| {
            let gradebook = Gradebook::new(self.0.assignment(), read(marks)?);
            Ok(vec![text(&gradebook), gradebook.csv()])
        })
    }
}
