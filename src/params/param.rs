//! The description of one parameter, from which its parser, its control and its help are made.

use std::ops::RangeInclusive;

use serde::Serialize;
use ts_rs::TS;

/// The values that a parameter takes.
#[derive(Debug, Clone, Copy, Serialize, TS)]
#[serde(tag = "type", rename_all = "kebab-case")]
#[ts(rename = "ParamKind")]
pub enum Kind {
    /// A number within a range.
    Number {
        /// The least allowed.
        min: f64,
        /// The greatest allowed.
        max: f64,
    },
    /// A whole number within a range.
    Integer {
        /// The least allowed.
        min: u32,
        /// The greatest allowed.
        max: u32,
    },
    /// Numbers joined by commas.
    Numbers {
        /// The least allowed.
        min: f64,
        /// The greatest allowed.
        max: f64,
    },
    /// One of a few names.
    Choice {
        /// The names, in lower case.
        options: &'static [&'static str],
    },
    /// `true` or `false`.
    Flag,
    /// Any text.
    Text,
    /// Rectangles in µm, each `left,bottom,right,top` and perhaps `,value`, joined by semicolons.
    Regions,
}

/// One parameter of a method.
#[derive(Debug, Clone, Copy, Serialize, TS)]
pub struct Param {
    /// What follows `--set`.
    pub key: &'static str,
    /// What its control on the page is called.
    pub label: &'static str,
    /// Empty if it has none.
    pub unit: &'static str,
    /// One or two sentences.
    pub help: &'static str,
    /// The values that it takes.
    pub kind: Kind,
    /// As it would be written after `--set KEY=`. Absent where the input or technology decides.
    pub default: Option<&'static str>,
}

/// These are the attributes of `#[param(...)]`.
impl Param {
    pub(crate) const fn new(key: &'static str, kind: Kind, help: &'static str) -> Self {
        Self { key, label: key, unit: "", help: help.trim_ascii_start(), kind, default: None }
    }

    pub(crate) const fn label(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    pub(crate) const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub(crate) const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub(crate) const fn default(self, text: &'static str) -> Self {
        Self { default: Some(text), ..self }
    }

    pub(crate) const fn range(self, range: RangeInclusive<f64>) -> Self {
        let (min, max) = (*range.start(), *range.end());
        let is_list = matches!(self.kind, Kind::Numbers { .. });
        Self {
            kind: if is_list { Kind::Numbers { min, max } } else { Kind::Number { min, max } },
            ..self
        }
    }

    pub(crate) const fn integer(self, range: RangeInclusive<u32>) -> Self {
        Self { kind: Kind::Integer { min: *range.start(), max: *range.end() }, ..self }
    }
}
