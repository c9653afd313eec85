//! Checks that a tree file's wires and buffers form a tree, and leads the source to it.

use std::collections::BTreeSet;
use std::iter::successors;

use super::rounding::{ROUNDING_UM, place};
use crate::base::{Error, Result, quoted};
use crate::model::network::{NodeId, Wire, WireUse};
use crate::model::{Design, Network};

/// A wire, or a set of cells in parallel, as one of its ends sees it.
#[derive(Clone, Copy, PartialEq)]
enum Link {
    Wire(usize),
    Cells { from: NodeId, to: NodeId },
}

/// Turns every wire to lead away from its root, and returns the roots: the source, or without
/// one, each node that nothing leads to.
pub(super) fn orient(
    design: &Design,
    network: &mut Network,
    source: Option<NodeId>,
) -> Result<Vec<NodeId>> {
    let count = network.nodes.len();
    let cells: BTreeSet<_> = network.buffers.iter().map(|cell| (cell.from, cell.to)).collect();
    let wires = network
        .wires
        .iter()
        .enumerate()
        .map(|(index, wire)| (wire.from, wire.to, Link::Wire(index)));
    let (mut links, mut driven) = (vec![Vec::new(); count], vec![false; count]);
    for (from, to, link) in
        wires.chain(cells.into_iter().map(|(from, to)| (from, to, Link::Cells { from, to })))
    {
        links[from.index()].push((to, link));
        links[to.index()].push((from, link));
        driven[to.index()] = true;
    }
    let all = || (0..count as u32).map(NodeId);
    // The nodes that something leads to come last. One of them is reached only if it is in a loop.
    let starts = source.into_iter().chain(all().filter(|node| !driven[node.index()])).chain(all());
    let mut walk = Walk { above: vec![None; count], root_of: vec![None; count] };
    let mut roots = Vec::new();
    for start in starts {
        if walk.root_of[start.index()].is_none() {
            walk.descend(start, &links)?;
            roots.push(start);
        }
    }
    if source.is_some() && roots.len() > 1 {
        let cut_off: Vec<NodeId> =
            all().filter(|node| walk.root_of[node.index()] != source).collect();
        let sink = cut_off.iter().find_map(|node| network.nodes[node.index()].sink);
        let what = sink.map_or(format!("node {}", cut_off[0].0), |sink| {
            format!("the sink {}", quoted(&design.sinks[sink as usize].name))
        });
        return Err(Error::input(
            format!("the tree misses {what}: no wire leads there from the source"),
            "Join it to the tree, or set \"source\" to null to time an unfinished tree.",
        ));
    }
    for (node, above) in all().zip(walk.above) {
        match above {
            Some((parent, Link::Wire(wire))) => {
                (network.wires[wire].from, network.wires[wire].to) = (parent, node)
            }
            Some((_, Link::Cells { from, to })) if from == node => {
                return Err(Error::input(
                    format!("the buffer from node {} to node {} faces the source", from.0, to.0),
                    "Swap its from and to.",
                ));
            }
            _ => {}
        }
    }
    Ok(roots)
}

struct Walk {
    /// Each node's neighbour towards its root, and the link to it.
    above: Vec<Option<(NodeId, Link)>>,
    root_of: Vec<Option<NodeId>>,
}

impl Walk {
    fn descend(&mut self, root: NodeId, links: &[Vec<(NodeId, Link)>]) -> Result<()> {
        self.root_of[root.index()] = Some(root);
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            let came_by = self.above[node.index()].map(|(_, link)| link);
            for &(next, link) in
                links[node.index()].iter().filter(|(_, link)| Some(*link) != came_by)
            {
                if self.root_of[next.index()].replace(root).is_some() {
                    return Err(self.loop_through(node, next));
                }
                self.above[next.index()] = Some((node, link));
                pending.push(next);
            }
        }
        Ok(())
    }

    /// The error for a link between two nodes that are already joined.
    fn loop_through(&self, a: NodeId, b: NodeId) -> Error {
        const MAX_NAMED: usize = 12;
        let [mut up, mut down] = [a, b].map(|end| {
            successors(Some(end), |node| self.above[node.index()].map(|(parent, _)| parent))
                .collect::<Vec<_>>()
        });
        let mut top = None;
        while !up.is_empty() && up.last() == down.last() {
            down.pop();
            top = up.pop();
        }
        let nodes: Vec<NodeId> = up.into_iter().chain(top).chain(down.into_iter().rev()).collect();
        let named: Vec<String> =
            nodes.iter().take(MAX_NAMED).map(|node| node.0.to_string()).collect();
        let more = if nodes.len() > MAX_NAMED { " and more" } else { "" };
        let noun = if nodes.len() == 1 { "node" } else { "nodes" };
        Error::input(
            format!("the tree has a loop through {noun} {}{more}", named.join(", ")),
            "Remove one wire of the loop: a tree has one path from the source to each sink.",
        )
    }
}

/// Sets the network's source, and returns a note if that took a wire that the file lacks.
pub(super) fn add_source(
    design: &Design,
    network: &mut Network,
    roots: &[NodeId],
) -> Option<String> {
    let root_at = network.at(roots[0]);
    if let [root] = *roots {
        network.source = root;
        let source =
            design.source.as_ref().filter(|source| source.at.distance(root_at) > ROUNDING_UM)?;
        network.source = network.add_node(source.at, None);
        let length_um = network.add_wire(network.source, root, 0.0).length_um;
        return Some(format!(
            "The design's clock enters at {}, so {length_um:.1} µm of wire was added from there to the tree's root.",
            place(source.at)
        ));
    }
    let from = network.add_node(root_at, None);
    network.source = from;
    let unjoined =
        |&to: &NodeId| Wire { from, to, length_um: 0.0, kind: 0, purpose: WireUse::Unjoined };
    network.wires.extend(roots.iter().map(unjoined));
    None
}
