//! The clock tree that a DEF file already has, with a Steiner tree as the estimate of each net's wire.

use std::collections::BTreeMap;

use super::files::PlacedFiles;
use super::trace::Terminal;
use crate::base::{Error, Result, quoted};
use crate::geometry::steiner_tree;
use crate::model::network::NodeId;
use crate::model::{ClockProblem, Network};
use crate::tech::{CellId, Role, Technology};

/// The estimate takes time with the square of a net's pins.
const MAX_PINS: usize = 30_000;

/// `None` if the file's clock is one net, with no cell on it but gates.
pub(crate) fn existing_tree(
    files: &PlacedFiles,
    problem: &mut ClockProblem,
) -> Result<Option<Network>> {
    let mut stand_ins = false;
    let network = files.with_clock(|layout, clock| {
        if clock.relays.iter().all(|(relay, _)| relay.role == Role::ClockGate) {
            return Ok(None);
        }
        let mut network = Network::default();
        let start = problem
            .design
            .source
            .as_ref()
            .map_or(problem.design.sink_box().centre(), |source| source.at);
        network.source = network.add_node(start, None);
        // By net, its driver and then its loads.
        let mut pins: BTreeMap<usize, Vec<NodeId>> =
            BTreeMap::from([(clock.nets[0], vec![network.source])]);
        let mut gates = 0;
        for (relay, _) in &clock.relays {
            let name = layout.def.components[relay.component].cell;
            let own = problem.tech.cell_named(name);
            stand_ins |= own.is_none();
            let cell =
                own.or_else(|| stand_in(&problem.tech, name, relay.role)).ok_or_else(|| {
                    Error::setting(
                        format!("{} has no cell like {}", problem.tech.name, quoted(name)),
                        "Add the design's Liberty file.",
                    )
                })?;
            let input = network.add_node(
                layout
                    .placed(&Terminal { component: Some(relay.component), pin: relay.input.0 })?,
                None,
            );
            let output = network.add_buffers(input, cell, problem.clock_v, 1);
            if let Some(buffer) =
                network.buffers.last_mut().filter(|_| relay.role == Role::ClockGate)
            {
                buffer.gate = Some(gates);
                gates += 1;
            }
            pins.entry(relay.input.1).or_default().push(input);
            if let Some((_, net)) = relay.output {
                pins.entry(net).or_default().insert(0, output);
            }
        }
        let net_of: BTreeMap<String, usize> =
            clock.sinks.iter().map(|(terminal, net, _)| (layout.name_of(terminal), *net)).collect();
        for (sink, index) in problem.design.sinks.iter().zip(0..) {
            let net = net_of.get(&sink.name).ok_or_else(|| {
                Error::setting(
                    format!("sink {} is not on the file's tree", quoted(&sink.name)),
                    "Delete it, or build a new tree.",
                )
            })?;
            pins.entry(*net).or_default().push(network.add_node(sink.at, Some(index)));
        }
        for (net, pins) in pins {
            if pins.len() > MAX_PINS {
                let fault = format!("this net has more than {MAX_PINS} pins");
                return Err(Error::input(fault, "Build a new tree for it.")
                    .at_line(layout.def.nets[net].line));
            }
            connect(&mut network, pins);
        }
        Ok(Some(network))
    })?;
    if network.is_some() {
        problem
            .notes
            .push("The wire of each net of the file's tree is estimated as a Steiner tree.".into());
    }
    if stand_ins {
        let tech = &problem.tech.name;
        problem.notes.push(format!(
            "Cells of {tech} with the same size number stand in for the file's own."
        ));
    }
    Ok(network)
}

/// The cell of that role whose size is nearest to the number that ends `name`.
fn stand_in(tech: &Technology, name: &str, role: Role) -> Option<CellId> {
    let digits = &name[name.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
    let misfit = |cell: &CellId| (tech.cell(*cell).size - digits.parse().unwrap_or(1.0)).abs();
    tech.cells_with(role).into_iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
}

fn connect(network: &mut Network, mut nodes: Vec<NodeId>) {
    let (points, edges) = steiner_tree(nodes.iter().map(|&node| network.at(node)).collect());
    nodes.extend(
        points[nodes.len()..].iter().map(|&at| network.add_node(at, None)).collect::<Vec<_>>(),
    );
    for [from, to] in edges {
        network.add_wire(nodes[from], nodes[to], 0.0);
    }
}
