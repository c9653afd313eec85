//! The studies that ship with Voltree. The page fetches the same files.

use serde::Serialize;

use super::file::Study;
use crate::base::{Result, unknown};

macro_rules! files {
    ($($name:literal,)+) => {
        &[$(($name, include_str!(concat!("../../studies/", $name, ".json")))),+]
    };
}

const FILES: &[(&str, &str)] = files![
    "pangjun-power",
    "pangjun-noise",
    "zhao-flip-flop",
    "zhao-fmax",
    "zhao-methods",
    "zhao-130nm",
    "sitik-resize",
    "sitik-low-swing",
    "sitik-finfet",
    "slects-planar",
    "slects-finfet",
    "sitik-gated",
    "sitik-mesh",
    "liu-flip-flop",
    "liu-shifter",
    "liu-scheduling",
    "liu-clocking",
    "pcvs",
    "cfmv",
    "obmvs",
];

/// What a list of studies says of one.
#[derive(Debug, Clone, Serialize)]
pub struct StudyInfo {
    /// What follows `voltree study`.
    pub name: String,
    /// What a menu calls it.
    pub title: String,
    /// The paper that it reproduces.
    pub source: String,
}

/// Lists the studies that ship with Voltree.
pub fn studies() -> Result<Vec<StudyInfo>> {
    let info = |Study { name, title, source, .. }| StudyInfo { name, title, source };
    FILES.iter().map(|(_, text)| Study::parse(text).map(info)).collect()
}

/// The study of this name.
pub fn built_in_study(name: &str) -> Result<Study> {
    let found = FILES.iter().find(|file| file.0 == name);
    Study::parse(found.ok_or_else(|| unknown("study", name, FILES.iter().map(|file| file.0)))?.1)
}
