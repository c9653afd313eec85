//! Expands the top module, instance by instance, into one netlist.

use std::collections::{HashMap, HashSet};

use super::instances::{self, Modules};
use super::module::{Direction, Module, Statement};
use super::registers;
use super::terms::Scope;
use crate::base::Result;
use crate::model::builder::Builder;
use crate::model::netlist::{Netlist, Source};
use crate::read::netlist::cells::Cells;
use crate::read::netlist::hierarchy::Expansion;

/// The largest module that no other uses, and that is not a library cell's model.
fn top<'m>(modules: &'m [Module<'m>], cells: &mut Cells, builder: &mut Builder) -> &'m Module<'m> {
    // A test bench has no ports.
    let designs =
        || modules.iter().filter(|module| !module.ports.is_empty() && !module.is_primitive);
    let used: HashSet<&str> = designs()
        .flat_map(|module| &module.statements)
        .filter_map(|(_, statement)| {
            if let Statement::Instance(instance) = statement { Some(instance.cell) } else { None }
        })
        .collect();
    let rank = |module: &'m Module<'m>| {
        let is_cell = cells.in_liberty(module.name).is_some()
            || cells.known_by_name(module.name, module.ports.iter().copied()).is_some();
        // An unreadable body may hide what it uses.
        ((!used.contains(module.name), !is_cell), module.fault.is_some(), module.statements.len())
    };
    let ranked: Vec<_> = designs().map(rank).zip(designs()).collect();
    let Some(&((standing, ..), top)) = ranked.iter().max_by_key(|(rank, _)| rank) else {
        return &modules[0];
    };
    if ranked.iter().filter(|((own, ..), _)| *own == standing).count() > 1 {
        builder.note(format!(
            "Several modules could be the design. The largest, {}, is taken.",
            top.name
        ));
    }
    top
}

pub(super) fn flatten<'m>(modules: &'m [Module<'m>], mut cells: Cells) -> Result<Netlist> {
    let by_name: Modules = modules.iter().map(|module| (module.name, module)).collect();
    let (mut builder, mut expansion) = (Builder::default(), Expansion::default());
    let module = top(modules, &mut cells, &mut builder);
    let root = Scope { module, prefix: String::new(), depth: 0, ports: HashMap::new() };
    declare_ports(&mut builder, &root)?;
    let mut waiting = vec![root];
    while let Some(scope) = waiting.pop() {
        if let Some(fault) = &scope.module.fault {
            return Err(fault.clone());
        }
        for (line, statement) in &scope.module.statements {
            builder.line = *line;
            expansion.count(&builder, scope.depth, waiting.len())?;
            match statement {
                Statement::Assign { target, value } => {
                    let targets = scope.wires(&mut builder, target)?;
                    for (wire, term) in
                        targets.into_iter().zip(scope.value(&mut builder, value)?.extended())
                    {
                        term.drive(&mut builder, wire)?;
                    }
                }
                Statement::Always(block) => registers::build(&mut builder, &scope, block)?,
                Statement::Instance(instance) => waiting.extend(instances::expand(
                    &mut builder,
                    &mut cells,
                    &scope,
                    instance,
                    &by_name,
                )?),
            }
        }
    }
    cells.finish(builder)
}

fn declare_ports(builder: &mut Builder, root: &Scope) -> Result<()> {
    builder.line = root.module.line;
    for port in &root.module.ports {
        for wire in root.net(builder, port, None)? {
            match root.module.directions.get(port) {
                Some(Direction::Input) => builder.source(wire, Source::Input)?,
                Some(Direction::Output) => builder.output(wire),
                None => {}
            }
        }
    }
    Ok(())
}
