//! A study's plot: a curve for each run, beside the published points.

use super::file::{Study, allows};
use super::points::{self, Point};
use crate::write::plot::chart::{Axis, Chart, Series, Shape, Style};

/// The share of the gap between two cases that their bars fill.
const BARS_WIDTH: f64 = 0.8;
const REFERENCE_COLOR: &str = "#767f8f";

impl Study {
    pub(super) fn plotted_runs(&self) -> Vec<&str> {
        self.runs
            .iter()
            .map(|run| &*run.name)
            .filter(|name| allows(&self.plot.runs, name))
            .collect()
    }

    /// The figure that is plotted for a point.
    pub(super) fn height(&self, point: &Point, points: &[Point]) -> Option<f64> {
        let plot = &self.plot;
        let baseline = match &plot.against {
            Some(run) => points::find(points, &point.case, run, point.value)?.get(&plot.y)?,
            None => 1.0,
        };
        Some(point.get(&plot.y)? / baseline * plot.scale.unwrap_or(1.0))
            .filter(|height| height.is_finite())
    }

    /// The chart, and for each of its runs' series the indices of the points that it shows.
    pub(super) fn chart(&self, points: &[Point]) -> (Chart, Vec<Vec<usize>>) {
        let (plot, runs, colors) = (&self.plot, self.plotted_runs(), Style::paper("").series);
        let by_case = self.sweep.is_none() && plot.x.is_none();
        let bar_width = BARS_WIDTH / runs.len() as f64;
        let place = |run: &str| runs.iter().position(|listed| *listed == run);
        let offset = |run: &str| {
            place(run).map_or(0.0, |index| (index as f64 + 0.5) * bar_width - BARS_WIDTH / 2.0)
        };
        let logged = |value: f64, log: bool| if log { libm::log10(value) } else { value };
        let x_of = |point: &Point| match (&plot.x, point.value) {
            (Some(figure), _) => point.get(figure).map(|x| logged(x, plot.log_x)),
            (None, Some(value)) => Some(logged(value, plot.log_x)),
            (None, None) => self
                .cases
                .iter()
                .position(|case| case.name == point.case)
                .map(|at| at as f64 + offset(&point.run)),
        };
        let (mut series, mut sources) = (Vec::new(), Vec::new());
        for (index, &run) in runs.iter().enumerate() {
            // A sweep is drawn for the first case, and the table has the others.
            let is_shown = |point: &Point| {
                point.run == run && (self.sweep.is_none() || point.case == self.cases[0].name)
            };
            let at = |point: &Point| {
                Some((x_of(point)?, logged(self.height(point, points)?, plot.log_y)))
            };
            let shown = points.iter().enumerate().filter(|(_, point)| is_shown(point));
            let (source, places) = shown
                .filter_map(|(index, point)| {
                    Some((index, at(point).filter(|at| (at.0 + at.1).is_finite())?))
                })
                .unzip();
            let shape = match (by_case && !plot.log_y, self.sweep.is_some()) {
                (true, _) => Shape::Bars,
                (false, true) => Shape::LineAndPoints,
                (false, false) => Shape::Points,
            };
            let color = Some(colors[index % colors.len()].clone());
            series.push(Series {
                name: run.to_owned(),
                shape,
                points: places,
                color,
                width: Some(bar_width),
                ..Series::default()
            });
            sources.push(source);
        }
        for reference in &plot.references {
            let run = reference.run.as_deref().unwrap_or_default();
            let x_at = |index: usize| match &self.sweep {
                Some(sweep) => sweep.values.get(index).copied(),
                None => Some(index as f64 + offset(run)),
            };
            let listed = reference
                .values
                .iter()
                .enumerate()
                .filter_map(|(index, value)| x_at(index).zip(*value));
            let places = listed.chain(reference.points.iter().copied());
            let places =
                places.map(|(x, y)| (logged(x, plot.log_x && !by_case), logged(y, plot.log_y)));
            let color = place(run).map_or(REFERENCE_COLOR, |index| &colors[index % colors.len()]);
            series.push(Series {
                name: reference.name.clone(),
                shape: Shape::Diamonds,
                points: places.filter(|at| (at.0 + at.1).is_finite()).collect(),
                color: Some(color.to_owned()),
                ..Series::default()
            });
        }
        let x_name = plot.x.as_ref().or(self.sweep.as_ref().map(|sweep| &sweep.key));
        let x = Axis {
            label: plot.x_label.as_ref().or(x_name).cloned().unwrap_or_default(),
            categories: by_case.then(|| self.cases.iter().map(|case| case.name.clone()).collect()),
            log: Some(plot.log_x && !by_case),
            ..Axis::default()
        };
        let y = Axis { label: self.y_label(), log: Some(plot.log_y), ..Axis::default() };
        (Chart { x, y, series, marks: None }, sources)
    }

    pub(super) fn y_label(&self) -> String {
        self.plot.y_label.as_ref().unwrap_or(&self.plot.y).clone()
    }
}
