//! A clock network as an SVG picture.

use super::chart::extent;
use super::route::Routes;
use super::text::{escape, label, round_step};
use crate::analysis::ClockResult;
use crate::base::Result;
use crate::geometry::{Point, Rect};
use crate::model::network::WireUse;
use crate::tech::Role;

const SIDE_PX: f64 = 900.0;
const MARGIN_PX: f64 = 30.0;
const FOOT_PX: f64 = 56.0;
/// Viridis, which reads the same under colour blindness and in grey.
const RAMP: [&str; 7] =
    ["#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39"];

pub(crate) fn clock_svg(result: &ClockResult) -> Result<String> {
    Ok(crate::base::on_demand(|| draw(result)))
}

fn draw(result: &ClockResult) -> String {
    let design = &result.design;
    let nodes = result.network.nodes.iter().map(|node| Point::new(node.x_um, node.y_um));
    let areas = design.blockages.iter().copied().chain(design.die);
    let bounds = areas.fold(Rect::around(nodes), Rect::union);
    let scale = SIDE_PX / bounds.width().max(bounds.height()).max(1e-6);
    let dot_px = (0.08 * SIDE_PX / f64::from(result.metrics.sinks.max(1)).sqrt()).clamp(0.6, 5.0);
    let mut sheet = Sheet { result, bounds, scale, dot_px, svg: String::new() };
    sheet.areas();
    sheet.wires();
    let skew_ps = sheet.sinks();
    sheet.cells();
    let foot = bounds.height() * scale + 2.0 * MARGIN_PX;
    sheet.legend(foot, skew_ps);
    let (width, height) = (SIDE_PX + 2.0 * MARGIN_PX, (foot + FOOT_PX).ceil());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"Inter, system-ui, sans-serif\" font-size=\"13\" fill=\"#414958\">\n\
         <title>Clock network</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
        sheet.svg
    )
}

/// Each node's arrival on one edge of the clock.
pub(crate) struct Edge {
    #[cfg_attr(not(target_arch = "wasm32"), expect(dead_code, reason = "the page names the edge"))]
    pub falling: bool,
    pub arrival_ps: Vec<f64>,
}

/// The edge with more skew, so that pictures show the skew that is reported.
pub(crate) fn worse_edge(result: &ClockResult) -> Edge {
    let nodes = &result.network.nodes;
    let rising: Vec<f64> = nodes.iter().map(|node| node.arrival_ps).collect();
    let falling: Option<Vec<f64>> = nodes.iter().map(|node| node.fall_arrival_ps).collect();
    let skew_ps = |arrival_ps: &[f64]| {
        extent(&at_sinks(result, arrival_ps)).map(|(first, last)| last - first)
    };
    match falling.filter(|falling| skew_ps(falling) > skew_ps(&rising)) {
        Some(arrival_ps) => Edge { falling: true, arrival_ps },
        None => Edge { falling: false, arrival_ps: rising },
    }
}

fn at_sinks(result: &ClockResult, arrival_ps: &[f64]) -> Vec<f64> {
    result.design.sinks.iter().map(|sink| arrival_ps[sink.node as usize] + sink.delay_ps).collect()
}

struct Sheet<'a> {
    result: &'a ClockResult,
    bounds: Rect,
    scale: f64,
    dot_px: f64,
    svg: String,
}

impl Sheet<'_> {
    fn pixel(&self, at: Point) -> (f64, f64) {
        let place = |um: f64| ((MARGIN_PX + um * self.scale) * 100.0).round() / 100.0;
        (place(at.x - self.bounds.min.x), place(self.bounds.max.y - at.y))
    }

    fn node(&self, index: u32) -> (f64, f64) {
        let node = &self.result.network.nodes[index as usize];
        self.pixel(Point::new(node.x_um, node.y_um))
    }

    fn path(&mut self, outline: &str, paint: &str) {
        if !outline.is_empty() {
            self.svg += &format!("<path d=\"{outline}\" {paint}/>\n");
        }
    }

    fn text(&mut self, (x, y): (f64, f64), anchor: &str, text: &str) {
        let text = escape(text);
        self.svg +=
            &format!("<text x=\"{x}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>\n");
    }

    fn area(&mut self, rect: Rect, paint: &str) {
        let ((left, bottom), (right, top)) = (self.pixel(rect.min), self.pixel(rect.max));
        self.path(&format!("M{left} {top}H{right}V{bottom}H{left}Z"), paint);
    }

    fn areas(&mut self) {
        let design = &self.result.design;
        if let Some(die) = design.die {
            self.area(die, r##"fill="#fbfbfc" stroke="#dfe2e8""##);
        }
        for domain in &design.domains {
            self.area(domain.region, r##"fill="none" stroke="#0072b2" stroke-dasharray="5 4""##);
            let (x, y) = self.pixel(Point::new(domain.region.min.x, domain.region.max.y));
            self.text((x, y - 4.0), "start", &domain.name);
        }
        for &blockage in &design.blockages {
            self.area(blockage, r##"fill="#e4e7ec" stroke="#c3c9d4""##);
        }
    }

    fn wires(&mut self) {
        let routes = Routes::of(self.result);
        let width = (self.dot_px / 3.0).max(0.3);
        for (purpose, ink) in
            [(WireUse::Mesh, "#56b4e9"), (WireUse::Stub, "#b4bbc8"), (WireUse::Tree, "#7a8496")]
        {
            let mut outline = String::new();
            let wires = routes.paths().zip(&self.result.network.wires);
            for (path, _) in wires.filter(|(_, wire)| wire.purpose == purpose) {
                for (index, &point) in path.iter().enumerate() {
                    let (x, y) = self.pixel(point);
                    outline += &format!("{}{x} {y}", if index == 0 { 'M' } else { 'L' });
                }
            }
            self.path(
                &outline,
                &format!(r#"fill="none" stroke="{ink}" stroke-width="{width:.2}""#),
            );
        }
    }

    fn cells(&mut self) {
        let r = (self.dot_px * 1.5).ceil();
        let d = 2.0 * r;
        for buffer in &self.result.network.buffers {
            let (x, y) = self.node(buffer.from);
            let (shape, ink) = match buffer.role {
                Role::Buffer | Role::Inverter | Role::SwingBuffer => {
                    (format!("m-{r} -{r}l{d} {r}l-{d} {r}z"), "#171b24")
                }
                Role::ClockGate => (format!("m-{r} -{r}h{d}v{d}h-{d}z"), "#cc79a7"),
                _ => (format!("m-{r} 0l{r} -{r}l{r} {r}l-{r} {r}z"), "#d55e00"),
            };
            self.path(&format!("M{x} {y}{shape}"), &format!("fill=\"{ink}\""));
        }
        let (x, y) = self.node(self.result.network.source);
        self.svg += &format!(
            "<circle cx=\"{x}\" cy=\"{y}\" r=\"8\" fill=\"none\" stroke=\"#2453d6\" stroke-width=\"2\"/>\n"
        );
    }

    /// Returns the spread of arrivals that the colours cover.
    fn sinks(&mut self) -> f64 {
        let (sinks, nodes) = (&self.result.design.sinks, &self.result.network.nodes);
        let arrivals_ps = at_sinks(self.result, &worse_edge(self.result).arrival_ps);
        let (first_ps, last_ps) = extent(&arrivals_ps).unwrap_or_default();
        let spread_ps = (last_ps - first_ps).max(0.01);
        for (sink, arrival_ps) in sinks.iter().zip(arrivals_ps) {
            let shade = ((arrival_ps - first_ps) / spread_ps * RAMP.len() as f64) as usize;
            let (ink, (x, y)) = (RAMP[shade.min(RAMP.len() - 1)], self.node(sink.node));
            let name = escape(nodes[sink.node as usize].sink.as_deref().unwrap_or_default());
            self.svg += &format!(
                "<circle cx=\"{x}\" cy=\"{y}\" r=\"{:.1}\" fill=\"{ink}\"><title>{name}</title></circle>\n",
                self.dot_px
            );
        }
        spread_ps
    }

    fn legend(&mut self, y: f64, spread_ps: f64) {
        self.text((MARGIN_PX, y + 10.0), "start", "Arrival: earliest");
        for (ink, x) in RAMP.iter().zip((140..).step_by(18)) {
            self.path(&format!("M{x} {y:.1}h18v10h-18z"), &format!("fill=\"{ink}\""));
        }
        self.text((274.0, y + 10.0), "start", &format!("+{spread_ps:.2} ps"));
        let metrics = &self.result.metrics;
        let figures = format!(
            "{} sinks, {} buffers, {:.1} µm of wire, skew {:.2} ps, power {:.1} µW",
            metrics.sinks,
            metrics.buffers,
            metrics.wirelength_um,
            metrics.skew_ps,
            metrics.power_uw
        );
        self.text((MARGIN_PX, y + 34.0), "start", &figures);
        let (bar_um, right) = (round_step(160.0 / self.scale), MARGIN_PX + SIDE_PX);
        let bar = format!("M{right} {y:.1}v8h-{:.2}v-8", bar_um * self.scale);
        self.path(&bar, r##"fill="none" stroke="#414958""##);
        self.text((right, y + 26.0), "end", &format!("{} µm", label(bar_um, bar_um)));
    }
}

#[cfg(test)]
mod tests {
    use crate::{Command, Input, Job, run};

    #[test]
    fn every_sink_is_drawn_with_its_name_as_text() {
        let sinks = Input::file("sinks.csv", b"name,x,y\n<a&b>,0,0\nc,90,40\nd,90,40\n").unwrap();
        let outcome = run(&Job::new(Command::Clock, sinks).algo("greedy-dme")).unwrap();
        let svg = outcome.export("svg").unwrap();
        assert_eq!(svg.matches("</title></circle>").count(), 3);
        assert!(svg.contains("<title>&lt;a&amp;b&gt;</title>") && !svg.contains("NaN"));
    }
}
