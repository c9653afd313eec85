//! Numbers as people write them: with decimal commas, thousands marks and units.

use super::units::is_unit;
use crate::base::{Error, quoted};

/// Longer text is never a number, and is not worth scanning.
const MAX_LENGTH: usize = 400;

/// A plain, finite number. Word processors turn its hyphen into a minus sign or a dash.
pub(crate) fn parse_number(word: &str) -> Option<f64> {
    let with_hyphen = || word.replace(['−', '–'], "-").parse().ok();
    let parsed = word.parse().ok().or_else(|| (!word.is_ascii()).then(with_hyphen)?);
    parsed.filter(|number: &f64| number.is_finite())
}

pub(crate) fn not_a_number(what: &str, word: &str) -> Error {
    if word.is_empty() {
        return Error::input(format!("{what} is missing"), "Give it as a number, such as 12.5.");
    }
    Error::input(
        format!("{what} is {}, which is not a number", quoted(word)),
        "Write it as a plain number, such as 12.5.",
    )
}

/// What a cell says, before the rest of the table settles any doubt about it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Written<'a> {
    pub value: f64,
    /// The decimal mark that gives `value`.
    pub decimal_mark: Option<char>,
    /// Its value if that mark separates thousands instead, as in `1,300`.
    pub as_thousands: Option<f64>,
    /// The letters after it.
    pub unit: &'a str,
}

impl<'a> Written<'a> {
    pub fn of(cell: &'a str) -> Option<Self> {
        let starts_well = !cell.starts_with(char::is_alphabetic) && cell.len() <= MAX_LENGTH;
        let digits =
            starts_well.then(|| cell.trim_end_matches(|c: char| c.is_alphabetic() || c == '%'))?;
        let (unit, digits) = (&cell[digits.len()..], digits.trim_end());
        let with_one_mark = |mark: char, value: f64| Self {
            value,
            decimal_mark: digits.contains(mark).then_some(mark),
            as_thousands: could_be_thousands(digits, mark).then(|| (value * 1e3).round()),
            unit,
        };
        if let Some(value) = parse_number(digits) {
            return Some(with_one_mark('.', value));
        }
        if let Some(value) = parse_number(&digits.replacen(',', ".", 1)) {
            return Some(with_one_mark(',', value));
        }
        let (value, decimal_mark) =
            ['.', ','].into_iter().find_map(|mark| grouped(digits, mark))?;
        Some(Self { value, decimal_mark, as_thousands: None, unit })
    }
}

/// Whether the cell is a number, perhaps with a unit.
pub(crate) fn is_number(cell: &str) -> bool {
    Written::of(cell).is_some_and(|written| written.unit.is_empty() || is_unit(written.unit))
}

fn unsigned(digits: &str) -> &str {
    digits.trim_start_matches(['-', '+', '−', '–'])
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_in_groups(whole: &str, mark: char) -> bool {
    let Some((first, rest)) = whole.split_once(mark) else { return false };
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && is_digits(first)
        && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
}

fn could_be_thousands(digits: &str, mark: char) -> bool {
    is_in_groups(unsigned(digits), mark)
}

/// Reads `1,300.75` or `1 300,75`. Returns the value, and the decimal mark that its marks imply.
fn grouped(digits: &str, decimal_mark: char) -> Option<(f64, Option<char>)> {
    let (whole, fraction) = digits.split_once(decimal_mark).unwrap_or((digits, ""));
    let group_mark = unsigned(whole).chars().find(|c| ",. '’\u{2009}\u{202f}".contains(*c))?;
    (is_in_groups(unsigned(whole), group_mark) && is_digits(fraction)).then_some(())?;
    let value = parse_number(&format!("{}.{fraction}", whole.replace(group_mark, "")))?;
    Some((value, (!fraction.is_empty() || ",.".contains(group_mark)).then_some(decimal_mark)))
}

/// The decimal marks that a table's unambiguous numbers use.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct DecimalMarks {
    pub point: bool,
    pub comma: bool,
}

impl DecimalMarks {
    pub fn add(&mut self, cell: &str) {
        let certain = Written::of(cell).filter(|written| written.as_thousands.is_none());
        let mark = certain.and_then(|written| written.decimal_mark);
        self.point |= mark == Some('.');
        self.comma |= mark == Some(',');
    }
}
