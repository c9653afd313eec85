//! Runs a scheduling job.

use super::job::Job;
use super::listener::Listener;
use super::netlist::OpenNetlist;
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

pub(super) fn run<'a>(
    job: &'a Job,
    settings: &Settings<dyn AnyScheduleMethod>,
    attachments: &mut Attachments<'a>,
    listener: &mut Listener,
) -> Result<Report<ScheduleResult>> {
    let (mut params, goal) = (ScheduleParams::read(&settings.values), settings.method.goal());
    let mut notes = Vec::new();
    let table = job.read_input(|text| {
        // A table may start with a comment, as Verilog does, so its header is looked for first.
        if netlist::is_yosys_json(text) || !paths::recognises(text) && netlist::recognises(text) {
            return Ok(None);
        }
        refuse_other_kinds(text)?;
        paths::read(text, &mut notes)?.map(Some).ok_or_else(|| {
            let cure = "Give rows of from, to, min and max delay, or a sequential netlist.";
            FileKind::misplaced(text, "neither a table of paths nor a netlist", cure)
        })
    })?;
    let paths = match table {
        Some(paths) => paths,
        None => {
            let open = OpenNetlist::of(job, attachments, listener)?;
            notes.clone_from(&open.notes);
            let mapped = open.mapped(None, params.wire_ff_per_pin, attachments, &mut notes)?;
            listener.observer.progress("Timing paths", 0.0);
            params.period_ns =
                params.period_ns.or(mapped.as_ref().and_then(|design| design.period_ns));
            if let Some([highest_v, _, ..]) = mapped.as_ref().map(|design| &design.supplies_v[..]) {
                notes.push(format!("The netlist is timed at the highest supply, {highest_v} V."));
            }
            job.read_input(|_| match &mapped {
                Some(design) => netlist_paths::time_cells(design, &params, goal),
                None => netlist_paths::time(&open.netlist, open.tech, &params, goal, &mut notes),
            })?
        }
    };
    listener.observer.progress("Scheduling", 0.0);
    let graph = paths.graph(false);
    let problem = ScheduleProblem { paths: &paths, graph: &graph, period_ns: params.period_ns };
    let schedule = settings.method.schedule(&problem, &settings.values, listener)?;
    Ok(analysis::report(paths, &graph, schedule, params.period_ns, goal, notes))
}
