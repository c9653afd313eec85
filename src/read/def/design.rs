//! The sinks, gates and blockages of one clock of a placed design.

use super::files::PlacedFiles;
use super::trace::{self, Clock, Layout, Terminal};
use crate::base::{Error, Result, quoted};
use crate::geometry::Point;
use crate::model::design::{DEFAULT_ACTIVITY, Design, Gate, Sink, Source};
use crate::tech::Role;

impl Layout<'_> {
    pub fn placed(&self, terminal: &Terminal) -> Result<Point> {
        self.place_of(terminal).ok_or_else(|| {
            let line = terminal.component.map_or(1, |index| self.def.components[index].line);
            let fault =
                format!("{} is on the clock, and not placed", quoted(&self.name_of(terminal)));
            Error::input(fault, "Write the DEF after placement.").at_line(line)
        })
    }

    fn sink(&self, terminal: &Terminal, gate: Option<u32>) -> Result<Sink> {
        let library = self.cells.library.as_ref().zip(self.cell_of(terminal));
        let cap_ff = library.and_then(|(library, cell)| library.pin_cap_ff(cell, terminal.pin));
        let (name, at) = (self.name_of(terminal), self.placed(terminal)?);
        Ok(Sink { name, at, cap_ff: cap_ff.unwrap_or(f64::NAN), gate, ..Sink::default() })
    }
}

/// `layer` is the routing layer that the user named as the wire, if any.
pub(crate) fn read(files: &PlacedFiles, layer: Option<&str>) -> Result<Design> {
    files.with_clock(|layout, clock| {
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
        let named_layer = lef.layers.iter().find(|known| Some(&*known.name) == layer);
        let mut design = Design {
            format: "DEF",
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
            let fault = format!("net {} reaches no pin", quoted(root.name));
            return Err(Error::input(fault, "Name another clock_net.").at_line(root.line));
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
