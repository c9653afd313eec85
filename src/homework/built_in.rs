//! The course of assignments that ships with Voltree. The page bundles the same files.

use super::assignment::Assignment;
use crate::base::{Result, unknown};

macro_rules! files {
    ($($number:literal $name:literal,)+) => {
        &[$(($name, include_str!(concat!("../../assignments/", $number, "-", $name, ".json")))),+]
    };
}

const FILES: &[(&str, &str)] = files![
    "01" "elmore-delay",
    "02" "first-merge",
    "03" "eight-sinks",
    "04" "bounded-skew",
    "05" "slew",
    "06" "low-swing",
    "07" "gating",
    "08" "useful-skew",
    "09" "yield",
    "10" "meshes",
    "11" "gate-supplies",
    "12" "false-paths",
];

/// The names of the course's assignments, in teaching order.
pub fn assignment_names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|&(name, _)| name)
}

/// The course's assignment of this name.
pub fn built_in_assignment(name: &str) -> Result<Assignment> {
    let found = FILES.iter().find(|&&(own, _)| own == name);
    Assignment::parse(found.ok_or_else(|| unknown("assignment", name, assignment_names()))?.1)
}
