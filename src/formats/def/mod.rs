//! Placed designs in DEF, with their LEF and Liberty files when the job has them.

mod cells;
mod example;
mod existing;
pub(super) mod lef;
mod parse;
#[cfg(test)]
mod tests;
mod tokens;
mod trace;
pub(crate) mod write;

use std::borrow::Cow;

use cells::Cells;
pub(crate) use example::PLACED;
pub(crate) use existing::existing_tree;
use lef::Lef;
pub(crate) use parse::Def;
use trace::{Clock, Layout, Terminal};

use crate::clock::design::{DEFAULT_ACTIVITY, Design, Gate, Sink, Source};
use crate::error::{Error, Result, quoted};
use crate::formats::circuit::liberty;
use crate::geometry::Point;
use crate::job::catalog::{Kind, Param};
use crate::job::{Input, Job, Settings};
use crate::tech::Role;

pub(crate) const FORMAT: &str = "DEF";

pub(crate) const PARAMS: &[Param] = &[Param {
    key: "clock_net",
    label: "Clock net",
    unit: "",
    help: "In a DEF file, the net at the clock's root. By default, the one that clocks most pins.",
    kind: Kind::Text,
    default: None,
}];

pub(crate) fn recognises(text: &str) -> bool {
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.by_ref().take(40).any(|line| {
        let mut words = line.split_whitespace();
        words.next().is_some_and(|word| word.eq_ignore_ascii_case("DESIGN"))
            && words.take(2).any(|word| word.ends_with(';'))
    })
}

pub(crate) fn is_input_of(job: &Job) -> bool {
    match &job.input {
        Input::File(file) => recognises(&file.text),
        Input::Example { example, .. } => example == PLACED.name,
    }
}

/// Has `work` look at the job's design and its chosen clock.
fn with_clock<T>(
    job: &Job,
    settings: &Settings,
    work: impl FnOnce(&str, &Layout, &Clock) -> Result<T>,
) -> Result<T> {
    let (name, text) = match &job.input {
        Input::File(file) => (&*file.name, Cow::from(&file.text)),
        Input::Example { example, size, seed } => {
            (&**example, example::generate(*size, *seed)?.into())
        }
    };
    let mut lef = Lef::default();
    for file in job.attachments.iter().filter(|file| lef::recognises(&file.text)) {
        lef.add(&file.text).map_err(|error| error.in_file(&file.name))?;
    }
    let cells = Cells { lef, library: liberty::of_job(job)? };
    let result = Def::parse(&text).and_then(|def| Layout::new(def, cells)).and_then(|layout| {
        let clock = layout.clock(settings.text("clock_net").filter(|name| !name.is_empty()))?;
        work(&text, &layout, &clock)
    });
    result.map_err(|error| if error.line.is_some() { error.in_file(name) } else { error })
}

impl Layout<'_> {
    fn placed(&self, terminal: &Terminal) -> Result<Point> {
        self.place_of(terminal).ok_or_else(|| {
            let line = terminal.component.map_or(1, |index| self.def.components[index].line);
            let problem =
                format!("{} is on the clock, and not placed", quoted(&self.name_of(terminal)));
            Error::input(problem, "Write the DEF after placement.").at_line(line)
        })
    }

    fn sink(&self, terminal: &Terminal, gate: Option<u32>) -> Result<Sink> {
        let library = self.cells.library.as_ref().zip(self.cell_of(terminal));
        let cap_ff = library.and_then(|(library, cell)| library.pin_cap_ff(cell, terminal.pin));
        let (name, at) = (self.name_of(terminal), self.placed(terminal)?);
        Ok(Sink { name, at, cap_ff: cap_ff.unwrap_or(f64::NAN), gate, ..Sink::default() })
    }
}

pub(crate) fn read(job: &Job, settings: &Settings) -> Result<Design> {
    with_clock(job, settings, |_, layout, clock| {
        let (def, lef) = (&layout.def, &layout.cells.lef);
        let root = &def.nets[clock.nets[0]];
        let sinks = clock.sinks.iter().map(|(terminal, _, gate)| layout.sink(terminal, *gate));
        let gate = |(relay, parent): &(trace::Relay, Option<u32>)| {
            let at = layout
                .placed(&Terminal { component: Some(relay.component), pin: relay.input.0 })?;
            Ok(Gate {
                name: def.components[relay.component].name.to_owned(),
                at,
                activity: DEFAULT_ACTIVITY,
                parent: *parent,
            })
        };
        let blocks = def.components.iter().filter_map(|component| {
            lef.macros.get(component.cell).filter(|cell| cell.is_block)?.outline(component)
        });
        let source_at = clock.source.and_then(|terminal| layout.place_of(&terminal));
        let named_layer =
            lef.layers.iter().find(|layer| Some(&*layer.name) == settings.text("wire"));
        let mut design = Design {
            format: FORMAT,
            sinks: sinks.collect::<Result<_>>()?,
            source: source_at.map(|at| Source { name: root.name.to_owned(), at, buffer: None }),
            die: def.die,
            blockages: def.blockages.iter().copied().chain(blocks).collect(),
            gates: clock
                .relays
                .iter()
                .filter(|(relay, _)| relay.role == Role::ClockGate)
                .map(gate)
                .collect::<Result<_>>()?,
            wires: named_layer
                .or(lef.layers.get(lef.layers.len() / 2))
                .cloned()
                .into_iter()
                .collect(),
            clock_nets: layout.clock_nets(),
            ..Design::default()
        };
        if design.sinks.is_empty() {
            let problem = format!("net {} reaches no pin", quoted(root.name));
            return Err(Error::input(problem, "Name another clock_net.").at_line(root.line));
        }
        design.notes = notes(layout, clock, &design);
        Ok(design)
    })
}

fn notes(layout: &Layout, clock: &Clock, design: &Design) -> Vec<String> {
    let mut notes = Vec::new();
    if design.clock_nets.len() > 1 {
        let each = design
            .clock_nets
            .iter()
            .take(12)
            .map(|net| format!("{} ({} pins)", quoted(&net.name), net.sinks));
        notes.push(format!(
            "The design has {} clocks: {}. This is {}; clock_net chooses another.",
            design.clock_nets.len(),
            each.collect::<Vec<_>>().join(", "),
            quoted(layout.def.nets[clock.nets[0]].name)
        ));
    }
    if layout.cells.lef.macros.is_empty() {
        notes.push(
            "Without a LEF file, each pin is taken at its cell's corner and macros are not known."
                .into(),
        );
    }
    if layout.cells.library.is_none() {
        notes.push("Without a Liberty file, cells are told by their names and each pin has the technology's load.".into());
    }
    if let Some(wire) = design.wires.first() {
        let (name, ohm, ff) = (quoted(&wire.name), wire.ohm_per_um, wire.ff_per_um);
        notes.push(format!("Wires are on the layer {name}: {ohm:.3} Ω/µm and {ff:.3} fF/µm."));
    }
    if clock.kept_inverters > 0 {
        let count = clock.kept_inverters;
        notes.push(format!("{count} inverters give their pins the other edge. They are sinks, and what they drive stays."));
    }
    if !design.gates.is_empty() {
        notes.push(format!("DEF gives no activity, so each clock gate passes {DEFAULT_ACTIVITY} of cycles unless activity is set."));
    }
    notes
}
