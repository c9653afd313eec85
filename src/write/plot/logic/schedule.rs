//! The constraint graph with its critical cycle, and the arrivals on a time line.

use std::f64::consts::TAU;

use super::sheet::{SHEET_PX, chart, sheet};
use crate::model::paths::Role;
use crate::schedule::ScheduleResult;
use crate::write::plot::chart::{Series, Shape};
use crate::write::plot::text::escape;

const HEIGHT_PX: usize = 760;
const RADIUS_PX: f64 = 300.0;
const MAX_PATHS: usize = 5_000;
const MAX_LABELS: usize = 80;

fn graph(result: &ScheduleResult) -> String {
    let (graph, count) = (&result.graph, result.graph.names.len());
    let centre = (SHEET_PX as f64 / 2.0, HEIGHT_PX as f64 / 2.0 + 20.0);
    // The start of the period, which only a cycle can pass, stands at the centre.
    let at = |vertex: usize, radius: f64| {
        let (sine, cosine) = libm::sincos(TAU * vertex as f64 / count as f64);
        if vertex < count { (centre.0 + radius * sine, centre.1 - radius * cosine) } else { centre }
    };
    let chord = |from: usize, to: usize| {
        let ((x0, y0), (x1, y1)) = (at(from, RADIUS_PX), at(to, RADIUS_PX));
        let bend = ((x0 + x1) / 2.0 + (y0 - y1) * 0.12, (y0 + y1) / 2.0 + (x1 - x0) * 0.12);
        if from == to {
            format!("M{x0:.1} {y0:.1}a14 14 0 1 1 0.1 0")
        } else {
            format!("M{x0:.1} {y0:.1}Q{:.1} {:.1} {x1:.1} {y1:.1}", bend.0, bend.1)
        }
    };
    let shown = graph.paths.iter().step_by(graph.paths.len().div_ceil(MAX_PATHS).max(1));
    let paths: String = shown.map(|path| chord(path.from, path.to)).collect();
    let cycle: String = result.cycle.iter().map(|edge| chord(edge.from, edge.to)).collect();
    let mut svg = format!(
        "<text x=\"40\" y=\"40\" font-size=\"15\" fill=\"#414958\"><tspan font-weight=\"bold\">Constraint graph</tspan><tspan dx=\"18\">Orange: the critical cycle; green: clock gates</tspan></text>\n\
         <path d=\"{paths}\" fill=\"none\" stroke=\"#c3c9d4\" stroke-width=\"{}\"/>\n<path d=\"{cycle}\" fill=\"none\" stroke=\"#d55e00\" stroke-width=\"2.5\"/>\n",
        if graph.paths.len() > 500 { 0.3 } else { 1.0 }
    );
    for (vertex, name) in graph.names.iter().enumerate() {
        let ((x, y), radius) =
            (at(vertex, RADIUS_PX), (RADIUS_PX * 2.5 / count as f64).clamp(1.0, 8.0));
        let fill = if graph.roles[vertex] == Role::ClockGate { "#009e73" } else { "#0072b2" };
        svg +=
            &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\"/>\n");
        if count <= MAX_LABELS || result.cycle.iter().any(|edge| edge.from == vertex) {
            let (x, y) = at(vertex, RADIUS_PX + 32.0);
            svg += &format!(
                "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"12\" text-anchor=\"middle\" fill=\"#414958\">{}</text>\n",
                escape(name)
            );
        }
    }
    svg
}

pub(crate) fn schedule_svg(result: &ScheduleResult) -> String {
    let mut arrivals: Vec<(f64, Role)> =
        result.arrivals_ns().into_iter().zip(result.graph.roles.iter().copied()).collect();
    arrivals.sort_by(|a, b| a.0.total_cmp(&b.0));
    let series =
        [(Role::Register, "Registers"), (Role::Host, "Host"), (Role::ClockGate, "Clock gates")]
            .map(|(role, name)| {
                let ranked = (1..).zip(&arrivals).filter(|(_, own)| own.1 == role);
                Series {
                    name: name.to_owned(),
                    shape: Shape::Points,
                    points: ranked.map(|(rank, own)| (own.0, f64::from(rank))).collect(),
                    ..Series::default()
                }
            });
    let mut time_line = chart(
        "Arrival (ns)",
        "In order of arrival",
        series.into_iter().filter(|series| !series.points.is_empty()).collect(),
    );
    time_line.x.max = Some(result.metrics.period_ns);
    sheet(&graph(result), HEIGHT_PX, &[("Clock arrivals", time_line)])
}
