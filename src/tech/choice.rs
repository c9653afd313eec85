//! The technology that a job asks for.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::base::File;

/// Wires and cells: a preset's name, or a technology or Liberty file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[serde(untagged, expecting = "a preset's name, or a file with `name` and `text`")]
#[non_exhaustive]
pub enum Tech {
    /// The name of a technology that ships with Voltree, such as `45nm`.
    Preset(String),
    /// A technology file or a Liberty library.
    File(File),
}
