//! Sink files, told apart by content.

mod course;
mod eda_contest;
mod gsrc;
mod iccad;
mod ispd;
mod list;
mod rows;
mod stack;
mod table;
mod units;

pub(crate) use units::doubt_units;

use crate::base::text::refuse_other_kinds;
use crate::base::{Error, Result, on_demand};
use crate::model::design::Design;
use crate::params::params;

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

/// A format of a course, a contest or a benchmark.
struct Format {
    recognises: fn(&str) -> bool,
    /// Takes the length of a coordinate unit, in µm.
    read: fn(&str, f64) -> Result<Design>,
}

macro_rules! format_of {
    ($recognises:path, $read:path) => {
        Format { recognises: $recognises, read: |text, unit_um| on_demand(|| $read(text, unit_um)) }
    };
}

const FORMATS: &[Format] = &[
    format_of!(gsrc::recognises, gsrc::read),
    format_of!(ispd::recognises, ispd::read),
    format_of!(iccad::recognises, iccad::read),
    format_of!(eda_contest::recognises, eda_contest::read),
    format_of!(stack::recognises, stack::read),
    format_of!(course::is_dotted, course::dotted),
    format_of!(course::is_pins_and_taps, course::pins_and_taps),
    format_of!(course::is_counted, course::counted),
];

/// Whether it is in one of the formats of courses, contests and benchmarks.
pub(crate) fn has_named_format(text: &str) -> bool {
    FORMATS.iter().any(|format| (format.recognises)(text))
}

pub(crate) fn is_table(text: &str) -> bool {
    table::recognises(text)
}

/// `None` if the text is in no format of sinks.
pub(crate) fn read(text: &str, params: &SinkFileParams) -> Result<Option<Design>> {
    refuse_other_kinds(text)?;
    let columns = params.columns.as_deref().filter(|list| !list.is_empty());
    let design = match FORMATS.iter().find(|format| (format.recognises)(text)) {
        Some(format) => Some((format.read)(text, params.unit_um)?),
        None => table::read(text, params.unit_um, columns)?,
    };
    let Some(mut design) = design else { return Ok(None) };
    if design.sinks.is_empty() {
        let cure = "List at least one, as a row of x and y.";
        return Err(
            Error::input("the file has no sinks", cure).at_line(text.lines().count().max(1))
        );
    }
    if design.sinks.iter().all(|sink| sink.cap_ff.is_nan()) {
        design
            .notes
            .push("The file gives no loads, so each sink has the technology's usual one.".into());
    }
    Ok(Some(design))
}

#[cfg(test)]
mod tests;
