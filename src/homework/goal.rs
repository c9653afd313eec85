//! A bound on one figure of a run, and the points that a figure earns against it.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::base::{Error, Result};

#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[serde(deny_unknown_fields)]
#[ts(optional_fields)]
pub(super) struct Goal {
    pub metric: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_most: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_least: Option<f64>,
    /// A method. The bounds are then multiples of its figure on the same design.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub times: Option<String>,
    /// For partial credit: the points fall in a straight line from the bound to nothing here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub zero_at: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[ts(as = "Option<Vec<Need>>", optional)]
    pub needs: Vec<Need>,
    pub points: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<String>,
}

/// What must hold before a goal counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "GoalNeed")]
pub(super) enum Need {
    /// The run meets the limits of the assignment's own job.
    Limits,
    EarlierGoals,
}

/// How one run did against one goal.
#[derive(Debug, Clone, Serialize, Deserialize, TS)]
pub(super) struct GoalMark {
    /// Null if the run has no such figure.
    pub value: Option<f64>,
    /// The bounds, in the figure's own unit.
    pub at_most: Option<f64>,
    pub at_least: Option<f64>,
    pub met: bool,
    pub points: f64,
    /// Why the goal does not count, whatever the figure: a clause without a full stop.
    pub barred: Option<String>,
}

impl Goal {
    pub fn check(&self, number: usize) -> Result<()> {
        let refuse = |problem: &str, cure: &str| {
            Err(Error::setting(format!("goal {number} {problem}"), cure))
        };
        match (self.at_least, self.at_most, self.zero_at) {
            (None, None, _) => refuse("has no bound", "Give it at_most or at_least."),
            (Some(least), Some(most), _) if least > most => {
                refuse("can never be met", "Make at_least no greater than at_most.")
            }
            (Some(_), Some(_), Some(_)) => {
                refuse("has partial credit and two bounds", "Make it two goals.")
            }
            (None, Some(most), Some(zero)) if zero <= most => refuse(
                "runs out of partial credit within its bound",
                "Put that point above the bound.",
            ),
            (Some(least), None, Some(zero)) if zero >= least => refuse(
                "runs out of partial credit within its bound",
                "Put that point below the bound.",
            ),
            _ => Ok(()),
        }
    }

    /// `scale` is the figure of the method that `times` names, or 1.
    pub fn mark(&self, value: Option<f64>, scale: f64, barred: Option<String>) -> GoalMark {
        let [at_most, at_least, zero_at] =
            [self.at_most, self.at_least, self.zero_at].map(|bound| Some(bound? * scale));
        // Rounding error must not turn an exact balance into a miss.
        let within = |low: f64, high: f64| low <= high + 1e-9 * high.abs() + 1e-6;
        let counted = value.filter(|_| barred.is_none());
        let met = counted.is_some_and(|value| {
            at_most.is_none_or(|most| within(value, most))
                && at_least.is_none_or(|least| within(least, value))
        });
        let share = match (counted, at_most.or(at_least), zero_at) {
            (Some(value), Some(bound), Some(zero)) if zero != bound => {
                ((zero - value) / (zero - bound)).clamp(0.0, 1.0)
            }
            _ => 0.0,
        };
        // Partial credit is rounded down, so that a miss never shows as full marks.
        let points = if met { self.points } else { (share * self.points * 100.0).floor() / 100.0 };
        GoalMark { value, at_most, at_least, met, points: points + 0.0, barred }
    }
}
