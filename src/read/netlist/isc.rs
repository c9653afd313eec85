//! The original ISCAS85 format: numbered nodes, with fan-out branches as nodes of their own.

use std::collections::HashMap;

use crate::base::{Result, quoted};
use crate::model::builder::{Builder, MAX_NETS, fault_at};
use crate::model::netlist::{Kind, Netlist, Source};

struct Node<'a> {
    line: usize,
    name: &'a str,
    /// `None` for a primary input.
    kind: Option<Kind>,
    fanout: usize,
    pin_addresses: Vec<&'a str>,
}

pub(super) fn recognises(line: &str) -> bool {
    line.split_whitespace().nth(2).is_some_and(|kind| kind.eq_ignore_ascii_case("inpt"))
}

pub(super) fn read(text: &str) -> Result<Netlist> {
    let mut lines = (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with(['*', '#']));
    let mut nodes = Vec::new();
    // A branch carries its stem's net.
    let mut net_at: HashMap<&str, &str> = HashMap::new();
    while let Some((line, row)) = lines.next() {
        let unreadable = || {
            let cure = "write: address, name, type, fan-out, fan-in; then the input addresses on the next line";
            fault_at(line, format!("cannot read the node {}", quoted(row)), cure)
        };
        if nodes.len().max(net_at.len()) >= MAX_NETS {
            return Err(fault_at(
                line,
                format!("the netlist has more than {MAX_NETS} nodes"),
                "load one block of the design at a time",
            ));
        }
        match row.split_whitespace().take(6).collect::<Vec<_>>()[..] {
            [address, _, kind, stem, ..] if kind.eq_ignore_ascii_case("from") => {
                net_at.insert(address, stem);
            }
            [address, name, kind, fanout, fanin, ..] => {
                let is_input = kind.eq_ignore_ascii_case("inpt");
                let kind = if is_input {
                    None
                } else {
                    Some(Kind::from_name(kind).ok_or_else(unreadable)?)
                };
                let fanout = fanout.parse().map_err(|_| unreadable())?;
                let fanin: usize = fanin.parse().map_err(|_| unreadable())?;
                let mut pin_addresses = Vec::new();
                while pin_addresses.len() < fanin {
                    pin_addresses.extend(lines.next().ok_or_else(unreadable)?.1.split_whitespace());
                }
                if pin_addresses.len() > fanin {
                    return Err(unreadable());
                }
                net_at.insert(address, name);
                nodes.push(Node { line, name, kind, fanout, pin_addresses });
            }
            _ => return Err(unreadable()),
        }
    }
    connect(&nodes, &net_at)
}

fn connect(nodes: &[Node], net_at: &HashMap<&str, &str>) -> Result<Netlist> {
    let mut builder = Builder::default();
    for node in nodes {
        builder.line = node.line;
        let wire = builder.wire(node.name);
        let nets = node.pin_addresses.iter().map(|address| net_at.get(address).unwrap_or(address));
        let pins = nets.map(|net| builder.wire(net)).collect();
        match node.kind {
            None => builder.source(wire, Source::Input)?,
            Some(kind) => builder.gate(wire, kind, pins)?,
        }
        // The format marks an output only by its having no fan-out.
        if node.fanout == 0 {
            builder.output(wire);
        }
    }
    builder.finish()
}
