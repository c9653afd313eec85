//! The checks on sinks that every format shares.

use std::collections::HashMap;

use crate::base::{Error, Result, quoted};
use crate::geometry::Point;
use crate::model::design::{MAX_SINKS, Sink, Source};

/// Past this, squares of lengths and loads lose the precision that zero skew needs.
pub(super) const LARGEST_VALUE: f64 = 1e9;

/// Collects sinks, and refuses those that no format allows.
#[derive(Default)]
pub(super) struct SinkList {
    sinks: Vec<Sink>,
    lines: Vec<usize>,
}

impl SinkList {
    pub fn push(&mut self, sink: Sink, line: usize) -> Result<()> {
        let fault = if self.sinks.len() >= MAX_SINKS as usize {
            Some((format!("there are more than {MAX_SINKS} sinks"), "Split the design."))
        } else if sink.cap_ff < 0.0 {
            Some((format!("sink {} has a negative load", quoted(&sink.name)), "Give 0 or more."))
        } else if [sink.at.x, sink.at.y, sink.cap_ff, sink.delay_ps]
            .iter()
            .any(|v| v.abs() > LARGEST_VALUE)
        {
            let problem = format!("sink {} has a value past 10⁹ µm, fF or ps", quoted(&sink.name));
            Some((problem, "Check its units."))
        } else {
            None
        };
        if let Some((problem, cure)) = fault {
            return Err(Error::input(problem, cure).at_line(line));
        }
        self.sinks.push(sink);
        self.lines.push(line);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.sinks.len()
    }

    /// Checks the count that the file promised on `line`.
    pub fn expect(&self, promised: usize, line: usize) -> Result<()> {
        if promised == self.len() {
            return Ok(());
        }
        Err(Error::input(
            format!("the file promises {promised} sinks and lists {}", self.len()),
            "Correct the count, or get the whole file if it was cut short.",
        )
        .at_line(line))
    }

    pub fn finish(self) -> Result<Vec<Sink>> {
        let mut first_line = HashMap::with_capacity(self.sinks.len());
        for (sink, &line) in self.sinks.iter().zip(&self.lines) {
            if let Some(earlier) = first_line.insert(sink.name.as_str(), line) {
                return Err(Error::input(
                    format!("sink {} is already on line {earlier}", quoted(&sink.name)),
                    "Give each sink a name of its own.",
                )
                .at_line(line));
            }
        }
        Ok(self.sinks)
    }
}

/// A sink whose load is the technology's.
pub(super) fn sink(name: String, at: Point) -> Sink {
    Sink { name, at, cap_ff: f64::NAN, ..Sink::default() }
}

pub(super) fn source(name: &str, at: Point) -> Option<Source> {
    Some(Source { name: name.to_owned(), at, buffer: None })
}
