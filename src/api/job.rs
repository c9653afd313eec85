//! One description of a run.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::link;
use crate::base::{Error, File, Result, json, unknown};
use crate::params::Value;
use crate::tech::Tech;

const FORMAT: &str = "voltree-job";
pub(super) const RESULT_FORMAT: &str = "voltree-result";
const VERSION: u32 = 1;

/// Which part of the product a [`Job`] asks for.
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

impl Command {
    /// The formats that its outcomes can be written in.
    pub(super) fn formats(self) -> &'static [&'static str] {
        match self {
            Self::Clock => &[
                "json",
                "svg",
                "csv",
                "spice",
                "ispd",
                "waveforms",
                "def",
                "tcl",
                "verilog",
                "spef",
                "tree",
                "straight-svg",
            ],
            Self::Scale => &["json", "csv", "svg", "upf", "blif"],
            Self::Schedule => &["json", "csv", "svg"],
            Self::Flow => &["json", "csv", "svg", "spice"],
        }
    }

    pub(super) fn lacks(self, format: &str) -> Error {
        unknown("export", format, self.formats().iter().copied())
    }
}

/// The sinks or the netlist.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[serde(untagged, expecting = "an input with `name` and `text`, or with `example`")]
#[non_exhaustive]
pub enum Input {
    /// A sink file, a DEF file, a netlist or a table of paths.
    File(File),
    /// A generated design. `size` and `seed` default to the example's own.
    Example {
        /// Its name, as `voltree list` gives it.
        example: String,
        /// How large it is: in sinks, gates or bits, as the example says.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[ts(optional)]
        size: Option<u32>,
        /// Seeds the generator.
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

    /// The generated design of this name, at its own size and seed.
    pub fn example(name: &str) -> Self {
        Self::Example { example: name.to_owned(), size: None, seed: None }
    }
}

/// Everything that decides an [`Outcome`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Job {
    #[ts(type = "\"voltree-job\"")]
    format: String,
    version: u32,
    /// What to do.
    pub command: Command,
    /// The design to do it to.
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
    /// Parameters by key. Those that are left out take their defaults.
    #[serde(default)]
    pub set: BTreeMap<String, Value>,
}

impl Job {
    /// A job with the command's default method, technology and parameters.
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

    /// Chooses the method.
    #[must_use]
    pub fn algo(mut self, name: &str) -> Self {
        self.algo = Some(name.to_owned());
        self
    }

    /// Sets one parameter. It is checked when the job runs.
    #[must_use]
    pub fn set(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.set.insert(key.to_owned(), value.into());
        self
    }

    /// Reads a job file, the job inside a result file, or a share link.
    pub fn parse(text: &str) -> Result<Self> {
        if json::recognises(text) {
            Self::from_json(text)
        } else {
            Self::from_json(&link::decode(text)?)
        }
    }

    /// The text of a job file.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default()
    }

    /// What follows the `#` of a share link.
    pub fn to_fragment(&self) -> String {
        link::encode(&serde_json::to_vec(self).unwrap_or_default())
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &File> {
        let input = if let Input::File(file) = &self.input { Some(file) } else { None };
        let tech = if let Some(Tech::File(file)) = &self.tech { Some(file) } else { None };
        input.into_iter().chain(tech).chain(&self.attachments)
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
            Some(RESULT_FORMAT) => json::read(text, "job", CURE).map(|result: InResult| result.job),
            _ => Err(Error::input(
                "this JSON is not a Voltree job",
                format!("A job starts with {{\"format\": \"{FORMAT}\", \"version\": {VERSION}."),
            )),
        }
    }
}
