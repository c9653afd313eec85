//! Berkeley's BLIF: any `.names` cover, latches, library cells and hierarchy.

use std::collections::{HashMap, HashSet};

use super::cells::{Cells, unsupported};
use super::cover::Cover;
use super::hierarchy::Expansion;
use crate::base::{Result, quoted};
use crate::model::builder::{Builder, MAX_NETS, Wire, fault_at};
use crate::model::netlist::{Netlist, Source};
use crate::model::netlist_details::Register;
use crate::tech::cell_logic::LATCH;
use crate::tech::formula::Formula;

const MAX_WORDS: usize = MAX_NETS + 2;
const MAX_MODELS: usize = 100_000;

/// The file from a model's first line on.
#[derive(Clone, Copy)]
struct Model<'a> {
    name: &'a str,
    line: usize,
    text: &'a str,
    is_black_box: bool,
}

/// One use of a model.
struct Scope<'a> {
    model: Model<'a>,
    prefix: String,
    depth: usize,
    ports: HashMap<&'a str, Wire>,
}

/// Statements with their first line's number: comments gone, continued lines joined.
fn statements<'a>(model: Model<'a>) -> impl Iterator<Item = (usize, Vec<&'a str>)> {
    let mut lines = (model.line..).zip(model.text.lines());
    let next = move || {
        let (number, mut raw) = lines.next()?;
        let mut words = Vec::new();
        loop {
            let line = raw.split('#').next().unwrap_or("").trim();
            // A statement that is cut here names too many nets, and is refused for that.
            words.extend(
                line.trim_end_matches('\\')
                    .split_whitespace()
                    .take(MAX_WORDS.saturating_sub(words.len())),
            );
            match line.ends_with('\\').then(|| lines.next()).flatten() {
                Some((_, more)) => raw = more,
                None => return Some((number, words)),
            }
        }
    };
    std::iter::from_fn(next).filter(|(_, words)| !words.is_empty())
}

/// The file's models, and the names that its `.subckt` lines use.
fn survey(text: &str) -> Result<(Vec<Model<'_>>, HashSet<&str>)> {
    let (mut models, mut used, mut start) = (Vec::<Model>::new(), HashSet::new(), 0);
    for (line, raw) in (1..).zip(text.split_inclusive('\n')) {
        if raw.trim_start().starts_with('.') {
            let mut words = raw.split_whitespace();
            let (directive, name) =
                (words.next().unwrap_or_default(), words.next().unwrap_or_default());
            if directive.eq_ignore_ascii_case(".model") {
                models.push(Model { name, line, text: &text[start..], is_black_box: false });
            } else if directive.eq_ignore_ascii_case(".subckt") {
                used.insert(name);
            } else if let (".blackbox", Some(model)) = (directive, models.last_mut()) {
                model.is_black_box = true;
            }
            if models.len().max(used.len()) > MAX_MODELS {
                return Err(fault_at(
                    line,
                    format!("the file has more than {MAX_MODELS} models"),
                    "load one block of the design at a time",
                ));
            }
        }
        start += raw.len();
    }
    Ok((models, used))
}

pub(super) fn read(text: &str, cells: Cells) -> Result<Netlist> {
    let (mut models, used) = survey(text)?;
    models.retain(|model| !model.is_black_box);
    let mut tops = models.iter().filter(|model| !used.contains(model.name)).copied();
    let whole = Model { name: "", line: 1, text, is_black_box: false };
    // A file of one model may leave out its .model line, or put lines before it.
    let model =
        if models.len() > 1 || !used.is_empty() { tops.next().unwrap_or(whole) } else { whole };
    let models = models.iter().map(|model| (model.name, *model)).collect();
    let waiting = vec![Scope { model, prefix: String::new(), depth: 0, ports: HashMap::new() }];
    let mut reader = Reader {
        builder: Builder::default(),
        cells,
        models,
        waiting,
        expansion: Expansion::default(),
    };
    if let Some(other) = tops.find(|other| !model.name.is_empty() && other.name != model.name) {
        reader.builder.note(format!(
            "The model {} is read, and {} is not: nothing uses it.",
            model.name, other.name
        ));
    }
    while let Some(scope) = reader.waiting.pop() {
        reader.expand(&scope)?;
    }
    reader.cells.finish(reader.builder)
}

struct Reader<'a> {
    builder: Builder,
    cells: Cells<'a>,
    models: HashMap<&'a str, Model<'a>>,
    waiting: Vec<Scope<'a>>,
    expansion: Expansion,
}

impl<'a> Reader<'a> {
    fn wire(&mut self, scope: &Scope, name: &str) -> Wire {
        match scope.ports.get(name) {
            Some(&wire) => wire,
            None if scope.depth == 0 => self.builder.wire(name),
            None => self.builder.wire(&format!("{}{name}", scope.prefix)),
        }
    }

    fn wires(&mut self, scope: &Scope, names: &[&str]) -> Vec<Wire> {
        names.iter().map(|name| self.wire(scope, name)).collect()
    }

    fn expand(&mut self, scope: &Scope<'a>) -> Result<()> {
        let (mut statements, mut has_begun) = (statements(scope.model).peekable(), false);
        while let Some((line, words)) = statements.next() {
            self.builder.line = line;
            self.expansion.count(&self.builder, scope.depth, self.waiting.len())?;
            let rest = &words[1..];
            match words[0].to_ascii_lowercase().as_str() {
                ".inputs" | ".input" if scope.depth == 0 => self
                    .wires(scope, rest)
                    .into_iter()
                    .try_for_each(|wire| self.builder.source(wire, Source::Input))?,
                ".outputs" | ".output" if scope.depth == 0 => {
                    self.wires(scope, rest).into_iter().for_each(|wire| self.builder.output(wire))
                }
                ".latch" => self.latch(scope, rest)?,
                ".names" => {
                    let mut pins = self.wires(scope, rest);
                    let output = pins.pop().ok_or_else(|| {
                        self.builder
                            .fault("this .names has no net", "list its inputs, then its output")
                    })?;
                    let mut cover = Cover::new(line, pins, output);
                    while let Some((line, row)) =
                        statements.next_if(|(_, words)| !words[0].starts_with('.'))
                    {
                        cover.add_row(line, &row)?;
                    }
                    cover.build(&mut self.builder)?;
                }
                ".conn" | ".barbuf" if rest.len() == 2 => {
                    let wires = self.wires(scope, rest);
                    self.builder.formula(wires[1], &Formula::Variable(0), &wires)?;
                }
                ".subckt" | ".gate" => {
                    let named = statements
                        .next_if(|(_, words)| words[0] == ".cname")
                        .and_then(|(_, words)| words.get(1).copied());
                    self.instance(scope, rest, named)?;
                }
                ".model" if std::mem::replace(&mut has_begun, true) => break,
                // External don't-cares follow the circuit and do not change it.
                ".end" | ".exdc" => break,
                ".mlatch" | ".search" | ".start_kiss" => {
                    let problem =
                        format!("{} needs cells, models or states from elsewhere", words[0]);
                    return Err(self.builder.fault(
                        problem,
                        "write the design with .names, .latch and .subckt, all in one file",
                    ));
                }
                directive if directive.starts_with('.') => {}
                _ => {
                    let problem =
                        format!("{} stands outside any .names table", quoted(&words.join(" ")));
                    return Err(self.builder.fault(
                        problem,
                        "put a .names line before it, or end the line above with \\",
                    ));
                }
            }
        }
        Ok(())
    }

    fn latch(&mut self, scope: &Scope, words: &[&str]) -> Result<()> {
        let [data, output, more @ ..] = words else {
            return Err(self.builder.fault("this .latch lacks a net", "write .latch INPUT OUTPUT"));
        };
        let (clock, falling) = match more {
            ["ah" | "al" | "as", ..] => return Err(unsupported(&self.builder, output, LATCH)),
            [edge @ ("re" | "fe"), rest @ ..] => {
                (rest.first().filter(|&&clock| clock != "NIL"), *edge == "fe")
            }
            _ => (None, false),
        };
        let (pins, output) = (self.wires(scope, &[data]), self.wire(scope, output));
        let clock = clock.map(|clock| self.wire(scope, clock));
        self.builder.register(Register { output, pins, next: Formula::Variable(0), clock, falling })
    }

    fn instance(&mut self, scope: &Scope, words: &[&'a str], named: Option<&str>) -> Result<()> {
        let pairs: Option<Vec<_>> = words.iter().skip(1).map(|word| word.split_once('=')).collect();
        let (Some(cell), Some(pairs)) = (words.first(), pairs) else {
            return Err(self
                .builder
                .fault("this instance cannot be read", "write .subckt MODEL PORT=NET PORT=NET"));
        };
        let pins: Vec<_> =
            pairs.into_iter().map(|(port, net)| (port, self.wire(scope, net))).collect();
        let name = named.map_or_else(|| format!("{cell}@{}", self.builder.line), str::to_owned);
        let path = format!("{}{name}", scope.prefix);
        match self.models.get(cell).filter(|_| self.cells.in_liberty(cell).is_none()) {
            Some(&model) => self.waiting.push(Scope {
                model,
                prefix: path + "/",
                depth: scope.depth + 1,
                ports: pins.into_iter().collect(),
            }),
            None => self.cells.place(&mut self.builder, cell, &path, &pins)?,
        }
        Ok(())
    }
}
