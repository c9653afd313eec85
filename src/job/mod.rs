//! One description of a run, and the one way to run it.

pub(crate) mod catalog;
mod link;
mod outcome;
mod settings;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

pub(crate) use outcome::{Detail, Report};
pub use outcome::{Limit, Outcome};
pub(crate) use settings::Settings;
pub use settings::Value;

use crate::error::{Error, Result};
use crate::formats::{attachments, json, text};
use crate::on_demand;

const FORMAT: &str = "voltree-job";
const VERSION: u32 = 1;

/// Which half of the product a [`Job`] asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Command {
    /// Build a clock network over sinks.
    Clock,
    /// Assign supplies to the gates of a netlist.
    Scale,
    /// Schedule useful skew.
    Schedule,
    /// Schedule, clock and scale one netlist.
    Flow,
}

/// A user's file, decoded to text.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(rename = "JobFile")]
#[non_exhaustive]
pub struct File {
    pub name: String,
    pub text: String,
}

impl File {
    /// Takes the bytes as saved: gzipped or not, in UTF-8, UTF-16 or Windows-1252, or an .xlsx workbook.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        let text = text::decode(bytes).map_err(|error| error.in_file(name))?;
        Ok(Self { name: name.to_owned(), text })
    }
}

/// The sinks or the netlist.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[serde(untagged, expecting = "an input with `name` and `text`, or with `example`")]
#[non_exhaustive]
pub enum Input {
    File(File),
    /// A generated design. `size` and `seed` default to the example's own.
    Example {
        example: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[ts(optional)]
        size: Option<u32>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[ts(optional)]
        seed: Option<u32>,
    },
}

impl Input {
    /// See [`File::decode`].
    pub fn file(name: &str, bytes: &[u8]) -> Result<Self> {
        File::decode(name, bytes).map(Self::File)
    }

    pub fn example(name: &str) -> Self {
        Self::Example { example: name.to_owned(), size: None, seed: None }
    }
}

/// Wires and cells: a preset's name, or a technology or Liberty file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[serde(untagged, expecting = "a preset's name, or a file with `name` and `text`")]
#[non_exhaustive]
pub enum Tech {
    Preset(String),
    File(File),
}

/// Everything that decides an [`Outcome`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Job {
    #[ts(type = "\"voltree-job\"")]
    format: String,
    version: u32,
    pub command: Command,
    pub input: Input,
    /// Files that go with the input, such as a solution, a LEF or a Liberty file.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[ts(as = "Option<Vec<File>>", optional)]
    pub attachments: Vec<File>,
    /// The command's default method if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub algo: Option<String>,
    /// The method's default technology if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub tech: Option<Tech>,
    #[serde(default)]
    pub set: BTreeMap<String, Value>,
}

impl Job {
    pub fn new(command: Command, input: Input) -> Self {
        Self {
            format: FORMAT.to_owned(),
            version: VERSION,
            command,
            input,
            attachments: Vec::new(),
            algo: None,
            tech: None,
            set: BTreeMap::new(),
        }
    }

    #[must_use]
    pub fn algo(mut self, name: &str) -> Self {
        self.algo = Some(name.to_owned());
        self
    }

    #[must_use]
    pub fn set(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.set.insert(key.to_owned(), value.into());
        self
    }

    /// Reads a job file, the job inside a result file, or a share link.
    pub fn parse(text: &str) -> Result<Self> {
        if json::recognises(text) { Self::from_json(text) } else { link::decode(text) }
    }

    /// The text of a job file.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default()
    }

    /// What follows the `#` of a share link.
    pub fn to_fragment(&self) -> String {
        link::encode(self)
    }

    fn from_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Envelope {
            format: Option<String>,
            version: Option<u32>,
        }
        #[derive(Deserialize)]
        struct InResult {
            job: Job,
        }
        const CURE: &str =
            "Compare it with the job format in the manual, or save it from the page again.";
        // The version comes first: a later format must not be blamed for its new fields.
        let envelope: Envelope = json::read(text, "job", CURE)?;
        if envelope.version.is_some_and(|version| version > VERSION) {
            return Err(Error::input(
                "the job was saved by a later release",
                "Open it in the latest Voltree.",
            ));
        }
        match envelope.format.as_deref() {
            Some(FORMAT) => json::read(text, "job", CURE),
            Some(outcome::FORMAT) => {
                json::read(text, "job", CURE).map(|result: InResult| result.job)
            }
            _ => Err(Error::input(
                "this JSON is not a Voltree job",
                format!("A job starts with {{\"format\": \"{FORMAT}\", \"version\": {VERSION}."),
            )),
        }
    }
}

/// Follows a run. It cannot change the [`Outcome`].
pub trait Observer {
    /// `fraction` runs from 0 to 1 within each `stage`.
    fn progress(&mut self, _stage: &str, _fraction: f64) {}

    /// Asked whenever a search has a better answer; a preview costs one analysis.
    fn wants_preview(&mut self) -> bool {
        false
    }

    fn preview(&mut self, _best_so_far: Outcome) {}

    /// Whether it will have the Monte Carlo samples drawn elsewhere, and merge them in itself.
    #[doc(hidden)]
    fn draws_samples(&mut self) -> bool {
        false
    }
}

impl Observer for () {}

/// Runs a job. A missed limit is not an error: see [`Outcome::limits_met`].
pub fn run(job: &Job) -> Result<Outcome> {
    run_with(job, &mut ())
}

/// Like [`run`], with progress reports.
pub fn run_with(job: &Job, observer: &mut dyn Observer) -> Result<Outcome> {
    let settings = Settings::of(job)?;
    let unused = attachments::check(job)?;
    let mut report = match job.command {
        Command::Clock => crate::clock::run(job, &settings, observer),
        Command::Scale => on_demand(|| crate::logic::run(job, &settings, observer)),
        Command::Schedule => on_demand(|| crate::schedule::run(job, &settings, observer)),
        Command::Flow => on_demand(|| crate::flow::run(job, &settings, observer)),
    }?;
    report.notes.extend(unused);
    Ok(Outcome::new(job, &settings, report))
}
