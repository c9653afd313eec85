//! Reads the headings of a table, and a row of units under them.

use super::layout::{Column, Layout};
use super::lines::Line;
use super::number::is_number;
use super::schema::{Heading, Schema};
use super::units::{self, Unit};
use crate::base::{Error, Result, quoted};

/// Words that do not change what a heading means.
const PLAIN_WORDS: &str = "in of the sink pin input";
/// Nor do these, if the table has no plainer heading for a field that it must have.
const DESCRIBING_WORDS: &str = "coord coordinate coordinates position pos location loc point center \
    centre value delay time path data d t reg register ff flop name clock clk node vertex";
/// These follow a name as a unit would, and are none.
const QUALIFIERS: &str = "id no typ nom min max avg";

/// Ranks that put every looser match after the exact ones.
const LOOSE: usize = 100;
const GUESSED: usize = 200;

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

struct Word {
    text: String,
    bracketed: bool,
}

fn words(cell: &str) -> Vec<Word> {
    const MAX_WORDS: usize = 12;
    let cell = units::folded(cell);
    let (name, bracketed) = cell.split_once(['(', '[']).unwrap_or((&cell, ""));
    let parts = [(name, false), (bracketed, true)].into_iter().flat_map(|(part, bracketed)| {
        let texts =
            part.split(|c: char| !c.is_alphanumeric() && c != '%').filter(|text| !text.is_empty());
        texts.map(move |text| Word { text: text.to_owned(), bracketed })
    });
    parts.take(MAX_WORDS).collect()
}

/// A word that stands where a unit would, such as `dbu` in `x_dbu`.
fn looks_like_a_unit(word: &Word) -> bool {
    let stem = word.text.trim_end_matches('s');
    let spelt_out =
        ["sec", "second", "meter", "metre", "farad", "volt", "inch", "inche", "unit", "cycle"];
    !is_among(QUALIFIERS, &word.text)
        && word.text.chars().all(char::is_alphabetic)
        && (word.bracketed
            || word.text.len() <= 3
            || spelt_out.iter().any(|end| stem.ends_with(end)))
}

/// The unit among the words that follow a field's name.
fn unit_among<F>(heading: &Heading<F>, words: &[Word], cell: &str) -> Result<Option<Unit>> {
    if let Some(unit) = words.iter().find_map(|word| units::find(heading.units, &word.text)) {
        return Ok(Some(unit));
    }
    let is_filler =
        |word: &Word| is_among(PLAIN_WORDS, &word.text) || is_among(DESCRIBING_WORDS, &word.text);
    // Alone at the end, `in` stands for inches.
    let inches =
        words.last().filter(|word| word.text == "in" && heading.units == units::LENGTHS_UM);
    let unknown = words.iter().rfind(|word| looks_like_a_unit(word) && !is_filler(word)).or(inches);
    match unknown.filter(|_| heading.is_numeric()) {
        Some(word) => Err(heading.unknown_unit(&word.text, cell)),
        None => Ok(None),
    }
}

/// How well a cell names a field (lower is better), and its unit.
fn matched<F>(heading: &'static Heading<F>, cell: &str) -> Option<(usize, Result<Option<Unit>>)> {
    if let Some((column, rank)) = Column::exactly(heading, cell) {
        return Some((rank, Ok(column.unit)));
    }
    let words = words(cell);
    let named = words.iter().take_while(|word| !word.bracketed).count();
    let spans = (1..=3).rev().flat_map(|length| (length..=named).map(move |end| end - length..end));
    let (rank, span) = spans.into_iter().find_map(|span| {
        let joined: String = words[span.clone()].iter().map(|word| &*word.text).collect();
        Some((heading.spellings.split(' ').position(|spelling| spelling == joined)?, span))
    })?;
    let (before, after) = (&words[..span.start], &words[span.end..]);
    let unit = unit_among(heading, after, cell);
    let is_harmless = |word: &Word| {
        is_among(PLAIN_WORDS, &word.text)
            || (heading.required && is_among(DESCRIBING_WORDS, &word.text))
    };
    let is_unit = |word: &Word| {
        units::find(heading.units, &word.text).is_some()
            || (unit.is_err() && looks_like_a_unit(word))
    };
    let understood = before.iter().all(is_harmless)
        && after.iter().all(|word| is_harmless(word) || is_unit(word));
    match (understood, heading.required) {
        (true, true) => Some((LOOSE + rank, unit)),
        (true, false) if heading.is_numeric() => Some((LOOSE + rank, unit)),
        (false, true) => Some((GUESSED + rank, unit)),
        _ => None,
    }
}

pub(super) struct Header<F: 'static> {
    pub layout: Layout<F>,
    cells: Vec<String>,
    /// The columns whose headings were understood only in part.
    guessed: Vec<usize>,
    /// The first unknown unit, or pair of like columns.
    fault: Option<Error>,
}

impl<F: Copy + PartialEq> Header<F> {
    /// `point_at` is where the rows below hold a point, which may have one heading for its two cells.
    pub fn read(schema: &Schema<F>, line: &Line, point_at: Option<usize>) -> Self {
        let mut cells: Vec<String> = line.cells.iter().map(|cell| cell.to_string()).collect();
        let header = Self::of_cells(schema, cells.clone());
        match point_at.filter(|&at| at < cells.len() && !header.layout.missing(schema).is_empty()) {
            Some(at) if line.point_at.is_none() => {
                cells.splice(at..=at, ["x", "y"].map(|axis| format!("{axis} {}", line.cell(at))));
                Self::of_cells(schema, cells)
            }
            _ => header,
        }
    }

    fn of_cells(schema: &Schema<F>, cells: Vec<String>) -> Self {
        let mut matches = Vec::new();
        for (index, cell) in cells.iter().enumerate() {
            let found = schema
                .headings
                .iter()
                .filter_map(|heading| Some((heading, matched(heading, cell)?)));
            matches.extend(found.map(|(heading, (rank, unit))| (rank, index, heading, unit)));
        }
        matches.sort_by_key(|&(rank, index, ..)| (rank, index));
        let layout = Layout(cells.iter().map(|_| None).collect());
        let mut header = Self { layout, cells, guessed: Vec::new(), fault: None };
        let mut ranks = vec![0; header.cells.len()];
        for (rank, index, heading, unit) in matches {
            if header.layout.0[index].is_some() {
                continue;
            }
            if let Some((first, _)) = header.layout.find(heading.field) {
                if ranks[first] == rank && (heading.required || heading.is_numeric()) {
                    let problem = format!("two columns are both {}", quoted(heading.name()));
                    header.fault.get_or_insert(Error::input(problem, "Rename or delete one."));
                }
                continue;
            }
            ranks[index] = rank;
            header.put(index, heading, unit, rank >= GUESSED);
        }
        header
    }

    fn put(
        &mut self,
        index: usize,
        heading: &'static Heading<F>,
        unit: Result<Option<Unit>>,
        guessed: bool,
    ) {
        let unit = unit.map_err(|error| self.fault.get_or_insert(error)).unwrap_or_default();
        self.layout.0[index] = Some(Column { heading, unit });
        self.guessed.extend(guessed.then_some(index));
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// Gives the fields that no heading names to the columns that are not understood, by their
    /// places. `usual` is the layout of such a table without a header, and `row` is its first row.
    pub fn fill_by_place(
        &mut self,
        schema: &Schema<F>,
        usual: Option<Layout<F>>,
        row: &Line,
    ) -> Result<()> {
        let agrees = |usual: &Layout<F>| {
            let is_in_place = |(index, column): (usize, &Column<F>)| {
                usual.find(column.heading.field).is_some_and(|(at, _)| at == index)
            };
            self.layout.columns().all(is_in_place)
        };
        let is_free = |index: &usize| *index < self.width() && self.layout.0[*index].is_none();
        let missing = self.layout.missing(schema);
        let fills: Vec<(usize, &Heading<F>)> = match usual.filter(agrees) {
            Some(usual) => usual
                .columns()
                .map(|(at, column)| (at, column.heading))
                .filter(|fill| is_free(&fill.0))
                .collect(),
            None => {
                let numeric =
                    (0..self.width()).filter(|index| is_free(index) && is_number(row.cell(*index)));
                let numeric: Vec<usize> = numeric.collect();
                let fit = numeric.len() == missing.len()
                    && missing.iter().all(|heading| heading.is_numeric());
                if fit { numeric.into_iter().zip(missing).collect() } else { Vec::new() }
            }
        };
        for (index, heading) in fills {
            let mut words = words(&self.cells[index]);
            // The first word is the name, in whatever language.
            words.drain(..words.len().min(1));
            self.put(index, heading, unit_among(heading, &words, &self.cells[index]), true);
        }
        match &self.layout.missing(schema)[..] {
            [] => Ok(()),
            [first, ..] => {
                let unknown: Vec<String> = self.unused().take(8).map(quoted).collect();
                let named = match unknown.is_empty() {
                    true => String::new(),
                    false => format!("; it has {}", unknown.join(", ")),
                };
                Err(Error::input(
                    format!("the header has no column for {}{named}", first.name()),
                    schema.cure,
                ))
            }
        }
    }

    fn unused(&self) -> impl Iterator<Item = &str> {
        let cells = self.cells.iter().zip(&self.layout.0);
        cells
            .filter(|(cell, column)| column.is_none() && !cell.is_empty())
            .map(|(cell, _)| cell.as_str())
    }

    /// Takes the units from the row under the headings. Where spaces separate the cells, a column
    /// without a unit leaves no gap, so the units go to the numeric columns in order.
    pub fn take_units(&mut self, line: &Line, spaced: bool) -> Result<()> {
        let leaves_gaps = !spaced || line.cells.len() == self.width();
        let mut in_order = line.cells.iter();
        for (index, column) in self.layout.0.iter_mut().enumerate() {
            let Some(column) = column.as_mut().filter(|column| column.heading.is_numeric()) else {
                continue;
            };
            let cell = if leaves_gaps {
                line.cell(index)
            } else {
                in_order.next().map_or("", |cell| cell)
            };
            let name = bare_unit(cell);
            if name.is_empty() {
                continue;
            }
            let unit = units::find(column.heading.units, name);
            let unit = unit.ok_or_else(|| column.heading.unknown_unit(name, line.text))?;
            if column.unit.replace(unit).is_some_and(|named| named.1 != unit.1) {
                let problem = format!(
                    "{} has the unit {} under it",
                    quoted(&self.cells[index]),
                    quoted(name)
                );
                return Err(Error::input(problem, "Give the column one unit."));
            }
        }
        Ok(())
    }

    /// The layout, and a sentence on the headings that were guessed. Adds a note for each unused one.
    pub fn finish(self, notes: &mut Vec<String>) -> Result<(Layout<F>, Option<String>)> {
        notes.extend(self.unused().map(|cell| format!("The column {} is not used.", quoted(cell))));
        let guessed: Vec<String> =
            self.guessed.iter().map(|&index| quoted(&self.cells[index])).collect();
        let guess = (!guessed.is_empty()).then(|| {
            let (guessed, read_as) = (guessed.join(", "), self.layout.describe());
            format!("Voltree does not know every heading ({guessed}); the columns were read as {read_as}.")
        });
        self.fault.map_or(Ok((self.layout, guess)), Err)
    }
}

fn bare_unit(cell: &str) -> &str {
    cell.trim_matches(['(', ')', '[', ']', '-', ' '])
}

/// Whether a line holds units and no numbers. A unit in brackets may be an unknown one.
pub(super) fn is_row_of_units(line: &Line) -> bool {
    let is_unit = |cell: &str| units::is_unit(bare_unit(cell)) || cell.starts_with(['(', '[']);
    line.numbers() == 0 && line.cells.iter().any(|cell| is_unit(cell))
}
