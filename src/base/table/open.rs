//! Finds where a table starts, and what its columns are.

use super::body::Table;
use super::header::{Header, is_row_of_units};
use super::layout::Layout;
use super::lines::{Line, Lines};
use super::schema::Schema;
use super::units;
use crate::base::{Error, Result};

/// The lines from which the columns and the decimal mark are told.
const SAMPLED_LINES: usize = 1000;
/// How far down a header or the first row is looked for, past titles.
const MAX_TITLE_LINES: usize = 30;
/// With more titles than this, and than rows, a text is not taken for a table without a header.
const USUAL_TITLE_LINES: usize = 5;

struct Start<F: 'static> {
    layout: Layout<F>,
    /// The index of the header among the sampled lines.
    header: Option<usize>,
    /// The index of the first line below the header and its units.
    body: usize,
    guess: Option<String>,
}

/// `None` if the text is not a table of this kind. `columns` is the user's own list of them.
pub(crate) fn open<'a, F: Copy + PartialEq>(
    text: &'a str,
    schema: &'static Schema<F>,
    columns: Option<&str>,
) -> Result<Option<Table<'a, F>>> {
    let mut lines = Lines::of(text, schema.has_points);
    let head: Vec<Line> = lines.by_ref().take(SAMPLED_LINES).collect::<Result<_>>()?;
    let given = columns.map(|list| Layout::from_list(schema, list)).transpose()?;
    let mut opener = Opener {
        schema,
        head: &head,
        spaced: lines.splitter.separator.is_none(),
        notes: Vec::new(),
    };
    let Some(Start { layout, header, body, guess }) = opener.start(given)? else { return Ok(None) };
    let mut notes = opener.notes;
    notes.extend(
        head[..body]
            .iter()
            .filter_map(|line| unused_unit(&layout, line, header.map(|at| head[at].number))),
    );
    let header = header.map(|index| head[index].clone());
    let mut table = Table::new(schema, layout, header, head, body, lines);
    (table.guess, table.notes) = (guess, notes);
    Ok(Some(table))
}

struct Opener<'h, 'a, F: 'static> {
    schema: &'static Schema<F>,
    head: &'h [Line<'a>],
    spaced: bool,
    notes: Vec<String>,
}

impl<'a, F: Copy + PartialEq> Opener<'_, 'a, F> {
    fn start(&mut self, given: Option<Layout<F>>) -> Result<Option<Start<F>>> {
        let first_row = self.first_row(0);
        if let Some((index, header)) = self.whole_header(first_row) {
            return self.under_header(index, header, given).map(Some);
        }
        let Some(first_row) = first_row else { return Ok(None) };
        let rows = self.rows_from(first_row);
        let rows: Vec<&Line> = rows.iter().collect();
        let usual = self.usual_layout(&rows)?;
        let width = rows[0].cells.len();
        let like_the_first = |row: &&&Line| {
            row.cells.len() == width
                && given
                    .as_ref()
                    .or(usual.as_ref())
                    .map_or(row.numbers() >= 2, |layout| layout.fits(row))
        };
        let (alike, titles) =
            (rows.iter().filter(like_the_first).count(), self.uncommented(0..first_row).count());
        let is_table = 2 * alike >= rows.len() && titles <= USUAL_TITLE_LINES.max(alike);
        if let Some((index, mut header)) = self.partial_header(first_row) {
            let is_understood = header.layout.columns().count() >= 2;
            if given.is_none() && (is_table || is_understood) {
                let filled = header.fill_by_place(self.schema, usual, rows[0]);
                filled.map_err(|error| error.at_line(self.head[index].number))?;
            } else if given.is_none() {
                return Ok(None);
            }
            return self.under_header(index, header, given).map(Some);
        }
        let (layout, guess) = match (given, usual) {
            (Some(layout), _) => (layout, None),
            (None, Some(layout)) if is_table => {
                let guess = format!(
                    "The table has no header; its columns were read as {}.",
                    layout.describe()
                );
                (layout, Some(guess))
            }
            (None, None)
                if is_table
                    && alike == rows.len()
                    && 2 * rows[0].numbers() >= width
                    && self.schema.has_points =>
            {
                let problem = format!("the table has {width} columns and no header");
                return Err(Error::input(problem, self.schema.cure).at_line(rows[0].number));
            }
            _ => return Ok(None),
        };
        for title in self.head[..first_row].iter().filter(|line| !line.commented) {
            self.notes.push(format!(
                "Line {} is not a {} and was skipped.",
                title.number, self.schema.row
            ));
        }
        Ok(Some(Start { layout, header: None, body: first_row, guess }))
    }

    fn uncommented(&self, range: std::ops::Range<usize>) -> impl Iterator<Item = usize> {
        range.filter(|&index| !self.head[index].commented)
    }

    /// The first line from `start` on that holds two numbers.
    fn first_row(&self, start: usize) -> Option<usize> {
        let mut near_the_top = self.uncommented(start..self.head.len()).take(MAX_TITLE_LINES);
        let first = near_the_top.find(|&index| self.head[index].numbers() >= 2)?;
        // A line as wide as that one, with a number in it, is a mistyped row and not a title.
        let is_mistyped =
            |line: &Line| line.cells.len() == self.head[first].cells.len() && line.numbers() > 0;
        self.uncommented(start..first).find(|&index| is_mistyped(&self.head[index])).or(Some(first))
    }

    fn rows_from(&self, first: usize) -> Vec<Line<'a>> {
        let tidied = |index: usize| {
            let mut row = self.head[index].clone();
            if self.spaced {
                row.join_units();
            }
            (self.schema.reorder)(&mut row);
            row
        };
        self.uncommented(first..self.head.len()).map(tidied).collect()
    }

    /// The layout of these rows without a header. A spreadsheet may have left columns empty before them.
    fn usual_layout(&self, rows: &[&Line]) -> Result<Option<Layout<F>>> {
        let indent_of = |row: &&Line| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let indent = rows.iter().map(indent_of).min().unwrap_or(0);
        let shifted = |row: &&Line<'_>| {
            let mut row = Line {
                cells: row.cells[indent..].iter().map(|cell| cell.to_string().into()).collect(),
                text: "",
                ..**row
            };
            row.point_at = row.point_at.map(|at| at.saturating_sub(indent));
            row
        };
        let rows: Vec<Line> = rows.iter().map(shifted).collect();
        let list = (self.schema.guess)(&rows.iter().collect::<Vec<_>>());
        list.map(|list| Layout::from_list(self.schema, &("skip,".repeat(indent) + list)))
            .transpose()
    }

    fn header_at(&self, index: usize) -> Option<Header<F>> {
        let line = &self.head[index];
        let point_at = self.first_row(index + 1).and_then(|row| self.head[row].point_at);
        (line.cells.len() > 1 && line.numbers() < 2)
            .then(|| Header::read(self.schema, line, point_at))
    }

    /// A header that names every required field. One in a comment must be as wide as the rows.
    fn whole_header(&self, first_row: Option<usize>) -> Option<(usize, Header<F>)> {
        let whole = |index: usize| {
            let header = self.header_at(index)?;
            header.layout.missing(self.schema).is_empty().then_some((index, header))
        };
        let plain = || self.uncommented(0..self.head.len()).take(MAX_TITLE_LINES).filter_map(whole);
        let is_as_wide = |(index, header): &(usize, Header<F>)| {
            header.layout.columns().count() == header.width()
                || self
                    .first_row(index + 1)
                    .is_some_and(|row| self.head[row].cells.len() == header.width())
        };
        let comments =
            (0..first_row.unwrap_or(0)).rev().filter(|&index| self.head[index].commented);
        // A title may name x and y in passing, so a line that is as wide as the rows comes first.
        plain()
            .find(is_as_wide)
            .or_else(|| plain().next())
            .or_else(|| comments.take(MAX_TITLE_LINES).filter_map(whole).find(is_as_wide))
    }

    /// The line above the rows, if it is as wide as they are or names some of the fields.
    fn partial_header(&self, first_row: usize) -> Option<(usize, Header<F>)> {
        let mut above = (0..first_row).rev();
        let index = above.find(|&index| index == 0 || !is_row_of_units(&self.head[index]))?;
        let header = self.header_at(index).filter(|_| self.head[index].numbers() == 0)?;
        let (known, mut row) = (header.layout.columns().count(), self.head[first_row].clone());
        row.join_units();
        let is_as_wide = header.width() == row.cells.len();
        let is_header = if self.head[index].commented {
            is_as_wide && known >= 2
        } else {
            is_as_wide || (known >= 2 && !self.spaced)
        };
        is_header.then_some((index, header))
    }

    fn under_header(
        &mut self,
        index: usize,
        mut header: Header<F>,
        given: Option<Layout<F>>,
    ) -> Result<Start<F>> {
        let units = self.head.get(index + 1).filter(|line| {
            is_row_of_units(line) && (!line.commented || self.head[index].commented)
        });
        let body = index + 1 + usize::from(units.is_some());
        let (layout, guess) = match given {
            Some(layout) => (layout, None),
            None => {
                if let Some(line) = units {
                    header
                        .take_units(line, self.spaced)
                        .map_err(|error| error.at_line(line.number))?;
                }
                header
                    .finish(&mut self.notes)
                    .map_err(|error| error.at_line(self.head[index].number))?
            }
        };
        for line in self.head[..index].iter().filter(|line| !line.commented && layout.fits(line)) {
            let (number, row) = (line.number, self.schema.row);
            self.notes.push(format!(
                "Line {number} looks like a {row}, but is above the header and was skipped."
            ));
        }
        Ok(Start { layout, header: Some(index), body, guess })
    }
}

/// A note if a title names a unit that a column could have, and does not.
fn unused_unit<F: Copy + PartialEq>(
    layout: &Layout<F>,
    line: &Line,
    header_line: Option<usize>,
) -> Option<String> {
    header_line.is_none_or(|header| line.number < header).then_some(())?;
    let words = line
        .text
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| (2..=8).contains(&word.len()));
    words.take(100).find_map(|word| {
        let (_, column) = layout.columns().find(|(_, column)| {
            column.unit.is_none() && units::find(column.heading.units, word).is_some_and(|unit| unit.1 != 1.0)
        })?;
        let (number, name, unit) = (line.number, column.heading.name(), units::folded(word));
        Some(format!("Line {number} mentions {word}, but only a heading such as {name}_{unit} gives a column its unit."))
    })
}
