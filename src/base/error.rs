//! The one error type, which says where a fault is and how to correct it.

use std::fmt;

use serde::Serialize;
use ts_rs::TS;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Where the cause of an [`Error`] lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or link cannot be read, or describes something impossible.
    Input,
    /// A method, technology or parameter is unknown or out of range.
    Setting,
}

/// What went wrong, where, and how to put it right.
#[derive(Debug, Clone, PartialEq, Serialize, TS, thiserror::Error)]
#[ts(rename = "RunError")]
#[non_exhaustive]
pub struct Error {
    /// Whether an input or a setting is at fault.
    pub kind: ErrorKind,
    /// The name of the file at fault, if one is.
    pub file: Option<String>,
    /// The line at fault, counted from 1.
    pub line: Option<u32>,
    /// The key of the parameter at fault, if one is.
    pub param: Option<String>,
    /// What is wrong, as a clause without a full stop.
    pub problem: String,
    /// How to correct it, as a whole sentence.
    pub cure: String,
}

impl Error {
    fn new(kind: ErrorKind, problem: String, cure: String) -> Self {
        Self { kind, file: None, line: None, param: None, problem, cure }
    }

    /// `problem` is a clause without a full stop; `cure` is a whole sentence.
    pub(crate) fn input(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, problem.into(), cure.into())
    }

    pub(crate) fn setting(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::new(ErrorKind::Setting, problem.into(), cure.into())
    }

    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.line.get_or_insert(u32::try_from(line).unwrap_or(u32::MAX));
        self
    }

    pub(crate) fn of_param(mut self, key: &str) -> Self {
        self.param = Some(key.to_owned());
        self
    }

    pub(crate) fn in_file(mut self, name: &str) -> Self {
        self.file.get_or_insert_with(|| name.to_owned());
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        write!(f, "{}. {}", self.problem, self.cure)
    }
}

/// A user's text for a message: in quotes, short, and unable to steer a terminal.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String =
        text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let cut = if text.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("\"{shown}{cut}\"")
}

/// The error for a name that is not among `known`.
pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    Error::setting(
        format!("there is no {what} {}", quoted(name)),
        format!("Choose from {}.", known.collect::<Vec<_>>().join(", ")),
    )
}
