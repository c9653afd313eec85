//! Runs a scheduling job.

use super::job::Job;
use super::listener::Listener;
use super::settings::Settings;
use crate::base::text::refuse_other_kinds;
use crate::base::{Report, Result};
use crate::params::Params;
use crate::read::attachments::Attachments;
use crate::read::kind::FileKind;
use crate::read::{netlist, paths};
use crate::schedule::{
    AnyScheduleMethod, ScheduleParams, ScheduleProblem, ScheduleResult, analysis, netlist_paths,
};

pub(super) fn run(
    job: &Job,
    settings: &Settings<dyn AnyScheduleMethod>,
    _: &mut Attachments,
    listener: &mut Listener,
) -> Result<Report<ScheduleResult>> {
    let (params, goal) = (ScheduleParams::read(&settings.values), settings.method.goal());
    let mut notes = Vec::new();
    listener.observer.progress("Timing paths", 0.0);
    let paths = job.read_input(|text| {
        refuse_other_kinds(text)?;
        // A table may start with a comment, as Verilog does, so its header is looked for first.
        if !paths::recognises(text) && netlist::recognises(text) {
            return netlist_paths::time(
                &netlist::read(text)?,
                job.tech.as_ref(),
                &params,
                goal,
                &mut notes,
            );
        }
        paths::read(text, &mut notes)?.ok_or_else(|| {
            let cure = "Give rows of from, to, min and max delay, or a sequential netlist.";
            FileKind::misplaced(text, "neither a table of paths nor a netlist", cure)
        })
    })?;
    listener.observer.progress("Scheduling", 0.0);
    let graph = paths.graph(false);
    let problem = ScheduleProblem { paths: &paths, graph: &graph, period_ns: params.period_ns };
    let schedule = settings.method.schedule(&problem, &settings.values, listener)?;
    Ok(analysis::report(paths, &graph, schedule, params.period_ns, goal, notes))
}
