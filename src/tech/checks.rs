//! The checks that the parts of a technology file share.

use crate::base::{Error, Result};

pub(crate) fn require(holds: bool, problem: impl FnOnce() -> String) -> Result<()> {
    let cure = "Correct the technology file, or make it again with `voltree characterize`.";
    if holds { Ok(()) } else { Err(Error::input(problem(), cure)) }
}

/// Whether `name` can stand in a SPICE deck as one word.
pub(crate) fn plain(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_.-".contains(c))
}

pub(crate) fn positive(value: f64) -> bool {
    (1e-9..=1e9).contains(&value)
}
