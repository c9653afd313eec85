//! Netlist readers. The content, not the file's name, says which format it is.

mod aiger;
mod bench;
mod blif;
mod cells;
mod cover;
mod hierarchy;
mod isc;
#[cfg(test)]
mod tests;
mod verilog;
mod yosys;

use cells::Cells;

use crate::base::{Result, on_demand, quoted};
use crate::model::builder::fault_at;
use crate::model::netlist::Netlist;
use crate::tech::cell_set::CellSet;

const FORMATS: &str = "give a .bench, .isc, BLIF, AIGER, Yosys JSON or structural Verilog netlist";

#[derive(Clone, Copy)]
enum Format {
    Aiger,
    Bench,
    Blif,
    Isc,
    Verilog,
}

/// The first line that is not a comment, with its number.
fn first_line(text: &str) -> Option<(usize, &str)> {
    let mut lines = (1..).zip(text.lines().map(str::trim));
    lines.find(|(_, line)| !line.is_empty() && !line.starts_with(['#', '*']) && !is_fence(line))
}

fn is_fence(line: &str) -> bool {
    line.trim_start().starts_with("```")
}

fn format_of(line: &str) -> Option<Format> {
    let first_word = line.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
    if line.starts_with('.') {
        Some(Format::Blif)
    } else if line.starts_with(['/', '`'])
        || line.starts_with("(*")
        || ["module", "primitive"].contains(&first_word)
    {
        Some(Format::Verilog)
    } else if aiger::recognises(line) {
        Some(Format::Aiger)
    } else if bench::recognises(line) {
        Some(Format::Bench)
    } else {
        isc::recognises(line).then_some(Format::Isc)
    }
}

pub(crate) fn recognises(text: &str) -> bool {
    yosys::recognises(text) || first_line(text).is_some_and(|(_, line)| format_of(line).is_some())
}

pub(crate) fn is_yosys_json(text: &str) -> bool {
    yosys::recognises(text)
}

/// Reads a netlist whose cells, if it has any, are known by their names.
pub(crate) fn read(text: &str) -> Result<Netlist> {
    read_with(text, &[])
}

/// Reads a netlist whose cells may be in `sets`.
pub(crate) fn read_with(text: &str, sets: &[CellSet]) -> Result<Netlist> {
    if yosys::recognises(text) {
        return on_demand(|| yosys::read(text, Cells::new(sets)));
    }
    crate::base::text::refuse_other_kinds(text)?;
    let (number, line) =
        first_line(text).ok_or_else(|| fault_at(1, "the file holds no netlist", FORMATS))?;
    let unknown =
        || fault_at(number, format!("no netlist format starts with {}", quoted(line)), FORMATS);
    let format = format_of(line).ok_or_else(unknown)?;
    // A netlist that was copied from a page may still have its Markdown fence.
    let unfenced: Option<String> = text.contains("```").then(|| {
        text.lines().flat_map(|line| [if is_fence(line) { "" } else { line }, "\n"]).collect()
    });
    let text = unfenced.as_deref().unwrap_or(text);
    on_demand(|| match format {
        Format::Aiger => aiger::read(text),
        Format::Bench => bench::read(text),
        Format::Blif => blif::read(text, Cells::new(sets)),
        Format::Isc => isc::read(text),
        Format::Verilog => verilog::read(text, Cells::new(sets)),
    })
}
