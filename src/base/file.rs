//! A user's file.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Result, text};

/// A user's file, decoded to text.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(rename = "JobFile")]
#[non_exhaustive]
pub struct File {
    /// The name that messages call it by. Its content, not its name, says which format it is.
    pub name: String,
    /// Its content, with every line ended by `\n`.
    pub text: String,
}

impl File {
    /// Takes the bytes as saved: gzipped or not, in UTF-8, UTF-16 or Windows-1252, or an .xlsx workbook.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        let text = text::decode(bytes).map_err(|error| error.in_file(name))?;
        Ok(Self { name: name.to_owned(), text })
    }
}
