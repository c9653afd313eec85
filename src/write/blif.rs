//! A netlist as it was read, so that another tool can check that reading.

use std::collections::HashSet;
use std::fmt::Write;

use crate::model::netlist::{Net, Netlist, Source};
use crate::tech::formula::Formula;

struct Writer<'a> {
    netlist: &'a Netlist,
    text: String,
    taken: HashSet<&'a str>,
    helpers: usize,
}

impl Writer<'_> {
    fn name(&self, net: Net) -> String {
        self.netlist.name(net).replace(|c: char| c.is_whitespace() || "#\\".contains(c), "_")
    }

    fn helper(&mut self) -> String {
        loop {
            self.helpers += 1;
            let name = format!("$next{}", self.helpers);
            if !self.taken.contains(name.as_str()) {
                return name;
            }
        }
    }

    /// Unless one pin has the `controlling` value, the output has its complement. Without one, it is the pins' parity.
    fn gate(&mut self, output: &str, pins: &[String], controlling: Option<bool>, inverts: bool) {
        let (row, value) = match (controlling, pins) {
            (Some(value), _) => {
                (if value { "0" } else { "1" }.repeat(pins.len()), value == inverts)
            }
            (None, [_, _]) => (format!("01 {}\n10", u8::from(!inverts)), !inverts),
            (None, [first, second, rest @ ..]) => {
                let mut parity = (first.clone(), second);
                for pin in rest {
                    let helper = self.helper();
                    self.gate(&helper, &[parity.0, parity.1.clone()], None, false);
                    parity = (helper, pin);
                }
                return self.gate(output, &[parity.0, parity.1.clone()], None, inverts);
            }
            (None, _) => ("1".to_owned(), !inverts),
        };
        let _ =
            writeln!(self.text, ".names {} {output}\n{row} {}", pins.join(" "), u8::from(value));
    }

    fn constant(&mut self, output: &str, value: bool) {
        let _ = writeln!(self.text, ".names {output}{}", if value { "\n1" } else { "" });
    }

    /// Returns the name of a net that carries it.
    fn formula(&mut self, formula: &Formula, variables: &[Net]) -> String {
        let (parts, controlling) = match formula {
            Formula::Variable(index) => return self.name(variables[*index]),
            Formula::Constant(_) => (&[][..], None),
            Formula::Not(inner) => (std::slice::from_ref(&**inner), None),
            Formula::And(parts) => (&parts[..], Some(false)),
            Formula::Or(parts) => (&parts[..], Some(true)),
            Formula::Xor(parts) => (&parts[..], None),
        };
        let pins: Vec<String> = parts.iter().map(|part| self.formula(part, variables)).collect();
        let output = self.helper();
        match formula {
            Formula::Constant(value) => self.constant(&output, *value),
            _ => self.gate(&output, &pins, controlling, matches!(formula, Formula::Not(_))),
        }
        output
    }
}

/// Each flip-flop starts at 0. Its resets act at the clock's edge, and the clock itself is left out.
pub(crate) fn write(netlist: &Netlist) -> String {
    let taken = (0..netlist.net_count()).map(|net| netlist.name(net)).collect();
    let mut writer = Writer { netlist, text: ".model netlist\n".to_owned(), taken, helpers: 0 };
    for (net, source) in netlist.sources().iter().enumerate() {
        let name = writer.name(net);
        match *source {
            Source::Input => writer.text += &format!(".inputs {name}\n"),
            Source::Constant(value) => writer.constant(&name, value),
            Source::Flop { data } => {
                let next = match netlist.register(net) {
                    Some(register) => {
                        writer.formula(&register.next, &[&register.pins[..], &[net]].concat())
                    }
                    None => writer.name(data),
                };
                writer.text += &format!(".latch {next} {name} 0\n");
            }
        }
    }
    for &net in netlist.outputs() {
        writer.text += &format!(".outputs {}\n", writer.name(net));
    }
    for gate in netlist.gates() {
        let (kind, pins) = (
            netlist.kind(gate),
            Vec::from_iter(netlist.pins(gate).iter().map(|&pin| writer.name(pin))),
        );
        writer.gate(&writer.name(gate), &pins, kind.controlling(), kind.inverts());
    }
    writer.text + ".end\n"
}
