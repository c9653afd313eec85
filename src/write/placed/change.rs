//! A clock network as named cells and nets, in place of a placed design's old ones.

use std::collections::BTreeMap;

use crate::analysis::stages::Stages;
use crate::base::{Error, Result, quoted};
use crate::geometry::Point;
use crate::model::network::{Buffer, NodeId};
use crate::model::{ClockProblem, Network};
use crate::read::def::trace::{Clock, Layout, Relay, Terminal};
use crate::tech::Role;

/// SPEF gets a resistor for each this much wire.
const PIECE_UM: f64 = 50.0;

pub(super) struct Instance<'a> {
    pub name: String,
    pub cell: &'a str,
    /// The component that it is, if it stays where it was.
    pub kept: Option<usize>,
    /// Where its corner goes, in the file's units, and which way up.
    pub site: ([i64; 2], &'a str),
}

pub(super) struct Pin<'a> {
    /// Its instance's name and cell, or `None` for a port.
    pub owner: Option<(String, &'a str)>,
    pub name: &'a str,
    pub drives: bool,
    pub node: NodeId,
}

/// One to each of the network's stages.
pub(super) struct Net<'a> {
    pub name: String,
    pub pins: Vec<Pin<'a>>,
}

/// The network's cells and nets under names, in place of the clock's old ones. The root net keeps its name.
pub(super) struct Change<'a> {
    pub problem: &'a ClockProblem,
    pub network: &'a Network,
    pub layout: &'a Layout<'a>,
    pub clock: &'a Clock<'a>,
    pub cut: Stages,
    pub instances: Vec<Instance<'a>>,
    pub nets: Vec<Net<'a>>,
}

impl<'a> Change<'a> {
    pub fn new(
        problem: &'a ClockProblem,
        network: &'a Network,
        layout: &'a Layout<'a>,
        clock: &'a Clock<'a>,
    ) -> Result<Self> {
        let pieces = |wire: u32| {
            ((network.wires[wire as usize].length_um / PIECE_UM).ceil() as u32).clamp(1, 100)
        };
        let cut = Stages::new(problem, network, pieces)?;
        let names = || {
            layout
                .def
                .components
                .iter()
                .map(|c| c.name)
                .chain(layout.def.nets.iter().map(|net| net.name))
        };
        let mut prefix = "voltree_".to_owned();
        while names().any(|name| name.starts_with(&prefix)) {
            prefix.push('_');
        }
        let net = |stage| Net { name: format!("{prefix}net{stage}"), pins: Vec::new() };
        let mut nets: Vec<Net> = (0..cut.stages.len()).map(net).collect();
        layout.def.nets[clock.nets[0]].name.clone_into(&mut nets[0].name);
        let mut stage_of = vec![0; network.nodes.len()];
        for (index, stage) in cut.stages.iter().enumerate() {
            for node in stage.nodes.iter().filter(|&&node| (node as usize) < network.nodes.len()) {
                stage_of[*node as usize] = index;
            }
        }
        let mut change = Self { problem, network, layout, clock, cut, instances: Vec::new(), nets };
        let mut pins = change.add_cells(&prefix)?;
        pins.extend(change.ends()?);
        for pin in pins {
            change.nets[stage_of[pin.node.index()]].pins.push(pin);
        }
        Ok(change)
    }

    fn pin(&self, terminal: &Terminal<'a>, drives: bool, node: NodeId) -> Pin<'a> {
        let component = terminal.component.map(|index| &self.layout.def.components[index]);
        Pin {
            owner: component.map(|owner| (owner.name.to_owned(), owner.cell)),
            name: terminal.pin,
            drives,
            node,
        }
    }

    /// The source's pin and the sinks'.
    fn ends(&self) -> Result<Vec<Pin<'a>>> {
        let (layout, sinks) = (self.layout, &self.problem.design.sinks);
        let named =
            self.network.nodes.iter().zip(0..).filter_map(|(node, index)| {
                Some((&*sinks[node.sink? as usize].name, NodeId(index)))
            });
        let nodes: BTreeMap<&str, NodeId> = named.collect();
        let found = self.clock.sinks.iter().filter_map(|(terminal, ..)| {
            Some(self.pin(terminal, false, *nodes.get(&*layout.name_of(terminal))?))
        });
        let mut pins: Vec<Pin> = found.collect();
        if pins.len() != nodes.len() || pins.len() != self.clock.sinks.len() {
            return Err(Error::setting(
                "sinks were added or deleted, so the tree no longer fits the file",
                "Clear sink_edits.",
            ));
        }
        pins.extend(self.clock.source.map(|source| self.pin(&source, true, self.network.source)));
        Ok(pins)
    }

    /// The old cell that each buffer is: its gate, or a cell of its kind at its very place.
    fn old_cells(&self) -> Result<Vec<Option<&'a Relay<'a>>>> {
        let (layout, design) = (self.layout, &self.problem.design);
        let key = |at: Point| (at.x.to_bits(), at.y.to_bits());
        let (mut gates, mut others) = (BTreeMap::new(), BTreeMap::new());
        for (relay, _) in &self.clock.relays {
            let at = layout
                .placed(&Terminal { component: Some(relay.component), pin: relay.input.0 })?;
            match relay.role {
                Role::ClockGate => gates.insert(layout.def.components[relay.component].name, relay),
                role => others.insert((key(at), role == Role::Inverter), relay),
            };
        }
        let cure = "Build it with gated or best on the file's own gates, or with another method if it has none.";
        let old = |buffer: &Buffer| match buffer.gate.map(|gate| &*design.gates[gate as usize].name)
        {
            Some(name) => gates.remove(name).map(Some).ok_or_else(|| {
                Error::setting(
                    format!("the tree has a clock gate {} that the file lacks", quoted(name)),
                    cure,
                )
            }),
            None => Ok(others.remove(&(
                key(self.network.at(buffer.from)),
                self.problem.tech.cell(buffer.cell).inverts,
            ))),
        };
        let found = self.network.buffers.iter().map(old).collect::<Result<_>>()?;
        match gates.keys().next() {
            Some(name) => Err(Error::setting(
                format!("the tree leaves out the file's clock gate {}", quoted(name)),
                cure,
            )),
            None => Ok(found),
        }
    }

    fn add_cells(&mut self, prefix: &str) -> Result<Vec<Pin<'a>>> {
        let mut pins = Vec::new();
        for (index, (buffer, old)) in self.network.buffers.iter().zip(self.old_cells()?).enumerate()
        {
            let cell = self.problem.tech.cell(buffer.cell);
            let component = old.map(|relay| &self.layout.def.components[relay.component]);
            // A preset's gate only stands in for the design's own, whose other pins must stay.
            let (name, [input, output]) = match (&cell.family.library, old.zip(component)) {
                (Some(library), _) => (&*cell.name, library.pins.each_ref().map(String::as_str)),
                (None, Some((relay, component))) if relay.role == Role::ClockGate => {
                    (component.cell, [relay.input.0, relay.output.map_or("GCK", |output| output.0)])
                }
                (None, _) => (&*cell.name, ["A", "Z"]),
            };
            let instance = Instance {
                name: component.map_or_else(
                    || format!("{prefix}buf{index}"),
                    |component| component.name.to_owned(),
                ),
                cell: name,
                kept: old.map(|relay| relay.component),
                site: self.site(self.network.at(buffer.from), name, input),
            };
            let pin = |pin, drives, node| Pin {
                owner: Some((instance.name.clone(), name)),
                name: pin,
                drives,
                node,
            };
            pins.extend([pin(input, false, buffer.from), pin(output, true, buffer.to)]);
            self.instances.push(instance);
        }
        Ok(pins)
    }

    /// The row site that puts the cell's input nearest to `at`. It may overlap another cell.
    fn site(&self, at: Point, cell: &str, input: &str) -> ([i64; 2], &'a str) {
        let def = &self.layout.def;
        let offset = self
            .layout
            .cells
            .lef
            .macros
            .get(cell)
            .map_or(Point::default(), |cell| cell.pin_offset(input));
        let wanted = Point::new(at.x - offset.x, at.y - offset.y);
        let sites = def.rows.iter().map(|row| {
            let steps = if row.step_um > 0.0 {
                ((wanted.x - row.origin.x) / row.step_um).round()
            } else {
                0.0
            };
            (
                Point::new(
                    row.origin.x + row.step_um * steps.min(row.sites - 1.0).max(0.0),
                    row.origin.y,
                ),
                row.orientation,
            )
        });
        let (corner, orientation) = sites
            .min_by(|a, b| a.0.distance(wanted).total_cmp(&b.0.distance(wanted)))
            .unwrap_or((wanted, "N"));
        ([corner.x, corner.y].map(|um| (um * def.units_per_um).round() as i64), orientation)
    }

    /// The old tree's cells that do not stay.
    pub fn removed(&self) -> Vec<usize> {
        let kept: std::collections::BTreeSet<usize> =
            self.instances.iter().filter_map(|instance| instance.kept).collect();
        self.clock
            .relays
            .iter()
            .map(|(relay, _)| relay.component)
            .filter(|component| !kept.contains(component))
            .collect()
    }

    /// Leaves out the outputs of cells that are only loads.
    pub fn live_nets(&self) -> impl Iterator<Item = (usize, &Net<'a>)> {
        self.nets.iter().enumerate().filter(|(_, net)| net.pins.iter().any(|pin| !pin.drives))
    }
}

/// A DEF name without its escapes.
pub(super) fn plain(name: &str) -> String {
    name.replace('\\', "").replace(|c: char| !c.is_ascii_graphic(), "_")
}
