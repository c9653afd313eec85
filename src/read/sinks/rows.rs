//! Lines of words, for the formats that are written that way.

use super::list::LARGEST_VALUE;
use crate::base::table::units::scaled;
use crate::base::table::{not_a_number, parse_number};
use crate::base::text::start_of;
use crate::base::{Error, Result, quoted};
use crate::geometry::Point;

pub(super) struct Row<'a> {
    pub line: usize,
    pub words: Vec<&'a str>,
}

/// No format has a row this long, so the words past it need not be kept.
const MAX_WORDS: usize = 1000;

/// The lines that hold something, less their `#` and `//` comments and any Markdown fence.
pub(super) fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    text.lines().zip(1..).filter_map(row)
}

/// The first `count` rows.
pub(super) fn head(text: &str, count: usize) -> Vec<Row<'_>> {
    start_of(text).lines().zip(1..).filter_map(row).take(count).collect()
}

fn row((text, line): (&str, usize)) -> Option<Row<'_>> {
    let is_comment = |word: &&str| ["#", "//", "```"].iter().any(|mark| word.starts_with(mark));
    let words: Vec<&str> =
        text.split_whitespace().take_while(|word| !is_comment(word)).take(MAX_WORDS).collect();
    (!words.is_empty()).then_some(Row { line, words })
}

impl Row<'_> {
    pub fn starts_with(&self, keywords: &[&str]) -> bool {
        keywords.len() <= self.words.len()
            && keywords.iter().zip(&self.words).all(|(key, word)| word.eq_ignore_ascii_case(key))
    }

    pub fn is_all_numbers(&self) -> bool {
        self.words.iter().all(|word| parse_number(word).is_some())
    }

    pub fn error(&self, problem: impl Into<String>, cure: impl Into<String>) -> Error {
        Error::input(problem, cure).at_line(self.line)
    }

    pub fn word(&self, index: usize) -> &str {
        self.words.get(index).copied().unwrap_or_default()
    }

    /// Checks the number of words against `shape`, such as `id x y cap`.
    pub fn expect_shape(&self, shape: &str) -> Result<()> {
        if self.words.len() == shape.split(' ').count() {
            return Ok(());
        }
        let problem = format!("{} does not fit here", quoted(&self.words.join(" ")));
        Err(self.error(problem, format!("Write the row as `{shape}`.")))
    }

    pub fn number(&self, index: usize, what: &str) -> Result<f64> {
        let word = self.word(index);
        let number =
            parse_number(word).ok_or_else(|| not_a_number(what, word).at_line(self.line))?;
        // Nanometres are the smallest unit in use.
        if number.abs() > LARGEST_VALUE * 1e3 {
            return Err(self.error(format!("{what} is too large"), "Check its unit."));
        }
        Ok(number)
    }

    pub fn positive(&self, index: usize, what: &str) -> Result<f64> {
        match self.number(index, what)? {
            number if number > 0.0 => Ok(number),
            _ => Err(self.error(format!("{what} is not above zero"), "Give a positive number.")),
        }
    }

    pub fn count(&self, index: usize) -> Result<usize> {
        self.word(index).parse::<u32>().map(|count| count as usize).map_err(|_| {
            self.error(
                format!("{} is not a count", quoted(self.word(index))),
                "Give a whole number.",
            )
        })
    }

    /// The two words from `index`, in µm.
    pub fn point(&self, index: usize, unit_um: f64) -> Result<Point> {
        let (x, y) = (self.number(index, "x")?, self.number(index + 1, "y")?);
        Ok(Point::new(scaled(x, unit_um), scaled(y, unit_um)))
    }
}
