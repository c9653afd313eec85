//! The waveforms at chosen nodes of a finished network.

use serde::Serialize;
use ts_rs::TS;

use super::ClockResult;
use super::transient::{Simulator, WarmStart};
use crate::base::Result;

/// Points of time and voltage. Time runs from the middle of the source's edge.
#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct Waveform {
    pub node: u32,
    /// For a rising and for a falling source.
    pub rising: Vec<(f64, f64)>,
    pub falling: Vec<(f64, f64)>,
}

impl ClockResult {
    /// Simulates the first operating corner. The answer is in order of node, without those that do not exist.
    pub fn waveforms(&self, nodes: &[u32]) -> Result<Vec<Waveform>> {
        let (problem, network) = &*self.subject;
        let mut nodes = nodes.to_vec();
        nodes.retain(|&node| (node as usize) < network.nodes.len());
        nodes.sort_unstable();
        nodes.dedup();
        let mut simulator =
            Simulator::new(problem, network, &problem.corners[0], WarmStart::default())?;
        let found = simulator.waveforms(&nodes)?.into_iter().zip(nodes);
        Ok(found.map(|([rising, falling], node)| Waveform { node, rising, falling }).collect())
    }
}
