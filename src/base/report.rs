//! What every analysis hands back: its figures, the limits held against them, and notes.

use std::collections::BTreeMap;

use serde::Serialize;
use ts_rs::TS;

/// An upper bound, and what the analysis measured against it.
#[derive(Debug, Clone, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct Limit {
    /// What is bounded, such as `skew`.
    pub name: String,
    /// The unit of `value` and `limit`. It is empty for a count.
    pub unit: String,
    /// What was measured.
    pub value: f64,
    /// The most that is allowed.
    pub limit: f64,
    /// Whether `value` is within `limit`, but for rounding error.
    pub met: bool,
}

impl Limit {
    pub(crate) fn at_most(name: &str, unit: &str, value: f64, limit: f64) -> Self {
        // Rounding error must not turn an exact zero-skew tree into a miss.
        let met = value <= limit + 1e-9 * limit.abs() + 1e-4;
        Self { name: name.to_owned(), unit: unit.to_owned(), value, limit, met }
    }
}

/// What a [`Remark`] is about. Programs act on this, never on the wording.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RemarkCode {
    /// The sinks lie further apart than a chip is wide, or closer than a cell, so their unit is probably wrong.
    UnlikelySpan,
    /// The loads are lighter than any pin, so their unit is probably wrong.
    UnlikelyLoad,
    /// A table has no header, so the meaning of its columns was guessed.
    GuessedColumns,
}

/// A note that a program may act on. Its text is among the notes too.
#[derive(Debug, Clone, PartialEq, Serialize, TS)]
pub struct Remark {
    pub(crate) code: RemarkCode,
    /// The sentence that a person reads.
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub(crate) fix: Option<Fix>,
}

/// The settings that would probably put a [`Remark`] right.
#[derive(Debug, Clone, PartialEq, Serialize, TS)]
#[ts(rename = "RemarkFix")]
pub(crate) struct Fix {
    /// What a button that applies them says.
    pub label: String,
    /// Each parameter's key, and its value as `--set` takes it.
    pub set: BTreeMap<&'static str, String>,
}

pub(crate) struct Report<T> {
    pub limits: Vec<Limit>,
    pub notes: Vec<String>,
    pub result: T,
}
