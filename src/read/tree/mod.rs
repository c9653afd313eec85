//! A tree file: a result's `network`, with a format and a version. `docs/methods/by-hand.md` describes it.

mod connect;
mod rounding;

use std::collections::{BTreeMap, BTreeSet};

use rounding::{ROUNDING_UM, place, rounded};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::base::{Error, Result, json, quoted};
use crate::geometry::Point;
use crate::model::clock_problem::check_supply;
use crate::model::network::{Buffer, NodeId};
use crate::model::{ClockProblem, Network};

pub(crate) const FORMAT: &str = "voltree-tree";
pub(crate) const VERSION: u32 = 1;

const MAX_UM: f64 = 1e10;

/// The fields of a result's network that a tree may keep, although timing it finds them anew.
const RESULT_FIELDS: [&str; 9] = [
    "format",
    "version",
    "arrival_ps",
    "slew_ps",
    "fall_arrival_ps",
    "fall_slew_ps",
    "swing_v",
    "purpose",
    "role",
];

type OtherFields = BTreeMap<String, IgnoredAny>;

#[derive(Default, Deserialize)]
struct TreeFile {
    /// `null` in an unfinished tree. It may not be left out.
    #[serde(deserialize_with = "Option::deserialize")]
    source: Option<u32>,
    nodes: Vec<FileNode>,
    wires: Vec<FileWire>,
    #[serde(default)]
    buffers: Vec<FileBuffer>,
    #[serde(flatten)]
    other: OtherFields,
}

#[derive(Deserialize)]
struct FileNode {
    x_um: f64,
    y_um: f64,
    sink: Option<String>,
    #[serde(flatten)]
    other: OtherFields,
}

#[derive(Deserialize)]
struct FileWire {
    from: u32,
    to: u32,
    length_um: Option<f64>,
    #[serde(default)]
    kind: u16,
    #[serde(flatten)]
    other: OtherFields,
}

#[derive(Deserialize)]
struct FileBuffer {
    from: u32,
    to: u32,
    cell: String,
    supply_v: Option<f64>,
    gate: Option<u32>,
    #[serde(flatten)]
    other: OtherFields,
}

/// The network, with its nodes in the file's order and its wires leading away from the source, and
/// notes on what was assumed.
pub(crate) fn read(problem: &ClockProblem, text: &str) -> Result<(Network, Vec<String>)> {
    #[derive(Deserialize)]
    struct Envelope {
        version: u32,
    }
    const CURE: &str = "Compare it with the tree format in the manual.";
    // The version comes first: a later format must not be blamed for its new fields.
    if json::read::<Envelope>(text, "tree", CURE)?.version > VERSION {
        return Err(Error::input(
            "the tree was saved by a later release",
            "Open it in the latest Voltree.",
        ));
    }
    build(problem, &json::read(text, "tree", CURE)?)
}

/// The design's sinks, with none joined to another.
pub(crate) fn unjoined(problem: &ClockProblem) -> Result<(Network, Vec<String>)> {
    build(problem, &TreeFile::default())
}

fn build(problem: &ClockProblem, file: &TreeFile) -> Result<(Network, Vec<String>)> {
    let mut reader =
        Reader { problem, file, network: Network::default(), notes: unused_fields(file) };
    reader.add_nodes()?;
    for (index, wire) in file.wires.iter().enumerate() {
        reader.add_wire(index, wire)?;
    }
    for (index, buffer) in file.buffers.iter().enumerate() {
        reader.add_buffer(index, buffer)?;
    }
    let source = file.source.map(|source| reader.node("the source", source)).transpose()?;
    let Reader { mut network, mut notes, .. } = reader;
    let roots = connect::orient(&problem.design, &mut network, source)?;
    notes.extend(connect::add_source(&problem.design, &mut network, &roots));
    Ok((network, notes))
}

/// A mistyped `length_um` would otherwise be a silent default.
fn unused_fields(file: &TreeFile) -> Vec<String> {
    let all = (file.nodes.iter().map(|node| &node.other))
        .chain(file.wires.iter().map(|wire| &wire.other))
        .chain(file.buffers.iter().map(|buffer| &buffer.other))
        .chain([&file.other]);
    let names: BTreeSet<&str> = all.flat_map(|fields| fields.keys().map(String::as_str)).collect();
    let unused = names.into_iter().filter(|name| !RESULT_FIELDS.contains(name));
    unused.take(10).map(|name| format!("The tree's field {} is not used.", quoted(name))).collect()
}

struct Reader<'a> {
    problem: &'a ClockProblem,
    file: &'a TreeFile,
    network: Network,
    notes: Vec<String>,
}

impl Reader<'_> {
    fn add_nodes(&mut self) -> Result<()> {
        let sinks = &self.problem.design.sinks;
        let by_name: BTreeMap<&str, usize> =
            sinks.iter().map(|sink| &*sink.name).zip(0..).collect();
        let mut nodes_of_sinks = vec![None; sinks.len()];
        for (index, node) in self.file.nodes.iter().enumerate() {
            let at = Point::new(node.x_um, node.y_um);
            if at.x.abs().max(at.y.abs()) > MAX_UM {
                return Err(Error::input(
                    format!("node {index} lies far beyond any chip"),
                    "Give its place in µm.",
                ));
            }
            let Some(name) = &node.sink else {
                self.network.add_node(at, None);
                continue;
            };
            let Some(&sink) = by_name.get(name.as_str()) else {
                return Err(Error::input(
                    format!(
                        "node {index} is the sink {}, which the design does not have",
                        quoted(name)
                    ),
                    "Check that the tree belongs to this design.",
                ));
            };
            if let Some(first) = nodes_of_sinks[sink].replace(index) {
                return Err(Error::input(
                    format!("nodes {first} and {index} are both the sink {}", quoted(name)),
                    "Give each sink one node.",
                ));
            }
            if at.distance(sinks[sink].at) > ROUNDING_UM {
                return Err(Error::input(
                    format!(
                        "the tree moves the sink {} from {} to {}",
                        quoted(name),
                        place(sinks[sink].at),
                        place(at)
                    ),
                    format!("Put node {index} where the design has that sink, in µm."),
                ));
            }
            self.network.add_node(sinks[sink].at, Some(sink as u32));
        }
        let missing: Vec<usize> =
            (0..sinks.len()).filter(|&sink| nodes_of_sinks[sink].is_none()).collect();
        if let Some(&first) = missing.first().filter(|_| self.file.source.is_some()) {
            let more = if missing.len() > 1 {
                format!(" and {} more", missing.len() - 1)
            } else {
                String::new()
            };
            return Err(Error::input(
                format!("the tree misses the sink {}{more}", quoted(&sinks[first].name)),
                format!(
                    "Add a node with that name at {}, and a wire to it.",
                    place(sinks[first].at)
                ),
            ));
        }
        for sink in missing {
            self.network.add_node(sinks[sink].at, Some(sink as u32));
        }
        Ok(())
    }

    fn node(&self, user: &str, index: u32) -> Result<NodeId> {
        let count = self.file.nodes.len();
        (index < count as u32).then_some(NodeId(index)).ok_or_else(|| {
            Error::input(
                format!("{user} names node {index}, but the tree has only {count} nodes"),
                "Count the nodes from 0, in the order of their list.",
            )
        })
    }

    fn add_wire(&mut self, index: usize, wire: &FileWire) -> Result<()> {
        let user = format!("wire {index}");
        let (from, to) = (self.node(&user, wire.from)?, self.node(&user, wire.to)?);
        let span_um = self.network.at(from).distance(self.network.at(to));
        let length_um = wire.length_um.unwrap_or(span_um);
        if length_um < span_um - 3.0 * ROUNDING_UM || length_um < 0.0 {
            return Err(Error::input(
                format!(
                    "{user}, from node {} to node {}, is {} µm long, shorter than the {} µm that it spans",
                    wire.from,
                    wire.to,
                    rounded(length_um),
                    rounded(span_um)
                ),
                "Wires run along x and y, so give at least |dx| + |dy|, or leave length_um out.",
            ));
        }
        if length_um > MAX_UM {
            return Err(Error::input(
                format!("{user} is far longer than any chip"),
                "Give its length in µm.",
            ));
        }
        if usize::from(wire.kind) >= self.problem.tech.wires.len() {
            return Err(Error::input(
                format!("{user} is of kind {}, and the design has no such wire type", wire.kind),
                "Leave its kind out.",
            ));
        }
        self.network.add_wire(from, to, length_um).kind = wire.kind;
        Ok(())
    }

    fn add_buffer(&mut self, index: usize, buffer: &FileBuffer) -> Result<()> {
        let (user, tech) = (format!("buffer {index}"), &self.problem.tech);
        let (from, to) = (self.node(&user, buffer.from)?, self.node(&user, buffer.to)?);
        if self.network.at(from).distance(self.network.at(to)) > ROUNDING_UM {
            return Err(Error::input(
                format!("the ends of {user} are in two places"),
                format!(
                    "Give nodes {} and {} one place, and add a wire for the distance.",
                    from.0, to.0
                ),
            ));
        }
        let cell = tech.cell_named(&buffer.cell).ok_or_else(|| {
            let names: Vec<&str> = tech.cells.iter().map(|cell| &*cell.name).take(40).collect();
            Error::input(
                format!("{user} is a {}, which {} does not have", quoted(&buffer.cell), tech.name),
                format!(
                    "Choose the tree's own technology, or a cell such as {}.",
                    names.join(", ")
                ),
            )
        })?;
        let supply_v = buffer.supply_v.unwrap_or(self.problem.clock_v);
        check_supply(tech, supply_v)?;
        let gate = buffer.gate.filter(|&gate| (gate as usize) < self.problem.design.gates.len());
        let note =
            "The tree has clock gates that the design lacks, so they are taken as always open.";
        if gate != buffer.gate && !self.notes.iter().any(|earlier| earlier == note) {
            self.notes.push(note.into());
        }
        self.network.buffers.push(Buffer { from, to, cell, supply_v, gate });
        Ok(())
    }
}
