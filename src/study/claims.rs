//! Holds a study's figures against the paper's.

use std::collections::BTreeSet;

use serde::Serialize;
use ts_rs::TS;

use super::file::{Cause, Claim, Comparison, Summary, allows};
use super::points::{self, Point};

/// A figure holds if it is within this share of the paper's.
const TOLERANCE: f64 = 0.25;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "ClaimVerdict")]
pub(crate) enum Verdict {
    Holds,
    Differs,
    /// It is an experiment, for which the paper has no figure.
    Experiment,
    /// A job behind it did not run, or lacks the figure.
    NoFigure,
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct ClaimResult {
    pub id: Option<String>,
    pub text: String,
    pub place: String,
    pub paper: Option<f64>,
    pub ours: Option<f64>,
    /// The figure at each point, of which `ours` is the mean or an extreme.
    pub each: Vec<f64>,
    /// Both figures as a person reads them, with their unit.
    pub paper_text: String,
    pub ours_text: String,
    pub verdict: Verdict,
    /// The limits that the runs behind it missed.
    pub missed: Vec<String>,
    /// Given only where the figure differs.
    pub cause: Option<Cause>,
}

impl Claim {
    fn compares(&self) -> bool {
        !self.against.is_empty() || self.against_figure.is_some() || self.against_at.is_some()
    }

    pub(super) fn figures(&self) -> impl Iterator<Item = &String> {
        std::iter::once(&self.figure).chain(&self.against_figure).chain(&self.at_equal)
    }

    pub(super) fn judge(&self, points: &[Point]) -> ClaimResult {
        let is_wanted = |point: &&Point| {
            point.run == self.run
                && allows(&self.cases, &point.case)
                && self
                    .at
                    .as_ref()
                    .is_none_or(|values| point.value.is_some_and(|value| values.contains(&value)))
        };
        let (mut each, mut used, mut is_whole) = (Vec::new(), Vec::new(), true);
        for point in points.iter().filter(is_wanted) {
            used.push(point);
            for other_run in self.against.iter().chain(self.against.is_empty().then_some(&self.run))
            {
                match self.at_point(point, other_run, points, &mut used) {
                    Some(figure) => each.push(figure),
                    // Two curves overlap only in part.
                    None => is_whole &= self.at_equal.is_some() && point.error.is_none(),
                }
            }
        }
        let ours = self.summary.of(&each).filter(|_| is_whole);
        let verdict = match (ours, self.paper) {
            (None, _) => Verdict::NoFigure,
            (Some(_), None) => Verdict::Experiment,
            (Some(ours), Some(bound)) if self.at_most && ours <= bound => Verdict::Holds,
            (Some(ours), Some(paper))
                if !self.at_most && (ours - paper).abs() <= TOLERANCE * paper.abs() =>
            {
                Verdict::Holds
            }
            _ => Verdict::Differs,
        };
        let missed = used
            .iter()
            .flat_map(|point| point.missed.iter().map(|limit| format!("{}: {limit}", point.run)));
        let bound = if self.at_most { "at most " } else { "" };
        ClaimResult {
            id: self.id.clone(),
            text: self.text.clone(),
            place: self.place.clone(),
            paper: self.paper,
            ours,
            each,
            paper_text: self
                .paper
                .map(|paper| format!("{bound}{}", self.describe(paper)))
                .unwrap_or_default(),
            ours_text: ours.map_or("no figure".to_owned(), |ours| self.describe(ours)),
            verdict,
            missed: missed.collect::<BTreeSet<_>>().into_iter().collect(),
            cause: self.cause.clone().filter(|_| verdict == Verdict::Differs),
        }
    }

    fn at_point<'a>(
        &self,
        point: &Point,
        run: &str,
        points: &'a [Point],
        used: &mut Vec<&'a Point>,
    ) -> Option<f64> {
        let ours = point.get(&self.figure)?;
        if !self.compares() {
            return Some(ours);
        }
        let figure = self.against_figure.as_ref().unwrap_or(&self.figure);
        let baseline = match &self.at_equal {
            Some(shared) => {
                let curve =
                    points.iter().filter(|other| other.case == point.case && other.run == run);
                interpolated(
                    curve.filter_map(|other| other.get(shared).zip(other.get(figure))).collect(),
                    point.get(shared)?,
                )?
            }
            None => {
                let other =
                    points::find(points, &point.case, run, self.against_at.or(point.value))?;
                used.push(other);
                other.get(figure)?
            }
        };
        let compared = match self.compare {
            Comparison::Change => 100.0 * (ours / baseline - 1.0),
            Comparison::Ratio => ours / baseline,
            Comparison::Slope => (ours - baseline) / (point.value? - self.against_at?),
        };
        compared.is_finite().then_some(compared)
    }

    fn describe(&self, value: f64) -> String {
        let text = match (self.compares(), self.compare) {
            (true, Comparison::Change) => format!("{:+.1} %", (value * 10.0).round() / 10.0 + 0.0),
            (true, Comparison::Ratio) => format!("{value:.2} ×"),
            _ => format!("{} {}", three_digits(value), self.unit),
        };
        text.trim_end().replace('-', "−")
    }
}

pub(super) fn three_digits(value: f64) -> String {
    let decimals = [100.0, 10.0, 1.0].iter().position(|&least| value.abs() >= least).unwrap_or(3);
    format!("{value:.decimals$}")
}

impl Summary {
    fn of(self, figures: &[f64]) -> Option<f64> {
        let all = figures.iter().copied();
        match self {
            Self::Mean => {
                all.reduce(|sum, figure| sum + figure).map(|sum| sum / figures.len() as f64)
            }
            Self::Min => all.reduce(f64::min),
            Self::Max => all.reduce(f64::max),
        }
    }
}

/// The curve's y at `x`, on the straight line between its neighbours. `None` beyond its ends.
fn interpolated(mut curve: Vec<(f64, f64)>, x: f64) -> Option<f64> {
    curve.sort_by(|a, b| a.0.total_cmp(&b.0));
    let &[(x0, y0), (x1, y1)] = curve.windows(2).find(|pair| pair[0].0 <= x && x <= pair[1].0)?
    else {
        return None;
    };
    Some(if x1 > x0 { y0 + (y1 - y0) * (x - x0) / (x1 - x0) } else { y0.min(y1) })
}
