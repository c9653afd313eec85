//! Sink files, told apart by content.

mod columns;
mod course;
mod gsrc;
mod ispd;
pub(crate) mod records;
mod rows;
mod table;

use std::collections::BTreeMap;

use crate::base::text::refuse_other_kinds;
use crate::base::{Error, Result, on_demand, quoted};
use crate::model::design::{Design, MAX_SINKS, Sink};
use crate::params::params;

/// Past this, squares of lengths and loads lose the precision that zero skew needs.
const LARGEST_VALUE: f64 = 1e9;

params! {
    /// What a sink file may leave unsaid.
    pub(crate) struct SinkFileParams {
        /// The length of one coordinate unit, where the file gives none.
        #[param(label = "Coordinate unit", unit = "µm", range = 1e-6..=1e4, default = "1")]
        unit_um: f64,
        /// A table's columns in order, with their units, such as name,x_nm,y_nm,skip,cap_pf.
        #[param(label = "Table columns")]
        columns: Option<String>,
    }
}

/// Whether it is in one of the formats of courses, contests and benchmarks.
pub(crate) fn has_named_format(text: &str) -> bool {
    gsrc::recognises(text) || ispd::recognises(text) || course::read(text, 1.0).is_some()
}

pub(crate) fn is_table(text: &str) -> bool {
    table::recognises(text)
}

pub(crate) fn read(text: &str, params: &SinkFileParams) -> Result<Design> {
    refuse_other_kinds(text)?;
    let unit_um = params.unit_um;
    let design = if gsrc::recognises(text) {
        on_demand(|| gsrc::read(text, unit_um))
    } else if ispd::recognises(text) {
        on_demand(|| ispd::read(text))
    } else if let Some(design) = course::read(text, unit_um) {
        design
    } else {
        table::read(text, unit_um, params.columns.as_deref().filter(|list| !list.is_empty()))
    }?;
    if design.sinks.is_empty() {
        let cure = "List at least one, as a row of x and y.";
        return Err(
            Error::input("the file has no sinks", cure).at_line(text.lines().count().max(1))
        );
    }
    Ok(design)
}

/// Collects sinks, and refuses those that no format allows.
#[derive(Default)]
struct SinkList {
    sinks: Vec<Sink>,
    lines: Vec<usize>,
}

impl SinkList {
    fn push(&mut self, sink: Sink, line: usize) -> Result<()> {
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

    fn len(&self) -> usize {
        self.sinks.len()
    }

    /// Checks the count that the file promised on `line`.
    fn expect(&self, promised: usize, line: usize) -> Result<()> {
        if promised == self.len() {
            return Ok(());
        }
        Err(Error::input(
            format!("the file promises {promised} sinks and lists {}", self.len()),
            "Correct the count, or get the whole file if it was cut short.",
        )
        .at_line(line))
    }

    fn finish(self) -> Result<Vec<Sink>> {
        let mut first_line = BTreeMap::new();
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

#[cfg(test)]
mod tests;
