//! Shares the samples of one run among workers, which then need not build its network again.

use serde::{Deserialize, Serialize};

use super::clock::reopen;
use super::job::Job;
use super::outcome::{Detail, Outcome};
use crate::analysis::variation::{Sample, Sampler};
use crate::base::{Error, Result};
use crate::geometry::Point;
use crate::model::design::Sink;
use crate::model::network::{Buffer, Node, NodeId, Wire, WireUse};
use crate::model::{ClockProblem, Network};
use crate::tech::{CellId, CornerId, WireType};

/// A network, and whatever its method may have changed in the setup. It is never stored.
#[derive(Serialize, Deserialize)]
struct Message {
    job: Job,
    clock_v: f64,
    corner: u32,
    supply_scale: f64,
    wire_types: Vec<WireType>,
    /// Capacitance and delay.
    sinks: Vec<(f64, f64)>,
    source: u32,
    nodes: Vec<(f64, f64, Option<u32>)>,
    wires: Vec<(u32, u32, f64, u16)>,
    buffers: Vec<(u32, u32, u32, f64, Option<u32>)>,
}

/// The text that [`Task::read`] takes, if the outcome still lacks samples.
pub(crate) fn write(outcome: &Outcome) -> Option<String> {
    let Detail::Clock(result) = &outcome.detail else { return None };
    result.variation.as_ref().filter(|all| all.samples.len() < all.wanted as usize)?;
    let (problem, network) = &*result.subject;
    let message = Message {
        job: outcome.job.clone(),
        clock_v: problem.clock_v,
        corner: problem.corners[0].process.0,
        supply_scale: problem.corners[0].supply_scale,
        wire_types: problem.tech.wires.clone(),
        sinks: problem.design.sinks.iter().map(|sink| (sink.cap_ff, sink.delay_ps)).collect(),
        source: network.source.0,
        nodes: network.nodes.iter().map(|node| (node.at.x, node.at.y, node.sink)).collect(),
        wires: network.wires.iter().map(|w| (w.from.0, w.to.0, w.length_um, w.kind)).collect(),
        buffers: network
            .buffers
            .iter()
            .map(|b| (b.from.0, b.to.0, b.cell.0, b.supply_v, b.gate))
            .collect(),
    };
    serde_json::to_string(&message).ok()
}

pub(crate) struct Task {
    problem: ClockProblem,
    network: Network,
}

impl Task {
    pub fn read(text: &str) -> Result<Self> {
        let message: Message = serde_json::from_str(text).map_err(|error| {
            Error::input(format!("a worker's task is damaged: {error}"), "Reload the page.")
        })?;
        let (settings, files) = reopen(&message.job)?;
        let mut problem = files.problem(files.design(&settings)?, &settings)?;
        (problem.clock_v, problem.tech.wires) = (message.clock_v, message.wire_types);
        problem.corners[0].process = CornerId(message.corner);
        problem.corners[0].supply_scale = message.supply_scale;
        let sink = |(cap_ff, delay_ps)| Sink { cap_ff, delay_ps, ..Sink::default() };
        problem.design.sinks = message.sinks.into_iter().map(sink).collect();
        let wire = |(from, to, length_um, kind)| Wire {
            from: NodeId(from),
            to: NodeId(to),
            length_um,
            kind,
            purpose: WireUse::Tree,
        };
        let buffer = |(from, to, cell, supply_v, gate)| Buffer {
            from: NodeId(from),
            to: NodeId(to),
            cell: CellId(cell),
            supply_v,
            gate,
        };
        let network = Network {
            source: NodeId(message.source),
            nodes: message
                .nodes
                .into_iter()
                .map(|(x, y, sink)| Node { at: Point::new(x, y), sink })
                .collect(),
            wires: message.wires.into_iter().map(wire).collect(),
            buffers: message.buffers.into_iter().map(buffer).collect(),
            ..Network::default()
        };
        Ok(Self { problem, network })
    }

    /// Each call costs about two samples more than it returns.
    pub fn samples(&self, indices: std::ops::Range<u32>) -> Result<Vec<Sample>> {
        Sampler::new(&self.problem, &self.network).samples(indices)
    }
}

/// Adds samples in any order. Once all are in, the outcome is the one a single run would give.
pub(crate) fn merge(outcome: &mut Outcome, samples: Vec<Sample>) {
    let Detail::Clock(result) = &mut outcome.detail else { return };
    result.add_samples(samples);
    outcome.limits = result.limits();
    outcome.limits_met = outcome.limits.iter().all(|limit| limit.met);
}
