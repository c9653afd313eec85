//! What a study found.

use serde::Serialize;
use ts_rs::TS;

use super::claims::ClaimResult;
use super::points::Point;
use crate::write::plot::chart::Chart;

/// A study's figures, beside the paper's.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export)]
pub struct StudyResult {
    #[ts(type = "\"voltree-study-result\"")]
    pub(super) format: &'static str,
    pub(super) version: u32,
    pub(super) name: String,
    pub(super) title: String,
    pub(super) source: String,
    pub(super) text: String,
    pub(super) assumptions: Vec<String>,
    /// The cases that ran on generated inputs in place of the paper's own, and those that ran on the user's files.
    pub(super) stand_ins: Vec<String>,
    pub(super) own_inputs: Vec<String>,
    pub(super) claims: Vec<ClaimResult>,
    pub(super) points: Vec<Point>,
    /// The plotted figure at each point.
    pub(super) heights: Vec<Option<f64>>,
    pub(super) chart: Chart,
    /// For each series of our own in the chart, its points' indices in `points`.
    pub(super) chart_points: Vec<Vec<usize>>,
}
