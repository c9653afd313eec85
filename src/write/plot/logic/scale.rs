//! A scaled circuit by level, its slack before and after, and its saving against the deadline.

use super::sheet::{SHEET_PX, chart, sheet};
use crate::logic::ScaleResult;
use crate::write::plot::chart::{Chart, Histogram, Series, Shape};
use crate::write::plot::text::escape;

const HEIGHT_PX: usize = 720;
const MARGIN_PX: f64 = 40.0;
/// From the highest supply down.
const SUPPLY_COLORS: [&str; 5] = ["#d55e00", "#e69f00", "#009e73", "#56b4e9", "#0072b2"];

fn supply_color(level: usize, levels: usize) -> &'static str {
    SUPPLY_COLORS[level * (SUPPLY_COLORS.len() - 1) / (levels - 1).max(1)]
}

fn circuit(result: &ScaleResult) -> String {
    let (circuit, supplies_v) = (&result.circuit, &result.operating.supplies_v);
    let last_column = circuit.columns.iter().copied().max().unwrap_or(0).max(1);
    let (width, height) = (SHEET_PX as f64 - 2.0 * MARGIN_PX, HEIGHT_PX as f64 - 3.0 * MARGIN_PX);
    let at = |net: u32| {
        let (column, row) = (circuit.columns[net as usize], circuit.rows[net as usize]);
        (
            MARGIN_PX + width * f64::from(column) / f64::from(last_column),
            2.0 * MARGIN_PX + height * f64::from(row),
        )
    };
    let wire = |from: u32, to: u32| {
        let ((x0, y0), (x1, y1)) = (at(from), at(to));
        format!("M{x0:.1} {y0:.1}C{0:.1} {y0:.1} {0:.1} {y1:.1} {x1:.1} {y1:.1}", (x0 + x1) / 2.0)
    };
    let along =
        |nets: &[u32]| nets.windows(2).map(|pair| wire(pair[0], pair[1])).collect::<String>();
    let stroke =
        |path: String, style: &str| format!("<path d=\"{path}\" fill=\"none\" {style}/>\n");
    let radius = (0.16 * (width * height / circuit.names.len() as f64).sqrt()).clamp(0.8, 9.0);
    let wires = (0..)
        .zip(&circuit.pins)
        .flat_map(|(gate, pins)| pins.iter().map(move |&pin| wire(pin, gate)));
    let mut svg = stroke(
        wires.collect(),
        &format!("stroke=\"#c3c9d4\" stroke-width=\"{:.2}\"", (radius / 8.0).max(0.2)),
    );
    svg += &stroke(along(&result.critical_path.nets), "stroke=\"#171b24\" stroke-width=\"2.2\"");
    if let Some(path) = &result.false_path {
        svg += &stroke(
            along(&path.nets),
            "stroke=\"#cc79a7\" stroke-width=\"2.2\" stroke-dasharray=\"6 4\"",
        );
    }
    for (net, name) in (0..).zip(&circuit.names) {
        let ((x, y), level) = (at(net), usize::from(circuit.levels[net as usize]));
        let fill =
            if net < circuit.sources { "#8a92a1" } else { supply_color(level, supplies_v.len()) };
        let ring = if circuit.converted[net as usize] {
            " stroke=\"#171b24\" stroke-width=\"2\""
        } else {
            ""
        };
        svg += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\"{ring}><title>{}</title></circle>\n",
            escape(name)
        );
    }
    let legend = supplies_v.iter().enumerate().map(|(level, supply_v)| {
        format!(
            "<tspan dx=\"18\" fill=\"{}\">●</tspan> {supply_v} V",
            supply_color(level, supplies_v.len())
        )
    });
    let dashed = if result.false_path.is_some() { "; dashed: a false path" } else { "" };
    svg + &format!(
        "<text x=\"{MARGIN_PX}\" y=\"{MARGIN_PX}\" font-size=\"15\" fill=\"#414958\"><tspan font-weight=\"bold\">{:.2} % of power saved</tspan>{}\
         <tspan dx=\"18\">Ringed: has a converter; black line: the critical path{dashed}</tspan></text>\n",
        result.metrics.power_saving_pct,
        legend.collect::<String>()
    )
}

fn slack_chart(result: &ScaleResult) -> Chart {
    let circuit = &result.circuit;
    let of_gates = |slacks: &[Option<f64>]| {
        slacks[circuit.sources as usize..].iter().flatten().copied().collect::<Vec<_>>()
    };
    let (before, after) = (of_gates(&circuit.slack_before_ns), of_gates(&circuit.slack_ns));
    let Histogram { start, width, counts } =
        Histogram::of(&[before.as_slice(), &after].concat(), 0.01);
    let bars = |name: &str, slacks: &[f64], offset: f64| {
        let mut points: Vec<(f64, f64)> =
            (0..counts.len()).map(|bin| (start + (bin as f64 + offset) * width, 0.0)).collect();
        slacks.iter().for_each(|slack| points[((slack - start) / width) as usize].1 += 1.0);
        Series {
            name: name.to_owned(),
            shape: Shape::Bars,
            points,
            width: Some(0.42 * width),
            ..Series::default()
        }
    };
    chart("Slack (ns)", "Gates", vec![bars("Before", &before, 0.29), bars("After", &after, 0.71)])
}

fn curve_chart(result: &ScaleResult) -> Chart {
    let series = result.curve.iter().map(|series| Series {
        name: series.method.clone(),
        shape: Shape::LineAndPoints,
        points: series.deadline_ns.iter().copied().zip(series.saving_pct.iter().copied()).collect(),
        ..Series::default()
    });
    chart("Deadline (ns)", "Power saved (%)", series.collect())
}

pub(crate) fn scale_svg(result: &ScaleResult) -> String {
    let mut charts = vec![("Slack before and after", slack_chart(result))];
    charts.extend(
        (!result.curve.is_empty()).then(|| ("Saving against deadline", curve_chart(result))),
    );
    sheet(&circuit(result), HEIGHT_PX, &charts)
}
