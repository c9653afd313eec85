//! The text of a job's netlist or table of paths, whether it is a file or an example.

use std::borrow::Cow;

use super::job::{Command, Input, Job};
use crate::base::{ErrorKind, Result};
use crate::{flow, logic, schedule};

impl Job {
    /// `None` for a clock example, whose sinks are never written as text.
    pub(crate) fn input_text(&self) -> Result<Option<Cow<'_, str>>> {
        let (example, size, seed) = match &self.input {
            Input::File(file) => return Ok(Some(file.text.as_str().into())),
            Input::Example { example, size, seed } => (example, *size, *seed),
        };
        let generate = match self.command {
            Command::Clock => return Ok(None),
            Command::Scale => logic::examples::generate,
            Command::Schedule => schedule::examples::generate,
            Command::Flow => flow::examples::generate,
        };
        Ok(Some(generate(example, size, seed)?.into()))
    }

    /// Gives the input's text to `read`, and names the file in any error that is the file's.
    pub(super) fn read_input<T>(&self, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        read(&self.input_text()?.unwrap_or_default()).map_err(|error| match &self.input {
            Input::File(file) if error.kind == ErrorKind::Input => error.in_file(&file.name),
            _ => error,
        })
    }
}
