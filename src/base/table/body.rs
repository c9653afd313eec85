//! Hands out a table's rows, and notes each one that is skipped.

use super::layout::Layout;
use super::lines::{Line, Lines};
use super::notes::RowNotes;
use super::number::{DecimalMarks, Written, not_a_number};
use super::schema::Schema;
use super::units::{self, scaled};
use crate::base::workbook::SHEET_COMMENT;
use crate::base::{Error, Result, quoted};

/// A row with one of these labels sums up the others.
const TOTAL_LABELS: [&str; 6] = ["total", "totals", "grand total", "subtotal", "average", "gesamt"];
/// These may be the names of registers too, so the row's values decide.
const DOUBTFUL_LABELS: [&str; 8] = ["sum", "summe", "mean", "avg", "count", "min", "max", "median"];

pub(crate) struct Table<'a, F: 'static> {
    schema: &'static Schema<F>,
    header: Option<Line<'a>>,
    /// The lines that were read to find the header, and the index of the first row among them.
    head: Vec<Line<'a>>,
    first_row: usize,
    rest: Lines<'a>,
    state: State<F>,
    /// Says how the columns were read, if that was a guess.
    pub guess: Option<String>,
    pub(super) notes: Vec<String>,
}

/// What reading a number needs, and what it adds to.
struct State<F: 'static> {
    layout: Layout<F>,
    marks: DecimalMarks,
    semicolons: bool,
    tallies: Vec<Tally>,
    rows: usize,
    notes: RowNotes,
}

/// What a column has held so far.
#[derive(Clone, Default)]
struct Tally {
    sum: f64,
    /// The first line whose cell has no unit, and a unit that another cell has.
    bare_line: Option<usize>,
    cell_unit: Option<&'static str>,
}

impl<'a, F: Copy + PartialEq> Table<'a, F> {
    pub(super) fn new(
        schema: &'static Schema<F>,
        layout: Layout<F>,
        header: Option<Line<'a>>,
        head: Vec<Line<'a>>,
        first_row: usize,
        rest: Lines<'a>,
    ) -> Self {
        let mut marks = DecimalMarks::default();
        for line in head[first_row..].iter().filter(|line| !line.commented) {
            let numeric = layout.columns().filter(|(_, column)| column.heading.is_numeric());
            numeric.for_each(|(index, _)| marks.add(line.cell(index)));
        }
        let (semicolons, tallies) =
            (rest.splitter.separator == Some(b';'), vec![Tally::default(); layout.0.len()]);
        let state =
            State { layout, marks, semicolons, tallies, rows: 0, notes: RowNotes::default() };
        Self { schema, header, head, first_row, rest, state, guess: None, notes: Vec::new() }
    }

    pub fn layout(&self) -> &Layout<F> {
        &self.state.layout
    }

    pub fn has_header(&self) -> bool {
        self.header.is_some()
    }

    /// Calls `take` with each row, and stops at its first error. Returns the notes on the table.
    pub fn read(mut self, mut take: impl FnMut(&mut Row<F>) -> Result<()>) -> Result<Vec<String>> {
        let mut head = std::mem::take(&mut self.head).into_iter();
        for line in head.by_ref().take(self.first_row).filter(|line| line.commented) {
            self.skip_comment(line);
        }
        while let Some(line) = head.next().map(Ok).or_else(|| self.rest.next()) {
            let line = line?;
            let number = line.number;
            if let Some(line) = self.row_of(line).map_err(|error| error.at_line(number))? {
                take(&mut Row { line: &line, state: &mut self.state })
                    .map_err(|error| error.at_line(number))?;
                self.state.rows += 1;
            }
        }
        for (index, column) in self.state.layout.columns() {
            if let Tally { bare_line: Some(line), cell_unit: Some(unit), .. } =
                self.state.tallies[index]
            {
                let (name, usual) =
                    (column.heading.name(), column.unit.unwrap_or(column.heading.units[0]).0);
                self.notes.push(format!("Line {line} gives {name} no unit, so it is not read in {unit} as other rows are, but in {usual}."));
            }
        }
        self.notes.extend(self.state.notes.sentences());
        Ok(self.notes)
    }

    fn tidy(&self, line: &mut Line) {
        let spaced = self.rest.splitter.separator.is_none();
        if spaced && (self.header.is_none() || line.cells.len() > self.state.layout.0.len()) {
            line.join_units();
        }
        if self.header.is_none() {
            (self.schema.reorder)(line);
        }
    }

    fn skip_comment(&mut self, mut line: Line<'a>) {
        if let Some(sentence) =
            line.text.strip_prefix(SHEET_COMMENT).filter(|_| self.notes.len() < 1000)
        {
            return self.notes.push(format!("{}{sentence}", &SHEET_COMMENT[2..]));
        }
        if line.cells.len() < 2 {
            return;
        }
        let mut named = self.rest.with_comment_mark(&line);
        self.tidy(&mut line);
        self.tidy(&mut named);
        if self.state.layout.fits(&line) || self.state.layout.fits(&named) {
            self.state.notes.add(("comment", 0), line.number, || {
                let row = self.schema.row;
                format!("looks like a {row}, but was skipped as a comment; put a name that starts with # in quotes")
            });
        }
    }

    /// `None` if the line is not a row of the table.
    fn row_of(&mut self, mut line: Line<'a>) -> Result<Option<Line<'a>>> {
        if line.commented {
            self.skip_comment(line);
            return Ok(None);
        }
        // Joined files repeat their header.
        if self.header.as_ref().is_some_and(|header| header.cells == line.cells) {
            return Ok(None);
        }
        let (width, row) = (self.state.layout.0.len(), self.schema.row);
        let written_width = line.cells.len();
        self.tidy(&mut line);
        if self.is_total(&line) {
            self.state.notes.add(("total", 0), line.number, || {
                format!("is a total, not a {row}, and was skipped")
            });
            return Ok(None);
        }
        // Text below the rows, such as the name of the program that wrote them.
        if written_width != width && self.state.rows > 0 && line.numbers() == 0 {
            self.state
                .notes
                .add(("text", 0), line.number, || format!("is not a {row} and was skipped"));
            return Ok(None);
        }
        // Where spaces separate the cells, a short row does not show which of its values is missing.
        let is_ragged =
            self.rest.splitter.separator.is_none() && line.cells.len() < width && width <= 4;
        if line.cells.len() > width || is_ragged {
            return Err(Error::input(
                format!(
                    "the row has {written_width} values for the columns {}",
                    self.state.layout.describe()
                ),
                "Give one value a column. Put a name or a number that holds a space or a comma in quotes.",
            ));
        }
        Ok(Some(line))
    }

    fn is_total(&mut self, line: &Line) -> bool {
        let layout = &self.state.layout;
        let label = line
            .cells
            .iter()
            .find(|cell| !cell.is_empty())
            .map_or("", |cell| cell.trim_matches([':', '*', ' ']));
        let is_among =
            |labels: &[&str]| labels.iter().any(|listed| label.eq_ignore_ascii_case(listed));
        let (certain, doubtful) = (is_among(&TOTAL_LABELS), is_among(&DOUBTFUL_LABELS));
        let is_unnamed = || {
            layout.columns().next().is_some_and(|(index, column)| {
                !column.heading.is_numeric() && line.cell(index).is_empty()
            })
        };
        if !certain && !doubtful {
            return is_unnamed() && self.state.sums_up(line);
        }
        // Where a row must name two registers, one of them may well be called "total".
        let needs_names = layout
            .columns()
            .any(|(_, column)| column.heading.required && !column.heading.is_numeric());
        if !layout.fits(line)
            || (certain && !needs_names)
            || (!needs_names && self.state.sums_up(line))
        {
            return true;
        }
        self.state.notes.add(("named like a total", 0), line.number, || {
            format!(
                "was read as a {}, though {} could label a total",
                self.schema.row,
                quoted(label)
            )
        });
        false
    }
}

impl<F: Copy + PartialEq> State<F> {
    /// Whether the line's required numbers are the sums, or the means, of those above it.
    fn sums_up(&self, line: &Line) -> bool {
        let matches = |divisor: f64| {
            let mut required = self
                .layout
                .columns()
                .filter(|(_, column)| column.heading.required && column.heading.is_numeric());
            required.all(|(index, _)| {
                let expected = self.tallies[index].sum / divisor;
                Written::of(line.cell(index)).is_some_and(|written| {
                    (written.value - expected).abs() <= 1e-3 * expected.abs()
                })
            })
        };
        let is_labelled = line.cells.iter().any(|cell| cell.starts_with(char::is_alphabetic));
        self.rows >= 2 && (matches(1.0) || (is_labelled && matches(self.rows as f64)))
    }

    /// Settles whether the mark in a number such as `1,300` is a decimal one, by the table's other numbers.
    fn value(&mut self, written: Written, name: &str, cell: &str, line: usize) -> Result<f64> {
        let (Some(thousands), Some(mark)) = (written.as_thousands, written.decimal_mark) else {
            return Ok(written.value);
        };
        let DecimalMarks { point, comma } = self.marks;
        let (value, reason) = match (mark, point, comma) {
            (',', false, true) | ('.', true, _) => return Ok(written.value),
            ('.', false, false) if !self.semicolons => return Ok(written.value),
            (',', true, false) => (thousands, "the table's other numbers have decimal points"),
            ('.', false, true) => (thousands, "the table's other numbers have decimal commas"),
            (_, false, false) if self.semicolons => {
                (written.value, "no other number shows that the mark separates thousands")
            }
            _ => {
                return Err(Error::input(
                    format!(
                        "{name} is {}, whose comma may mark thousands or decimals",
                        quoted(cell)
                    ),
                    "Write decimals with a point, and no thousands separator.",
                ));
            }
        };
        self.notes.add((reason, 0), line, || {
            format!("has {}, which was read as {value}: {reason}", quoted(cell))
        });
        Ok(value)
    }
}

/// One row of a [`Table`].
pub(crate) struct Row<'r, 'a, F: 'static> {
    line: &'r Line<'a>,
    state: &'r mut State<F>,
}

impl<'r, F: Copy + PartialEq> Row<'r, '_, F> {
    pub fn line(&self) -> usize {
        self.line.number
    }

    /// Empty if the table has no such column.
    pub fn text(&self, field: F) -> &'r str {
        self.state.layout.find(field).map_or("", |(index, _)| self.line.cell(index))
    }

    /// The field in the model's unit. `usual_unit` is the size of a number whose unit is not named.
    /// It is `None` only for an optional field that is left blank.
    pub fn number(&mut self, field: F, usual_unit: f64) -> Result<Option<f64>> {
        let Some((index, column)) = self.state.layout.find(field) else { return Ok(None) };
        let (heading, cell) = (column.heading, self.line.cell(index));
        let column_unit = column.unit.map_or(usual_unit, |unit| unit.1);
        if !heading.required
            && ["", "-", "n/a", "na"].iter().any(|blank| cell.eq_ignore_ascii_case(blank))
        {
            return Ok(None);
        }
        let written = Written::of(cell).ok_or_else(|| not_a_number(heading.name(), cell))?;
        let value = self.state.value(written, heading.name(), cell, self.line.number)?;
        let tally = &mut self.state.tallies[index];
        tally.sum += value;
        if written.unit.is_empty() {
            tally.bare_line.get_or_insert(self.line.number);
            return Ok(Some(scaled(value, column_unit)));
        }
        let unit = units::find(heading.units, written.unit)
            .ok_or_else(|| heading.unknown_unit(written.unit, cell))?;
        if unit.1 != column_unit {
            tally.cell_unit = Some(unit.0);
        }
        Ok(Some(scaled(value, unit.1)))
    }

    /// Notes that the row leaves `field` blank, if the table has that column. `instead` follows "so".
    pub fn note_filled(&mut self, field: F, instead: &str) {
        if let Some((index, column)) = self.state.layout.find(field) {
            let name = column.heading.name();
            self.state.notes.add(("filled", index), self.line.number, || {
                format!("gives no {name}, so {instead}")
            });
        }
    }
}
