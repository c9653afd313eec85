//! A table of paths between registers and clock gates: `kind, from, to, min, max`.

use std::collections::HashMap;

use super::sinks::records::{Record, Records};
use crate::base::{Error, Result, quoted};
use crate::model::paths::{PathKind, Paths, Role, TimedPath};

const LARGEST_NS: f64 = 1e6;
const ROW: &str = "Give a netlist, or rows of from, to, min, max, each perhaps with its kind: data, enable or clock.";

/// Where each field stands.
#[derive(Clone, Copy)]
struct Columns {
    ends: [usize; 2],
    /// Each with what one of its units is in ns.
    delays: [(usize, f64); 2],
    kind: Option<usize>,
    count: usize,
}

fn kind_named(name: &str) -> Option<PathKind> {
    match name.to_lowercase().as_str() {
        "data" | "" => Some(PathKind::Data),
        "enable" => Some(PathKind::Enable),
        "clock" | "propagation" => Some(PathKind::Clock),
        _ => None,
    }
}

impl Columns {
    fn of_header(cells: &[String]) -> Option<Self> {
        let lower: Vec<String> = cells.iter().map(|cell| cell.to_lowercase()).collect();
        let has = |column: usize, names: &[&str]| {
            lower[column].split(|c: char| !c.is_alphanumeric()).any(|word| names.contains(&word))
        };
        let find = |names: &[&str]| (0..lower.len()).find(|&column| has(column, names));
        let with_unit = |column: usize| {
            let units: [(&[&str], f64); 2] = [(&["ps"], 1e-3), (&["us", "µs", "μs"], 1e3)];
            (column, units.iter().find(|(names, _)| has(column, names)).map_or(1.0, |unit| unit.1))
        };
        Some(Self {
            ends: [
                find(&["from", "launch", "source", "start", "startpoint"])?,
                find(&["to", "capture", "sink", "end", "endpoint"])?,
            ],
            delays: [
                find(&["min", "minimum", "dmin", "shortest"])?,
                find(&["max", "maximum", "dmax", "longest"])?,
            ]
            .map(with_unit),
            kind: find(&["kind", "type"]),
            count: cells.len(),
        })
    }

    /// Without a header, the kind comes first, last or not at all.
    fn of_row(cells: &[String]) -> Self {
        let kind_leads = cells.len() > 4 && kind_named(&cells[0]).is_some();
        let first = usize::from(kind_leads);
        Self {
            ends: [first, first + 1],
            delays: [(first + 2, 1.0), (first + 3, 1.0)],
            kind: Some(if kind_leads { 0 } else { 4 }),
            count: 5,
        }
    }

    /// A row's kind, its two ends, and its shortest and longest delay in ns.
    fn path<'a>(&self, row: &'a Record) -> Result<(PathKind, [&'a str; 2], [f64; 2])> {
        let cell = |column: usize| row.cells.get(column).map_or("", String::as_str);
        if let Some(extra) = row.cells.get(self.count) {
            return Err(Error::input(
                format!("{} stands beyond the last column", quoted(extra)),
                "Write numbers with a decimal point, and no thousands separator.",
            ));
        }
        let names = self.ends.map(cell);
        if names.contains(&"") {
            return Err(Error::input(
                format!("the row {} lacks its from or its to", quoted(&row.cells.join(" "))),
                ROW,
            ));
        }
        let delay_ns = |(column, unit_ns): (usize, f64), what| {
            row.number(cell(column), what).map(|delay| delay * unit_ns)
        };
        let (min_ns, max_ns) = (delay_ns(self.delays[0], "min")?, delay_ns(self.delays[1], "max")?);
        let kind = self.kind.map_or("", cell);
        let kind = kind_named(kind)
            .ok_or_else(|| Error::input(format!("the kind is {}", quoted(kind)), ROW))?;
        if !(-LARGEST_NS <= min_ns && min_ns <= max_ns && max_ns <= LARGEST_NS) {
            return Err(Error::input(
                format!("{min_ns} to {max_ns} ns is not a range of delays"),
                "Give the shorter delay first, both within a millisecond.",
            ));
        }
        Ok((kind, names, [min_ns, max_ns]))
    }
}

/// Whether a header near the top names the columns of a table of paths.
pub(crate) fn recognises(text: &str) -> bool {
    Records::of(text).iter().take(10).flatten().any(|row| Columns::of_header(&row.cells).is_some())
}

pub(crate) fn read(text: &str) -> Result<Paths> {
    let rows: Vec<Record> = Records::of(text).iter().collect::<Result<_>>()?;
    // A title may stand above the header.
    let header = rows
        .iter()
        .take(10)
        .enumerate()
        .find_map(|(index, row)| Some((index + 1, Columns::of_header(&row.cells)?)));
    let (mut paths, mut vertices) = (Paths::default(), HashMap::new());
    for row in rows[header.map_or(0, |(skipped, _)| skipped)..].iter().filter(|row| !row.commented)
    {
        let columns = header.map_or_else(|| Columns::of_row(&row.cells), |(_, columns)| columns);
        let (kind, names, [min_ns, max_ns]) =
            columns.path(row).map_err(|error| error.at_line(row.line))?;
        let [from, to] = names.map(|name| {
            let role = if name.eq_ignore_ascii_case("host") { Role::Host } else { Role::Register };
            *vertices.entry(name).or_insert_with(|| paths.add_vertex(name.to_owned(), role))
        });
        match kind {
            PathKind::Clock => paths.roles[from] = Role::ClockGate,
            PathKind::Enable => paths.roles[to] = Role::ClockGate,
            PathKind::Data => {}
        }
        paths.paths.push(TimedPath { from, to, kind, min_ns, max_ns });
    }
    if paths.paths.is_empty() {
        return Err(Error::input("the file holds no path", ROW).at_line(1));
    }
    Ok(paths)
}
