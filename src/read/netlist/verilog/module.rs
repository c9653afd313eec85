//! A module's ports, buses and statements, as written.

use std::collections::HashMap;

use super::always::{self, Always};
use super::expression::{self, Expression, Step};
use super::tokens::Tokens;
use crate::base::{Error, Result, quoted};
use crate::model::builder::fault_at;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Input,
    Output,
}

pub(super) struct Instance<'a> {
    pub cell: &'a str,
    pub name: Option<&'a str>,
    pub array: Option<(i32, i32)>,
    /// Each with its port's name if connected by name. An open port has no steps.
    pub connections: Vec<(Option<&'a str>, Expression<'a>)>,
}

pub(super) enum Statement<'a> {
    Assign { target: Expression<'a>, value: Expression<'a> },
    Always(Box<Always<'a>>),
    Instance(Instance<'a>),
}

#[derive(Default)]
pub(super) struct Module<'a> {
    pub name: &'a str,
    pub line: usize,
    /// A user-defined primitive: a table for simulators.
    pub is_primitive: bool,
    pub ports: Vec<&'a str>,
    pub directions: HashMap<&'a str, Direction>,
    pub buses: HashMap<&'a str, (i32, i32)>,
    pub statements: Vec<(usize, Statement<'a>)>,
    /// Why the body could not be read. It matters only if the body is needed.
    pub fault: Option<Error>,
}

pub(super) fn parse_all<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Module<'a>>> {
    let (mut modules, mut earlier_statements) = (Vec::new(), 0);
    while modules.is_empty() || !tokens.at_end() {
        let line = tokens.ahead.line;
        let is_primitive = tokens.eat("primitive");
        if !is_primitive {
            tokens.expect("module")?;
        }
        let mut module = Module { name: tokens.name()?, line, is_primitive, ..Module::default() };
        module.header(tokens)?;
        if is_primitive {
            let problem = format!("{} is a primitive that is defined by a table", module.name);
            module.fault = Some(fault_at(
                line,
                problem,
                "add the Liberty file of the cell that uses it (--with)",
            ));
        }
        while !tokens.eat(if is_primitive { "endprimitive" } else { "endmodule" }) {
            if tokens.at_end() {
                return Err(module.fault.unwrap_or_else(|| tokens.unexpected("endmodule")));
            } else if earlier_statements + module.statements.len() > MAX_STATEMENTS {
                let problem = format!(
                    "the file has more than {MAX_STATEMENTS} modules, instances and assignments"
                );
                return Err(fault_at(
                    tokens.ahead.line,
                    problem,
                    "load one block of the design at a time",
                ));
            } else if module.fault.is_some() {
                tokens.take();
            } else {
                module.fault = module.statement(tokens).err();
            }
        }
        earlier_statements += 1 + module.statements.len();
        modules.push(module);
    }
    Ok(modules)
}

const MAX_STATEMENTS: usize = 1_500_000;
const NET_TYPES: [&str; 6] = ["wire", "reg", "logic", "tri", "trireg", "signed"];
const BEHAVIOURAL: [&str; 10] = [
    "always_comb",
    "function",
    "task",
    "generate",
    "genvar",
    "integer",
    "for",
    "if",
    "parameter",
    "localparam",
];

/// The words before a declared name.
#[derive(Default)]
struct Declaration {
    direction: Option<Direction>,
    range: Option<(i32, i32)>,
    is_register: bool,
}

fn declaration(tokens: &mut Tokens) -> Result<Option<Declaration>> {
    let direction = if tokens.eat("input") || tokens.eat("inout") {
        Some(Direction::Input)
    } else {
        tokens.eat("output").then_some(Direction::Output)
    };
    let (mut declared, is_register) = (direction.is_some(), tokens.ahead.is("reg"));
    while NET_TYPES.iter().any(|word| tokens.eat(word)) {
        declared = true;
    }
    Ok(if declared {
        Some(Declaration { direction, range: tokens.range()?, is_register })
    } else {
        None
    })
}

impl<'a> Module<'a> {
    fn declare(&mut self, tokens: &mut Tokens<'a>, declaration: &Declaration) -> Result<&'a str> {
        let name = tokens.name()?;
        self.directions.extend(declaration.direction.map(|direction| (name, direction)));
        self.buses.extend(declaration.range.map(|range| (name, range)));
        if tokens.ahead.is("[") {
            return Err(tokens.behavioural("a memory"));
        }
        Ok(name)
    }

    fn header(&mut self, tokens: &mut Tokens<'a>) -> Result<()> {
        if tokens.ahead.is("#") {
            self.fault = Some(tokens.behavioural("a module with parameters"));
            tokens.skip_delay();
            // Its ports' widths may depend on them.
            while !tokens.at_end() && !tokens.take().is(";") {}
            self.ports.push("");
            return Ok(());
        }
        if tokens.eat("(") && !tokens.eat(")") {
            let mut current = Declaration::default();
            while self.ports.is_empty() || tokens.eat(",") {
                current = declaration(tokens)?.unwrap_or(current);
                let port = self.declare(tokens, &current)?;
                self.ports.push(port);
            }
            tokens.expect(")")?;
        }
        tokens.expect(";")
    }

    fn statement(&mut self, tokens: &mut Tokens<'a>) -> Result<()> {
        let line = tokens.ahead.line;
        if BEHAVIOURAL.iter().any(|word| tokens.ahead.is(word)) {
            return Err(tokens.behavioural(&quoted(tokens.ahead.text)));
        }
        if tokens.eat("always") || tokens.eat("always_ff") {
            self.statements.push((line, Statement::Always(Box::new(always::parse(tokens)?))));
            return Ok(());
        }
        if tokens.ahead.is("always_latch") {
            let cure = "use edge-triggered flip-flops, or load a block that has no latch";
            return Err(fault_at(line, "this block is a latch, which cannot be timed", cure));
        }
        // A register's first value does not matter to timing or to power.
        if tokens.eat("initial") {
            if tokens.ahead.is("begin") {
                return Err(tokens.behavioural("this initial block"));
            }
            while !tokens.at_end() && !tokens.take().is(";") {}
            return Ok(());
        }
        if tokens.eat("specify") {
            while !tokens.at_end() && !tokens.take().is("endspecify") {}
            return Ok(());
        }
        let declared = declaration(tokens)?;
        let keyword = if declared.is_some() { "" } else { tokens.name()? };
        tokens.skip_delay();
        loop {
            let line = tokens.ahead.line;
            let statement = self.item(tokens, keyword, declared.as_ref())?;
            self.statements.extend(statement.map(|statement| (line, statement)));
            if !tokens.eat(",") {
                return tokens.expect(";");
            }
        }
    }

    /// One entry of a statement's comma-separated list.
    fn item(
        &mut self,
        tokens: &mut Tokens<'a>,
        keyword: &'a str,
        declared: Option<&Declaration>,
    ) -> Result<Option<Statement<'a>>> {
        let net = |name| vec![Step::Net(name, None)];
        Ok(Some(match (declared, keyword) {
            (Some(declaration), _) => {
                let target = net(self.declare(tokens, declaration)?);
                if !tokens.eat("=") {
                    return Ok(None);
                }
                let value = expression::parse(tokens)?;
                if declaration.is_register {
                    return Ok(None);
                }
                Statement::Assign { target, value }
            }
            (None, "supply0" | "supply1") => Statement::Assign {
                target: net(tokens.name()?),
                value: vec![Step::Constant(vec![keyword == "supply1"])],
            },
            (None, "assign") => {
                let target = expression::parse(tokens)?;
                tokens.expect("=")?;
                Statement::Assign { target, value: expression::parse(tokens)? }
            }
            (None, cell) => Statement::Instance(instance(tokens, cell)?),
        }))
    }
}

fn instance<'a>(tokens: &mut Tokens<'a>, cell: &'a str) -> Result<Instance<'a>> {
    let name = if tokens.ahead.is("(") { None } else { Some(tokens.name()?) };
    let array = tokens.range()?;
    tokens.expect("(")?;
    let mut connections = Vec::new();
    while connections.is_empty() || tokens.eat(",") {
        let port = if tokens.eat(".") { Some(tokens.name()?) } else { None };
        if port.is_some() {
            tokens.expect("(")?;
        }
        let open = tokens.ahead.is(")") || tokens.ahead.is(",");
        connections.push((port, if open { Vec::new() } else { expression::parse(tokens)? }));
        if port.is_some() {
            tokens.expect(")")?;
        }
    }
    tokens.expect(")")?;
    Ok(Instance { cell, name, array, connections })
}
