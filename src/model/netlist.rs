//! A gate-level circuit, flat and in topological order.

use std::collections::BTreeSet;
use std::ops::Range;

use super::netlist_details::{Details, Register};

/// Index of a net. Sources come first, then each gate's output after all of its inputs.
pub(crate) type Net = usize;

/// The logic function of a gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    And,
    Nand,
    Or,
    Nor,
    Xor,
    Xnor,
    Buf,
    Not,
}

impl Kind {
    /// Reads the names that netlist formats use, in any letter case.
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().as_str() {
            "and" => Self::And,
            "nand" => Self::Nand,
            "or" => Self::Or,
            "nor" => Self::Nor,
            "xor" => Self::Xor,
            "xnor" => Self::Xnor,
            "buf" | "buff" => Self::Buf,
            "not" | "inv" => Self::Not,
            _ => return None,
        })
    }

    pub(crate) fn name(self) -> &'static str {
        ["AND", "NAND", "OR", "NOR", "XOR", "XNOR", "BUF", "NOT"][self as usize]
    }

    pub(crate) fn inverts(self) -> bool {
        matches!(self, Self::Nand | Self::Nor | Self::Xnor | Self::Not)
    }

    /// The same gate with its output inverted.
    pub(crate) fn inverted(self) -> Self {
        use Kind::*;
        [Nand, And, Nor, Or, Xnor, Xor, Not, Buf][self as usize]
    }

    /// The input value that decides the output alone. Parity gates have none.
    pub(crate) fn controlling(self) -> Option<bool> {
        match self {
            Self::Xor | Self::Xnor => None,
            Self::Or | Self::Nor => Some(true),
            _ => Some(false),
        }
    }

    /// The input values that can bring the output to `value`.
    pub(crate) fn causes(self, value: bool) -> &'static [bool] {
        match (self.controlling(), value != self.inverts()) {
            (None, _) => &[false, true],
            (_, false) => &[false],
            (_, true) => &[true],
        }
    }

    pub(crate) fn evaluate(self, mut pins: impl Iterator<Item = bool>) -> bool {
        let plain = match self.controlling() {
            None => pins.fold(false, |parity, pin| parity != pin),
            Some(controlling) => pins.any(|pin| pin == controlling) == controlling,
        };
        plain != self.inverts()
    }
}

/// What drives a net that no gate drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Input,
    Constant(bool),
    /// A flip-flop, named by its output, that stores the net `data`.
    Flop {
        data: Net,
    },
}

/// One list for each net, stored end to end.
#[derive(Clone, Debug)]
struct Lists {
    starts: Vec<usize>,
    items: Vec<Net>,
}

impl Lists {
    fn new(lists: &[Vec<Net>]) -> Self {
        let mut starts = vec![0];
        starts.extend(lists.iter().scan(0, |end, list| {
            *end += list.len();
            Some(*end)
        }));
        Self { starts, items: lists.concat() }
    }

    #[inline]
    fn of(&self, net: Net) -> &[Net] {
        &self.items[self.starts[net]..self.starts[net + 1]]
    }
}

/// Combinational logic between sources and endpoints. A flip-flop is one of each.
#[derive(Clone, Debug)]
pub(crate) struct Netlist {
    names: Vec<String>,
    sources: Vec<Source>,
    kinds: Vec<Kind>,
    pins: Lists,
    drivers: Lists,
    readers: Lists,
    pin_counts: Vec<usize>,
    outputs: Vec<Net>,
    is_endpoint: Vec<bool>,
    pub details: Details,
}

impl Netlist {
    /// `gates` follow `sources` in the numbering, and read only earlier nets.
    pub(crate) fn new(
        names: Vec<String>,
        sources: Vec<Source>,
        gates: Vec<(Kind, Vec<Net>)>,
        outputs: Vec<Net>,
        details: Details,
    ) -> Self {
        let mut kinds = vec![Kind::Buf; sources.len()];
        let mut pins = vec![Vec::new(); sources.len()];
        let mut drivers = pins.clone();
        let mut readers = vec![Vec::new(); names.len()];
        let mut pin_counts = vec![0; names.len()];
        for (kind, inputs) in gates {
            let mut distinct = inputs.clone();
            distinct.sort_unstable();
            distinct.dedup();
            distinct.iter().for_each(|&pin| readers[pin].push(kinds.len()));
            inputs.iter().for_each(|&pin| pin_counts[pin] += 1);
            kinds.push(kind);
            drivers.push(distinct);
            pins.push(inputs);
        }
        let [pins, drivers, readers] = [pins, drivers, readers].map(|lists| Lists::new(&lists));
        let is_endpoint = Vec::new();
        let mut netlist = Self {
            names,
            sources,
            kinds,
            pins,
            drivers,
            readers,
            pin_counts,
            outputs,
            is_endpoint,
            details,
        };
        let mut is_endpoint = vec![false; netlist.net_count()];
        let enables = netlist.details.clock_gates.iter().flat_map(|gate| &gate.enables);
        for net in netlist
            .flop_pins()
            .map(|(_, pin)| pin)
            .chain(netlist.outputs.iter().chain(enables).copied())
        {
            is_endpoint[net] = true;
        }
        netlist.is_endpoint = is_endpoint;
        netlist
    }

    /// The same circuit without some gates, which nothing that is kept reads.
    pub(super) fn keeping(&self, is_kept: &[bool], mut details: Details) -> Self {
        let mut count = 0..;
        let new: Vec<Option<Net>> =
            is_kept.iter().map(|&kept| kept.then(|| count.next()).flatten()).collect();
        let renumbered = |nets: &[Net]| nets.iter().filter_map(|&net| new[net]).collect::<Vec<_>>();
        let names =
            (0..self.net_count()).filter(|&net| is_kept[net]).map(|net| self.names[net].clone());
        let sources = self.sources.iter().map(|&source| match source {
            Source::Flop { data } => Source::Flop { data: new[data].unwrap_or_default() },
            other => other,
        });
        let gates = self
            .gates()
            .filter(|&gate| is_kept[gate])
            .map(|gate| (self.kind(gate), renumbered(self.pins(gate))));
        details.renumber(|net| new[net]);
        Self::new(
            names.collect(),
            sources.collect(),
            gates.collect(),
            renumbered(&self.outputs),
            details,
        )
    }

    pub(crate) fn net_count(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// Each gate, by the net it drives, in topological order.
    pub(crate) fn gates(&self) -> Range<Net> {
        self.sources.len()..self.names.len()
    }

    #[inline]
    pub(crate) fn is_gate(&self, net: Net) -> bool {
        net >= self.sources.len()
    }

    pub(crate) fn name(&self, net: Net) -> &str {
        &self.names[net]
    }

    #[inline]
    pub(crate) fn kind(&self, gate: Net) -> Kind {
        self.kinds[gate]
    }

    /// The nets a gate reads, in pin order. Empty for a source.
    #[inline]
    pub(crate) fn pins(&self, gate: Net) -> &[Net] {
        self.pins.of(gate)
    }

    /// A gate's pins with each net once, shallowest first.
    #[inline]
    pub(crate) fn drivers(&self, gate: Net) -> &[Net] {
        self.drivers.of(gate)
    }

    /// The gates that read a net, each once.
    #[inline]
    pub(crate) fn readers(&self, net: Net) -> &[Net] {
        self.readers.of(net)
    }

    /// The primary outputs.
    pub(crate) fn outputs(&self) -> &[Net] {
        &self.outputs
    }

    /// Whether a net is a primary output, an input of a flip-flop or a clock gate's enable.
    pub(crate) fn is_endpoint(&self, net: Net) -> bool {
        self.is_endpoint[net]
    }

    pub(crate) fn endpoints(&self) -> impl Iterator<Item = Net> + '_ {
        (0..self.net_count()).filter(|&net| self.is_endpoint[net])
    }

    /// Each flip-flop's output and data nets.
    pub(crate) fn flops(&self) -> impl Iterator<Item = (Net, Net)> + '_ {
        self.sources.iter().enumerate().filter_map(|(output, source)| match *source {
            Source::Flop { data } => Some((output, data)),
            _ => None,
        })
    }

    pub(crate) fn register(&self, flop: Net) -> Option<&Register> {
        let registers = &self.details.registers;
        registers
            .binary_search_by_key(&flop, |register| register.output)
            .ok()
            .map(|index| &registers[index])
    }

    /// Each flip-flop's output, with its data and with each of its other inputs but the clock.
    pub(crate) fn flop_pins(&self) -> impl Iterator<Item = (Net, Net)> + '_ {
        self.flops().flat_map(|(flop, data)| {
            let others = self.register(flop).into_iter().flat_map(|register| &register.pins[1..]);
            std::iter::once(data).chain(others.copied()).map(move |pin| (flop, pin))
        })
    }

    /// Whether a flip-flop takes its data as the clock falls.
    pub(crate) fn is_falling(&self, flop: Net) -> bool {
        self.register(flop).is_some_and(|register| register.falling)
    }

    /// The nets that the clocks start from, where the file says.
    pub(crate) fn clocks(&self) -> BTreeSet<Net> {
        self.details.registers.iter().filter_map(|register| register.clock).collect()
    }

    /// Pins driven, plus one for an endpoint.
    pub(crate) fn fanout(&self, net: Net) -> usize {
        self.pin_counts[net] + usize::from(self.is_endpoint[net])
    }

    /// The most gates on a path from a source to each net.
    pub(crate) fn depths(&self) -> Vec<u32> {
        let mut depths = vec![0; self.net_count()];
        for gate in self.gates() {
            depths[gate] = 1 + self.pins(gate).iter().map(|&pin| depths[pin]).max().unwrap_or(0);
        }
        depths
    }

    /// Each net's chance of changing in a cycle, 2p(1 − p), from independent sources at p = 0.5.
    pub(crate) fn activities(&self) -> Vec<f64> {
        let mut one: Vec<f64> = (self.sources.iter())
            .map(
                |source| if let Source::Constant(value) = *source { f64::from(value) } else { 0.5 },
            )
            .collect();
        for gate in self.gates() {
            let kind = self.kind(gate);
            let chances = self.pins(gate).iter().map(|&pin| one[pin]);
            let plain = match kind.controlling() {
                None => (1.0 - chances.map(|p| 1.0 - 2.0 * p).product::<f64>()) / 2.0,
                Some(true) => 1.0 - chances.map(|p| 1.0 - p).product::<f64>(),
                Some(false) => chances.product(),
            };
            one.push(if kind.inverts() { 1.0 - plain } else { plain });
        }
        one.iter().map(|p| 2.0 * p * (1.0 - p)).collect()
    }

    /// Every net's value, given the sources' values. Constants keep their own.
    pub(crate) fn simulate(&self, vector: &[bool]) -> Vec<bool> {
        let mut values = Vec::with_capacity(self.net_count());
        values.extend(self.sources.iter().zip(vector).map(|(source, &given)| match *source {
            Source::Constant(value) => value,
            _ => given,
        }));
        for gate in self.gates() {
            values.push(self.kind(gate).evaluate(self.pins(gate).iter().map(|&pin| values[pin])));
        }
        values
    }
}
