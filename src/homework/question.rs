//! A question whose right answer comes from running the assignment's job on the student's design.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::base::{Error, Result};
use crate::params::Value;

const USUAL_TOLERANCE_PCT: f64 = 2.0;

pub(super) type Settings = BTreeMap<String, Value>;

/// Without `choices` it asks for a figure. With them it asks which makes that figure least or most.
#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[serde(deny_unknown_fields)]
#[ts(optional_fields, rename = "AssignmentQuestion")]
pub(super) struct Question {
    text: String,
    pub metric: String,
    /// The method and settings to run with, in place of the job's.
    #[serde(skip_serializing_if = "Option::is_none")]
    algo: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[ts(as = "Option<Settings>", optional)]
    set: Settings,
    #[serde(skip_serializing_if = "Option::is_none")]
    tolerance_pct: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[ts(as = "Option<Vec<Choice>>", optional)]
    choices: Vec<Choice>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pick: Option<Pick>,
    pub points: f64,
}

#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[serde(deny_unknown_fields)]
#[ts(optional_fields, rename = "QuestionChoice")]
struct Choice {
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    algo: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[ts(as = "Option<Settings>", optional)]
    set: Settings,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "QuestionPick")]
enum Pick {
    Least,
    Most,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, TS)]
pub(super) struct QuestionMark {
    /// A figure, or a choice counted from 0.
    pub given: Option<f64>,
    /// The right figure, or every right choice. It is left empty if no answer was given.
    pub right: Vec<f64>,
    pub points: f64,
}

impl Question {
    pub fn methods(&self) -> impl Iterator<Item = &String> {
        self.algo.iter().chain(self.choices.iter().flat_map(|choice| &choice.algo))
    }

    pub fn check(&self, number: usize) -> Result<()> {
        let refuse = |problem: &str, cure: &str| {
            Err(Error::setting(format!("question {number} {problem}"), cure))
        };
        if self.choices.len() == 1 || self.choices.is_empty() != self.pick.is_none() {
            let cure =
                "Give it two or more choices, and say whether to pick the least or the most.";
            return refuse("is not a whole multiple-choice question", cure);
        }
        match self.tolerance_pct {
            Some(percent) if percent < 0.0 => refuse("has a negative tolerance", "Give 0 or more."),
            _ => Ok(()),
        }
    }

    /// `figure` runs the job with another method and settings, and returns this question's metric.
    pub fn right_answers(
        &self,
        mut figure: impl FnMut(Option<&str>, &Settings) -> Result<f64>,
    ) -> Result<Vec<f64>> {
        let Some(pick) = self.pick else {
            return Ok(vec![figure(self.algo.as_deref(), &self.set)?]);
        };
        let sign = if pick == Pick::Least { 1.0 } else { -1.0 };
        let mut costs = Vec::new();
        for choice in &self.choices {
            let set = self.set.clone().into_iter().chain(choice.set.clone()).collect();
            costs.push(sign * figure(choice.algo.as_deref().or(self.algo.as_deref()), &set)?);
        }
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let ties = (0_u32..).zip(costs).filter(|&(_, cost)| is_near(cost, least, 1e-7));
        Ok(ties.map(|(index, _)| index.into()).collect())
    }

    pub fn mark(&self, given: f64, right: Vec<f64>) -> QuestionMark {
        let tolerance_pct = match self.pick {
            Some(_) => 0.0,
            None => self.tolerance_pct.unwrap_or(USUAL_TOLERANCE_PCT),
        };
        let is_right = right.iter().any(|&right| is_near(given, right, tolerance_pct));
        QuestionMark { given: Some(given), right, points: if is_right { self.points } else { 0.0 } }
    }
}

/// The constant lets 0 stand for a skew that is only rounding error.
fn is_near(value: f64, right: f64, tolerance_pct: f64) -> bool {
    (value - right).abs() <= right.abs() * tolerance_pct / 100.0 + 1e-6
}
