//! A table of paths between registers and clock gates: `kind, from, to, min, max`.

use std::collections::HashMap;

use crate::base::table::units::TIMES_NS;
use crate::base::table::{self, Heading, Line, Row, Schema};
use crate::base::text::start_of;
use crate::base::{Error, Result, quoted};
use crate::model::paths::{PathKind, Paths, Role, TimedPath};

const LARGEST_NS: f64 = 1e6;
const MAX_VERTICES: usize = 1_000_000;
const CURE: &str =
    "Give rows of from, to, min, max, each perhaps with its kind: data, enable or clock.";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Field {
    From,
    To,
    Min,
    Max,
    Kind,
}

const PATHS: Schema<Field> = Schema {
    row: "path",
    headings: &[
        Heading::required(Field::From, "from launch source start startpoint", &[]),
        Heading::required(Field::To, "to capture sink end endpoint", &[]),
        Heading::required(Field::Min, "min minimum dmin shortest mindelay", TIMES_NS),
        Heading::required(Field::Max, "max maximum dmax longest maxdelay", TIMES_NS),
        Heading::optional(Field::Kind, "kind type pathkind pathtype", &[]),
    ],
    has_points: false,
    guess: |rows| (rows[0].cells.len() == 5).then_some("from,to,min_ns,max_ns,kind"),
    reorder: put_kind_last,
    cure: CURE,
};

/// Without a header, the kind comes first, last or not at all.
fn put_kind_last(line: &mut Line) {
    match line.cells.len() {
        4 => line.cells.push("data".into()),
        5 if kind_named(&line.cells[0]).is_some() => line.cells.rotate_left(1),
        _ => {}
    }
}

fn kind_named(name: &str) -> Option<PathKind> {
    let kinds = [
        ("", PathKind::Data),
        ("data", PathKind::Data),
        ("enable", PathKind::Enable),
        ("clock", PathKind::Clock),
        ("propagation", PathKind::Clock),
    ];
    kinds.into_iter().find(|kind| name.eq_ignore_ascii_case(kind.0)).map(|kind| kind.1)
}

/// Whether a header near the top names the columns of a table of paths.
pub(crate) fn recognises(text: &str) -> bool {
    table::open(start_of(text), &PATHS, None)
        .is_ok_and(|table| table.is_some_and(|table| table.has_header() && table.guess.is_none()))
}

/// `None` if the text is no such table.
pub(crate) fn read(text: &str, notes: &mut Vec<String>) -> Result<Option<Paths>> {
    let Some(mut table) = table::open(text, &PATHS, None)? else { return Ok(None) };
    notes.extend(table.guess.take());
    let mut reader = Reader::default();
    notes.extend(table.read(|row| reader.take(row))?);
    if reader.paths.paths.is_empty() {
        return Err(Error::input("the file holds no path", CURE).at_line(1));
    }
    Ok(Some(reader.paths))
}

#[derive(Default)]
struct Reader {
    paths: Paths,
    vertices: HashMap<String, usize>,
}

impl Reader {
    fn take(&mut self, row: &mut Row<Field>) -> Result<()> {
        let (from, to) =
            (self.vertex(row.text(Field::From), "from")?, self.vertex(row.text(Field::To), "to")?);
        let min_ns = row.number(Field::Min, 1.0)?.unwrap_or_default();
        let max_ns = row.number(Field::Max, 1.0)?.unwrap_or_default();
        let kind = row.text(Field::Kind);
        if kind.is_empty() {
            row.note_filled(Field::Kind, "it is a data path");
        }
        let kind = kind_named(kind)
            .ok_or_else(|| Error::input(format!("the kind is {}", quoted(kind)), CURE))?;
        if !(-LARGEST_NS <= min_ns && min_ns <= max_ns && max_ns <= LARGEST_NS) {
            return Err(Error::input(
                format!("{min_ns} to {max_ns} ns is not a range of delays"),
                "Give the shorter delay first, both within a millisecond.",
            ));
        }
        match kind {
            PathKind::Clock => self.paths.roles[from] = Role::ClockGate,
            PathKind::Enable => self.paths.roles[to] = Role::ClockGate,
            PathKind::Data => {}
        }
        self.paths.paths.push(TimedPath { from, to, kind, min_ns, max_ns, between_edges: false });
        Ok(())
    }

    fn vertex(&mut self, name: &str, column: &str) -> Result<usize> {
        if let Some(&vertex) = self.vertices.get(name) {
            return Ok(vertex);
        }
        if name.is_empty() {
            return Err(Error::input(format!("the row lacks its {}", quoted(column)), CURE));
        }
        if self.vertices.len() == MAX_VERTICES {
            return Err(Error::input(
                format!("there are more than {MAX_VERTICES} registers and gates"),
                "Split the design.",
            ));
        }
        let role = if name.eq_ignore_ascii_case("host") { Role::Host } else { Role::Register };
        let vertex = self.paths.add_vertex(name.to_owned(), role);
        self.vertices.insert(name.to_owned(), vertex);
        Ok(vertex)
    }
}
