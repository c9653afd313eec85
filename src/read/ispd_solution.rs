//! A solution of the ISPD clock contests: nodes, sink nodes, wires and buffers, in nanometres.

use std::collections::BTreeMap;

use crate::base::{Error, Result, quoted};
use crate::geometry::Point;
use crate::model::network::{Buffer, NodeId};
use crate::model::{ClockProblem, Network};

pub(crate) const NM_PER_UM: f64 = 1e3;

type Row<'a> = (usize, Vec<&'a str>);

fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    let words =
        |line| str::split(line, "//").next().unwrap_or_default().split_whitespace().collect();
    (1..).zip(text.lines().map(words)).filter(|(_, words): &Row| !words.is_empty())
}

pub(crate) fn recognises(text: &str) -> bool {
    rows(text).next().is_some_and(|(_, words)| words[0].eq_ignore_ascii_case("sourcenode"))
}

pub(crate) fn read(problem: &ClockProblem, text: &str) -> Result<Network> {
    let Some((source, cell)) = problem.design.source.as_ref().zip(problem.source_cell) else {
        return Err(Error::input(
            "a solution needs the ISPD input that it solves",
            "Open that input with it.",
        ));
    };
    let sinks = problem.design.sinks.iter().zip(0..).map(|(sink, index)| (&*sink.name, index));
    let mut reader = Reader {
        problem,
        network: Network::default(),
        nodes: BTreeMap::new(),
        unreached: sinks.collect(),
    };
    let input = reader.network.add_node(source.at, None);
    let root = reader.network.add_buffers(input, cell, problem.clock_v, 1);
    let (mut section, mut left) = (String::new(), 0usize);
    for (line, words) in rows(text) {
        let lower = words[0].to_lowercase();
        match (lower.as_str(), &words[1..]) {
            _ if left > 0 && lower != "num" => {
                left -= 1;
                reader.row(&section, &words)
            }
            ("sourcenode", [name, ..]) => reader.name(name, root),
            ("num", [title, count]) if left == 0 => {
                count.parse().map_err(|_| misfit(&section)).map(|count| {
                    (section, left) = (title.to_lowercase(), count);
                })
            }
            _ => Err(misfit(&section)),
        }
        .map_err(|error| error.at_line(line))?;
    }
    if left > 0 {
        return Err(misfit(&section).at_line(text.lines().count()));
    }
    if let Some(name) = reader.unreached.keys().next() {
        return Err(Error::input(
            format!("no node is the sink {}", quoted(name)),
            "Add it under `num sinknode`.",
        ));
    }
    Ok(reader.network)
}

fn misfit(section: &str) -> Error {
    Error::input(
        format!(
            "the rows under {} do not match their count or their form",
            quoted(&format!("num {section}"))
        ),
        "After `num node N` give N rows of `id x y`; for sinknode `id sink`; for wire and buffer `from to type`.",
    )
}

struct Reader<'a> {
    problem: &'a ClockProblem,
    network: Network,
    nodes: BTreeMap<&'a str, NodeId>,
    unreached: BTreeMap<&'a str, u32>,
}

impl<'a> Reader<'a> {
    fn name(&mut self, name: &'a str, node: NodeId) -> Result<()> {
        match self.nodes.insert(name, node) {
            Some(_) => {
                Err(Error::input(format!("there are two nodes {}", quoted(name)), "Rename one."))
            }
            None => Ok(()),
        }
    }

    fn node(&self, name: &str) -> Result<NodeId> {
        self.nodes.get(name).copied().ok_or_else(|| missing("node", name))
    }

    fn row(&mut self, section: &str, words: &[&'a str]) -> Result<()> {
        let ClockProblem { tech, design, .. } = self.problem;
        match (section, words) {
            ("node", &[name, x, y]) => {
                let um = |nm: &str| {
                    nm.parse::<f64>().ok().filter(|nm| nm.abs() < 1e12).map(|nm| nm / NM_PER_UM)
                };
                let (x, y) = um(x).zip(um(y)).ok_or_else(|| misfit(section))?;
                let node = self.network.add_node(Point::new(x, y), None);
                self.name(name, node)
            }
            ("sinknode", &[name, sink]) => {
                let index =
                    self.unreached.remove(sink).ok_or_else(|| missing("further sink", sink))?;
                let node = self.network.add_node(design.sinks[index as usize].at, Some(index));
                self.name(name, node)
            }
            ("wire", &[from, to, kind]) => {
                let (from, to) = (self.node(from)?, self.node(to)?);
                let found = tech
                    .wires
                    .iter()
                    .position(|wire| wire.name == kind)
                    .and_then(|at| u16::try_from(at).ok());
                self.network.add_wire(from, to, 0.0).kind =
                    found.ok_or_else(|| missing("wire type", kind))?;
                Ok(())
            }
            ("buffer", &[from, to, kind]) => {
                let (from, to) = (self.node(from)?, self.node(to)?);
                let cell = tech.cell_named(kind).ok_or_else(|| missing("buffer type", kind))?;
                if self.network.at(from).distance(self.network.at(to)) > 1e-6 {
                    return Err(Error::input(
                        "the buffer's ends are in two places",
                        "Give both nodes one position.",
                    ));
                }
                self.network.buffers.push(Buffer {
                    from,
                    to,
                    cell,
                    supply_v: self.problem.clock_v,
                    gate: None,
                });
                Ok(())
            }
            _ => Err(misfit(section)),
        }
    }
}

fn missing(what: &str, name: &str) -> Error {
    Error::input(
        format!("there is no {what} {}", quoted(name)),
        "Check that the solution belongs to this input.",
    )
}
