//! The chart of a sweep, for the page and the command line alike.

use serde::Deserialize;
use ts_rs::TS;

use super::chart::{Along, Axis, Chart, Mark, Series, Shape, Style};
use super::draw::chart_svg;

const MISSED: &str = "#d55e00";

/// One run of a sweep.
#[derive(Debug, Clone, Copy, Deserialize, TS)]
#[ts(export, rename = "SweepPoint")]
pub struct Point {
    /// The value of the swept parameter, or of a metric.
    pub x: f64,
    /// Absent if the run failed.
    pub y: Option<f64>,
    /// Whether the run met every limit.
    pub limits_met: bool,
}

/// The first series has one point for each of `points`, in their order.
pub(crate) fn chart(points: &[Point], x_label: &str, y_label: &str) -> Chart {
    let place = |point: &Point| (point.x, point.y.unwrap_or(f64::NAN));
    let missed = points.iter().filter(|point| !point.limits_met).map(place);
    let mut series = vec![Series {
        name: "Limits met".into(),
        shape: Shape::LineAndPoints,
        points: points.iter().map(place).collect(),
        ..Series::default()
    }];
    if missed.clone().any(|(_, y)| y.is_finite()) {
        series.push(Series {
            name: "A limit missed".into(),
            shape: Shape::Points,
            points: missed.collect(),
            color: Some(MISSED.into()),
            ..Series::default()
        });
    }
    let axis = |label: &str| Axis { label: label.to_owned(), ..Axis::default() };
    let marks = infeasible_ranges(points).into_iter().chain(minimum(points)).collect();
    Chart { x: axis(x_label), y: axis(y_label), series, marks: Some(marks) }
}

/// The chart of a sweep, as an SVG file.
pub fn sweep_svg(points: &[Point], x_label: &str, y_label: &str) -> String {
    let title = format!("{y_label} against {x_label}");
    chart_svg(&chart(points, x_label, y_label), &Style::paper(&title))
}

/// Each stretch of misses, out to halfway to its neighbours that meet the limits.
fn infeasible_ranges(points: &[Point]) -> Vec<Mark> {
    let mut sorted: Vec<Point> = points.iter().copied().filter(|p| p.x.is_finite()).collect();
    sorted.sort_by(|a, b| a.x.total_cmp(&b.x));
    let edge = |before: usize| {
        f64::midpoint(sorted[before.saturating_sub(1)].x, sorted[before.min(sorted.len() - 1)].x)
    };
    let (mut marks, mut start) = (Vec::new(), 0);
    for stretch in sorted.chunk_by(|a, b| a.limits_met == b.limits_met) {
        let end = start + stretch.len();
        if !stretch[0].limits_met {
            marks.push(Mark {
                axis: Along::X,
                at: edge(start),
                to: Some(edge(end)),
                label: if marks.is_empty() { "Infeasible".into() } else { String::new() },
                color: Some(MISSED.into()),
            });
        }
        start = end;
    }
    marks
}

fn minimum(points: &[Point]) -> Option<Mark> {
    let feasible = points.iter().filter(|point| point.limits_met).filter_map(|point| point.y);
    let at = feasible.min_by(f64::total_cmp)?;
    Some(Mark {
        axis: Along::Y,
        at,
        to: None,
        label: "Least within the limits".into(),
        color: None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_minimum_is_feasible_and_the_misses_are_banded() {
        let point = |x, y, limits_met| Point { x, y, limits_met };
        let points = [
            point(1.0, None, false),
            point(2.0, Some(1.0), false),
            point(3.0, Some(5.0), true),
            point(4.0, Some(7.0), true),
        ];
        let marks = chart(&points, "x", "y").marks.unwrap();
        let spans: Vec<_> = marks.iter().map(|mark| (mark.axis, mark.at, mark.to)).collect();
        assert_eq!(spans, [(Along::X, 1.0, Some(2.5)), (Along::Y, 5.0, None)]);
        assert!(sweep_svg(&points, "x", "y").contains("Infeasible"));
    }
}
