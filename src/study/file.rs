//! The study file. docs/studies.md describes each field.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::scatter::Scatter;
use crate::api::{Command, Input};
use crate::base::{Error, Result, json, quoted};
use crate::params::Value;
use crate::tech::Tech;

const FORMAT: &str = "voltree-study";
const VERSION: u32 = 1;
const MAX_POINTS: usize = 1000;
const MAX_CLAIMS: usize = 200;
const CURE: &str = "Compare it with the study format in the manual.";

pub(super) type Settings = BTreeMap<String, Value>;

/// Every run on every case, at every value of the sweep, and the claims that those figures test.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Study {
    #[serde(rename = "format")]
    _format: String,
    #[serde(rename = "version")]
    _version: u32,
    pub(super) name: String,
    pub(super) title: String,
    #[serde(default)]
    pub(super) source: String,
    #[serde(default)]
    pub(super) text: String,
    #[serde(default)]
    pub(super) assumptions: Vec<String>,
    pub(super) command: Command,
    pub(super) tech: Option<Tech>,
    #[serde(default)]
    pub(super) set: Settings,
    pub(super) cases: Vec<Case>,
    pub(super) sweep: Option<Sweep>,
    pub(super) runs: Vec<Run>,
    pub(super) plot: Plot,
    #[serde(default)]
    pub(super) claims: Vec<Claim>,
}

/// One design.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Case {
    pub name: String,
    pub input: Option<Input>,
    pub scatter: Option<Scatter>,
    #[serde(default)]
    pub set: Settings,
    /// Whether a user's file of this name, which is the paper's own input, takes the generated one's place.
    #[serde(default)]
    pub stand_in: bool,
    /// What that file needs besides.
    #[serde(default)]
    pub file_set: Settings,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Sweep {
    pub key: String,
    pub values: Vec<f64>,
}

/// One method with its settings.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Run {
    pub name: String,
    pub algo: Option<String>,
    pub tech: Option<Tech>,
    #[serde(default)]
    pub set: Settings,
    /// Only these cases, and these values of the sweep's parameter.
    pub cases: Option<Vec<String>>,
    pub values: Option<Vec<f64>>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Plot {
    pub y: String,
    pub y_label: Option<String>,
    /// Multiplies `y`, as from µW to mW.
    pub scale: Option<f64>,
    /// `y` is shown as a multiple of this run's.
    pub against: Option<String>,
    /// A figure for the horizontal axis, in place of the sweep's values or the cases.
    pub x: Option<String>,
    pub x_label: Option<String>,
    /// The runs that are drawn. By default, all.
    pub runs: Option<Vec<String>>,
    #[serde(default)]
    pub log_x: bool,
    #[serde(default)]
    pub log_y: bool,
    #[serde(default)]
    pub references: Vec<Reference>,
}

/// Published figures: one for each case or value of the sweep, or else points of their own.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Reference {
    pub name: String,
    /// The run whose colour it takes.
    pub run: Option<String>,
    #[serde(default)]
    pub values: Vec<Option<f64>>,
    #[serde(default)]
    pub points: Vec<(f64, f64)>,
}

/// A figure that the paper gives, or without `paper` an experiment of our own.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Claim {
    pub id: Option<String>,
    pub text: String,
    pub paper: Option<f64>,
    /// The paper's figure is a bound that ours must not pass.
    #[serde(default)]
    pub at_most: bool,
    /// Where the paper gives it.
    #[serde(default)]
    pub place: String,
    pub figure: String,
    pub run: String,
    pub cases: Option<Vec<String>>,
    pub at: Option<Vec<f64>>,
    /// What it is compared with. Each of these that is left out is the same as for `run`.
    #[serde(default)]
    pub against: Vec<String>,
    pub against_figure: Option<String>,
    pub against_at: Option<f64>,
    /// Compares with the point of the other run's curve at which this figure is the same.
    pub at_equal: Option<String>,
    #[serde(default)]
    pub compare: Comparison,
    #[serde(default)]
    pub unit: String,
    #[serde(default)]
    pub summary: Summary,
    pub cause: Option<Cause>,
}

#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Comparison {
    /// In per cent of the other figure.
    #[default]
    Change,
    Ratio,
    /// The difference for each unit of the sweep's parameter.
    Slope,
}

/// How the figures of several points become one.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Summary {
    #[default]
    Mean,
    Min,
    Max,
}

/// Why our figure differs from the paper's.
#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[serde(deny_unknown_fields)]
#[ts(rename = "ClaimCause")]
pub(crate) struct Cause {
    pub text: String,
    /// The ids of the claims whose figures show it.
    pub shown_by: Vec<String>,
}

impl Study {
    /// Reads a study file.
    pub fn parse(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Envelope {
            format: Option<String>,
            version: Option<u32>,
        }
        let envelope: Envelope = json::read(text, "study", CURE)?;
        if envelope.format.as_deref() != Some(FORMAT) {
            let cure =
                format!("A study starts with {{\"format\": \"{FORMAT}\", \"version\": {VERSION}.");
            return Err(Error::input("this JSON is not a Voltree study", cure));
        }
        if envelope.version > Some(VERSION) {
            return Err(Error::input(
                "the study was saved by a later release",
                "Open it in the latest Voltree.",
            ));
        }
        let study: Self = json::read(text, "study", CURE)?;
        study.check().map_err(|(word, problem)| {
            let line = text.lines().position(|line| line.contains(&format!("\"{word}\"")));
            Error::input(problem, CURE).at_line(line.unwrap_or(0) + 1)
        })?;
        Ok(study)
    }

    /// An error holds a word by which to find its line, and the problem.
    fn check(&self) -> Result<(), (String, String)> {
        let cases: Vec<&str> = self.cases.iter().map(|case| &*case.name).collect();
        let runs: Vec<&str> = self.runs.iter().map(|run| &*run.name).collect();
        let ids: Vec<&str> = self.claims.iter().filter_map(|claim| claim.id.as_deref()).collect();
        let points: usize =
            self.runs.iter().map(|run| self.values(run).len().saturating_mul(cases.len())).sum();
        if !(1..=MAX_POINTS).contains(&points)
            || runs.len() > MAX_POINTS
            || self.claims.len() > MAX_CLAIMS
        {
            return Err((
                "runs".into(),
                format!("a study has 1 to {MAX_POINTS} points, and at most {MAX_CLAIMS} claims"),
            ));
        }
        for (what, names) in [("case", &cases), ("run", &runs), ("claim", &ids)] {
            if let Some(name) =
                (1..names.len()).find(|&at| names[..at].contains(&names[at])).map(|at| names[at])
            {
                return Err((
                    name.into(),
                    format!("there is more than one {what} {}", quoted(name)),
                ));
            }
        }
        if let Some(case) =
            self.cases.iter().find(|case| case.input.is_some() == case.scatter.is_some())
        {
            return Err((
                case.name.clone(),
                format!("the case {} needs either an input or a scatter", quoted(&case.name)),
            ));
        }
        if let Some(run) = self.runs.iter().find(|run| run.values.is_some() && self.sweep.is_none())
        {
            return Err((
                run.name.clone(),
                format!("the run {} has values, and the study no sweep", quoted(&run.name)),
            ));
        }
        let plot = &self.plot;
        let plotted = plot
            .runs
            .iter()
            .flatten()
            .chain(&plot.against)
            .chain(plot.references.iter().flat_map(|it| &it.run));
        let claimed =
            self.claims.iter().flat_map(|claim| std::iter::once(&claim.run).chain(&claim.against));
        all_known("run", plotted.chain(claimed), &runs)?;
        let listed = self
            .runs
            .iter()
            .map(|run| &run.cases)
            .chain(self.claims.iter().map(|claim| &claim.cases));
        all_known("case", listed.flatten().flatten(), &cases)?;
        all_known(
            "claim",
            self.claims.iter().flat_map(|claim| &claim.cause).flat_map(|cause| &cause.shown_by),
            &ids,
        )
    }

    /// The values of the sweep at which `run` runs. Without a sweep there is one, `None`.
    pub(super) fn values(&self, run: &Run) -> Vec<Option<f64>> {
        match &self.sweep {
            Some(sweep) => {
                run.values.as_ref().unwrap_or(&sweep.values).iter().copied().map(Some).collect()
            }
            None => vec![None],
        }
    }
}

fn all_known<'a>(
    what: &str,
    mut used: impl Iterator<Item = &'a String>,
    known: &[&str],
) -> Result<(), (String, String)> {
    match used.find(|name| !known.contains(&name.as_str())) {
        Some(name) => Err((name.clone(), format!("there is no {what} {}", quoted(name)))),
        None => Ok(()),
    }
}

/// Whether `name` is in a list that, if it is left out, holds every name.
pub(super) fn allows(list: &Option<Vec<String>>, name: &str) -> bool {
    list.as_ref().is_none_or(|list| list.iter().any(|listed| listed == name))
}
