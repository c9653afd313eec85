//! The one reader of tables as people save them: CSV, TSV, Markdown or plain columns, with or
//! without a header. A [`Schema`] says what the rows describe.

mod body;
mod header;
mod layout;
mod lines;
mod notes;
mod number;
mod open;
mod schema;
pub(crate) mod units;

pub(crate) use body::Row;
pub(crate) use layout::Layout;
pub(crate) use lines::Line;
pub(crate) use number::{is_number, not_a_number, parse_number};
pub(crate) use open::open;
pub(crate) use schema::{Heading, Schema};
