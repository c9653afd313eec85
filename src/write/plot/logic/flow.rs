//! The die, and the waterfall of power saved by each step.

use super::sheet::{SHEET_PX, chart, sheet};
use crate::flow::FlowResult;
use crate::geometry::{Point, Rect};
use crate::write::plot::chart::{Chart, Series, Shape};

const HEIGHT_PX: usize = 800;
const DIE_PX: f64 = 700.0;
const COLORS: [&str; 4] = ["#d55e00", "#0072b2", "#009e73", "#8a92a1"];

fn die(result: &FlowResult) -> String {
    let (gates, network, metrics) = (&result.gates, &result.clock.network, &result.metrics);
    let node = |index: u32| {
        Point::new(network.nodes[index as usize].x_um, network.nodes[index as usize].y_um)
    };
    let area = result
        .clock
        .design
        .die
        .unwrap_or_else(|| Rect::around((0..network.nodes.len() as u32).map(node)));
    let scale = DIE_PX / area.width().max(area.height()).max(1e-9);
    let pixel = |at: Point| {
        (
            (SHEET_PX as f64 - DIE_PX) / 2.0 + (at.x - area.min.x) * scale,
            70.0 + (area.max.y - at.y) * scale,
        )
    };
    let side = (0.7 * DIE_PX / (gates.names.len().max(1) as f64).sqrt()).min(12.0);
    let square = |at: Point, side: f64| {
        format!(
            "M{:.1} {:.1}h{side:.1}v{side:.1}h-{side:.1}z",
            pixel(at).0 - side / 2.0,
            pixel(at).1 - side / 2.0
        )
    };
    let on_supply = |low: bool| -> String {
        let own = (0..gates.names.len()).filter(|&gate| gates.lowered[gate] == low);
        own.map(|gate| square(Point::new(gates.x_um[gate].into(), gates.y_um[gate].into()), side))
            .collect()
    };
    let wire = |from: u32, to: u32| {
        format!(
            "M{:.1} {:.1}H{:.1}V{:.1}",
            pixel(node(from)).0,
            pixel(node(from)).1,
            pixel(node(to)).0,
            pixel(node(to)).1
        )
    };
    let wires: String = network.wires.iter().map(|own| wire(own.from, own.to)).collect();
    let flops: String =
        result.clock.design.sinks.iter().map(|sink| square(node(sink.node), 1.2 * side)).collect();
    let clock_gates: String =
        result.clock.design.gates.iter().map(|gate| square(gate.at, 2.0 * side.max(3.0))).collect();
    let [high, low, gate, _] = COLORS;
    let placed = if result.placement == "quick" { "quick placement" } else { "placed by its DEF" };
    format!(
        "<text x=\"40\" y=\"40\" font-size=\"15\" fill=\"#414958\"><tspan font-weight=\"bold\">{:.1} % of power saved</tspan>\
         <tspan dx=\"18\" fill=\"{high}\">■</tspan> logic at {} V<tspan dx=\"18\" fill=\"{low}\">■</tspan> at {} V<tspan dx=\"18\" fill=\"#171b24\">■</tspan> flip-flops on a {} V clock\
         <tspan dx=\"18\" fill=\"{gate}\">■</tspan> clock gates<tspan dx=\"18\">{:.0} × {:.0} µm, {placed}</tspan></text>\n\
         <path d=\"{}\" fill=\"{high}\" opacity=\"0.6\"/>\n<path d=\"{}\" fill=\"{low}\" opacity=\"0.45\"/>\n\
         <path d=\"{wires}\" fill=\"none\" stroke=\"#171b24\" stroke-width=\"0.7\"/>\n<path d=\"{flops}\" fill=\"#171b24\"/>\n<path d=\"{clock_gates}\" fill=\"{gate}\"/>\n",
        metrics.power_saving_pct,
        metrics.high_logic_v,
        metrics.low_logic_v,
        metrics.clock_v,
        area.width(),
        area.height(),
        on_supply(false),
        on_supply(true),
    )
}

fn waterfall(result: &FlowResult) -> Chart {
    let mut bars = vec![("Original", 0.0, result.metrics.original_power_uw, COLORS[3])];
    bars.extend(result.steps.iter().map(|step| {
        (step.title, step.power.total_uw(), step.power.total_uw() + step.saved_uw, COLORS[2])
    }));
    bars.push(("Final", 0.0, result.metrics.power_uw, COLORS[1]));
    let series = Series {
        shape: Shape::Bars,
        points: (0..).zip(&bars).map(|(index, bar)| (f64::from(index), bar.2)).collect(),
        bases: Some(bars.iter().map(|bar| bar.1).collect()),
        colors: Some(bars.iter().map(|bar| bar.3.to_owned()).collect()),
        ..Series::default()
    };
    let mut waterfall = chart("", "Power (µW)", vec![series]);
    waterfall.x.categories = Some(bars.iter().map(|bar| bar.0.to_owned()).collect());
    waterfall
}

pub(crate) fn flow_svg(result: &FlowResult) -> String {
    sheet(&die(result), HEIGHT_PX, &[("Power saved by each step", waterfall(result))])
}
