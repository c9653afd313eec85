//! Charts for the page.

use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

use super::convert::to_js;
use crate::write::plot::chart::{Chart, Histogram, Style};
use crate::write::plot::draw::draw;
use crate::write::plot::sweep;

fn read(chart: JsValue, style: JsValue) -> Result<(Chart, Style), JsValue> {
    Ok((serde_wasm_bindgen::from_value(chart)?, serde_wasm_bindgen::from_value(style)?))
}

/// Returns the chart's frame.
#[wasm_bindgen(js_name = drawChart)]
pub fn draw_chart(
    canvas: HtmlCanvasElement,
    chart: JsValue,
    style: JsValue,
) -> Result<JsValue, JsValue> {
    let (chart, style) = read(chart, style)?;
    let backend = CanvasBackend::with_canvas_object(canvas).ok_or("no canvas to draw on")?;
    let frame = draw(backend, &chart, &style, 1.0).map_err(|_| "the canvas failed")?;
    Ok(to_js(&frame))
}

#[wasm_bindgen(js_name = chartSvg)]
pub fn chart_svg(chart: JsValue, style: JsValue) -> Result<String, JsValue> {
    let (chart, style) = read(chart, style)?;
    Ok(crate::write::plot::draw::chart_svg(&chart, &style))
}

#[wasm_bindgen(js_name = sweepChart)]
pub fn sweep_chart(points: JsValue, x_label: &str, y_label: &str) -> Result<JsValue, JsValue> {
    let points: Vec<sweep::Point> = serde_wasm_bindgen::from_value(points)?;
    Ok(to_js(&sweep::chart(&points, x_label, y_label)))
}

#[wasm_bindgen]
pub fn histogram(values: &[f64], least_width: f64) -> JsValue {
    to_js(&Histogram::of(values, least_width))
}
