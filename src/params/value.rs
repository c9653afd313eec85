//! A parameter's value, as a job holds it.

use std::fmt;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// A parameter's value. Text is read as on the command line, so `"50"` and `50` are the same.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[serde(untagged, expecting = "a number, a list of numbers, true, false or text")]
#[ts(rename = "ParamValue")]
#[non_exhaustive]
pub enum Value {
    /// `true` or `false`.
    Flag(bool),
    /// One number.
    Number(f64),
    /// A list of numbers, such as supplies.
    Numbers(Vec<f64>),
    /// Any value, as it is written after `--set KEY=`.
    Text(String),
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Numbers(numbers) => {
                numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(",").fmt(f)
            }
            Self::Text(text) => text.fmt(f),
        }
    }
}
