//! What a kind of table holds.

use super::lines::Line;
use super::units::Units;
use crate::base::{Error, quoted};

/// A field that a column may hold.
pub(crate) struct Heading<F> {
    pub field: F,
    /// Its names, without spaces or underscores. An earlier one is preferred.
    pub spellings: &'static str,
    /// Empty for text.
    pub units: Units,
    pub required: bool,
}

impl<F> Heading<F> {
    pub const fn required(field: F, spellings: &'static str, units: Units) -> Self {
        Self { field, spellings, units, required: true }
    }

    pub const fn optional(field: F, spellings: &'static str, units: Units) -> Self {
        Self { field, spellings, units, required: false }
    }

    pub(super) fn name(&self) -> &'static str {
        self.spellings.split(' ').next().unwrap_or_default()
    }

    pub(super) fn is_numeric(&self) -> bool {
        !self.units.is_empty()
    }

    pub(super) fn unknown_unit(&self, unit: &str, cell: &str) -> Error {
        let known: Vec<&str> = self.units.iter().take(6).map(|unit| unit.0).collect();
        Error::input(
            format!("{} in {} is not a unit of {}", quoted(unit), quoted(cell), self.name()),
            format!("Use {}, or leave the unit out.", known.join(", ")),
        )
    }
}

pub(crate) struct Schema<F: 'static> {
    /// What one row describes, such as `sink`.
    pub row: &'static str,
    pub headings: &'static [Heading<F>],
    /// Whether `(3, 4)` is a point, and so two cells.
    pub has_points: bool,
    /// The columns of a table without a header, from its first rows. There is at least one.
    pub guess: fn(&[&Line]) -> Option<&'static str>,
    /// Brings a row of such a table into the form that `guess` expects.
    pub reorder: fn(&mut Line),
    /// What to do when the columns cannot be told.
    pub cure: &'static str,
}
