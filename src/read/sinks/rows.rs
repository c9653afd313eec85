//! Lines of words, for the formats that are written that way.

use super::LARGEST_VALUE;
use crate::base::{Error, Result, quoted};
use crate::geometry::Point;

pub(super) struct Row<'a> {
    pub line: usize,
    pub words: Vec<&'a str>,
}

/// The lines that hold something, less their `#` and `//` comments.
pub(super) fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    text.lines().zip(1..).filter_map(|(text, line)| {
        let is_comment = |word: &&str| word.starts_with('#') || word.starts_with("//");
        let words: Vec<&str> = text.split_whitespace().take_while(|w| !is_comment(w)).collect();
        (!words.is_empty()).then_some(Row { line, words })
    })
}

/// A finite number. Word processors turn its hyphen into a minus sign or a dash.
pub(super) fn parse_number(word: &str) -> Option<f64> {
    let parsed = word.parse().ok().or_else(|| word.replace(['−', '–'], "-").parse().ok());
    parsed.filter(|number: &f64| number.is_finite())
}

pub(super) fn not_a_number(what: &str, word: &str) -> Error {
    if word.is_empty() {
        return Error::input(format!("{what} is missing"), "Give it as a number, such as 12.5.");
    }
    Error::input(
        format!("{what} is {}, which is not a number", quoted(word)),
        "Write it as a plain number, such as 12.5.",
    )
}

impl Row<'_> {
    pub fn starts_with(&self, keywords: &[&str]) -> bool {
        keywords.len() <= self.words.len()
            && keywords.iter().zip(&self.words).all(|(key, word)| word.eq_ignore_ascii_case(key))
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

/// Divides where the unit is a whole fraction, so that 3 × 0.1 is 0.3 and not a hair over.
pub(super) fn scaled(value: f64, unit: f64) -> f64 {
    let per_unit = (1.0 / unit).round();
    if per_unit > 1.0 && (per_unit * unit - 1.0).abs() < 1e-12 {
        value / per_unit
    } else {
        value * unit
    }
}
