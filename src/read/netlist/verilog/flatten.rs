//! Expands the top module, instance by instance, into one netlist.

use std::collections::{HashMap, HashSet};

use super::cells;
use super::module::{Direction, Instance, Module, Statement};
use super::terms::{Scope, Term};
use crate::base::Result;
use crate::model::builder::{Builder, MAX_NETS};
use crate::model::netlist::{Netlist, Source};

const MAX_DEPTH: usize = 64;

/// The largest module that no other uses.
fn top<'m>(modules: &'m [Module<'m>]) -> &'m Module<'m> {
    let statements = modules.iter().flat_map(|module| &module.statements);
    let used: HashSet<&str> = statements
        .filter_map(|(_, statement)| {
            if let Statement::Instance(instance) = statement { Some(instance.cell) } else { None }
        })
        .collect();
    // A test bench has no ports, and an unreadable body may hide what it uses.
    let rank = |module: &&Module| {
        let is_design = !module.ports.is_empty() && !cells::is_flop(module.name, Some(module));
        (is_design, !used.contains(module.name), module.fault.is_some(), module.statements.len())
    };
    modules.iter().max_by_key(rank).unwrap_or(&modules[0])
}

pub(super) fn flatten<'m>(modules: &'m [Module<'m>]) -> Result<Netlist> {
    let by_name: HashMap<&str, &Module> =
        modules.iter().map(|module| (module.name, module)).collect();
    let mut builder = Builder::default();
    let root =
        Scope { module: top(modules), prefix: String::new(), depth: 0, ports: HashMap::new() };
    declare_ports(&mut builder, &root)?;
    let mut waiting = vec![root];
    let mut expanded = 0;
    while let Some(scope) = waiting.pop() {
        if let Some(fault) = &scope.module.fault {
            return Err(fault.clone());
        }
        for (line, statement) in &scope.module.statements {
            builder.line = *line;
            expanded += 1;
            if expanded > MAX_NETS || scope.depth > MAX_DEPTH {
                let problem = format!(
                    "the hierarchy is deeper than {MAX_DEPTH} levels or larger than {MAX_NETS} statements"
                );
                return Err(builder.fault(problem, "check that no module contains itself"));
            }
            waiting.extend(expand(&mut builder, &scope, statement, &by_name)?);
        }
    }
    builder.finish()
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

/// Builds a statement's gates, or returns the module instance that it opens.
fn expand<'m>(
    builder: &mut Builder,
    scope: &Scope<'m>,
    statement: &'m Statement<'m>,
    modules: &HashMap<&str, &'m Module<'m>>,
) -> Result<Option<Scope<'m>>> {
    match statement {
        Statement::Assign { target, value } => {
            let targets = scope.wires(builder, target)?;
            let terms = scope
                .terms(builder, value)?
                .into_iter()
                .chain(std::iter::repeat(Term::Constant(false)));
            targets
                .into_iter()
                .zip(terms)
                .try_for_each(|(wire, term)| term.drive(builder, wire))?;
        }
        Statement::Store { target, value } => {
            for (output, data) in
                scope.wires(builder, target)?.into_iter().zip(scope.wires(builder, value)?)
            {
                builder.source(output, Source::Flop { data })?;
            }
        }
        Statement::Instance(instance) => match modules.get(instance.cell).copied() {
            module if cells::is_flop(instance.cell, module) => {
                cells::flop(builder, scope, instance, module)?
            }
            Some(module) => return enter(builder, scope, instance, module).map(Some),
            None => cells::gate(builder, scope, instance)?,
        },
    }
    Ok(None)
}

fn enter<'m>(
    builder: &mut Builder,
    parent: &Scope,
    instance: &Instance<'m>,
    module: &'m Module<'m>,
) -> Result<Scope<'m>> {
    let mut ports = HashMap::new();
    for (position, (port, steps)) in
        instance.connections.iter().enumerate().filter(|(_, (_, steps))| !steps.is_empty())
    {
        let Some(port) =
            port.or(module.ports.get(position).copied()).filter(|port| module.ports.contains(port))
        else {
            let problem = format!(
                "module {} has no port {}",
                module.name,
                port.map_or_else(|| format!("number {}", position + 1), str::to_owned)
            );
            return Err(builder.fault(problem, format!("see its ports on line {}", module.line)));
        };
        ports.insert(port, parent.wires(builder, steps)?);
    }
    let name =
        instance.name.map_or_else(|| format!("{}@{}", instance.cell, builder.line), str::to_owned);
    Ok(Scope {
        module,
        prefix: format!("{}{name}/", parent.prefix),
        depth: parent.depth + 1,
        ports,
    })
}
