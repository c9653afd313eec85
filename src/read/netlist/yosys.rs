//! The JSON that Yosys's `write_json` gives.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::cells::Cells;
use super::hierarchy::Expansion;
use crate::base::text::start_of;
use crate::base::{Result, json};
use crate::model::builder::{Builder, Wire};
use crate::model::netlist::{Kind, Netlist, Source};

#[derive(Deserialize)]
struct Design {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Module {
    attributes: BTreeMap<String, IgnoredAny>,
    ports: BTreeMap<String, Bus>,
    cells: BTreeMap<String, Cell>,
    netnames: BTreeMap<String, Bus>,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Bus {
    direction: String,
    bits: Vec<Bit>,
    offset: i32,
    upto: u8,
}

#[derive(Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Bit {
    Net(u32),
    /// An unknown value reads as 0.
    Constant(char),
}

pub(super) fn recognises(text: &str) -> bool {
    let start = start_of(text);
    json::recognises(text) && start.contains("\"modules\"") && !start.contains("\"voltree-")
}

impl Bus {
    /// Each bit with its name, least significant first.
    fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = (String, &'a Bit)> {
        self.bits.iter().enumerate().map(move |(place, bit)| {
            let index = i64::from(self.offset)
                + if self.upto == 0 { place } else { self.bits.len() - 1 - place } as i64;
            (if self.bits.len() == 1 { name.to_owned() } else { format!("{name}[{index}]") }, bit)
        })
    }
}

/// One use of a module.
struct Scope<'a> {
    module: &'a Module,
    prefix: String,
    depth: usize,
    /// The parent's wires for each port.
    ports: HashMap<&'a str, Vec<Wire>>,
}

type Wires = HashMap<u32, Wire>;

fn wire_of(builder: &mut Builder, wires: &mut Wires, prefix: &str, bit: &Bit) -> Result<Wire> {
    match *bit {
        Bit::Net(net) => {
            Ok(*wires.entry(net).or_insert_with(|| builder.wire(&format!("{prefix}${net}"))))
        }
        Bit::Constant(value) => {
            let stem = builder.wire("constant");
            let wire = builder.helper(stem);
            builder.source(wire, Source::Constant(value == '1')).map(|()| wire)
        }
    }
}

impl Scope<'_> {
    /// The wire of each numbered net, with the ports joined up. A net takes its port's name, or else its own.
    fn wires(&self, builder: &mut Builder) -> Result<Wires> {
        let (mut wires, mut ports) = (Wires::new(), Vec::from_iter(&self.module.ports));
        ports.sort_by_key(|(_, bus)| bus.direction == "output");
        for (port, bus) in ports {
            for (place, (name, bit)) in bus.named(port).enumerate() {
                let bound =
                    self.ports.get(port.as_str()).and_then(|wires| wires.get(place).copied());
                let wire = bound.unwrap_or_else(|| builder.wire(&format!("{}{name}", self.prefix)));
                match bit {
                    &Bit::Net(net) if !wires.contains_key(&net) => drop(wires.insert(net, wire)),
                    _ => {
                        let driver = wire_of(builder, &mut wires, &self.prefix, bit)?;
                        builder.gate(wire, Kind::Buf, vec![driver])?;
                    }
                }
                match (self.depth, bus.direction.as_str()) {
                    (0, "output") => builder.output(wire),
                    (0, _) => builder.source(wire, Source::Input)?,
                    _ => {}
                }
            }
        }
        let named = self.module.netnames.iter().filter(|(name, _)| !name.starts_with('$'));
        for (name, bit) in named.flat_map(|(name, bus)| bus.named(name)) {
            if let &Bit::Net(net) = bit {
                wires.entry(net).or_insert_with(|| builder.wire(&format!("{}{name}", self.prefix)));
            }
        }
        Ok(wires)
    }
}

pub(super) fn read(text: &str, mut cells: Cells) -> Result<Netlist> {
    let Design { mut modules } =
        json::read(text, "netlist", "Write it again with Yosys's write_json.")?;
    modules.retain(|name, module| {
        !module.attributes.contains_key("blackbox") && cells.in_liberty(name).is_none()
    });
    let used: HashSet<&String> =
        modules.values().flat_map(|module| module.cells.values()).map(|cell| &cell.kind).collect();
    let top = modules.iter().max_by_key(|(name, module)| {
        (module.attributes.contains_key("top"), !used.contains(name), module.cells.len())
    });
    let mut waiting = Vec::from_iter(top.map(|(_, module)| Scope {
        module,
        prefix: String::new(),
        depth: 0,
        ports: HashMap::new(),
    }));
    let (mut builder, mut expansion) = (Builder::default(), Expansion::default());
    builder.line = 1;
    while let Some(scope) = waiting.pop() {
        let mut wires = scope.wires(&mut builder)?;
        for (name, cell) in scope.module.cells.iter().filter(|(_, cell)| cell.kind != "$scopeinfo")
        {
            expansion.count(&builder, scope.depth, waiting.len())?;
            let mut ports = Vec::new();
            for (port, bits) in &cell.connections {
                let bound =
                    bits.iter().map(|bit| wire_of(&mut builder, &mut wires, &scope.prefix, bit));
                ports.push((port.as_str(), bound.collect::<Result<Vec<_>>>()?));
            }
            let path = format!("{}{name}", scope.prefix);
            match modules.get(&cell.kind) {
                Some(module) => waiting.push(Scope {
                    module,
                    prefix: path + "/",
                    depth: scope.depth + 1,
                    ports: ports.into_iter().collect(),
                }),
                None => {
                    let pins: Vec<_> = ports
                        .iter()
                        .flat_map(|(port, wires)| wires.iter().map(move |&wire| (*port, wire)))
                        .collect();
                    // JSON gives no lines, so an error points to where the cell's name stands.
                    let line = || {
                        text.find(&format!("\"{name}\""))
                            .map_or(1, |at| 1 + text[..at].matches('\n').count())
                    };
                    cells
                        .place(&mut builder, &cell.kind, &path, &pins)
                        .map_err(|error| error.at_line(line()))?;
                }
            }
        }
    }
    cells.finish(builder)
}
