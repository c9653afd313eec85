//! Runs a scaling job.

use super::job::{Input, Job};
use super::listener::Listener;
use super::settings::Settings;
use crate::base::{Report, Result};
use crate::logic::library::Library;
use crate::logic::params::ScaleParams;
use crate::logic::scale::AnyScaleMethod;
use crate::logic::{self, ScaleInput, ScaleResult};
use crate::params::{Params, Values, find_method};
use crate::read::attachments::Attachments;
use crate::read::netlist;

pub(super) fn run(
    job: &Job,
    settings: &Settings<dyn AnyScaleMethod>,
    _: &mut Attachments,
    listener: &mut Listener,
) -> Result<Report<ScaleResult>> {
    let input = ScaleInput {
        netlist: &job.read_input(netlist::read)?,
        library: job.tech.as_ref().map(Library::named).transpose()?,
        is_worked_example: matches!(&job.input, Input::Example { example, .. } if example == "obmvs"),
    };
    let mut report = logic::solve(&input, settings.method, &settings.values, listener)?;
    let (curve, range_ns) = (&mut report.result.curve, report.result.operating.delay_range_ns);
    let names = ScaleParams::read(&settings.values).curve.unwrap_or_default();
    for name in names.split(',').map(str::trim).filter(|name| !name.is_empty()) {
        if curve.iter().all(|series| series.method != name) {
            let method = find_method(logic::METHODS, Some(name))?;
            let values = Values::check(&method.params(), &job.set)?;
            curve.push(logic::saving_curve(&input, method, &values, range_ns, listener)?);
        }
    }
    Ok(report)
}
