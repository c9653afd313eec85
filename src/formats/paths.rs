//! A table of paths between registers and clock gates: `kind, from, to, min, max`.

use std::collections::HashMap;

use crate::error::{Result, quoted};
use crate::logic::builder::fault_at;
use crate::schedule::paths::{PathKind, Paths, Role, TimedPath};

const LARGEST_NS: f64 = 1e6;
const ROW: &str = "write a netlist, or rows of from, to, min, max, each perhaps with its kind: data, enable or clock";

/// Where each field stands, and what one unit of the delays is in ns.
#[derive(Clone, Copy)]
struct Columns {
    ends: [usize; 2],
    delays: [usize; 2],
    kind: Option<usize>,
    unit_ns: f64,
}

fn fields(line: &str) -> Vec<&str> {
    match ['\t', ';', ','].into_iter().find(|&delimiter| line.contains(delimiter)) {
        Some(delimiter) => {
            line.split(delimiter).map(|field| field.trim().trim_matches('"')).collect()
        }
        None => line.split_whitespace().collect(),
    }
}

fn number(field: &str) -> Option<f64> {
    field.replace(',', ".").parse().ok()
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
    fn of_header(fields: &[&str]) -> Option<Self> {
        let lower: Vec<String> = fields.iter().map(|field| field.to_lowercase()).collect();
        let words = |column: usize| lower[column].split(|c: char| !c.is_alphanumeric());
        let find = |names: &[&str]| {
            (0..lower.len()).find(|&column| words(column).any(|word| names.contains(&word)))
        };
        let delays = [
            find(&["min", "minimum", "dmin", "shortest"])?,
            find(&["max", "maximum", "dmax", "longest"])?,
        ];
        Some(Self {
            ends: [
                find(&["from", "launch", "source", "start", "startpoint"])?,
                find(&["to", "capture", "sink", "end", "endpoint"])?,
            ],
            delays,
            kind: find(&["kind", "type"]),
            unit_ns: if words(delays[1]).any(|word| word == "ps") { 1e-3 } else { 1.0 },
        })
    }

    /// Without a header, the kind comes first, last or not at all.
    fn of_row(fields: &[&str]) -> Self {
        let kind_leads = fields.len() > 4 && number(fields[4]).is_some();
        let first = usize::from(kind_leads);
        Self {
            ends: [first, first + 1],
            delays: [first + 2, first + 3],
            kind: Some(if kind_leads { 0 } else { 4 }),
            unit_ns: 1.0,
        }
    }
}

pub(crate) fn read(text: &str) -> Result<Paths> {
    let rows = (1..)
        .zip(text.lines())
        .map(|(line, text)| (line, text.split('#').next().unwrap_or("").trim(), text));
    let rows: Vec<_> = rows
        .map(|(line, row, text)| (line, fields(row), text))
        .filter(|(_, row, _)| row.iter().any(|field| !field.is_empty()))
        .collect();
    // A title may stand above the header.
    let header = rows
        .iter()
        .take(3)
        .enumerate()
        .find_map(|(index, (_, row, _))| Some((index + 1, Columns::of_header(row)?)));
    let (mut paths, mut vertices) = (Paths::default(), HashMap::new());
    for (line, row, text) in &rows[header.map_or(0, |(skipped, _)| skipped)..] {
        let columns = header.map_or_else(|| Columns::of_row(row), |(_, columns)| columns);
        let field = |column: usize| row.get(column).copied().unwrap_or("");
        let kind = kind_named(columns.kind.map_or("", field));
        let (names, delays) =
            (columns.ends.map(field), columns.delays.map(|column| number(field(column))));
        let (Some(kind), [Some(min), Some(max)], false) = (kind, delays, names.contains(&""))
        else {
            return Err(fault_at(
                *line,
                format!("cannot read the path {}", quoted(text.trim())),
                ROW,
            ));
        };
        let [min_ns, max_ns] = [min, max].map(|delay| delay * columns.unit_ns);
        if !(-LARGEST_NS <= min_ns && min_ns <= max_ns && max_ns <= LARGEST_NS) {
            return Err(fault_at(
                *line,
                format!("{min} to {max} is not a range of delays"),
                "give the shorter delay first, both within a millisecond",
            ));
        }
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
        return Err(fault_at(1, "the file holds no path", ROW));
    }
    Ok(paths)
}
