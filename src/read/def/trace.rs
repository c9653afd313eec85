//! Finds a design's clocks, and follows one through its buffers, inverters and gates.

use std::collections::{BTreeMap, BTreeSet};

use super::cells::Cells;
use super::parse::Def;
use crate::base::{Error, Result, quoted, unknown};
use crate::geometry::Point;
use crate::model::design::ClockNet;
use crate::tech::Role;

/// A pin of a component, or with no component a port of the design.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Terminal<'a> {
    pub component: Option<usize>,
    pub pin: &'a str,
}

/// A cell that passes the clock on.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Relay<'a> {
    pub component: usize,
    pub role: Role,
    /// Each a pin and the index of its net. A cell that is there only as a load has no output.
    pub input: (&'a str, usize),
    pub output: Option<(&'a str, usize)>,
}

/// One clock. `gate` is always the last clock gate above, counted among the relays that are gates.
#[derive(Debug, Default)]
pub(crate) struct Clock<'a> {
    /// The root first.
    pub nets: Vec<usize>,
    pub source: Option<Terminal<'a>>,
    /// Each with its gate, after those that feed it.
    pub relays: Vec<(Relay<'a>, Option<u32>)>,
    /// Each with its net and its gate.
    pub sinks: Vec<(Terminal<'a>, usize, Option<u32>)>,
    /// Inverters that clock flip-flops on the other edge. They are sinks, and what they drive stays as it is.
    pub kept_inverters: usize,
}

pub(crate) struct Layout<'a> {
    pub def: Def<'a>,
    pub cells: Cells<'a>,
    /// By net.
    terminals: Vec<Vec<Terminal<'a>>>,
    /// By component.
    relays: BTreeMap<usize, Relay<'a>>,
}

impl<'a> Layout<'a> {
    pub fn new(def: Def<'a>, cells: Cells<'a>) -> Result<Self> {
        let index: BTreeMap<&str, usize> =
            def.components.iter().map(|component| component.name).zip(0..).collect();
        let mut terminals = Vec::new();
        for net in &def.nets {
            let terminal = |&(name, pin): &(&str, &'a str)| match index.get(name) {
                None if !name.eq_ignore_ascii_case("PIN") => Err(Error::input(
                    format!(
                        "net {} connects {}, which is not a component",
                        quoted(net.name),
                        quoted(name)
                    ),
                    "Add it to COMPONENTS, or take it off the net.",
                )
                .at_line(net.line)),
                component => Ok(Terminal { component: component.copied(), pin }),
            };
            // A `*` joins every such pin, as supplies do.
            terminals.push(
                net.pins
                    .iter()
                    .filter(|pin| pin.0 != "*")
                    .map(terminal)
                    .collect::<Result<Vec<_>>>()?,
            );
        }
        let mut layout = Self { def, cells, terminals, relays: BTreeMap::new() };
        layout.find_relays();
        Ok(layout)
    }

    fn find_relays(&mut self) {
        let (mut roles, mut inputs, mut outputs) =
            (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        for (net, terminals) in self.terminals.iter().enumerate() {
            for (component, pin) in
                terminals.iter().filter_map(|terminal| Some((terminal.component?, terminal.pin)))
            {
                let cell = self.def.components[component].cell;
                let Some(role) = *roles.entry(cell).or_insert_with(|| self.cells.role(cell)) else {
                    continue;
                };
                if self.cells.is_output(cell, pin) {
                    outputs.insert(component, (pin, net));
                } else if role != Role::ClockGate && !pin.starts_with('V')
                    || self.cells.is_clock(cell, pin)
                {
                    inputs.insert(component, (role, (pin, net)));
                }
            }
        }
        let relay = |(component, (role, input))| {
            (component, Relay { component, role, input, output: outputs.get(&component).copied() })
        };
        self.relays = inputs.into_iter().map(relay).collect();
    }

    pub fn cell_of(&self, terminal: &Terminal) -> Option<&'a str> {
        Some(self.def.components[terminal.component?].cell)
    }

    pub fn name_of(&self, terminal: &Terminal) -> String {
        match terminal.component {
            Some(component) => format!("{}/{}", self.def.components[component].name, terminal.pin),
            None => terminal.pin.to_owned(),
        }
    }

    /// The pin's own place by its LEF, or else its component's corner.
    pub fn place_of(&self, terminal: &Terminal) -> Option<Point> {
        let Some(component) = terminal.component.map(|index| &self.def.components[index]) else {
            return self.def.ports.iter().find(|port| port.name == terminal.pin)?.at;
        };
        self.cells
            .lef
            .macros
            .get(component.cell)
            .map_or(component.at, |cell| cell.pin_at(component, terminal.pin))
    }

    fn drives(&self, terminal: &Terminal) -> bool {
        match self.cell_of(terminal) {
            Some(cell) => self.cells.is_output(cell, terminal.pin),
            None => !self.def.ports.iter().any(|port| port.name == terminal.pin && port.is_output),
        }
    }

    fn relay_at(&self, terminal: &Terminal) -> Option<&Relay<'a>> {
        self.relays.get(&terminal.component?)
    }

    fn clocks_state(&self, terminal: &Terminal) -> bool {
        self.relay_at(terminal).is_none()
            && self.cell_of(terminal).is_some_and(|cell| self.cells.is_clock(cell, terminal.pin))
    }

    /// Each clock's root net and how many pins it clocks, the largest first.
    fn roots(&self) -> Vec<(usize, u32)> {
        let mut roots: BTreeMap<usize, u32> = BTreeMap::new();
        let mut root_of = BTreeMap::new();
        for (net, terminals) in self.terminals.iter().enumerate() {
            let clocked =
                terminals.iter().filter(|terminal| self.clocks_state(terminal)).count() as u32;
            if clocked == 0 {
                continue;
            }
            let (mut root, mut passed) = (net, BTreeSet::from([net]));
            while !root_of.contains_key(&root)
                && let Some(relay) = self.terminals[root]
                    .iter()
                    .find_map(|t| self.relay_at(t).filter(|_| self.drives(t)))
                && passed.insert(relay.input.1)
            {
                root = relay.input.1;
            }
            let root = root_of.get(&root).copied().unwrap_or(root);
            root_of.extend(passed.into_iter().map(|net| (net, root)));
            *roots.entry(root).or_default() += clocked;
        }
        let mut roots: Vec<_> = roots.into_iter().collect();
        roots.sort_by_key(|&(_, clocked)| std::cmp::Reverse(clocked));
        roots
    }

    pub fn clock_nets(&self) -> Vec<ClockNet> {
        self.roots()
            .into_iter()
            .map(|(net, sinks)| ClockNet { name: self.def.nets[net].name.to_owned(), sinks })
            .collect()
    }

    /// The clock on the net `wanted`, or else the largest.
    pub fn clock(&self, wanted: Option<&str>) -> Result<Clock<'a>> {
        let nets = &self.def.nets;
        let root = match wanted {
            Some(name) => nets.iter().position(|net| net.name == name).ok_or_else(|| {
                unknown("net", name, self.roots().into_iter().take(20).map(|(net, _)| nets[net].name))
            }),
            None => self.roots().first().map(|root| root.0).ok_or_else(|| {
                let cure = "Name the clock's net with clock_net, or add the LEF file that marks the clock pins.";
                Error::input("no net reaches a clock pin such as CK or CLK", cure).at_line(nets.first().map_or(1, |net| net.line))
            }),
        }?;
        // The first pass finds the inverters whose flip-flops get the other edge.
        let (_, kept) = self.follow(root, &BTreeSet::new());
        Ok(self.follow(root, &kept).0)
    }

    /// Also returns, for each sink on the other edge, the last inverter above it.
    fn follow(&self, root: usize, kept: &BTreeSet<usize>) -> (Clock<'a>, BTreeSet<usize>) {
        let source = self.terminals[root].iter().find(|terminal| self.drives(terminal)).copied();
        let mut clock = Clock { source, ..Clock::default() };
        let (mut inverting, mut seen) = (BTreeSet::new(), BTreeSet::from([root]));
        // A net, its gate, and the last inverter above it if it is inverted.
        let mut queue = std::collections::VecDeque::from([(root, None, None)]);
        let mut gates = 0;
        while let Some((net, gate, inverter)) = queue.pop_front() {
            clock.nets.push(net);
            for terminal in self.terminals[net].iter().filter(|terminal| !self.drives(terminal)) {
                let relay =
                    self.relay_at(terminal).filter(|relay| relay.input == (terminal.pin, net));
                let Some(&relay) = relay.filter(|relay| !kept.contains(&relay.component)) else {
                    clock.kept_inverters += usize::from(relay.is_some());
                    clock.sinks.push((*terminal, net, gate));
                    inverting.extend(inverter);
                    continue;
                };
                clock.relays.push((relay, gate));
                let (gate, inverter) = match relay.role {
                    Role::ClockGate => (Some(gates), inverter),
                    Role::Inverter => (gate, inverter.xor(Some(relay.component))),
                    _ => (gate, inverter),
                };
                gates += u32::from(relay.role == Role::ClockGate);
                queue.extend(
                    relay
                        .output
                        .filter(|(_, net)| seen.insert(*net))
                        .map(|(_, net)| (net, gate, inverter)),
                );
            }
        }
        (clock, inverting)
    }
}
