//! What each column of a table holds, and in which unit.

use super::lines::Line;
use super::number::is_number;
use super::schema::{Heading, Schema};
use super::units::{self, Unit};
use crate::base::{Error, Result, quoted};

pub(crate) struct Column<F: 'static> {
    pub heading: &'static Heading<F>,
    /// The unit that the table names.
    pub unit: Option<Unit>,
}

impl<F> Column<F> {
    /// Reads a heading that is one spelling and perhaps a unit, such as `X (µm)` or `cap_pf`.
    /// Also returns that spelling's place among the field's.
    pub(super) fn exactly(heading: &'static Heading<F>, cell: &str) -> Option<(Self, usize)> {
        let mut plain = units::folded(cell);
        plain.retain(|c| c.is_alphanumeric() || c == '%');
        heading.spellings.split(' ').enumerate().find_map(|(rank, spelling)| {
            let unit = match plain.strip_prefix(spelling)? {
                "" => None,
                rest => Some(units::find(heading.units, rest.strip_prefix("in").unwrap_or(rest))?),
            };
            Some((Self { heading, unit }, rank))
        })
    }

    /// As a list of columns would name it.
    fn label(&self) -> String {
        let name = self.heading.name();
        self.unit.map_or(name.to_owned(), |(unit, _)| format!("{name}_{unit}"))
    }
}

/// A table's columns in order. `None` is a column that is not used.
pub(crate) struct Layout<F: 'static>(pub Vec<Option<Column<F>>>);

impl<F: Copy + PartialEq> Layout<F> {
    /// Reads a list such as `name,x_nm,y_nm,skip,cap_pf`.
    pub fn from_list(schema: &Schema<F>, list: &str) -> Result<Self> {
        let column = |name: &str| match name.trim() {
            "skip" => Some(None),
            name => schema
                .headings
                .iter()
                .find_map(|heading| Some(Some(Column::exactly(heading, name)?.0))),
        };
        let layout = list.split(',').map(column).collect::<Option<_>>().map(Self);
        layout.filter(|layout| layout.missing(schema).is_empty()).ok_or_else(|| {
            let names = |required: bool, joint: &str| {
                let headings =
                    schema.headings.iter().filter(|heading| heading.required == required);
                headings.map(Heading::name).collect::<Vec<_>>().join(joint)
            };
            let cure = format!(
                "List {}, and any of {} and skip.",
                names(true, " and "),
                names(false, ", ")
            );
            Error::setting(format!("columns cannot be {}", quoted(list)), cure).of_param("columns")
        })
    }

    pub fn columns(&self) -> impl Iterator<Item = (usize, &Column<F>)> {
        self.0.iter().enumerate().filter_map(|(index, column)| Some((index, column.as_ref()?)))
    }

    pub fn find(&self, field: F) -> Option<(usize, &Column<F>)> {
        self.columns().find(|(_, column)| column.heading.field == field)
    }

    /// The required fields that have no column.
    pub(super) fn missing(&self, schema: &Schema<F>) -> Vec<&'static Heading<F>> {
        let required = schema.headings.iter().filter(|heading| heading.required);
        required.filter(|heading| self.find(heading.field).is_none()).collect()
    }

    /// Whether the line has every required value, and numbers where numbers belong.
    pub(super) fn fits(&self, line: &Line) -> bool {
        let mut required = self.columns().filter(|(_, column)| column.heading.required);
        line.cells.len() <= self.0.len()
            && required.all(|(index, column)| match column.heading.is_numeric() {
                true => is_number(line.cell(index)),
                false => !line.cell(index).is_empty(),
            })
    }

    /// The list that [`Self::from_list`] reads.
    pub fn describe(&self) -> String {
        let label =
            |column: &Option<Column<F>>| column.as_ref().map_or("skip".into(), Column::label);
        self.0.iter().map(label).collect::<Vec<_>>().join(",")
    }
}
