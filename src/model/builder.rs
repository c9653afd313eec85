//! Collects nets in any order and checks that they make a circuit.

use std::collections::HashMap;

use super::clock_paths;
use super::netlist::{Kind, Net, Netlist, Source};
use super::netlist_details::{Details, Register};
use crate::base::{Error, Result};
use crate::tech::formula::Formula;

/// The most nets in a netlist, and the most pins on a gate.
pub(crate) const MAX_NETS: usize = 2_000_000;
const MAX_PINS: usize = 1_000;

/// A net under construction; [`Builder::finish`] renumbers it.
pub(crate) type Wire = usize;

/// A wire or its complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Signal {
    pub wire: Wire,
    pub inverted: bool,
}

enum Driver {
    Source(Source),
    Gate(Kind, Vec<Wire>),
}

struct Entry {
    name: String,
    /// Whether the name is only a stem, for a net that the file does not name.
    helper: bool,
    driver: Option<Driver>,
    /// Where it is driven or, until then, first used.
    line: usize,
    complement: Option<Wire>,
}

#[derive(Default)]
pub(crate) struct Builder {
    entries: Vec<Entry>,
    by_name: HashMap<String, Wire>,
    outputs: Vec<Wire>,
    /// Its nets are wires until the netlist is finished.
    pub details: Details,
    /// The line being read, for errors.
    pub line: usize,
}

/// An input error at `line`, with `cure` made a sentence.
pub(crate) fn fault_at(line: usize, problem: impl Into<String>, cure: impl Into<String>) -> Error {
    let mut cure = cure.into() + ".";
    cure[..1].make_ascii_uppercase();
    Error::input(problem, cure).at_line(line)
}

impl Builder {
    pub(crate) fn fault(&self, problem: impl Into<String>, cure: impl Into<String>) -> Error {
        fault_at(self.line, problem, cure)
    }

    /// The wire of that name, new if need be.
    pub(crate) fn wire(&mut self, name: &str) -> Wire {
        if let Some(&wire) = self.by_name.get(name) {
            return wire;
        }
        self.by_name.insert(name.to_owned(), self.entries.len());
        self.push(name.to_owned(), false)
    }

    /// A new wire that will be named after `stem`.
    pub(crate) fn helper(&mut self, stem: Wire) -> Wire {
        self.push(self.entries[stem].name.clone(), true)
    }

    fn push(&mut self, name: String, helper: bool) -> Wire {
        self.entries.push(Entry { name, helper, driver: None, line: self.line, complement: None });
        self.entries.len() - 1
    }

    pub(crate) fn check_size(&self) -> Result<()> {
        if self.entries.len() > MAX_NETS {
            let problem = format!("the netlist has more than {MAX_NETS} nets");
            return Err(self.fault(problem, "load one block of the design at a time"));
        }
        Ok(())
    }

    fn drive(&mut self, wire: Wire, driver: Driver) -> Result<()> {
        self.check_size()?;
        let entry = &self.entries[wire];
        if entry.driver.is_some() {
            let problem =
                format!("net {} is driven twice, first on line {}", entry.name, entry.line);
            return Err(
                self.fault(problem, "give each net one input, gate or flip-flop as its driver")
            );
        }
        self.entries[wire].driver = Some(driver);
        self.entries[wire].line = self.line;
        Ok(())
    }

    pub(crate) fn source(&mut self, wire: Wire, source: Source) -> Result<()> {
        self.drive(wire, Driver::Source(source))
    }

    /// `register` has at least one pin.
    pub(crate) fn register(&mut self, register: Register) -> Result<()> {
        self.source(register.output, Source::Flop { data: register.pins[0] })?;
        self.details.registers.push(register);
        Ok(())
    }

    pub(crate) fn note(&mut self, note: String) {
        if !self.details.notes.contains(&note) {
            self.details.notes.push(note);
        }
    }

    pub(crate) fn output(&mut self, wire: Wire) {
        self.outputs.push(wire);
    }

    pub(crate) fn gate(&mut self, wire: Wire, kind: Kind, pins: Vec<Wire>) -> Result<()> {
        let most = if matches!(kind, Kind::Buf | Kind::Not) { 1 } else { MAX_PINS };
        if !(1..=most).contains(&pins.len()) {
            let (name, kind) = (&self.entries[wire].name, kind.name());
            let problem = format!("{kind} gate {name} has {} inputs", pins.len());
            let range = if most == 1 { "one input".into() } else { format!("1 to {most} inputs") };
            return Err(self.fault(problem, format!("give it {range}")));
        }
        self.drive(wire, Driver::Gate(kind, pins))
    }

    /// A wire that carries `signal`. All readers of a complement share one inverter.
    pub(crate) fn plain(&mut self, signal: Signal) -> Result<Wire> {
        if !signal.inverted {
            return Ok(signal.wire);
        }
        if let Some(complement) = self.entries[signal.wire].complement {
            return Ok(complement);
        }
        let complement = self.helper(signal.wire);
        self.gate(complement, Kind::Not, vec![signal.wire])?;
        self.entries[signal.wire].complement = Some(complement);
        Ok(complement)
    }

    /// Drives `wire` with `kind` of signals, folding complements into the gate where it can.
    pub(crate) fn combine(&mut self, wire: Wire, kind: Kind, signals: &[Signal]) -> Result<()> {
        let complements = signals.iter().filter(|signal| signal.inverted).count();
        let odd = complements % 2 == 1;
        let folded = match kind {
            _ if signals.len() == 1 => {
                Some(if kind.inverts() != odd { Kind::Not } else { Kind::Buf })
            }
            Kind::Xor | Kind::Xnor => Some(if odd { kind.inverted() } else { kind }),
            _ if complements < signals.len() => None,
            Kind::And => Some(Kind::Nor),
            Kind::Nand => Some(Kind::Or),
            Kind::Or => Some(Kind::Nand),
            _ => Some(Kind::And),
        };
        let pins = match folded {
            Some(_) => signals.iter().map(|signal| signal.wire).collect(),
            None => signals.iter().map(|&signal| self.plain(signal)).collect::<Result<_, _>>()?,
        };
        self.gate(wire, folded.unwrap_or(kind), pins)
    }

    /// Drives `wire` with `outer` of one `inner` gate for each group. A group of one needs no gate.
    pub(crate) fn two_levels(
        &mut self,
        wire: Wire,
        inner: Kind,
        outer: Kind,
        groups: &[Vec<Signal>],
    ) -> Result<()> {
        if let [group] = groups {
            return self.combine(
                wire,
                if outer.inverts() { inner.inverted() } else { inner },
                group,
            );
        }
        let mut terms = Vec::new();
        for group in groups {
            terms.push(match group[..] {
                [signal] => signal,
                _ => {
                    let term = self.helper(wire);
                    self.combine(term, inner, group)?;
                    Signal { wire: term, inverted: false }
                }
            });
        }
        self.combine(wire, outer, &terms)
    }

    /// Drives `wire` with `formula`, whose variable i is `variables[i]`.
    pub(crate) fn formula(
        &mut self,
        wire: Wire,
        formula: &Formula,
        variables: &[Wire],
    ) -> Result<()> {
        self.signed_formula(wire, formula, variables, false)
    }

    fn signed_formula(
        &mut self,
        wire: Wire,
        formula: &Formula,
        variables: &[Wire],
        inverted: bool,
    ) -> Result<()> {
        let (kind, parts) = match formula {
            Formula::Constant(value) => {
                return self.source(wire, Source::Constant(*value != inverted));
            }
            Formula::Not(inner) => return self.signed_formula(wire, inner, variables, !inverted),
            Formula::Variable(_) => (Kind::Buf, std::slice::from_ref(formula)),
            Formula::And(parts) => (Kind::And, &parts[..]),
            Formula::Or(parts) => (Kind::Or, &parts[..]),
            Formula::Xor(parts) => (Kind::Xor, &parts[..]),
        };
        let mut signals = Vec::new();
        for part in parts {
            signals.push(match part.literal() {
                Some((index, inverted)) => Signal { wire: variables[index], inverted },
                None => {
                    let term = self.helper(wire);
                    self.formula(term, part, variables)?;
                    Signal { wire: term, inverted: false }
                }
            });
        }
        self.combine(wire, if inverted { kind.inverted() } else { kind }, &signals)
    }

    fn pins(&self, wire: Wire) -> &[Wire] {
        match &self.entries[wire].driver {
            Some(Driver::Gate(_, pins)) => pins,
            _ => &[],
        }
    }

    fn check_driven(&self) -> Result<()> {
        let read = self.entries.iter().flat_map(|entry| match &entry.driver {
            Some(Driver::Gate(_, pins)) => pins.as_slice(),
            Some(Driver::Source(Source::Flop { data })) => std::slice::from_ref(data),
            _ => &[],
        });
        let controls = self.details.registers.iter().flat_map(|register| &register.pins);
        let undriven = read
            .chain(controls)
            .chain(&self.outputs)
            .filter(|&&wire| self.entries[wire].driver.is_none());
        match undriven.min().map(|&wire| &self.entries[wire]) {
            None => Ok(()),
            Some(entry) => Err(fault_at(
                entry.line,
                format!(
                    "net {} is undriven: it is used, but no input, gate or flip-flop drives it",
                    entry.name
                ),
                "check its spelling, declare it as an input, or see whether the file was cut short",
            )),
        }
    }

    /// Driven wires, sources first, each after its pins.
    fn topological_order(&self) -> Result<Vec<Wire>> {
        let wires = 0..self.entries.len();
        let mut waiting: Vec<usize> = wires.clone().map(|wire| self.pins(wire).len()).collect();
        let mut readers = vec![Vec::new(); waiting.len()];
        for wire in wires.clone() {
            self.pins(wire).iter().for_each(|&pin| readers[pin].push(wire));
        }
        let is_source = |&wire: &Wire| matches!(self.entries[wire].driver, Some(Driver::Source(_)));
        let mut order: Vec<Wire> = wires.filter(is_source).collect();
        let mut done = 0;
        while let Some(&wire) = order.get(done) {
            done += 1;
            for &reader in &readers[wire] {
                waiting[reader] -= 1;
                if waiting[reader] == 0 {
                    order.push(reader);
                }
            }
        }
        match waiting.iter().position(|&pins| pins > 0) {
            None => Ok(order),
            Some(stuck) => Err(self.describe_loop(stuck, &waiting)),
        }
    }

    fn describe_loop(&self, mut wire: Wire, waiting: &[usize]) -> Error {
        let mut seen = vec![false; waiting.len()];
        let mut walk = Vec::new();
        while !std::mem::replace(&mut seen[wire], true) {
            walk.push(wire);
            wire = self.pins(wire).iter().copied().find(|&pin| waiting[pin] > 0).unwrap_or(wire);
        }
        let cycle = &walk[walk.iter().position(|&step| step == wire).unwrap_or(0)..];
        let name = |&wire: &Wire| self.entries[wire].name.as_str();
        let mut names: Vec<&str> =
            [wire].iter().chain(cycle.iter().rev()).take(12).map(name).collect();
        if cycle.len() >= 12 {
            names.push("…");
        }
        fault_at(
            self.entries[wire].line,
            format!("the gates form a combinational loop: {}", names.join(" → ")),
            "break the loop with a flip-flop",
        )
    }

    /// Names each helper `stem$n`, with the first n that the file has not taken.
    fn name_helpers(&mut self) {
        let mut counts: HashMap<String, usize> = HashMap::new();
        for entry in self.entries.iter_mut().filter(|entry| entry.helper) {
            let count = counts.entry(entry.name.clone()).or_default();
            entry.name = loop {
                *count += 1;
                let name = format!("{}${count}", entry.name);
                if !self.by_name.contains_key(&name) {
                    break name;
                }
            };
        }
    }

    pub(crate) fn finish(mut self) -> Result<Netlist> {
        // BLIF need not declare its clocks.
        for clock in self.details.registers.iter().filter_map(|register| register.clock) {
            self.entries[clock].driver.get_or_insert(Driver::Source(Source::Input));
        }
        self.check_driven()?;
        self.name_helpers();
        let order = self.topological_order()?;
        let mut net_of: Vec<Net> = vec![0; self.entries.len()];
        order.iter().enumerate().for_each(|(net, &wire)| net_of[wire] = net);
        self.details.renumber(|wire| self.entries[wire].driver.as_ref().map(|_| net_of[wire]));
        let (mut names, mut sources, mut gates) = (Vec::new(), Vec::new(), Vec::new());
        for wire in order {
            names.push(std::mem::take(&mut self.entries[wire].name));
            match self.entries[wire].driver.take() {
                Some(Driver::Gate(kind, pins)) => {
                    gates.push((kind, pins.iter().map(|&pin| net_of[pin]).collect()))
                }
                Some(Driver::Source(Source::Flop { data })) => {
                    sources.push(Source::Flop { data: net_of[data] })
                }
                Some(Driver::Source(source)) => sources.push(source),
                None => {}
            }
        }
        let mut outputs: Vec<Net> = self.outputs.iter().map(|&wire| net_of[wire]).collect();
        outputs.sort_unstable();
        outputs.dedup();
        let netlist =
            Netlist::new(names, sources, gates, outputs, std::mem::take(&mut self.details));
        if netlist.endpoints().next().is_none() {
            return Err(self.fault(
                "the netlist has no output and no flip-flop, so there is nothing to time",
                "declare its outputs, or see whether the file was cut short",
            ));
        }
        Ok(clock_paths::separate(netlist))
    }
}
