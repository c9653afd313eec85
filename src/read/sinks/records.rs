//! Splits a table's lines into cells, whatever separates them.

use super::rows::{not_a_number, parse_number};
use crate::base::{Error, Result, quoted};

const MAX_COLUMNS: usize = 1000;

pub(crate) struct Record {
    pub line: usize,
    /// Trimmed, and without the empty cells that a spreadsheet leaves at the end.
    pub cells: Vec<String>,
    /// It starts with `#` or the like. Only a header is read from such a line.
    pub commented: bool,
    spaced: bool,
    decimal_commas: bool,
}

impl Record {
    /// Where spaces separate, a short row cannot show which of its values is missing.
    pub fn ragged(&self, columns: usize) -> bool {
        self.spaced && self.cells.len() < columns && columns <= 4
    }

    /// Takes a decimal comma too, unless it could as well be a thousands separator.
    pub fn number(&self, cell: &str, what: &str) -> Result<f64> {
        if let Some(number) = parse_number(cell) {
            return Ok(number);
        }
        let decimal =
            parse_number(&cell.replacen(',', ".", 1)).ok_or_else(|| not_a_number(what, cell))?;
        if could_be_thousands(cell) && !self.decimal_commas {
            return Err(Error::input(
                format!("{what} is {}, whose comma may mark thousands or decimals", quoted(cell)),
                "Write decimals with a point, and no thousands separator.",
            ));
        }
        Ok(decimal)
    }
}

fn could_be_thousands(cell: &str) -> bool {
    cell.trim_start_matches('-').split_once(',').is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    })
}

pub(crate) struct Records<'a> {
    text: &'a str,
    /// `None` for runs of spaces.
    separator: Option<u8>,
    decimal_commas: bool,
}

impl<'a> Records<'a> {
    pub fn of(text: &'a str) -> Self {
        let mut records = Self { text, separator: separator(text), decimal_commas: false };
        let is_decimal = |cell: &String| {
            cell.contains(',')
                && !could_be_thousands(cell)
                && parse_number(&cell.replacen(',', ".", 1)).is_some()
        };
        let mut sample = records.iter().take(1000).flatten();
        let seen =
            records.separator == Some(b';') || sample.any(|r| r.cells.iter().any(is_decimal));
        drop(sample);
        records.decimal_commas = seen;
        records
    }

    pub fn iter(&self) -> impl Iterator<Item = Result<Record>> {
        self.text.lines().zip(1..).filter_map(|(text, line)| {
            let uncommented = strip_comment_mark(text);
            let cells = split(uncommented.unwrap_or(text), self.separator);
            if cells.len() > MAX_COLUMNS {
                let problem = format!("the row has more than {MAX_COLUMNS} values");
                return Some(Err(Error::input(problem, "Give one sink a row.").at_line(line)));
            }
            if uncommented.is_none()
                && text.matches('"').count() % 2 == 1
                && text.split([',', ';', '\t', ' ']).any(|cell| cell.starts_with('"'))
            {
                let cure = "Close it, and take any line break out of the cell.";
                return Some(Err(
                    Error::input("a quotation mark is not closed", cure).at_line(line)
                ));
            }
            let is_rule = cells.iter().all(|cell| cell.chars().all(|c| "-=:+".contains(c)));
            (!is_rule && !text.starts_with("sep=") && !text.starts_with("```")).then(|| {
                Ok(Record {
                    line,
                    cells,
                    commented: uncommented.is_some(),
                    spaced: self.separator.is_none(),
                    decimal_commas: self.decimal_commas,
                })
            })
        })
    }
}

fn strip_comment_mark(text: &str) -> Option<&str> {
    ["#", "//", "%"].iter().find_map(|mark| text.trim_start().strip_prefix(mark))
}

/// The separator under which most of the first lines hold two numbers, then the most cells.
fn separator(text: &str) -> Option<u8> {
    let lines = || text.lines().filter(|line| strip_comment_mark(line).is_none()).take(60);
    let score = |separator: &Option<u8>| {
        let is_number = |cell: &&String| parse_number(&cell.replacen(',', ".", 1)).is_some();
        let is_list = |cell: &String| {
            cell.split_whitespace().filter(|w| parse_number(w).is_some()).count() > 1
        };
        let rows: Vec<_> = lines().map(|line| split(line, *separator)).collect();
        let sinks = rows.iter().filter(|cells| {
            cells.iter().filter(is_number).count() >= 2 && !cells.iter().any(is_list)
        });
        (sinks.count(), separator.is_some() && rows.iter().any(|cells| cells.len() > 1))
    };
    // The last of equals wins: a comma may be a decimal mark, and a semicolon never is.
    [None, Some(b','), Some(b'|'), Some(b'\t'), Some(b';')].into_iter().max_by_key(score).flatten()
}

fn split(text: &str, separator: Option<u8>) -> Vec<String> {
    let text = text
        .find(" #")
        .filter(|_| !text.contains('"') && separator.is_none())
        .map_or(text, |end| &text[..end]);
    let mut cells: Vec<String> = match separator {
        _ if text.contains('"') => quoted_cells(text, separator),
        Some(separator) => text.split(char::from(separator)).map(|c| c.trim().to_owned()).collect(),
        None => text.split_whitespace().map(str::to_owned).collect(),
    };
    if separator.is_none() {
        cells.retain(|cell| !cell.is_empty());
        // "x (um)" is one heading.
        cells.dedup_by(|unit, name| {
            let is_unit =
                unit.starts_with(['(', '[']) && !unit.contains(|c: char| c.is_ascii_digit());
            if is_unit {
                name.push_str(unit);
            }
            is_unit
        });
    }
    while cells.last().is_some_and(String::is_empty) {
        cells.pop();
    }
    cells
}

fn quoted_cells(text: &str, separator: Option<u8>) -> Vec<String> {
    let text =
        if separator.is_none() { text.replace('\t', " ") } else { text.replace(", \"", ",\"") };
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).delimiter(separator.unwrap_or(b' ')).buffer_capacity(text.len());
    let record = builder.from_reader(text.as_bytes()).into_records().flatten().next();
    record.iter().flatten().map(|cell| cell.trim().to_owned()).collect()
}
