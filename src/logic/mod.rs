//! Gate-level voltage scaling: read a netlist, give each gate a supply, and analyse that.

mod analysis;
pub(crate) mod builder;
pub(crate) mod cells;
mod curve;
pub(crate) mod examples;
mod layout;
pub(crate) mod library;
pub(crate) mod netlist;
pub(crate) mod problem;
pub(crate) mod random;
pub(crate) mod rank;
pub(crate) mod result;
pub(crate) mod scale;
pub(crate) mod sensitize;
mod setup;
pub(crate) mod table;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod timing;

pub(crate) use examples::examples;
pub(crate) use result::ScaleResult;
pub(crate) use scale::methods;

use crate::error::Result;
use crate::formats;
use crate::job::{Detail, Input, Job, Limit, Observer, Report, Settings};
use netlist::Netlist;
use scale::trace;
use setup::Setup;

fn read(input: &Input) -> Result<Netlist> {
    match input {
        Input::Example { example, size, seed } => {
            formats::netlist::read(&examples::generate(example, *size, *seed)?)
        }
        Input::File(file) => {
            formats::netlist::read(&file.text).map_err(|error| error.in_file(&file.name))
        }
    }
}

pub(crate) fn run(job: &Job, settings: &Settings, observer: &mut dyn Observer) -> Result<Report> {
    let netlist = read(&job.input)?;
    let setup = Setup::new(job, settings, &netlist)?;
    let mut run = scale::Run::new(settings, observer);
    let mut notes = Vec::new();
    if settings.flag("trace") && netlist.gates().len() > trace::MOST_GATES {
        notes.push(format!("Steps are recorded only for up to {} gates.", trace::MOST_GATES));
    } else if settings.flag("trace") {
        run.trace = trace::Trace::on(&setup.problem);
    }
    let levels = scale::assign(&setup.problem, settings, &mut run)?;
    run.trace.finish(&setup.problem, &levels);
    let steps = std::mem::take(&mut run.trace.steps);
    if run.fell_back {
        notes.push("Some long paths could not be proved false within the SAT budget, and were taken as true. The result is safe; more effort may save more.".to_owned());
    }
    observer.progress("Timing", 0.0);
    let mut result = analysis::analyse(&setup, levels, settings, &mut notes);
    result.trace = steps;
    notes.extend(advice(&setup, settings, &result));
    if let Some(methods) = settings.text("curve") {
        result.curve =
            curve::trace(job, &netlist, methods, result.operating.delay_range_ns, observer)?;
    }
    let (delay_ns, deadline_ns) = (result.metrics.delay_ns, setup.deadline_ns);
    let met = delay_ns <= deadline_ns + 2.0 * problem::TOLERANCE_NS;
    let limits = vec![Limit { met, ..Limit::at_most("deadline", "ns", delay_ns, deadline_ns) }];
    Ok(Report { limits, notes, detail: Detail::Scale(Box::new(result)) })
}

/// What a reader of surprising figures should know.
fn advice(setup: &Setup, settings: &Settings, result: &ScaleResult) -> Vec<String> {
    let (method, metrics, supplies_v) =
        (settings.method.name, &result.metrics, &setup.problem.supplies_v);
    let fastest_ns = result.operating.delay_range_ns[0];
    let mut notes = Vec::new();
    if fastest_ns.min(metrics.delay_ns) > setup.deadline_ns + 2.0 * problem::TOLERANCE_NS {
        notes.push(format!("With every gate at {} V the longest path takes {fastest_ns:.3} ns. Give a later deadline_ns or a higher supply.", supplies_v[0]));
    }
    if matches!(method, "cvs" | "pcvs") && supplies_v.len() > 2 {
        notes.push(format!(
            "{method} uses two supplies: the highest, and the one other that saves most."
        ));
    }
    if method == "obmvs" && setup.model.costed_converters && metrics.converters > 0 {
        notes.push("obmvs does not weigh converters, which are costed here. Its paper counts them as free: set converters=free.".to_owned());
    }
    notes
}
