//! What is kept of each job of a study.

use std::collections::BTreeMap;

use serde::Serialize;
use ts_rs::TS;

#[derive(Debug, Clone, Default, Serialize, TS)]
#[ts(rename = "StudyPoint")]
pub(crate) struct Point {
    pub case: String,
    pub run: String,
    /// The value of the sweep's parameter.
    pub value: Option<f64>,
    /// Its metrics, and the other figures that the study names.
    pub figures: BTreeMap<String, f64>,
    /// The limits that it missed.
    pub missed: Vec<String>,
    /// Why the job could not run.
    pub error: Option<String>,
}

impl Point {
    pub fn get(&self, figure: &str) -> Option<f64> {
        self.figures.get(figure).copied()
    }
}

/// The point of `run` on `case` at `value`. A run that has one point on the case has it at every value.
pub(super) fn find<'a>(
    points: &'a [Point],
    case: &str,
    run: &str,
    value: Option<f64>,
) -> Option<&'a Point> {
    let of_run: Vec<&Point> =
        points.iter().filter(|point| point.case == case && point.run == run).collect();
    match of_run[..] {
        [only] => Some(only),
        _ => of_run.into_iter().find(|point| point.value == value),
    }
}
