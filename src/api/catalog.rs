//! Every method, parameter and example. The page's controls and the command line's help come from here.

use serde::Serialize;
use ts_rs::TS;

use super::job::Command;
use crate::params::{ExampleInfo, Listed, Param};
use crate::tech::{PresetInfo, presets};
use crate::{clock, flow, logic, schedule};

/// A method, with every parameter that it takes.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Method {
    /// The command that it belongs to.
    pub command: Command,
    /// What a job calls it.
    pub name: &'static str,
    /// What a menu calls it.
    pub title: &'static str,
    /// The heading it stands under in a menu.
    pub group: &'static str,
    /// One or two sentences.
    pub summary: &'static str,
    /// Absent for the project's own methods.
    pub citation: Option<&'static str>,
    /// The example that shows its point.
    pub example: &'static str,
    /// The preset it runs on unless the job names another.
    pub tech: Option<&'static str>,
    /// Its paper's own model, which the page chooses along with it.
    pub paper_tech: Option<&'static str>,
    /// Whether it is a clock method that places buffers.
    pub buffered: bool,
    /// Its command's shared parameters, then its own.
    pub params: Vec<Param>,
    /// The keys of the parameters that it declares itself, or gives a default or help of its own.
    #[serde(skip)]
    pub own_keys: Vec<&'static str>,
}

impl Method {
    fn new(command: Command, method: &dyn Listed, buffered: bool) -> Self {
        let info = method.info();
        Self {
            command,
            name: info.name,
            title: info.title,
            group: info.group,
            summary: info.summary,
            citation: info.citation,
            example: info.example,
            tech: info.tech,
            paper_tech: info.paper_tech,
            buffered,
            params: method.params(),
            own_keys: method
                .own_params()
                .iter()
                .chain(info.overrides)
                .map(|param| param.key)
                .collect(),
        }
    }
}

/// A seeded generator of inputs.
#[derive(Debug, Clone, Copy, Serialize, TS)]
pub struct Example {
    /// The command that it belongs to.
    pub command: Command,
    /// What a job calls it.
    pub name: &'static str,
    /// What a menu calls it.
    pub title: &'static str,
    /// One or two sentences.
    pub summary: &'static str,
    /// The default `size`, if it has one to set.
    pub size: Option<u32>,
}

/// Everything that a job can name.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Catalog {
    /// Each command's first method is its default.
    pub methods: Vec<Method>,
    /// The generated inputs.
    pub examples: Vec<Example>,
    /// The technologies that ship with Voltree.
    pub presets: Vec<PresetInfo>,
}

/// Lists everything that a job can name.
pub fn catalog() -> Catalog {
    let mut methods = Vec::new();
    methods.extend(
        clock::METHODS
            .iter()
            .map(|&method| Method::new(Command::Clock, method, method.is_buffered())),
    );
    methods.extend(logic::METHODS.iter().map(|&method| Method::new(Command::Scale, method, false)));
    methods.extend(
        schedule::METHODS.iter().map(|&method| Method::new(Command::Schedule, method, false)),
    );
    methods.extend(flow::METHODS.iter().map(|&method| Method::new(Command::Flow, method, false)));
    let examples = [
        (Command::Clock, clock::examples::examples()),
        (Command::Scale, logic::examples::examples()),
        (Command::Schedule, schedule::examples::examples()),
        (Command::Flow, flow::examples::examples()),
    ];
    let examples = examples.into_iter().flat_map(|(command, examples)| {
        examples.into_iter().map(move |ExampleInfo { name, title, summary, size }| Example {
            command,
            name,
            title,
            summary,
            size,
        })
    });
    Catalog { methods, examples: examples.collect(), presets: presets() }
}
