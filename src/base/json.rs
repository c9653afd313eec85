//! JSON as people save it: copied with its Markdown fence, or with lines of comment.

use std::borrow::Cow;

use serde::de::DeserializeOwned;

use crate::base::{Error, Result, quoted};

/// No string spans lines, so such a line is never inside one.
fn is_remark(line: &str) -> bool {
    ["//", "```"].iter().any(|mark| line.trim_start().starts_with(mark))
}

pub(crate) fn recognises(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim);
    lines
        .find(|line| !line.is_empty() && !is_remark(line))
        .is_some_and(|line| line.starts_with('{'))
}

/// `what` names the kind of file in an error, and `cure` ends it.
pub(crate) fn read<T: DeserializeOwned>(text: &str, what: &str, cure: &str) -> Result<T> {
    let plain = match text.lines().any(is_remark) {
        true => {
            text.lines().flat_map(|line| [if is_remark(line) { "" } else { line }, "\n"]).collect()
        }
        false => Cow::from(text),
    };
    serde_json::from_str(&plain).map_err(|error| fault(&plain, &error, what, cure))
}

fn fault(text: &str, error: &serde_json::Error, what: &str, cure: &str) -> Error {
    const SHOWN_BYTES: usize = 20;
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default().as_bytes();
    let end = (error.column() + SHOWN_BYTES).min(line.len());
    let near = String::from_utf8_lossy(&line[end.saturating_sub(2 * SHOWN_BYTES)..end]);
    let message = error.to_string();
    let problem = message.rsplit_once(" at line ").map_or(&*message, |(problem, _)| problem);
    let problem: String = problem.chars().filter(|c| !c.is_control()).collect();
    let place = match near.trim() {
        "" => String::new(),
        near => format!(", near {}", quoted(near)),
    };
    Error::input(format!("the {what} cannot be read: {problem}{place}"), cure).at_line(error.line())
}
