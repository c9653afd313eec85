//! What a table's columns mean, and in which units.

use crate::base::{Error, Result, quoted};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    Name,
    X,
    Y,
    Cap,
    Delay,
    Gate,
    GateX,
    GateY,
    Activity,
    Domain,
    Supply,
    Critical,
}

type Units = &'static [(&'static str, f64)];
const LENGTHS: Units = &[("um", 1.0), ("micron", 1.0), ("microns", 1.0), ("nm", 1e-3), ("mm", 1e3)];
const LOADS: Units = &[("ff", 1.0), ("pf", 1e3), ("af", 1e-3), ("nf", 1e6), ("f", 1e15)];
const TIMES: Units = &[("ps", 1.0), ("ns", 1e3), ("fs", 1e-3), ("s", 1e12)];

/// Each field's spellings, without spaces or underscores; the first is its own name.
const FIELDS: &[(Field, &str, Units)] = &[
    (Field::Name, "name sink id pin instance inst cell label sinkname sinkid pinname", &[]),
    (Field::X, "x xcoord xcoordinate xpos posx xloc locx coordx", LENGTHS),
    (Field::Y, "y ycoord ycoordinate ypos posy yloc locy coordy", LENGTHS),
    (Field::Cap, "cap c load capacitance cload cin sinkcap pincap loadcap capacitiveload", LOADS),
    (Field::Delay, "delay downstreamdelay insertiondelay", TIMES),
    (Field::Gate, "gate clockgate icg", &[]),
    (Field::GateX, "gatex", LENGTHS),
    (Field::GateY, "gatey", LENGTHS),
    (Field::Activity, "activity", &[("%", 0.01)]),
    (Field::Domain, "domain voltagedomain island", &[]),
    (Field::Supply, "supply vdd voltage", &[("v", 1.0), ("mv", 1e-3)]),
    (Field::Critical, "critical", &[]),
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Column {
    pub field: Field,
    /// The unit that the heading names, and its size in the project's unit.
    pub unit: Option<(&'static str, f64)>,
}

impl Column {
    /// Reads a heading such as `X (µm)`, `cap_pf` or `Sink name`.
    pub fn from_heading(heading: &str) -> Option<Self> {
        let lower = heading.to_lowercase().replace(['µ', 'μ'], "u");
        let plain: String = lower.chars().filter(|c| c.is_alphanumeric() || *c == '%').collect();
        FIELDS.iter().find_map(|&(field, spellings, units)| {
            spellings.split(' ').find_map(|spelling| match plain.strip_prefix(spelling)? {
                "" => Some(Self { field, unit: None }),
                rest => {
                    let rest = rest.strip_prefix("in").unwrap_or(rest);
                    let unit = units.iter().find(|(name, _)| *name == rest)?;
                    Some(Self { field, unit: Some(*unit) })
                }
            })
        })
    }

    /// As the `columns` parameter would name it.
    pub fn label(&self) -> String {
        let spellings = FIELDS.iter().find(|(field, ..)| *field == self.field).map(|entry| entry.1);
        let name = spellings.and_then(|all| all.split(' ').next()).unwrap_or_default();
        self.unit.map_or(name.to_owned(), |(unit, _)| format!("{name}_{unit}"))
    }
}

/// A table's columns in order; `None` is skipped.
pub(super) struct Layout(pub Vec<Option<Column>>);

impl Layout {
    /// `None` unless the row names both coordinates.
    pub fn from_header(cells: &[String]) -> Option<Self> {
        let layout = Self(cells.iter().map(|cell| Column::from_heading(cell)).collect());
        (layout.find(Field::X).is_some() && layout.find(Field::Y).is_some()).then_some(layout)
    }

    pub fn from_list(list: &str) -> Result<Self> {
        let names: Vec<String> = list.split(',').map(|name| name.trim().to_owned()).collect();
        let stray =
            names.iter().find(|name| *name != "skip" && Column::from_heading(name).is_none());
        match (stray, Self::from_header(&names)) {
            (None, Some(layout)) => Ok(layout),
            _ => Err(Error::setting(
                format!("columns cannot be {}", quoted(list)),
                "List x and y, and any of name, cap, delay, gate, activity, domain, supply, \
                 critical and skip.",
            )),
        }
    }

    pub fn find(&self, field: Field) -> Option<(usize, Column)> {
        let mut columns = self.0.iter().enumerate();
        columns.find_map(|(index, column)| Some((index, column.filter(|c| c.field == field)?)))
    }

    pub fn describe(&self) -> String {
        let label = |column: &Option<Column>| column.map_or("skip".to_owned(), |c| c.label());
        self.0.iter().map(label).collect::<Vec<_>>().join(",")
    }
}
