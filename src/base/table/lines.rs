//! Splits a table's lines into cells, whatever separates them.

use std::borrow::Cow;

use super::number::{is_number, parse_number};
use super::units::is_unit;
use crate::base::text::start_of;
use crate::base::{Error, Result};

const MAX_COLUMNS: usize = 1000;
/// Lines that are not blank, comments included.
const MAX_ROWS: usize = 3_000_000;
const MAX_LINE_BYTES: usize = 1 << 20;
/// The lines by which the separator is chosen.
const SAMPLED_LINES: usize = 60;

#[derive(Clone)]
pub(crate) struct Line<'a> {
    pub number: usize,
    /// Trimmed, and without the empty cells that a spreadsheet leaves at the end.
    pub cells: Vec<Cow<'a, str>>,
    /// The index of x, if the line holds a point written as `(x, y)`.
    pub point_at: Option<usize>,
    /// It starts with `#` or the like.
    pub(super) commented: bool,
    pub(super) text: &'a str,
}

impl Line<'_> {
    pub(super) fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", |cell| cell)
    }

    pub(super) fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| is_number(cell)).count()
    }

    /// Where spaces separate the cells, `0.01 pF` was split in two.
    pub(super) fn join_units(&mut self) {
        self.cells.dedup_by(|unit, number| {
            let belongs = is_unit(unit) && parse_number(&number.replace(',', ".")).is_some();
            if belongs {
                number.to_mut().push_str(unit);
            }
            belongs
        });
    }
}

/// The lines of a table that hold something.
pub(super) struct Lines<'a> {
    lines: std::iter::Enumerate<std::str::Lines<'a>>,
    pub splitter: Splitter,
    count: usize,
}

impl<'a> Lines<'a> {
    /// With `has_points`, `(3, 4)` is read as two cells.
    pub fn of(text: &'a str, has_points: bool) -> Self {
        Self {
            lines: text.lines().enumerate(),
            splitter: Splitter::for_text(text, has_points),
            count: 0,
        }
    }

    fn read(&mut self, text: &'a str, number: usize) -> Result<Option<Line<'a>>> {
        self.count += 1;
        if self.count > MAX_ROWS {
            let problem = format!("the table has more than {MAX_ROWS} rows");
            return Err(Error::input(problem, "Split it, or keep only the part that is needed."));
        }
        if is_decoration(text) {
            return Ok(None);
        }
        let uncommented = without_comment_mark(text);
        let too_wide = || {
            let problem =
                format!("the row has more than {MAX_COLUMNS} values, or a megabyte of text");
            Error::input(problem, "Start a new line for each row.")
        };
        if text.len() > MAX_LINE_BYTES {
            return Err(too_wide());
        }
        let (cells, point_at) = self.splitter.split(uncommented.unwrap_or(text));
        if cells.len() > MAX_COLUMNS {
            return Err(too_wide());
        }
        if uncommented.is_none() && has_open_quote(text) {
            let cure = "Close it, and take any line break out of the cell.";
            return Err(Error::input("a quotation mark is not closed", cure));
        }
        let commented = uncommented.is_some();
        Ok((!cells.is_empty()).then_some(Line { number, cells, point_at, commented, text }))
    }

    /// The cells of a commented line, were its mark the start of a name such as `#1`.
    pub fn with_comment_mark(&mut self, line: &Line<'a>) -> Line<'a> {
        let (cells, point_at) = self.splitter.split(line.text);
        Line { cells, point_at, ..*line }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Result<Line<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (index, text) = self.lines.find(|(_, text)| !text.trim_ascii().is_empty())?;
            let line = self.read(text, index + 1).map_err(|error| error.at_line(index + 1));
            if let Some(line) = line.transpose() {
                return Some(line);
            }
        }
    }
}

/// A Markdown fence, a ruled line, a row of empty cells, or Excel's hint at the separator.
fn is_decoration(text: &str) -> bool {
    let text = text.trim_ascii_start();
    ["```", "~~~", "sep="].iter().any(|start| text.starts_with(start))
        || text.bytes().all(|byte| b"-=:+|,; \t".contains(&byte))
}

fn without_comment_mark(text: &str) -> Option<&str> {
    let text = text.trim_ascii_start();
    text.strip_prefix(['#', '%']).or_else(|| text.strip_prefix("//"))
}

fn has_open_quote(text: &str) -> bool {
    text.bytes().filter(|&byte| byte == b'"').count() % 2 == 1
        && text.split([',', ';', '\t', ' ']).any(|cell| cell.starts_with('"'))
}

pub(super) struct Splitter {
    /// `None` for runs of spaces.
    pub separator: Option<u8>,
    has_points: bool,
    quoted: csv_core::Reader,
}

impl Splitter {
    fn new(separator: Option<u8>, has_points: bool) -> Self {
        let quoted = csv_core::ReaderBuilder::new().delimiter(separator.unwrap_or(b' ')).build();
        Self { separator, has_points, quoted }
    }

    /// Takes the separator under which most of the first lines hold two numbers.
    fn for_text(text: &str, has_points: bool) -> Self {
        let is_row = |line: &&str| !is_decoration(line) && without_comment_mark(line).is_none();
        let rows = start_of(text).lines().filter(is_row).take(SAMPLED_LINES);
        let sample: Vec<&str> = rows.filter(|line| line.len() <= MAX_LINE_BYTES).collect();
        let score = |separator: &Option<u8>| {
            let mut splitter = Self::new(*separator, has_points);
            // Under a wrong separator, several numbers end up in one cell.
            let is_list = |cell: &str| {
                cell.split_whitespace().filter_map(parse_number).count() > 1
                    && (*separator == Some(b',') || !is_number(cell))
            };
            let (mut numeric_rows, mut splits) = (0, false);
            for line in &sample {
                let cells = splitter.split(line).0;
                let numbers = cells.iter().filter(|cell| is_number(cell)).count();
                numeric_rows +=
                    usize::from(numbers >= 2 && !cells.iter().any(|cell| is_list(cell)));
                splits |= separator.is_some_and(|byte| line.contains(char::from(byte)))
                    && cells.len() > 1;
            }
            (numeric_rows, splits, separator.is_none())
        };
        // The last of equals wins: a comma may be a decimal mark, and a semicolon never is.
        let separators = [None, Some(b','), Some(b'|'), Some(b'\t'), Some(b';')];
        Self::new(separators.into_iter().max_by_key(score).flatten(), has_points)
    }

    /// The cells, and the index of x if two of them were written as a point.
    fn split<'a>(&mut self, text: &'a str) -> (Vec<Cow<'a, str>>, Option<usize>) {
        let Some((before, [x, y], after)) = self.has_points.then(|| one_point(text)).flatten()
        else {
            return (self.split_plain(text), None);
        };
        let is_padding = |c: char| c.is_whitespace() || ",;|:=\"@".contains(c);
        let before = before.trim_start().trim_start_matches(['-', '*', '•']);
        let mut cells = self.split_plain(before.trim_end_matches(is_padding).trim_start());
        let is_label = |cell: &Cow<str>| {
            ["position", "location", "point", "coordinates", "at"].contains(&&*cell.to_lowercase())
        };
        if cells.len() > 1 && cells.last().is_some_and(is_label) {
            cells.pop();
        }
        let point_at = cells.len();
        cells.extend([x.into(), y.into()]);
        cells.extend(self.split_plain(after.trim_start_matches(is_padding)));
        (cells, Some(point_at))
    }

    fn split_plain<'a>(&mut self, text: &'a str) -> Vec<Cow<'a, str>> {
        let mut cells: Vec<Cow<str>> = match self.separator {
            _ if text.contains('"') => self.split_quoted(text),
            Some(byte) => {
                let cells = text.split(char::from(byte)).take(MAX_COLUMNS + 1);
                cells.map(|cell| cell.trim().into()).collect()
            }
            None => {
                let starts_comment = |word: &str| word.starts_with('#') || word.starts_with("//");
                let words = text.split_whitespace().take(MAX_COLUMNS + 1).enumerate();
                let words = words.take_while(|&(index, word)| index == 0 || !starts_comment(word));
                words.map(|(_, word)| word.into()).collect()
            }
        };
        if self.separator.is_none() {
            cells.retain(|cell| !cell.is_empty());
            join_bracketed_units(&mut cells);
        }
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        cells
    }

    fn split_quoted<'a>(&mut self, text: &str) -> Vec<Cow<'a, str>> {
        // A quotation mark counts only at the very start of a cell.
        let text = match self.separator.map(char::from) {
            None => text.replace('\t', " "),
            Some(separator) => text.replace(&format!("{separator} \""), &format!("{separator}\"")),
        };
        let (mut input, mut buffer, mut filled) = (text.as_bytes(), vec![0; text.len() + 1], 0);
        let mut cells = Vec::new();
        self.quoted.reset();
        loop {
            let (state, read, written) = self.quoted.read_field(input, &mut buffer[filled..]);
            (input, filled) = (&input[read..], filled + written);
            match state {
                csv_core::ReadFieldResult::InputEmpty => {}
                csv_core::ReadFieldResult::Field { .. } => {
                    let cell = String::from_utf8_lossy(&buffer[..std::mem::take(&mut filled)]);
                    cells.push(cell.trim().to_owned().into());
                }
                _ => return cells,
            }
        }
    }
}

/// `x (um)` is one heading, though a space separates its words.
fn join_bracketed_units(cells: &mut Vec<Cow<str>>) {
    cells.dedup_by(|unit, name| {
        let belongs = unit.starts_with(['(', '['])
            && !unit.contains(|c: char| c.is_ascii_digit())
            && !name.starts_with(['(', '[']);
        if belongs {
            name.to_mut().push_str(unit);
        }
        belongs
    });
}

/// The text before the line's only point, its x and y, and the text after it.
fn one_point(text: &str) -> Option<(&str, [&str; 2], &str)> {
    let mut points = text.match_indices('(').take(4).filter_map(|(start, _)| {
        let (inside, after) = text[start + 1..].split_once(')')?;
        let (x, y) =
            [";", ", ", ",", " "].iter().find_map(|mark| inside.trim().split_once(mark))?;
        let [x, y] = [x.trim(), y.trim()];
        let is_heading = x.eq_ignore_ascii_case("x") && y.eq_ignore_ascii_case("y");
        (is_heading || (is_number(x) && is_number(y))).then_some((&text[..start], [x, y], after))
    });
    points.next().filter(|_| points.next().is_none())
}
