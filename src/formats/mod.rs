//! Bytes in, bytes out; one format a file.

pub(crate) mod attachments;
pub(crate) mod circuit;
pub(crate) mod def;
pub(crate) mod json;
pub(crate) mod netlist;
pub(crate) mod paths;
pub(crate) mod sinks;
pub(crate) mod text;
mod workbook;
