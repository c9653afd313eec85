//! A clock result as it is written to JSON.

use serde::Serialize;
use ts_rs::TS;

use super::elmore::Timing;
use crate::clock::design::{Domain, Gate};
use crate::clock::network::WireUse;
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::geometry::Rect;
use crate::job::catalog::unknown;
use crate::tech::Role;

#[derive(Debug, Clone, Copy, Default, Serialize, TS)]
pub(crate) struct Breakdown {
    pub wire: f64,
    pub buffer: f64,
    pub sink: f64,
}

impl Breakdown {
    pub fn total(&self) -> f64 {
        self.wire + self.buffer + self.sink
    }
}

#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "ClockMetrics")]
pub(crate) struct Metrics {
    pub sinks: u32,
    pub wirelength_um: f64,
    pub buffers: u32,
    pub skew_ps: f64,
    pub latency_ps: f64,
    pub max_slew_ps: f64,
    pub cap_ff: f64,
    pub power_uw: f64,
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct ResultNode {
    pub x_um: f64,
    pub y_um: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub sink: Option<String>,
    pub arrival_ps: f64,
    pub slew_ps: f64,
    pub swing_v: f64,
}

/// What the input says of a sink.
#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct ResultSink {
    pub node: u32,
    pub cap_ff: f64,
    pub delay_ps: f64,
    pub gate: Option<u32>,
    pub domain: Option<u32>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct ResultWire {
    pub from: u32,
    pub to: u32,
    pub length_um: f64,
    pub kind: u16,
    pub purpose: WireUse,
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct ResultBuffer {
    pub from: u32,
    pub to: u32,
    pub cell: String,
    pub role: Role,
    pub supply_v: f64,
    pub gate: Option<u32>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct ResultNetwork {
    pub source: u32,
    pub nodes: Vec<ResultNode>,
    pub wires: Vec<ResultWire>,
    pub buffers: Vec<ResultBuffer>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct ResultDesign {
    pub format: &'static str,
    pub die: Option<Rect>,
    pub blockages: Vec<Rect>,
    pub sinks: Vec<ResultSink>,
    pub gates: Vec<Gate>,
    pub domains: Vec<Domain>,
}

/// The values that the run settled on.
#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct Operating {
    pub tech: String,
    pub nominal_v: f64,
    pub min_v: f64,
    pub max_v: f64,
    pub clock_v: f64,
    pub frequency_mhz: f64,
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct ClockResult {
    pub metrics: Metrics,
    pub cap_ff: Breakdown,
    pub power_uw: Breakdown,
    pub operating: Operating,
    pub design: ResultDesign,
    pub network: ResultNetwork,
}

impl ClockResult {
    pub(super) fn new(setup: &Setup, network: &Network, timing: &Timing, metrics: Metrics) -> Self {
        let (design, tech) = (&setup.design, &setup.tech);
        let nodes = network.nodes.iter().enumerate().map(|(index, node)| ResultNode {
            x_um: node.at.x,
            y_um: node.at.y,
            sink: node.sink.map(|sink| design.sinks[sink as usize].name.clone()),
            arrival_ps: timing.arrival_ps[index],
            slew_ps: timing.slew_ps[index],
            swing_v: timing.swing_v[index],
        });
        let sinks = network.nodes.iter().zip(0..).filter_map(|(at, node)| {
            let sink = &design.sinks[at.sink? as usize];
            let (cap_ff, delay_ps) = (sink.cap_ff, sink.delay_ps);
            Some(ResultSink { node, cap_ff, delay_ps, gate: sink.gate, domain: sink.domain })
        });
        let wires = network.wires.iter().map(|wire| ResultWire {
            from: wire.from.0,
            to: wire.to.0,
            length_um: wire.length_um,
            kind: wire.kind,
            purpose: wire.purpose,
        });
        let buffers = network.buffers.iter().map(|buffer| ResultBuffer {
            from: buffer.from.0,
            to: buffer.to.0,
            cell: tech.cell(buffer.cell).name.clone(),
            role: tech.cell(buffer.cell).role,
            supply_v: buffer.supply_v,
            gate: buffer.gate,
        });
        Self {
            metrics,
            cap_ff: timing.cap_ff,
            power_uw: timing.power_uw,
            operating: Operating {
                tech: tech.name.clone(),
                nominal_v: tech.nominal_v,
                min_v: tech.min_v,
                max_v: tech.max_v,
                clock_v: setup.clock_v,
                frequency_mhz: setup.frequency_mhz,
            },
            design: ResultDesign {
                format: design.format,
                die: design.die,
                blockages: design.blockages.clone(),
                sinks: sinks.collect(),
                gates: design.gates.clone(),
                domains: design.domains.clone(),
            },
            network: ResultNetwork {
                source: network.source.0,
                nodes: nodes.collect(),
                wires: wires.collect(),
                buffers: buffers.collect(),
            },
        }
    }

    pub fn summary(&self) -> Vec<(String, String)> {
        let (metrics, at) = (&self.metrics, &self.operating);
        let parts = |of: &Breakdown, unit: &str| {
            let Breakdown { wire, buffer, sink } = of;
            format!(
                "{:.1} {unit} (wire {wire:.1}, buffers {buffer:.1}, sinks {sink:.1})",
                of.total()
            )
        };
        [
            ("Technology", format!("{} at {} V, {} MHz", at.tech, at.clock_v, at.frequency_mhz)),
            ("Sinks", metrics.sinks.to_string()),
            ("Wirelength", format!("{:.1} µm", metrics.wirelength_um)),
            ("Buffers", metrics.buffers.to_string()),
            ("Latency", format!("{:.2} ps", metrics.latency_ps)),
            ("Skew", format!("{:.2} ps", metrics.skew_ps)),
            ("Worst slew", format!("{:.2} ps", metrics.max_slew_ps)),
            ("Capacitance", parts(&self.cap_ff, "fF")),
            ("Power", parts(&self.power_uw, "µW")),
        ]
        .map(|(label, text)| (label.to_owned(), text))
        .into()
    }

    pub fn export(&self, format: &str) -> Result<String> {
        match format {
            "svg" => crate::plot::clock_svg(self),
            _ => Err(unknown("export", format, ["json", "svg"].into_iter())),
        }
    }
}
