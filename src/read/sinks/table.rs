//! Tables of sinks: CSV, TSV or spaces, with or without a header.

use std::collections::BTreeMap;

use super::SinkList;
use super::columns::{Column, Field, Layout};
use super::records::{Record, Records};
use super::rows::{not_a_number, parse_number, scaled};
use crate::base::{Error, RemarkCode, Result, quoted};
use crate::geometry::{Point, Rect};
use crate::model::design::{DEFAULT_ACTIVITY, Design, Domain, Gate, Sink};

/// How far down a header or the first sink is looked for, past titles.
const HEAD_ROWS: usize = 30;

pub(super) fn recognises(text: &str) -> bool {
    let head: Vec<Record> = Records::of(text).iter().take(HEAD_ROWS).flatten().collect();
    first_sink(&head, &mut Vec::new()).is_ok()
}

pub(super) fn read(text: &str, unit_um: f64, columns: Option<&str>) -> Result<Design> {
    let records = Records::of(text);
    let head: Vec<Record> = records.iter().take(HEAD_ROWS).collect::<Result<_>>()?;
    let mut design = Design { format: "table", ..Design::default() };
    if head.is_empty() {
        return Ok(design);
    }
    let header = head.iter().enumerate().find_map(|(index, record)| {
        Layout::from_header(&record.cells).map(|layout| (index, layout))
    });
    let first = match &header {
        Some((index, _)) => index + 1,
        None => first_sink(&head, &mut design.notes)?,
    };
    let body = || records.iter().skip(first).filter(|r| !r.as_ref().is_ok_and(|r| r.commented));
    let layout = match (columns, header) {
        (Some(list), _) => Layout::from_list(list)?,
        (None, Some((index, layout))) => checked_header(layout, &head[index], &mut design.notes)?,
        (None, None) => guess_layout(&head[first], body().flatten(), &mut design)?,
    };
    design.columns = Some(layout.describe());
    let mut table = Table { layout, unit_um, gates: Groups::default(), domains: Groups::default() };
    let mut list = SinkList::default();
    for record in body() {
        let record = record?;
        if is_total(table.text(&record, Field::Name)) {
            design
                .notes
                .push(format!("Line {} is a total, not a sink, and was skipped.", record.line));
            continue;
        }
        let sink = table.sink(&record, list.len()).map_err(|error| error.at_line(record.line))?;
        list.push(sink, record.line)?;
    }
    design.sinks = list.finish()?;
    doubts(&design).for_each(|(code, text)| design.remark(code, text));
    table.add_groups(&mut design);
    Ok(design)
}

/// Figures that no chip has, and that a wrong unit would give.
fn doubts(design: &Design) -> impl Iterator<Item = (RemarkCode, String)> + use<> {
    const WIDEST_CHIP_UM: f64 = 40_000.0;
    const LIGHTEST_PIN_FF: f64 = 0.02;
    let area = design.sink_box();
    let side_um = area.width().max(area.height());
    let heaviest_ff = design.sinks.iter().map(|sink| sink.cap_ff).fold(0.0, f64::max);
    let wide = (side_um > WIDEST_CHIP_UM).then(|| {
        format!(
            "The sinks span {:.0} mm, more than a chip. If x and y are in nm, correct the columns.",
            side_um / 1e3
        )
    });
    let light = (heaviest_ff > 0.0 && heaviest_ff < LIGHTEST_PIN_FF).then(|| {
        format!("The heaviest load is {heaviest_ff:.0e} fF. If loads are in pF or F, correct the columns.")
    });
    [(RemarkCode::UnlikelySpan, wide), (RemarkCode::UnlikelyLoad, light)]
        .into_iter()
        .filter_map(|(code, text)| Some((code, text?)))
}

/// A spreadsheet's last row often sums the others. `sum` alone is left, as a register may be called that.
fn is_total(name: &str) -> bool {
    ["total", "totals", "grand total", "average"]
        .iter()
        .any(|word| name.trim_end_matches(':').eq_ignore_ascii_case(word))
}

fn numeric(cell: &str) -> bool {
    parse_number(cell).is_some() || parse_number(&cell.replace(',', ".")).is_some()
}

/// Without a header, the table starts at the first row that ends in a number or holds two.
fn first_sink(head: &[Record], notes: &mut Vec<String>) -> Result<usize> {
    let numbers = |record: &Record| record.cells.iter().filter(|cell| numeric(cell)).count();
    let Some(first) = head.iter().position(|record| !record.commented && numbers(record) >= 2)
    else {
        let line = head.iter().find(|record| !record.commented).map_or(1, |record| record.line);
        return Err(Error::input(
            "no sinks were found: this is not a GSRC or ISPD file, nor a table of x and y",
            "Give one sink a row, as `x y` or `name x y cap`, or add a header that names x and y.",
        )
        .at_line(line));
    };
    // A row as wide as the table with a number in it is a mistyped sink, not a title.
    let like_a_sink =
        |r: &Record| !r.commented && r.cells.len() == head[first].cells.len() && numbers(r) > 0;
    let first = head[..first].iter().position(like_a_sink).unwrap_or(first);
    for skipped in head[..first].iter().filter(|record| !record.commented) {
        notes.push(format!("Line {} is not a sink and was skipped.", skipped.line));
    }
    Ok(first)
}

fn checked_header(mut layout: Layout, header: &Record, notes: &mut Vec<String>) -> Result<Layout> {
    for (index, heading) in header.cells.iter().enumerate() {
        let first = layout.0[index].and_then(|column| layout.find(column.field));
        match first {
            Some((at, _)) if at == index => continue,
            Some((_, column)) if column.field != Field::Name => {
                let problem = format!("two columns are both {}", quoted(&column.label()));
                return Err(Error::input(problem, "Rename or delete one.").at_line(header.line));
            }
            _ => layout.0[index] = None,
        }
        if !heading.is_empty() {
            notes.push(format!("The column {} is not used.", quoted(heading)));
        }
    }
    Ok(layout)
}

fn guess_layout(
    first: &Record,
    body: impl Iterator<Item = Record>,
    design: &mut Design,
) -> Result<Layout> {
    let list = match first.cells.len() {
        2 => "x,y",
        3 if !numeric(&first.cells[0]) || counts_up(body) => "name,x,y",
        3 => "x,y,cap",
        4 => "name,x,y,cap",
        count => {
            return Err(Error::input(
                format!("the table has {count} columns and no header"),
                "Add a header row such as `name x y cap gate domain delay`, or set `columns`.",
            )
            .at_line(first.line));
        }
    };
    let layout = Layout::from_list(list)?;
    let read_as = layout.describe();
    let text = format!("The table has no header; its columns were read as {read_as}.");
    design.remark(RemarkCode::GuessedColumns, text);
    Ok(layout)
}

/// Whether the first column is 0, 1, 2… or 1, 2, 3…, and so an index and not x.
fn counts_up(body: impl Iterator<Item = Record>) -> bool {
    let firsts: Option<Vec<u32>> = body.map(|record| record.cells.first()?.parse().ok()).collect();
    firsts.is_some_and(|f| {
        f.len() > 2 && f[0] <= 1 && f.windows(2).all(|p| p[1].checked_sub(p[0]) == Some(1))
    })
}

/// The gates or domains that the rows name, in order of first mention.
#[derive(Default)]
struct Groups {
    index_of: BTreeMap<String, u32>,
    /// Each one's name, and what its rows say of it.
    found: Vec<(String, [Option<f64>; 3])>,
}

impl Groups {
    fn join(&mut self, name: &str, facts: [Option<f64>; 3]) -> Result<Option<u32>> {
        if ["", "-", "none", "n/a", "na"].iter().any(|blank| name.eq_ignore_ascii_case(blank)) {
            return Ok(None);
        }
        let index = *self.index_of.entry(name.to_owned()).or_insert_with(|| {
            self.found.push((name.to_owned(), facts));
            self.found.len() as u32 - 1
        });
        for (known, fact) in self.found[index as usize].1.iter_mut().zip(facts) {
            if fact.is_some_and(|fact| *known.get_or_insert(fact) != fact) {
                let problem =
                    format!("this row disagrees with an earlier one about {}", quoted(name));
                return Err(Error::input(problem, "Give it the same values in every row."));
            }
        }
        Ok(Some(index))
    }
}

struct Table {
    layout: Layout,
    unit_um: f64,
    gates: Groups,
    domains: Groups,
}

impl Table {
    fn text<'a>(&self, record: &'a Record, field: Field) -> &'a str {
        self.layout.find(field).and_then(|(index, _)| record.cells.get(index)).map_or("", |c| c)
    }

    fn number(&self, record: &Record, field: Field) -> Result<Option<f64>> {
        let cell = self.text(record, field);
        let Some((_, column)) = self.layout.find(field).filter(|_| !["", "-"].contains(&cell))
        else {
            return Ok(None);
        };
        let is_length = matches!(field, Field::X | Field::Y | Field::GateX | Field::GateY);
        let unit = column.unit.map_or(if is_length { self.unit_um } else { 1.0 }, |(_, size)| size);
        Ok(Some(scaled(record.number(cell, &column.label())?, unit)))
    }

    fn sink(&mut self, record: &Record, index: usize) -> Result<Sink> {
        if record.cells.len() > self.layout.0.len() || record.ragged(self.layout.0.len()) {
            return Err(Error::input(
                format!(
                    "the row has {} values for the columns {}",
                    record.cells.len(),
                    self.layout.describe()
                ),
                "Give one value a column. Put a name with spaces or commas in quotes.",
            ));
        }
        let coordinate = |field| {
            self.number(record, field)?
                .ok_or_else(|| not_a_number(&Column { field, unit: None }.label(), ""))
        };
        let at = Point::new(coordinate(Field::X)?, coordinate(Field::Y)?);
        let [cap_ff, delay_ps, activity, gate_x, gate_y, supply_v] =
            [Field::Cap, Field::Delay, Field::Activity, Field::GateX, Field::GateY, Field::Supply]
                .map(|field| self.number(record, field));
        let activity = activity?;
        if activity.is_some_and(|share| !(0.0..=1.0).contains(&share)) {
            return Err(Error::input(
                "the activity is not a share of cycles",
                "Give it from 0 to 1.",
            ));
        }
        // Sinks with a supply and no domain fall into one domain a supply.
        let named_by =
            if self.layout.find(Field::Domain).is_some() { Field::Domain } else { Field::Supply };
        let (gate, domain) = (self.text(record, Field::Gate), self.text(record, named_by));
        let critical = self.text(record, Field::Critical).to_lowercase();
        Ok(Sink {
            name: match self.text(record, Field::Name) {
                "" => format!("s{}", index + 1),
                name => name.to_owned(),
            },
            at,
            cap_ff: cap_ff?.unwrap_or(f64::NAN),
            delay_ps: delay_ps?.unwrap_or(0.0),
            gate: self.gates.join(gate, [activity, gate_x?, gate_y?])?,
            domain: self.domains.join(domain, [supply_v?, None, None])?,
            critical: !["", "-", "0", "no", "n", "false"].contains(&critical.as_str()),
        })
    }

    fn add_groups(self, design: &mut Design) {
        let centres = design.gate_centres(self.gates.found.len());
        let gates = self.gates.found.into_iter().zip(centres);
        design.gates = gates
            .map(|((name, [activity, x, y]), centre)| Gate {
                name,
                at: Point::new(x.unwrap_or(centre.x), y.unwrap_or(centre.y)),
                activity: activity.unwrap_or(DEFAULT_ACTIVITY),
                parent: None,
            })
            .collect();
        let domains = self.domains.found.into_iter();
        design.domains = domains
            .map(|(name, [supply_v, ..])| Domain { name, supply_v, region: Rect::default() })
            .collect();
        design.fit_domains();
    }
}
