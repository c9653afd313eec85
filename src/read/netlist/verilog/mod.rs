//! Structural Verilog: primitives, `assign`, buses, hierarchy and flip-flop modules.

mod cells;
mod compound;
mod expression;
mod flatten;
mod module;
mod terms;
mod tokens;

use crate::base::Result;
use crate::model::netlist::Netlist;

pub(super) fn read(text: &str) -> Result<Netlist> {
    flatten::flatten(&module::parse_all(&mut tokens::Tokens::new(text))?)
}
