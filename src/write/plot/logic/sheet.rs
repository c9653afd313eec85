//! A drawing with charts below it.

use crate::write::plot::chart::{Axis, Chart, Series, Style};
use crate::write::plot::draw::chart_svg;

/// A sheet is two charts wide.
const CHART_PX: (usize, usize) = (720, 420);
pub(super) const SHEET_PX: usize = 2 * CHART_PX.0;

pub(super) fn chart(x_label: &str, y_label: &str, series: Vec<Series>) -> Chart {
    let axis = |label: &str| Axis { label: label.to_owned(), ..Axis::default() };
    Chart { x: axis(x_label), y: axis(y_label), series, marks: None }
}

/// A drawing `height_px` tall, with titled charts in pairs below it.
pub(super) fn sheet(drawing: &str, height_px: usize, charts: &[(&str, Chart)]) -> String {
    let total_px = height_px + charts.len().div_ceil(2) * CHART_PX.1;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{SHEET_PX}\" height=\"{total_px}\" viewBox=\"0 0 {SHEET_PX} {total_px}\" font-family=\"sans-serif\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n{drawing}"
    );
    for (index, (title, chart)) in charts.iter().enumerate() {
        let (x, y) = (index % 2 * CHART_PX.0, height_px + index / 2 * CHART_PX.1);
        svg += &format!(
            "<g transform=\"translate({x} {y})\">{}</g>\n",
            chart_svg(chart, &Style::paper(title))
        );
    }
    svg + "</svg>\n"
}
