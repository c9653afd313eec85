//! The assignment file, and the checks that need no run.

use serde::{Deserialize, Deserializer, Serialize};
use ts_rs::TS;

use super::goal::Goal;
use super::links;
use super::question::Question;
use crate::api::catalog::{Method, catalog};
use crate::api::{Command, Input, Job};
use crate::base::{Error, Result, json, unknown};

const FORMAT: &str = "voltree-assignment";
const KIND: &str = "assignment";
const CURE: &str = "Compare it with the assignment format in the manual.";
const MAX_POINTS: f64 = 1e6;

/// The entries of `free` that are not parameters.
pub(super) const TREE: &str = "tree";
pub(super) const ALGO: &str = "algo";

/// A job, what a student may change in it, and what earns points.
#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[serde(deny_unknown_fields)]
#[ts(export)]
pub struct Assignment {
    #[ts(type = "\"voltree-assignment\"")]
    format: String,
    version: u32,
    #[serde(default)]
    pub(super) title: String,
    #[serde(default)]
    text: String,
    #[serde(deserialize_with = "job_or_draft")]
    #[ts(as = "Job")]
    pub(super) job: Job,
    /// `tree`, `algo`, or the keys of parameters.
    #[serde(default)]
    pub(super) free: Vec<String>,
    /// Whether the student's id seeds the design.
    #[serde(default)]
    pub(super) per_student: bool,
    /// The parts of the page that a student is not shown, named as in an embed.
    #[serde(default)]
    hide: Vec<String>,
    #[serde(default)]
    pub(super) goals: Vec<Goal>,
    #[serde(default)]
    pub(super) questions: Vec<Question>,
}

/// As in a lesson, the job may be a share link, or leave out its format, version and command.
fn job_or_draft<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Job, D::Error> {
    let text = match serde_json::Value::deserialize(deserializer)? {
        serde_json::Value::String(link) => link,
        serde_json::Value::Object(mut job) => {
            job.entry("format").or_insert("voltree-job".into());
            job.entry("version").or_insert(1.into());
            job.entry("command").or_insert("clock".into());
            serde_json::Value::Object(job).to_string()
        }
        other => other.to_string(),
    };
    Job::parse(&text).map_err(|error| serde::de::Error::custom(error.problem))
}

pub(super) fn methods_of(command: Command) -> Vec<Method> {
    catalog().methods.into_iter().filter(|method| method.command == command).collect()
}

impl Assignment {
    /// Reads an assignment file or link.
    pub fn parse(text: &str) -> Result<Self> {
        let text = links::json_of(KIND, text)?;
        if links::format_of(KIND, &text, CURE)? != FORMAT {
            return Err(Error::input(
                "this JSON is not a Voltree assignment",
                format!("An assignment starts with {{\"format\": \"{FORMAT}\", \"version\": 1."),
            ));
        }
        let assignment: Self = json::read(&text, KIND, CURE)?;
        assignment.check()?;
        Ok(assignment)
    }

    /// What follows the `#` of its link.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn to_fragment(&self) -> String {
        links::encode(KIND, self)
    }

    /// What a perfect submission earns.
    pub fn max_points(&self) -> f64 {
        self.each_points().sum()
    }

    pub(super) fn is_free(&self, name: &str) -> bool {
        self.free.iter().any(|free| free == name)
    }

    fn each_points(&self) -> impl Iterator<Item = f64> {
        let goals = self.goals.iter().map(|goal| goal.points);
        goals.chain(self.questions.iter().map(|question| question.points))
    }

    fn check(&self) -> Result<()> {
        let methods = methods_of(self.job.command);
        let mut names: Vec<&str> =
            methods.iter().flat_map(|method| &method.params).map(|param| param.key).collect();
        names.sort_unstable();
        names.dedup();
        names.insert(0, ALGO);
        if self.job.command == Command::Clock {
            names.insert(0, TREE);
        }
        if let Some(name) = self.free.iter().find(|name| !names.contains(&name.as_str())) {
            return Err(unknown("part of this job to set free called", name, names.into_iter()));
        }
        let named = (self.goals.iter().flat_map(|goal| &goal.times))
            .chain(self.questions.iter().flat_map(Question::methods))
            .chain(&self.job.algo);
        for name in named {
            if methods.iter().all(|method| method.name != name) {
                return Err(unknown("method", name, methods.iter().map(|method| method.name)));
            }
        }
        if self.per_student && !matches!(self.job.input, Input::Example { .. }) {
            return Err(Error::setting(
                "a file cannot be varied for each student",
                "Start from a generated example, or give every student the same design.",
            ));
        }
        if self.each_points().any(|points| !(0.0..=MAX_POINTS).contains(&points)) {
            let cure = format!("Give each goal and question from 0 to {MAX_POINTS} points.");
            return Err(Error::setting("some points are out of range", cure));
        }
        if self.max_points() <= 0.0 {
            return Err(Error::setting(
                "the assignment has no points to earn",
                "Add a goal or a question, and give it points.",
            ));
        }
        (1..).zip(&self.goals).try_for_each(|(number, goal)| goal.check(number))?;
        (1..).zip(&self.questions).try_for_each(|(number, question)| question.check(number))
    }
}
