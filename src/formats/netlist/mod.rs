//! Netlist readers. The content, not the file's name, says which format it is.

mod bench;
mod blif;
mod isc;
#[cfg(test)]
mod tests;
mod verilog;

use crate::error::{Result, quoted};
use crate::logic::builder::fault_at;
use crate::logic::netlist::Netlist;

/// Reads `.bench`, `.isc`, BLIF or structural Verilog.
pub(crate) fn read(text: &str) -> Result<Netlist> {
    super::text::refuse_web_page(text)?;
    let mut lines = (1..).zip(text.lines().map(str::trim));
    let Some((number, line)) =
        lines.find(|(_, line)| !line.is_empty() && !line.starts_with(['#', '*']))
    else {
        return Err(fault_at(1, "the file holds no netlist", FORMATS));
    };
    let first_word = line.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
    if line.starts_with('.') {
        blif::read(text)
    } else if bench::recognises(line) {
        bench::read(text)
    } else if isc::recognises(line) {
        isc::read(text)
    } else if line.starts_with(['/', '`', '(']) || first_word == "module" {
        verilog::read(text)
    } else {
        Err(fault_at(number, format!("no netlist format starts with {}", quoted(line)), FORMATS))
    }
}

const FORMATS: &str = "give a .bench, .isc, BLIF or structural Verilog netlist";
