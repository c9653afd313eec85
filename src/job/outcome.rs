//! What a run found.

use serde::Serialize;
use ts_rs::TS;

use super::{Job, Settings};
use crate::error::Result;
use crate::formats::def;
use crate::on_demand;

pub(super) const FORMAT: &str = "voltree-result";
const VERSION: u32 = 1;

/// An upper bound, and what the analysis measured against it.
#[derive(Debug, Clone, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct Limit {
    pub name: String,
    pub unit: String,
    pub value: f64,
    pub limit: f64,
    pub met: bool,
}

impl Limit {
    pub(crate) fn at_most(name: &str, unit: &str, value: f64, limit: f64) -> Self {
        // Rounding error must not turn an exact zero-skew tree into a miss.
        let met = value <= limit + 1e-9 * limit.abs() + 1e-4;
        Self { name: name.to_owned(), unit: unit.to_owned(), value, limit, met }
    }
}

/// The part of a result that depends on the command. Each has a `metrics` object.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(untagged)]
pub(crate) enum Detail {
    Clock(Box<crate::clock::ClockResult>),
    Scale(Box<crate::logic::ScaleResult>),
    Schedule(Box<crate::schedule::ScheduleResult>),
    Flow(Box<crate::flow::FlowResult>),
}

/// What a command hands back.
pub(crate) struct Report {
    pub limits: Vec<Limit>,
    pub notes: Vec<String>,
    pub detail: Detail,
}

/// The result of a [`Job`].
#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct Outcome {
    #[ts(type = "\"voltree-result\"")]
    format: &'static str,
    version: u32,
    /// The job, with its method named even if it was left to the default.
    pub job: Job,
    pub limits_met: bool,
    pub limits: Vec<Limit>,
    /// Assumptions and fall-backs that a reader of the figures should know.
    pub notes: Vec<String>,
    #[serde(flatten)]
    pub(crate) detail: Detail,
}

impl Outcome {
    pub(crate) fn new(job: &Job, settings: &Settings, report: Report) -> Self {
        let Report { limits, mut notes, detail } = report;
        let method = settings.method.name;
        notes.extend(settings.unused.iter().map(|key| format!("{method} does not use {key}.")));
        Self {
            format: FORMAT,
            version: VERSION,
            job: job.clone().algo(method),
            limits_met: limits.iter().all(|limit| limit.met),
            limits,
            notes,
            detail,
        }
    }

    /// One number of the result's `metrics`, such as `skew_ps`.
    pub fn metric(&self, name: &str) -> Option<f64> {
        self.metrics().get(name)?.as_f64()
    }

    #[doc(hidden)]
    pub fn numeric_metrics(&self) -> Vec<(String, f64)> {
        let number =
            |(name, value): (&String, &serde_json::Value)| Some((name.clone(), value.as_f64()?));
        self.metrics().as_object().into_iter().flatten().filter_map(number).collect()
    }

    pub(crate) fn metrics(&self) -> serde_json::Value {
        match &self.detail {
            Detail::Clock(result) => serde_json::to_value(&result.metrics),
            Detail::Scale(result) => serde_json::to_value(&result.metrics),
            Detail::Schedule(result) => serde_json::to_value(&result.metrics),
            Detail::Flow(result) => serde_json::to_value(&result.metrics),
        }
        .unwrap_or_default()
    }

    /// The figures as label and text, for a person to read.
    #[doc(hidden)]
    pub fn summary(&self) -> Vec<(String, String)> {
        match &self.detail {
            Detail::Clock(result) => result.summary(),
            Detail::Scale(result) => result.summary(),
            Detail::Schedule(result) => result.summary(),
            Detail::Flow(result) => result.summary(),
        }
    }

    /// The result as a file in `format`: `json`, `svg`, or one that its command offers.
    pub fn export(&self, format: &str) -> Result<String> {
        match (format, &self.detail) {
            ("json", _) => Ok(serde_json::to_string(self).unwrap_or_default()),
            ("def" | "tcl" | "verilog" | "spef", Detail::Clock(result)) => {
                on_demand(|| def::write::write(format, &result.subject.0, &result.subject.1))
            }
            (_, Detail::Clock(result)) => on_demand(|| result.export(format)),
            (_, Detail::Scale(result)) => on_demand(|| result.export(format)),
            (_, Detail::Schedule(result)) => on_demand(|| result.export(format)),
            (_, Detail::Flow(result)) => on_demand(|| result.export(format)),
        }
    }
}
