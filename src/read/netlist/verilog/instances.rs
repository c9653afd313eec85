//! An instance of a primitive, a library cell or a module.

use std::collections::HashMap;

use super::module::{Direction, Instance, Module, Statement};
use super::terms::Scope;
use crate::base::Result;
use crate::model::builder::{Builder, Wire};
use crate::model::netlist::Kind;
use crate::read::netlist::cells::{Cells, is_power, unsupported};
use crate::tech::cell_logic::THREE_STATE;

pub(super) type Modules<'m> = HashMap<&'m str, &'m Module<'m>>;

/// Each with its port's name if it is known. An open port has no wires.
type Connections<'m> = Vec<(Option<&'m str>, Vec<Wire>)>;

const GATES: [&str; 8] = ["and", "nand", "or", "nor", "xor", "xnor", "buf", "not"];
const SWITCHES: [&str; 10] =
    ["nmos", "pmos", "cmos", "tran", "tranif0", "tranif1", "bufif0", "bufif1", "notif0", "notif1"];

/// Whether a module's body is a stub or a simulation model, from which no gates can be read.
fn is_opaque(module: &Module, modules: &Modules) -> bool {
    let is_model = |(_, statement): &(usize, Statement)| matches!(statement, Statement::Instance(inner) if SWITCHES.contains(&inner.cell) || modules.get(inner.cell).is_some_and(|inner| inner.is_primitive));
    module.fault.is_some() || module.statements.is_empty() || module.statements.iter().any(is_model)
}

/// Builds the instance's gates, and returns the module instances that it opens.
pub(super) fn expand<'m>(
    builder: &mut Builder,
    cells: &mut Cells,
    scope: &Scope<'m>,
    instance: &Instance<'m>,
    modules: &Modules<'m>,
) -> Result<Vec<Scope<'m>>> {
    let (cell, module) = (instance.cell, modules.get(instance.cell).copied());
    let ports: Vec<Option<&str>> = (instance.connections.iter().enumerate())
        .map(|(position, (port, _))| port.or_else(|| module?.ports.get(position).copied()))
        .collect();
    let connected =
        ports.iter().zip(&instance.connections).filter(|(_, (_, steps))| !steps.is_empty());
    let entered = module.filter(|module| {
        cells.in_liberty(cell).is_none()
            && !(is_opaque(module, modules)
                && cells.known_by_name(cell, connected.filter_map(|(port, _)| *port)).is_some())
    });
    let mut connections = Connections::new();
    for (port, (_, steps)) in ports.into_iter().zip(&instance.connections) {
        let is_left_out = entered.is_none() && port.is_some_and(is_power);
        connections
            .push((port, if is_left_out { Vec::new() } else { scope.wires(builder, steps)? }));
    }
    if connections.iter().all(|(_, wires)| wires.is_empty()) && entered.is_none() {
        return Ok(Vec::new());
    }
    let name = instance.name.map_or_else(|| format!("{cell}@{}", builder.line), str::to_owned);
    let (left, right) = instance.array.unwrap_or_default();
    let (count, mut opened) = (left.abs_diff(right) as usize + 1, Vec::new());
    for index in 0..count {
        let suffix =
            instance.array.map(|_| format!("[{}]", right + index as i32 * (left - right).signum()));
        let path = format!("{}{name}{}", scope.prefix, suffix.unwrap_or_default());
        // An array's members each take their part of a connection that is wide enough for all.
        let share = |(port, wires): &(Option<&'m str>, Vec<Wire>)| {
            let bus = entered.zip(*port).and_then(|(module, port)| module.buses.get(port));
            let width = bus.map_or(1, |(top, bottom)| top.abs_diff(*bottom) as usize + 1);
            (
                *port,
                if wires.len() == width * count {
                    wires[index * width..][..width].to_vec()
                } else {
                    wires.clone()
                },
            )
        };
        let own: Connections = connections.iter().map(share).collect();
        match entered {
            Some(module) => opened.push(enter(builder, module, own, path, scope.depth + 1)?),
            None => place(builder, cells, cell, &path, &own)?,
        }
    }
    Ok(opened)
}

fn enter<'m>(
    builder: &Builder,
    module: &'m Module<'m>,
    connections: Connections<'m>,
    path: String,
    depth: usize,
) -> Result<Scope<'m>> {
    let has_output = || module.directions.values().any(|&direction| direction == Direction::Output);
    if module.statements.is_empty() && module.fault.is_none() && has_output() {
        return Err(builder.fault(
            format!("the module {} is empty", module.name),
            "add its Liberty file (--with), or give the module its gates",
        ));
    }
    let mut ports = HashMap::new();
    for (number, (port, wires)) in
        (1..).zip(connections).filter(|(_, (_, wires))| !wires.is_empty())
    {
        let Some(port) = port.filter(|port| module.ports.contains(port)) else {
            let problem = format!(
                "module {} has no port {}",
                module.name,
                port.map_or_else(|| format!("number {number}"), str::to_owned)
            );
            return Err(builder.fault(problem, format!("see its ports on line {}", module.line)));
        };
        ports.insert(port, wires);
    }
    Ok(Scope { module, prefix: path + "/", depth, ports })
}

fn place(
    builder: &mut Builder,
    cells: &mut Cells,
    cell: &str,
    name: &str,
    connections: &Connections,
) -> Result<()> {
    if SWITCHES.contains(&cell) {
        return Err(unsupported(builder, &format!("this {cell}"), THREE_STATE));
    }
    let mut pins = Vec::new();
    for (port, wires) in connections {
        match (port, &wires[..]) {
            (Some(_), []) => {}
            (_, &[wire]) => pins.push((*port, wire)),
            _ => {
                // A macro is refused for what it is, not for its buses.
                cells
                    .in_liberty(cell)
                    .filter(|logic| logic.outputs.is_empty())
                    .map(|_| cells.place(builder, cell, name, &[("bus", 0)]))
                    .transpose()?;
                let problem = format!("a pin of this {cell} is not one bit wide");
                return Err(builder.fault(
                    problem,
                    "connect one net to each pin, or add the cell's module to the file",
                ));
            }
        }
    }
    if let Some(named) =
        pins.iter().map(|&(port, wire)| Some((port?, wire))).collect::<Option<Vec<_>>>()
    {
        return cells.place(builder, cell, name, &named);
    }
    let wires: Vec<Wire> = pins.into_iter().map(|(_, wire)| wire).collect();
    if let Some(kind) = Kind::from_name(cell).filter(|_| GATES.contains(&cell)) {
        // The primitives buf and not may have several outputs.
        let outputs =
            if matches!(kind, Kind::Buf | Kind::Not) { (wires.len() - 1).max(1) } else { 1 };
        return wires[..outputs]
            .iter()
            .try_for_each(|&output| builder.gate(output, kind, wires[outputs..].to_vec()));
    }
    let order = pin_order(cells, cell, wires.len());
    cells.place(
        builder,
        cell,
        name,
        &order.iter().map(String::as_str).zip(wires).collect::<Vec<_>>(),
    )?;
    builder.note(format!("{cell} is connected by position, and the file has no module for it. Its pins are taken as {}.", order.join(", ")));
    Ok(())
}

/// ISCAS89's order for a flip-flop, and the output first for a gate.
fn pin_order(cells: &mut Cells, cell: &str, count: usize) -> Vec<String> {
    let stored = &["CK", "Q", "D"][3 - count.min(3)..];
    if count == stored.len()
        && cells
            .known_by_name(cell, ["Q", "D"].into_iter())
            .is_some_and(|known| known.logic.inputs.len() > 1)
    {
        return stored.iter().map(|&pin| pin.to_owned()).collect();
    }
    (0..count)
        .map(|position| if position == 0 { "OUT".to_owned() } else { format!("INPUT{position}") })
        .collect()
}
