//! A network as a solution of the ISPD clock contests.

use std::fmt::Write;

use crate::base::{Error, Result, quoted};
use crate::geometry::{Point, Rect};
use crate::model::{ClockProblem, Design, Network};
use crate::read::ispd_solution::NM_PER_UM;
use crate::tech::WireType;

/// A snake of more turns than this leaves the die rather than fill the file.
const MAX_TURNS: f64 = 1000.0;

pub(crate) fn needs_source_buffer() -> Error {
    Error::setting(
        "an ISPD solution must start from the source buffer of an ISPD input",
        "Open an ISPD input and use a buffered method, or export a SPICE deck.",
    )
}

pub(crate) fn write(problem: &ClockProblem, network: &Network) -> Result<String> {
    if problem.params.wire_ohm_per_um.or(problem.params.wire_ff_per_um).is_some() {
        let cure = "Leave the wire's resistance and capacitance unset.";
        return Err(Error::setting("an ISPD solution can use only its input's wires", cure));
    }
    let (design, tech) = (&problem.design, &problem.tech);
    let (source, first) = design
        .source
        .as_ref()
        .zip(network.buffers.first())
        .filter(|(_, first)| {
            first.from == network.source && Some(first.cell) == problem.source_cell
        })
        .ok_or_else(needs_source_buffer)?;
    let mut nodes: Vec<Point> = network.nodes.iter().map(|node| on_grid(design, node.at)).collect();
    let root =
        if network.nodes[first.to.index()].sink.is_some() { network.source } else { first.to };
    let (mut wires, buffers) =
        (wire_rows(problem, network, &mut nodes), buffer_rows(problem, network)?);
    if root != first.to {
        wires.push(format!("{} {} {}", root.0, first.to.0, tech.wires[0].name));
    }
    let sink_of = |node: usize| network.nodes.get(node).and_then(|at| at.sink);
    let nm = |um: f64| (um * NM_PER_UM * 1e6).round() / 1e6;
    let plain = (0..nodes.len())
        .filter(|&node| {
            sink_of(node).is_none() && node != root.index() && node != network.source.index()
        })
        .map(|node| format!("{node} {} {}", nm(nodes[node].x), nm(nodes[node].y)));
    let sinks = (0..nodes.len())
        .filter_map(|node| Some(format!("{node} {}", design.sinks[sink_of(node)? as usize].name)));
    let mut text = format!("sourcenode {} {}\n", root.0, source.name);
    for (title, rows) in [
        ("node", plain.collect()),
        ("sinknode", sinks.collect()),
        ("wire", wires),
        ("buffer", buffers),
    ] {
        let _ = writeln!(text, "num {title} {}", rows.len());
        rows.iter().for_each(|row: &String| text.extend([row, "\n"]));
    }
    Ok(text)
}

/// Adds to `nodes` the points that the wires pass through.
fn wire_rows(problem: &ClockProblem, network: &Network, nodes: &mut Vec<Point>) -> Vec<String> {
    let (design, tech, mut wires) = (&problem.design, &problem.tech, Vec::new());
    for wire in &network.wires {
        let (kind, mut near) = (&tech.wires[usize::from(wire.kind)], wire.from.index());
        let corners = snake(nodes[near], nodes[wire.to.index()], wire.length_um, design.die);
        let route = [&[nodes[near]], &corners[..], &[nodes[wire.to.index()]]].concat();
        let (stops, kind) = (stops(&route, longest_piece_um(problem, kind)), &kind.name);
        for turn in stops {
            wires.push(format!("{near} {} {kind}", nodes.len()));
            near = nodes.len();
            nodes.push(turn);
        }
        wires.push(format!("{near} {} {kind}", wire.to.0));
    }
    wires
}

fn buffer_rows(problem: &ClockProblem, network: &Network) -> Result<Vec<String>> {
    let (tech, mut buffers) = (&problem.tech, Vec::new());
    for buffer in &network.buffers[1..] {
        let cell = tech.cell(buffer.cell);
        if cell.listed_cap_ff.is_none() || buffer.supply_v != problem.clock_v {
            return Err(Error::setting(
                format!("the contest has no cell {} at {} V", quoted(&cell.name), buffer.supply_v),
                "Use a method with plain buffers on one supply, or export a SPICE deck.",
            ));
        }
        buffers.push(format!("{} {} {}", buffer.from.0, buffer.to.0, cell.name));
    }
    Ok(buffers)
}

/// The contests simulate each wire as one or a few lumps, which overstates the slew through a
/// long one. Pieces this short are lumped as faithfully as by our own analysis.
fn longest_piece_um(problem: &ClockProblem, wire: &WireType) -> f64 {
    let slew_ps = problem.limits.slew_ps.unwrap_or(problem.tech.slew_ps);
    (0.04 * slew_ps / (1e-3 * wire.ohm_per_um * wire.ff_per_um)).sqrt()
}

/// The route's corners and further points along it, without its ends.
fn stops(route: &[Point], longest_um: f64) -> Vec<Point> {
    let along = |segment: &[Point]| {
        let (from, to) = (segment[0], segment[1]);
        let pieces = (from.distance(to) / longest_um).ceil().clamp(1.0, 20.0);
        let points =
            (1..=pieces as u32).map(move |piece| from.towards(to, f64::from(piece) / pieces));
        points.map(|at| Point::new(whole_nm(at.x), whole_nm(at.y)))
    };
    let mut stops: Vec<Point> = route.windows(2).flat_map(along).collect();
    stops.pop();
    stops
}

fn whole_nm(um: f64) -> f64 {
    (um * NM_PER_UM).round() / NM_PER_UM
}

/// On whole nanometres, unless that would move it onto a blockage's edge.
fn on_grid(design: &Design, at: Point) -> Point {
    let rounded = Point::new(whole_nm(at.x), whole_nm(at.y));
    let newly_blocked =
        |blockage: &Rect| blockage.grown(1e-7).contains(rounded) && !blockage.contains(at);
    if design.blockages.iter().any(newly_blocked) { at } else { rounded }
}

/// The turns that make a wire as long as `length_um`: out and back from `from`, where there is most room.
fn snake(from: Point, to: Point, length_um: f64, die: Option<Rect>) -> Vec<Point> {
    let out_um = (length_um - from.distance(to)) / 2.0;
    if out_um * NM_PER_UM < 2.0 {
        return Vec::new();
    }
    let die = die.unwrap_or(Rect::spanning(from, from).grown(out_um));
    let ways = [
        (1.0, 0.0, die.max.x - from.x),
        (-1.0, 0.0, from.x - die.min.x),
        (0.0, 1.0, die.max.y - from.y),
        (0.0, -1.0, from.y - die.min.y),
    ];
    let (x, y, room_um) =
        ways.into_iter().fold(ways[0], |best, way| if way.2 > best.2 { way } else { best });
    let turns = (out_um / room_um.max(1e-3)).ceil().min(MAX_TURNS);
    let far =
        Point::new(whole_nm(from.x + x * out_um / turns), whole_nm(from.y + y * out_um / turns));
    [far, from].repeat(turns as usize)
}
