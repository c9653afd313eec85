//! Useful skew: when each register and clock gate should get its clock (Liu, chapter 5).

mod analysis;
mod catalog;
mod enable_slack;
pub(crate) mod examples;
pub(crate) mod extract;
pub(crate) mod gating;
pub(crate) mod graph;
pub(crate) mod input;
mod lp;
pub(crate) mod paths;
pub(crate) mod result;
#[cfg(test)]
mod tests;

pub(crate) use catalog::methods;
pub(crate) use examples::examples;
pub(crate) use result::ScheduleResult;

use crate::error::Result;
use crate::job::{Job, Observer, Report, Settings};
use paths::{Graph, Paths, Schedule};

pub(crate) fn run(job: &Job, settings: &Settings, observer: &mut dyn Observer) -> Result<Report> {
    let mut notes = Vec::new();
    observer.progress("Timing paths", 0.0);
    let paths = input::read(job, settings, &mut notes)?;
    observer.progress("Scheduling", 0.0);
    let graph = paths.graph(false);
    let schedule = match settings.method.name {
        "lp" => lp::shortest_period(&graph, observer)?,
        "enable-slack" => widest_enable_slack(&paths, &graph, settings.number("period_ns")),
        _ => graph::shortest_period(&graph).ok().map(|(schedule, _)| schedule),
    };
    Ok(analysis::report(paths, &graph, schedule, settings, notes))
}

/// At the period asked for, or that of zero skew; at the shortest, if that is longer.
fn widest_enable_slack(paths: &Paths, graph: &Graph, asked_ns: Option<f64>) -> Option<Schedule> {
    let (shortest, _) = graph::shortest_period(graph).ok()?;
    let zero_skew_ns = || Some(graph::shortest_period(&paths.graph(true)).ok()?.0.period_ns);
    let period_ns = asked_ns
        .or_else(zero_skew_ns)
        .map_or(shortest.period_ns, |asked_ns| asked_ns.max(shortest.period_ns));
    Some(enable_slack::widen(paths, graph, Schedule { period_ns, ..shortest }))
}
