//! What the page and the SVG picture both need to know of a clock network's shape.

use super::chart::extent;
use crate::analysis::ClockResult;

/// A neighbouring node, and the wire to it unless the way is through a cell.
pub(crate) type Link = (u32, Option<u32>);

/// The network as seen from its source. A mesh is cut to the paths with the fewest wires.
pub(crate) struct Outline {
    /// The nodes, breadth first.
    #[cfg_attr(not(target_arch = "wasm32"), expect(dead_code, reason = "the page walks the tree"))]
    pub order: Vec<u32>,
    /// Each node's link back towards the source.
    pub upstream: Vec<Option<Link>>,
    pub sinks_below: Vec<u32>,
}

impl Outline {
    pub fn of(result: &ClockResult) -> Self {
        let network = &result.network;
        let mut onward: Vec<Vec<Link>> = vec![Vec::new(); network.nodes.len()];
        for (wire, index) in network.wires.iter().zip(0..) {
            onward[wire.from as usize].push((wire.to, Some(index)));
            onward[wire.to as usize].push((wire.from, Some(index)));
        }
        for buffer in &network.buffers {
            onward[buffer.from as usize].push((buffer.to, None));
        }
        let mut upstream = vec![None; network.nodes.len()];
        let mut order = vec![network.source];
        let mut visited = 0;
        while let Some(&node) = order.get(visited) {
            visited += 1;
            for &(next, wire) in &onward[node as usize] {
                if next != network.source && upstream[next as usize].is_none() {
                    upstream[next as usize] = Some((node, wire));
                    order.push(next);
                }
            }
        }
        let mut sinks_below: Vec<u32> =
            network.nodes.iter().map(|node| node.sink.is_some().into()).collect();
        for &node in order.iter().rev() {
            if let Some((above, _)) = upstream[node as usize] {
                sinks_below[above as usize] += sinks_below[node as usize];
            }
        }
        Self { order, upstream, sinks_below }
    }

    /// The nodes at which the tree forks.
    pub fn branch_points(&self) -> Vec<u32> {
        let mut children = vec![0u32; self.upstream.len()];
        self.upstream.iter().flatten().for_each(|&(above, _)| children[above as usize] += 1);
        (0..).zip(children).filter_map(|(node, count)| (count > 1).then_some(node)).collect()
    }

    /// From 0 for the wire to one sink, to 1 for the wire to all: how heavily the wire above a
    /// node is drawn. It grows with each doubling of the sinks that it feeds.
    pub fn weight(&self, node: u32, sinks: u32) -> f64 {
        let doublings = |count: u32| libm::log2(f64::from(count));
        let share = doublings(self.sinks_below[node as usize].max(1)) / doublings(sinks.max(4));
        // In a large tree the weight is kept for the top levels, so that the trunk stands out.
        let crowding = ((doublings(sinks.max(4)) - 5.0) / 5.0).clamp(0.0, 1.0);
        share * (1.0 - crowding + crowding * share)
    }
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

/// Each sink's arrival, with its own delay counted.
pub(super) fn at_sinks(result: &ClockResult, arrival_ps: &[f64]) -> Vec<f64> {
    result.design.sinks.iter().map(|sink| arrival_ps[sink.node as usize] + sink.delay_ps).collect()
}
