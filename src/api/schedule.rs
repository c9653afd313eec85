//! Runs a scheduling job.

use super::job::Job;
use super::listener::Listener;
use super::settings::Settings;
use crate::base::text::refuse_other_kinds;
use crate::base::{Report, Result};
use crate::params::Params;
use crate::read::attachments::Attachments;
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
        if netlist::recognises(text) {
            netlist_paths::time(&netlist::read(text)?, job.tech.as_ref(), &params, goal, &mut notes)
        } else {
            paths::read(text)
        }
    })?;
    listener.observer.progress("Scheduling", 0.0);
    let graph = paths.graph(false);
    let problem = ScheduleProblem { paths: &paths, graph: &graph, period_ns: params.period_ns };
    let schedule = settings.method.schedule(&problem, &settings.values, listener)?;
    Ok(analysis::report(paths, &graph, schedule, params.period_ns, goal, notes))
}
