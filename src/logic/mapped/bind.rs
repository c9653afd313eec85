//! Joins a netlist's instances to their Liberty tables, and to the constraints.

use super::constrain::is_inside_a_gate;
use super::design::{MappedCell, MappedDesign};
use crate::base::{Error, Result, quoted};
use crate::model::constraints::Constraints;
use crate::model::netlist::{Kind, Net, Netlist, Source};
use crate::model::netlist_details::{Details, Instance};
use crate::tech::cell_set::{CellSet, CellTables, SetCell};

pub(crate) struct Binding<'a> {
    pub netlist: &'a Netlist,
    pub sets: &'a [CellSet],
    /// The supplies that the user allows. By default, all.
    pub supplies_v: Option<&'a [f64]>,
    pub wire_ff_per_pin: Option<f64>,
}

/// The supplies at which the logic's cells are described. With no choice for any cell, there is one.
fn supplies<'a>(binding: &Binding<'a>, notes: &mut Vec<String>) -> Result<Vec<&'a CellSet>> {
    let instances = &binding.netlist.details.instances;
    let count = |set: &CellSet| {
        instances.iter().filter(|instance| set.cells.contains_key(&instance.cell)).count()
    };
    let is_shared = |instance: &&Instance| {
        binding.sets.iter().filter(|set| set.cells.contains_key(&instance.cell)).nth(1).is_some()
    };
    let has_choice = |set: &&CellSet| {
        set.supply_v > 0.0
            && instances
                .iter()
                .filter(is_shared)
                .any(|instance| set.cells.contains_key(&instance.cell))
    };
    let mut sets: Vec<&CellSet> = binding.sets.iter().filter(has_choice).collect();
    if sets.is_empty() {
        sets.extend(binding.sets.iter().rev().max_by_key(|set| count(set)));
        let others =
            binding.sets.iter().filter(|set| count(set) > 0 && set.supply_v != sets[0].supply_v);
        notes.extend(others.map(|set| {
            format!(
                "Some cells are described only at {} V, and are timed as they are there.",
                set.supply_v
            )
        }));
    }
    if let Some(allowed) = binding.supplies_v {
        let is_at = |set: &CellSet, volts: f64| (set.supply_v - volts).abs() < 1e-6;
        if let Some(volts) =
            allowed.iter().find(|&&volts| !sets.iter().any(|set| is_at(set, volts)))
        {
            let known: Vec<String> = sets.iter().map(|set| set.supply_v.to_string()).collect();
            return Err(Error::setting(
                format!("no Liberty file is for {volts} V"),
                format!("Give supplies from {}, or leave them unset.", known.join(", ")),
            ));
        }
        sets.retain(|set| allowed.iter().any(|&volts| is_at(set, volts)));
    }
    if sets.iter().any(|set| set.temperature_c != sets[0].temperature_c) {
        notes.push("The libraries differ in temperature as well as in supply, so they may not be of one corner.".to_owned());
    }
    Ok(sets)
}

/// Each net, or the one that an `assign` copies it from. An error names a net that no cell drives.
fn joined_nets(netlist: &Netlist) -> Result<Vec<Net>, String> {
    let nets = 0..netlist.net_count();
    let (mut is_cells, mut is_read) =
        (vec![false; nets.len()], Vec::from_iter(nets.clone().map(|net| netlist.is_endpoint(net))));
    for instance in &netlist.details.instances {
        instance
            .outputs
            .iter()
            .chain([&instance.state])
            .flatten()
            .for_each(|&net| is_cells[net] = true);
        instance.inputs.iter().flatten().for_each(|&net| is_read[net] = true);
    }
    let lacks =
        |net: Net| Err(format!("no cell of the libraries drives {}", quoted(netlist.name(net))));
    if let Some((flop, _)) = netlist.flops().find(|&(flop, _)| !is_cells[flop]) {
        return lacks(flop);
    }
    for gate in netlist.gates().rev() {
        match (is_read[gate] && !is_cells[gate], netlist.kind(gate), netlist.pins(gate)) {
            (true, Kind::Buf, &[pin]) => is_read[pin] = true,
            (true, _, pins) if is_inside_a_gate(netlist, gate) => {
                pins.iter().for_each(|&pin| is_read[pin] = true)
            }
            (true, ..) => return lacks(gate),
            _ => {}
        }
    }
    let mut joined: Vec<Net> = nets.collect();
    for gate in netlist.gates().filter(|&gate| !is_cells[gate] && netlist.kind(gate) == Kind::Buf) {
        joined[gate] = joined[netlist.pins(gate)[0]];
    }
    Ok(joined)
}

/// An error says why the libraries cannot time the cell.
fn mapped_cell<'a>(
    instance: &'a Instance,
    all: &'a [CellSet],
    sets: &[&'a CellSet],
    joined: &[Net],
) -> Result<MappedCell<'a>, String> {
    let in_set = |set: &'a CellSet| set.cells.get(&instance.cell);
    let lacks = || format!("{} lacks a delay table", instance.cell);
    let logic = &all.iter().find_map(in_set).ok_or_else(lacks)?.logic;
    let tables_in = |set: &'a CellSet| {
        let same_pins = |own: &&SetCell| {
            own.logic.inputs == logic.inputs && own.logic.outputs.len() == logic.outputs.len()
        };
        in_set(set).filter(same_pins)?.tables.as_ref()
    };
    let highest =
        tables_in(sets[0]).or_else(|| all.iter().find_map(tables_in)).ok_or_else(lacks)?;
    let (last_input, first_output) =
        (instance.inputs.iter().flatten().max(), instance.outputs.iter().flatten().min());
    if instance.state.is_none() && first_output.is_some() && last_input >= first_output {
        return Err(format!(
            "the outputs of {} do not all follow each of its inputs",
            instance.cell
        ));
    }
    let at_each: Option<Vec<&CellTables>> = sets.iter().map(|set| tables_in(set)).collect();
    let nets = |pins: &[Option<Net>]| pins.iter().map(|pin| pin.map(|net| joined[net])).collect();
    Ok(MappedCell {
        name: &instance.name,
        cell: &instance.cell,
        logic,
        pinned: at_each.is_none(),
        tables: at_each.unwrap_or_else(|| vec![highest; sets.len()]),
        inputs: nets(&instance.inputs),
        outputs: nets(&instance.outputs),
        state: instance.state,
        node: None,
    })
}

/// A buffer, an inverter or an XOR, whichever passes edges on as the cell does.
fn edge_kind(tables: &CellTables) -> Kind {
    let any =
        |inverts: bool| tables.arcs.iter().any(|arc| arc.causes[usize::from(arc.rises != inverts)]);
    match (any(false), any(true)) {
        (true, true) => Kind::Xor,
        (false, true) => Kind::Nand,
        _ => Kind::And,
    }
}

/// `None`, with a note that says why, if the libraries cannot time the whole netlist.
pub(crate) fn bind<'a>(
    binding: &Binding<'a>,
    constraints: impl FnOnce() -> Result<Constraints>,
    notes: &mut Vec<String>,
) -> Result<Option<MappedDesign<'a>>> {
    let netlist = binding.netlist;
    let mut own_notes = Vec::new();
    let joined = joined_nets(netlist);
    let sets = if joined.is_ok() { supplies(binding, &mut own_notes)? } else { Vec::new() };
    let bound = joined.and_then(|joined| {
        let cells = netlist
            .details
            .instances
            .iter()
            .map(|instance| mapped_cell(instance, binding.sets, &sets, &joined));
        Ok((cells.collect::<Result<Vec<_>, _>>()?, joined))
    });
    let (mut cells, joined) = match bound {
        Ok(bound) => bound,
        Err(why) => {
            notes.push(format!("Liberty gives only the cells' functions here, and not their timing or power: {why}."));
            return Ok(None);
        }
    };
    // Each of a cell's outputs comes after all of its inputs.
    cells.sort_by_key(|cell| {
        (
            cell.state.is_none(),
            cell.driven().next().is_none(),
            cell.inputs.iter().flatten().max().copied(),
        )
    });
    if let Some(cell) = cells
        .iter()
        .find(|cell| cell.pinned && cell.state.is_none() && cell.driven().next().is_some())
        .filter(|_| sets.len() > 1)
    {
        own_notes.push(format!(
            "Cells that some supply's libraries lack, such as {}, stay on the highest.",
            cell.cell
        ));
    }
    let mut design = MappedDesign {
        netlist,
        sets: binding.sets,
        supplies_v: sets.iter().map(|set| set.supply_v).collect(),
        cells,
        fixed_ff: vec![0.0; joined.len()],
        branches: vec![(0.0, 0.0); joined.len()],
        is_constant: constant_nets(netlist),
        is_false_start: vec![false; joined.len()],
        inputs: Vec::new(),
        has_input_delays: false,
        endpoints: Vec::new(),
        clock_slew_ps: 0.0,
        period_ns: None,
        graph: Netlist::new(Vec::new(), Vec::new(), Vec::new(), Vec::new(), Details::default()),
        node_of: Vec::new(),
        cell_of: Vec::new(),
    };
    design.add_wires(sets[0], binding.wire_ff_per_pin, &joined, &mut own_notes);
    design.constrain(constraints()?, sets[0], &joined, &mut own_notes)?;
    design.build_graph();
    notes.extend(own_notes);
    Ok(Some(design))
}

/// The nets that ties hold at one value.
fn constant_nets(netlist: &Netlist) -> Vec<bool> {
    let tied =
        |source: &Source| if let Source::Constant(value) = *source { Some(value) } else { None };
    let mut values: Vec<Option<bool>> = netlist.sources().iter().map(tied).collect();
    for gate in netlist.gates() {
        let (kind, pins) = (netlist.kind(gate), netlist.pins(gate).iter().map(|&pin| values[pin]));
        let is_decided = pins.clone().all(|value| value.is_some())
            || pins.clone().any(|value| value.is_some() && value == kind.controlling());
        values.push(is_decided.then(|| kind.evaluate(pins.flatten())));
    }
    values.iter().map(Option::is_some).collect()
}

impl MappedDesign<'_> {
    fn build_graph(&mut self) {
        let netlist = self.netlist;
        let count = netlist.sources().len();
        let mut names: Vec<String> = (0..count).map(|net| netlist.name(net).to_owned()).collect();
        self.node_of = (0..netlist.net_count()).map(|net| (net < count).then_some(net)).collect();
        self.cell_of = vec![None; count];
        let mut gates = Vec::new();
        for (index, cell) in self.cells.iter_mut().enumerate() {
            let pins: Vec<Net> =
                cell.inputs.iter().flatten().filter_map(|&net| self.node_of[net]).collect();
            cell.node = cell
                .state
                .or((!pins.is_empty() && cell.driven().next().is_some()).then_some(names.len()));
            let Some(node) = cell.node else { continue };
            if cell.state.is_none() {
                gates.push((edge_kind(cell.tables[0]), pins));
                names.push(String::new());
                self.cell_of.push(None);
            }
            (names[node], self.cell_of[node]) = (cell.name.to_owned(), Some(index));
            cell.driven().for_each(|net| self.node_of[net] = Some(node));
        }
        let mut ends: Vec<Net> =
            self.endpoints.iter().filter_map(|endpoint| self.node_of[endpoint.net]).collect();
        ends.sort_unstable();
        ends.dedup();
        let sources = netlist
            .sources()
            .iter()
            .map(|&source| if let Source::Flop { .. } = source { Source::Input } else { source });
        self.graph = Netlist::new(names, sources.collect(), gates, ends, Details::default());
    }
}
