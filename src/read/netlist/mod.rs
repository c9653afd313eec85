//! Netlist readers. The content, not the file's name, says which format it is.

mod bench;
mod blif;
mod isc;
#[cfg(test)]
mod tests;
mod verilog;

use crate::base::{Result, on_demand, quoted};
use crate::model::builder::fault_at;
use crate::model::netlist::Netlist;

const FORMATS: &str = "give a .bench, .isc, BLIF or structural Verilog netlist";

/// The first line that is not a comment, with its number.
fn first_line(text: &str) -> Option<(usize, &str)> {
    let mut lines = (1..).zip(text.lines().map(str::trim));
    lines.find(|(_, line)| !line.is_empty() && !line.starts_with(['#', '*']) && !is_fence(line))
}

fn is_fence(line: &str) -> bool {
    line.trim_start().starts_with("```")
}

/// The page's lean module keeps every function that is pointed to, so each reader is cut off inside.
fn reader_for(line: &str) -> Option<fn(&str) -> Result<Netlist>> {
    let first_word = line.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
    if line.starts_with('.') {
        Some(|text| on_demand(|| blif::read(text)))
    } else if line.starts_with(['/', '`']) || line.starts_with("(*") || first_word == "module" {
        Some(|text| on_demand(|| verilog::read(text)))
    } else if bench::recognises(line) {
        Some(|text| on_demand(|| bench::read(text)))
    } else {
        isc::recognises(line).then_some(|text| on_demand(|| isc::read(text)))
    }
}

pub(crate) fn recognises(text: &str) -> bool {
    first_line(text).is_some_and(|(_, line)| reader_for(line).is_some())
}

/// Reads `.bench`, `.isc`, BLIF or structural Verilog.
pub(crate) fn read(text: &str) -> Result<Netlist> {
    crate::base::text::refuse_other_kinds(text)?;
    let (number, line) =
        first_line(text).ok_or_else(|| fault_at(1, "the file holds no netlist", FORMATS))?;
    let unknown =
        || fault_at(number, format!("no netlist format starts with {}", quoted(line)), FORMATS);
    let read = reader_for(line).ok_or_else(unknown)?;
    if !text.contains("```") {
        return read(text);
    }
    // A netlist that was copied from a page may still have its Markdown fence.
    read(
        &text
            .lines()
            .flat_map(|line| [if is_fence(line) { "" } else { line }, "\n"])
            .collect::<String>(),
    )
}
