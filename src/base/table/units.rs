//! The units that a table may name, each with its size in the unit that the model uses.

/// A name in lower case, with `u` for `µ`, and a size.
pub(crate) type Unit = (&'static str, f64);
pub(crate) type Units = &'static [Unit];

#[rustfmt::skip]
pub(crate) const LENGTHS_UM: Units = &[
    ("um", 1.0), ("nm", 1e-3), ("mm", 1e3), ("cm", 1e4), ("m", 1e6), ("mil", 25.4),
    ("mils", 25.4), ("micron", 1.0), ("microns", 1.0),
];
pub(crate) const LOADS_FF: Units =
    &[("ff", 1.0), ("pf", 1e3), ("af", 1e-3), ("nf", 1e6), ("uf", 1e9), ("f", 1e15)];
#[rustfmt::skip]
pub(crate) const TIMES_PS: Units = &[
    ("ps", 1.0), ("ns", 1e3), ("fs", 1e-3), ("us", 1e6), ("ms", 1e9), ("s", 1e12),
    ("psec", 1.0), ("nsec", 1e3), ("fsec", 1e-3), ("usec", 1e6), ("msec", 1e9), ("sec", 1e12),
];
#[rustfmt::skip]
pub(crate) const TIMES_NS: Units = &[
    ("ns", 1.0), ("ps", 1e-3), ("fs", 1e-6), ("us", 1e3), ("ms", 1e6), ("s", 1e9),
    ("nsec", 1.0), ("psec", 1e-3), ("fsec", 1e-6), ("usec", 1e3), ("msec", 1e6), ("sec", 1e9),
];
pub(crate) const SUPPLIES_V: Units = &[("v", 1.0), ("mv", 1e-3)];
pub(crate) const SHARES: Units = &[("%", 0.01)];

/// Text as units and headings are compared: in lower case, with `u` for `µ`.
pub(super) fn folded(text: &str) -> String {
    text.to_lowercase().replace(['µ', 'μ'], "u")
}

pub(super) fn find(units: Units, name: &str) -> Option<Unit> {
    let name = folded(name);
    units.iter().copied().find(|unit| unit.0 == name)
}

pub(super) fn is_unit(name: &str) -> bool {
    let all = [LENGTHS_UM, LOADS_FF, TIMES_PS, SUPPLIES_V, SHARES];
    name.len() <= 8 && all.iter().any(|units| find(units, name).is_some())
}

/// Divides where the unit is a whole fraction, so that 3 × 0.1 is exactly 0.3.
pub(crate) fn scaled(value: f64, unit: f64) -> f64 {
    let per_unit = (1.0 / unit).round();
    if per_unit > 1.0 && (per_unit * unit - 1.0).abs() < 1e-12 {
        value / per_unit
    } else {
        value * unit
    }
}
