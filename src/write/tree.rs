//! A clock network as a tree file, which `by-hand` reads back.

use serde_json::{Value, json};

use crate::base::{Error, Result};
use crate::model::network::WireUse;
use crate::model::{ClockProblem, Network};
use crate::read::tree::{FORMAT, VERSION};

pub(crate) fn write(problem: &ClockProblem, network: &Network) -> Result<String> {
    if network.wires.iter().any(|wire| wire.purpose == WireUse::Mesh) {
        return Err(Error::setting(
            "a mesh has loops, so it is not a tree",
            "Export it as json or spice.",
        ));
    }
    // The source of an unfinished tree is only a device for timing it, and is its last node.
    let unfinished = network.wires.iter().any(|wire| wire.purpose == WireUse::Unjoined);
    let nodes = network.nodes[..network.nodes.len() - usize::from(unfinished)].iter().map(|node| {
        let sink = node.sink.map(|sink| &problem.design.sinks[sink as usize].name);
        object([("x_um", json!(node.at.x)), ("y_um", json!(node.at.y)), ("sink", json!(sink))])
    });
    let wires = network.wires.iter().filter(|wire| wire.purpose != WireUse::Unjoined).map(|wire| {
        let snaked = wire.length_um > network.at(wire.from).distance(network.at(wire.to));
        object([
            ("from", json!(wire.from.0)),
            ("to", json!(wire.to.0)),
            ("length_um", json!(snaked.then_some(wire.length_um))),
            ("kind", json!((wire.kind > 0).then_some(wire.kind))),
        ])
    });
    let buffers = network.buffers.iter().map(|buffer| {
        object([
            ("from", json!(buffer.from.0)),
            ("to", json!(buffer.to.0)),
            ("cell", json!(problem.tech.cell(buffer.cell).name)),
            ("supply_v", json!(buffer.supply_v)),
            ("gate", json!(buffer.gate)),
        ])
    });
    Ok(format!(
        "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n  \"source\": {},\n  \"nodes\": {},\n  \"wires\": {},\n  \"buffers\": {}\n}}\n",
        json!((!unfinished).then_some(network.source.0)),
        list(nodes),
        list(wires),
        list(buffers)
    ))
}

/// An object on one line, without its null fields.
fn object<const N: usize>(fields: [(&str, Value); N]) -> String {
    let given = fields.iter().filter(|(_, value)| !value.is_null());
    let given: Vec<String> = given.map(|(key, value)| format!("\"{key}\": {value}")).collect();
    format!("{{ {} }}", given.join(", "))
}

fn list(items: impl Iterator<Item = String>) -> String {
    let lines: Vec<String> = items.map(|item| format!("\n    {item}")).collect();
    if lines.is_empty() { "[]".into() } else { format!("[{}\n  ]", lines.join(",")) }
}
