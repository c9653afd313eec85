//! Runs a scaling job.

use super::job::{Input, Job};
use super::listener::Listener;
use super::netlist::OpenNetlist;
use super::settings::Settings;
use crate::base::{Report, Result};
use crate::logic::library::Library;
use crate::logic::params::ScaleParams;
use crate::logic::scale::AnyScaleMethod;
use crate::logic::{self, ScaleInput, ScaleResult};
use crate::params::{Params, Values, find_method};
use crate::read::attachments::Attachments;

pub(super) fn run<'a>(
    job: &'a Job,
    settings: &Settings<dyn AnyScaleMethod>,
    attachments: &mut Attachments<'a>,
    listener: &mut Listener,
) -> Result<Report<ScaleResult>> {
    let (open, params) =
        (OpenNetlist::of(job, attachments, listener)?, ScaleParams::read(&settings.values));
    let mut notes = open.notes.clone();
    let mapped =
        open.mapped(params.supplies.as_deref(), params.wire_ff_per_pin, attachments, &mut notes)?;
    if open.netlist.clocks().len() > 1 {
        notes.push(
            "The netlist has several clocks. All are timed as one, against the one deadline."
                .to_owned(),
        );
    }
    if mapped.is_none() && open.netlist.details.registers.iter().any(|register| register.falling) {
        notes.push("Some flip-flops act as the clock falls. A path between edges has half a period, so set the deadline to that.".to_owned());
    }
    let input = ScaleInput {
        netlist: &open.netlist,
        mapped: mapped.as_ref(),
        library: open.tech.map(Library::named).transpose()?,
        is_worked_example: matches!(&job.input, Input::Example { example, .. } if example == "obmvs"),
    };
    let mut report = logic::solve(&input, settings.method, &settings.values, listener)?;
    report.notes.splice(0..0, notes);
    let (curve, range_ns) = (&mut report.result.curve, report.result.operating.delay_range_ns);
    let names = params.curve.as_deref().unwrap_or_default();
    for name in names.split(',').map(str::trim).filter(|name| !name.is_empty()) {
        if curve.iter().all(|series| series.method != name) {
            let method = find_method(logic::METHODS, Some(name))?;
            let values = Values::check(&method.params(), &job.set)?;
            curve.push(logic::saving_curve(&input, method, &values, range_ns, listener)?);
        }
    }
    Ok(report)
}
