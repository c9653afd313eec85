//! What a chart shows, apart from how and where it is drawn. Colours are `#rrggbb`.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

#[derive(Debug, Clone, Default, Serialize, Deserialize, TS)]
#[ts(export, optional_fields)]
pub(crate) struct Chart {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    pub marks: Option<Vec<Mark>>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, TS)]
#[ts(optional_fields)]
pub(crate) struct Axis {
    /// With its unit.
    pub label: String,
    /// The axis reaches at least this far.
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// Names for 0, 1, 2 … in place of numbers.
    pub categories: Option<Vec<String>>,
    /// The values along it are logarithms to the base 10, and are labelled with what they stand for.
    pub log: Option<bool>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Shape {
    Bars,
    #[default]
    Line,
    Points,
    LineAndPoints,
    /// Outlined marks, for published figures beside our own.
    Diamonds,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, TS)]
#[ts(optional_fields)]
pub(crate) struct Series {
    pub name: String,
    pub shape: Shape,
    pub points: Vec<(f64, f64)>,
    pub color: Option<String>,
    /// One for each bar or point.
    pub colors: Option<Vec<String>>,
    /// A bar's width along x; 0.7 unless given.
    pub width: Option<f64>,
    /// Where each bar starts, for stacks and waterfalls.
    pub bases: Option<Vec<f64>>,
}

impl Series {
    pub fn half_width(&self) -> f64 {
        if self.shape == Shape::Bars { self.width.unwrap_or(0.7) / 2.0 } else { 0.0 }
    }

    pub fn base(&self, index: usize) -> f64 {
        self.bases.as_ref().and_then(|bases| bases.get(index)).copied().unwrap_or(0.0)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Along {
    X,
    Y,
}

/// A line across the chart, such as a limit, or a band if it has a `to`.
#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[ts(optional_fields)]
pub(crate) struct Mark {
    pub axis: Along,
    pub at: f64,
    pub to: Option<f64>,
    pub label: String,
    pub color: Option<String>,
}

#[derive(Debug, Clone, Deserialize, TS)]
#[ts(export, optional_fields, rename = "ChartStyle")]
pub(crate) struct Style {
    /// Device pixels to a CSS pixel.
    pub density: f64,
    /// A chart with a title stands alone, and so gets a legend too.
    pub title: Option<String>,
    pub background: String,
    pub grid: String,
    pub text: String,
    pub series: Vec<String>,
}

impl Style {
    pub fn paper(title: &str) -> Self {
        Self {
            density: 1.0,
            title: Some(title.to_owned()),
            background: "#ffffff".into(),
            grid: "#e4e7ec".into(),
            text: "#414958".into(),
            series: ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
                .map(String::from)
                .into(),
        }
    }
}

impl Chart {
    /// The range of an axis: all that is drawn, and a little air.
    pub fn range(&self, along: Along) -> (f64, f64) {
        let axis = if along == Along::X { &self.x } else { &self.y };
        let mut values = Vec::new();
        for series in &self.series {
            for (index, &(x, y)) in series.points.iter().enumerate() {
                values.extend(match along {
                    Along::X => [x - series.half_width(), x + series.half_width()],
                    Along::Y if series.shape == Shape::Bars => [y, series.base(index)],
                    Along::Y => [y, y],
                });
            }
        }
        let marks = self.marks.iter().flatten().filter(|mark| mark.axis == along);
        values.extend(marks.flat_map(|mark| [mark.at, mark.to.unwrap_or(mark.at)]));
        values.extend(axis.min.into_iter().chain(axis.max));
        let (low, high) = extent(&values).unwrap_or((0.0, 1.0));
        let span = high - low;
        let air = if span > 1e-9 * high.abs() { span * 0.04 } else { (high.abs() * 0.1).max(0.5) };
        let floored = axis.min == Some(low) || (low == 0.0 && along == Along::Y);
        // A level line's label stands under it.
        let labelled =
            |mark: &Mark| along == Along::Y && mark.axis == along && mark.at < low + 2.0 * air;
        let below = if self.marks.iter().flatten().any(labelled) { 3.0 * air } else { air };
        (if floored { low } else { low - below }, high + air)
    }
}

/// The least and greatest of the finite values.
pub(crate) fn extent(values: &[f64]) -> Option<(f64, f64)> {
    let finite = values.iter().filter(|value| value.is_finite());
    finite.map(|&value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// Counts in bins of a round width.
#[derive(Debug, Clone, PartialEq, Serialize, TS)]
#[ts(export)]
pub(crate) struct Histogram {
    pub start: f64,
    pub width: f64,
    pub counts: Vec<u32>,
}

impl Histogram {
    /// Between 12 and 31 bins, or fewer if they would be narrower than `least_width`.
    pub fn of(values: &[f64], least_width: f64) -> Self {
        let (low, high) = extent(values).unwrap_or_default();
        let width = super::text::round_step(((high - low) / 12.0).max(least_width).max(1e-12));
        let start = (low / width).floor() * width;
        let bin = |value: f64| ((value - start) / width) as usize;
        let mut counts = vec![0; bin(high) + 1];
        for &value in values.iter().filter(|value| value.is_finite()) {
            counts[bin(value)] += 1;
        }
        Self { start, width, counts }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_histogram_counts_each_finite_value_once_in_round_bins() {
        let histogram = Histogram::of(&[-3.0, 0.5, 1.9, 21.5, f64::NAN], 0.01);
        assert_eq!((histogram.start, histogram.width), (-4.0, 2.0));
        assert_eq!(histogram.counts, [1, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]);
    }

    #[test]
    fn rounding_noise_is_not_spread_over_bins() {
        assert_eq!(Histogram::of(&[0.0, 1e-13, 3e-13], 0.01).counts, [3]);
    }

    #[test]
    fn an_axis_reaches_a_limit_beyond_the_data() {
        let series = Series { points: vec![(1.0, 5.0), (2.0, 6.0)], ..Series::default() };
        let limit = Mark { axis: Along::X, at: 9.0, to: None, label: String::new(), color: None };
        let chart = Chart { series: vec![series], marks: Some(vec![limit]), ..Chart::default() };
        let (low, high) = chart.range(Along::X);
        assert!(low < 1.0 && high > 9.0);
    }
}
