//! A clock result as the typed arrays of the page's `Scene`.

use js_sys::{Float64Array, Int32Array, Object, Reflect};
use wasm_bindgen::JsValue;

use crate::analysis::ClockResult;
use crate::write::plot::route::Routes;
use crate::write::plot::tree::worse_edge;

fn floats(values: impl Iterator<Item = f64>) -> JsValue {
    Float64Array::from(values.collect::<Vec<_>>().as_slice()).into()
}

/// −1 stands for none.
fn indices(values: impl Iterator<Item = Option<u32>>) -> JsValue {
    let values: Vec<i32> = values.map(|value| value.map_or(-1, u32::cast_signed)).collect();
    Int32Array::from(values.as_slice()).into()
}

pub(super) fn of(result: &ClockResult) -> Object {
    let (network, routes) = (&result.network, Routes::of(result));
    let nodes = || network.nodes.iter();
    let wires = || network.wires.iter();
    let sinks = || result.design.sinks.iter();
    let names = sinks().map(|sink| network.nodes[sink.node as usize].sink.as_deref());
    let names: Vec<String> =
        names.map(|name| name.unwrap_or_default().replace('\n', " ")).collect();
    let (order, upstream) = from_source(result);
    let edge = worse_edge(result);
    let scene = Object::new();
    for (key, value) in [
        ("x", floats(nodes().map(|node| node.x_um))),
        ("y", floats(nodes().map(|node| node.y_um))),
        ("falling", edge.falling.into()),
        ("arrivalPs", floats(edge.arrival_ps.into_iter())),
        ("slewPs", floats(nodes().map(|node| node.slew_ps.max(node.fall_slew_ps.unwrap_or(0.0))))),
        ("swingV", floats(nodes().map(|node| node.swing_v))),
        ("order", indices(order.into_iter().map(Some))),
        ("parent", indices(upstream.iter().map(|step| step.map(|(node, _)| node)))),
        ("parentWire", indices(upstream.iter().map(|step| step.and_then(|(_, wire)| wire)))),
        ("wireTo", indices(wires().map(|wire| Some(wire.to)))),
        ("wireUm", floats(wires().map(|wire| wire.length_um))),
        ("wireUse", indices(wires().map(|wire| Some(wire.purpose as u32)))),
        ("routeStart", indices(routes.starts.iter().copied().map(Some))),
        ("routeX", floats(routes.points.iter().map(|at| at.x))),
        ("routeY", floats(routes.points.iter().map(|at| at.y))),
        ("sinkNode", indices(sinks().map(|sink| Some(sink.node)))),
        ("sinkCapFf", floats(sinks().map(|sink| sink.cap_ff))),
        ("sinkDelayPs", floats(sinks().map(|sink| sink.delay_ps))),
        ("sinkGate", indices(sinks().map(|sink| sink.gate))),
        ("sinkDomain", indices(sinks().map(|sink| sink.domain))),
        ("sinkNames", names.join("\n").into()),
    ] {
        let _ = Reflect::set(&scene, &key.into(), &value);
    }
    scene
}

/// A neighbouring node, and the wire to it unless the way is through a cell.
type Step = (u32, Option<u32>);

/// The nodes breadth first from the source, and each one's step back towards it.
fn from_source(result: &ClockResult) -> (Vec<u32>, Vec<Option<Step>>) {
    let network = &result.network;
    let mut onward: Vec<Vec<Step>> = vec![Vec::new(); network.nodes.len()];
    for (wire, index) in network.wires.iter().zip(0..) {
        onward[wire.from as usize].push((wire.to, Some(index)));
        onward[wire.to as usize].push((wire.from, Some(index)));
    }
    for buffer in &network.buffers {
        onward[buffer.from as usize].push((buffer.to, None));
    }
    let mut upstream = vec![None; network.nodes.len()];
    let mut order = vec![network.source];
    let mut visited = 0;
    while let Some(&node) = order.get(visited) {
        visited += 1;
        for &(next, wire) in &onward[node as usize] {
            if next != network.source && upstream[next as usize].is_none() {
                upstream[next as usize] = Some((node, wire));
                order.push(next);
            }
        }
    }
    (order, upstream)
}
