use std::fmt;

use serde::Serialize;
use ts_rs::TS;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Whose turn it is to mend an [`Error`].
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
    pub kind: ErrorKind,
    pub file: Option<String>,
    /// Counted from 1.
    pub line: Option<u32>,
    pub problem: String,
    pub cure: String,
}

impl Error {
    fn new(kind: ErrorKind, problem: String, cure: String) -> Self {
        Self { kind, file: None, line: None, problem, cure }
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
