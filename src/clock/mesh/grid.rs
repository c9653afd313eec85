//! A uniform mesh, with a stub from each sink to the nearest of its wires.

use crate::geometry::{Point, Rect};
use crate::model::network::{NodeId, WireUse};
use crate::model::{Design, Network};

#[derive(Clone, Copy)]
enum Stop {
    Crossing(NodeId),
    /// Where a sink's stub meets the mesh.
    Tap {
        at: Point,
        pin: NodeId,
    },
}

/// Adds a mesh of about `density` squared crossings over `sinks`, and returns the crossings.
pub(super) fn add(
    network: &mut Network,
    design: &Design,
    sinks: &[u32],
    density: u32,
) -> Vec<NodeId> {
    let place = |sink: u32| design.sinks[sink as usize].at;
    let area = Rect::around(sinks.iter().map(|&sink| place(sink)));
    // The cells are about square, whatever the area's shape.
    let lines = |start: f64, size: f64, other_size: f64| -> Vec<f64> {
        let count = ((f64::from(density) * (size / other_size).sqrt()).round() as u32)
            .clamp(1, density * density);
        (0..count).map(|line| start + size * (f64::from(line) + 0.5) / f64::from(count)).collect()
    };
    let xs = lines(area.min.x, area.width(), area.height());
    let ys = lines(area.min.y, area.height(), area.width());
    let points = ys.iter().flat_map(|&y| xs.iter().map(move |&x| Point::new(x, y)));
    let crossings: Vec<NodeId> = points.map(|at| network.add_node(at, None)).collect();
    // Every wire of the mesh, rows then columns, as its stops and how far along it each is.
    let mut wires = vec![Vec::new(); ys.len() + xs.len()];
    for (index, &crossing) in crossings.iter().enumerate() {
        let (column, row) = (index % xs.len(), index / xs.len());
        wires[row].push((xs[column], Stop::Crossing(crossing)));
        wires[ys.len() + column].push((ys[row], Stop::Crossing(crossing)));
    }
    let span = Rect::spanning(network.at(crossings[0]), network.at(crossings[crossings.len() - 1]));
    for &sink in sinks {
        let (at, inside) = (place(sink), span.nearest_to(place(sink)));
        let (column, row) = (nearest(&xs, at.x), nearest(&ys, at.y));
        let (on_row, on_column) = (Point::new(inside.x, ys[row]), Point::new(xs[column], inside.y));
        let (wire, along, tap) = match at.distance(on_row) <= at.distance(on_column) {
            true => (row, on_row.x, on_row),
            false => (ys.len() + column, on_column.y, on_column),
        };
        let (crossing, pin) =
            (crossings[row * xs.len() + column], network.add_node(at, Some(sink)));
        if tap == network.at(crossing) {
            network.add_wire(crossing, pin, 0.0).purpose = WireUse::Stub;
        } else {
            wires[wire].push((along, Stop::Tap { at: tap, pin }));
        }
    }
    // Taps are numbered along their wires, which keeps a large mesh's solve within the cache.
    for mut stops in wires {
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut last = None;
        for (_, stop) in stops {
            let node = match stop {
                Stop::Crossing(node) => node,
                Stop::Tap { at, pin } => {
                    let tap = network.add_node(at, None);
                    network.add_wire(tap, pin, 0.0).purpose = WireUse::Stub;
                    tap
                }
            };
            if let Some(last) = last.replace(node) {
                network.add_wire(last, node, 0.0).purpose = WireUse::Mesh;
            }
        }
    }
    crossings
}

/// The index of the line nearest to `at`.
fn nearest(lines: &[f64], at: f64) -> usize {
    let next = lines.partition_point(|&line| line < at).min(lines.len() - 1);
    if next > 0 && at - lines[next - 1] < lines[next] - at { next - 1 } else { next }
}
