//! What a run found.

use serde::Serialize;
use ts_rs::TS;

use super::job::{Job, RESULT_FORMAT};
use crate::analysis::ClockResult;
use crate::base::{Limit, Remark, Report};
use crate::flow::FlowResult;
use crate::logic::ScaleResult;
use crate::schedule::ScheduleResult;

const VERSION: u32 = 1;

/// The part of a result that depends on the command. Each has a `metrics` object.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(untagged)]
pub(crate) enum Detail {
    Clock(Box<ClockResult>),
    Scale(Box<ScaleResult>),
    Schedule(Box<ScheduleResult>),
    Flow(Box<FlowResult>),
}

impl From<ClockResult> for Detail {
    fn from(result: ClockResult) -> Self {
        Self::Clock(Box::new(result))
    }
}

impl From<ScaleResult> for Detail {
    fn from(result: ScaleResult) -> Self {
        Self::Scale(Box::new(result))
    }
}

impl From<ScheduleResult> for Detail {
    fn from(result: ScheduleResult) -> Self {
        Self::Schedule(Box::new(result))
    }
}

impl From<FlowResult> for Detail {
    fn from(result: FlowResult) -> Self {
        Self::Flow(Box::new(result))
    }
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
    /// Whether every one of `limits` is met.
    pub limits_met: bool,
    /// Each limit that applied, with what was measured against it.
    pub limits: Vec<Limit>,
    /// Assumptions and fall-backs that a reader of the figures should know.
    pub notes: Vec<String>,
    /// Those of the notes that a program may act on.
    remarks: Vec<Remark>,
    #[serde(flatten)]
    pub(crate) detail: Detail,
}

impl Outcome {
    /// `job` names its method.
    pub(crate) fn new(job: Job, report: Report<impl Into<Detail>>) -> Self {
        let Report { limits, notes, result } = report;
        let detail = result.into();
        let remarks = match &detail {
            Detail::Clock(result) => result.subject.0.design.remarks.clone(),
            Detail::Scale(_) | Detail::Schedule(_) | Detail::Flow(_) => Vec::new(),
        };
        let limits_met = limits.iter().all(|limit| limit.met);
        Self {
            format: RESULT_FORMAT,
            version: VERSION,
            job,
            limits_met,
            limits,
            notes,
            remarks,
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
}
