//! Structural Verilog: primitives, `assign`, buses, hierarchy, library cells and clocked `always` blocks.

mod always;
mod expression;
mod flatten;
mod instances;
mod module;
mod registers;
mod terms;
mod tokens;

use super::cells::Cells;
use crate::base::Result;
use crate::model::netlist::Netlist;

pub(super) fn read(text: &str, cells: Cells) -> Result<Netlist> {
    flatten::flatten(&module::parse_all(&mut tokens::Tokens::new(text))?, cells)
}
