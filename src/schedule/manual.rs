//! The user's own schedule.
//!
//! **Input.** The constraints, and `arrivals`, which says when each register gets its clock.
//!
//! **Steps.** The period is the shortest at which those arrivals meet every setup constraint, or
//! `period_ns` if that is longer. No period repairs a hold constraint, so the analysis reports those.
//!
//! **Output.** The same arrivals, and that period.
//!
//! **Cost.** Linear in the paths.

use std::collections::BTreeMap;

use super::constraints::Schedule;
use super::method::{FROM_LIU, Goal, ScheduleMethod, ScheduleProblem};
use crate::base::{Error, Result, on_demand, quoted};
use crate::params::{MethodInfo, params};

const LATEST_NS: f64 = 1e6;

pub(super) const METHOD: ScheduleMethod<ManualParams> = ScheduleMethod {
    info: MethodInfo {
        name: "manual",
        title: "By hand",
        summary: "Finds the shortest period for arrivals of your own, and checks them for hold.",
        group: "Your own",
        citation: None,
        example: "ring",
        ..FROM_LIU
    },
    goal: Goal::ShortestPeriod,
    schedule: |problem, params, _| {
        on_demand(|| timed(problem, params.arrivals.as_deref().unwrap_or_default()).map(Some))
    },
};

params! {
    pub(crate) struct ManualParams {
        /// NAME:NANOSECONDS for each register or clock gate that is clocked late, with spaces between.
        #[param(label = "Arrivals")]
        arrivals: Option<String>,
    }
}

/// Reads `r1:0.5 r2:2`. What it does not name is clocked at 0.
fn timed(problem: &ScheduleProblem, arrivals: &str) -> Result<Schedule> {
    let names = &problem.paths.names;
    let vertices: BTreeMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
    let mut arrivals_ns = vec![0.0; names.len()];
    for entry in arrivals.split_whitespace() {
        let (name, time) = entry.trim_end_matches(',').rsplit_once(':').unwrap_or((entry, ""));
        let refuse = |why: &str| {
            let example = names.first().map_or("r1", String::as_str);
            let cure =
                format!("Write NAME:NANOSECONDS, such as {example}:0.5, with spaces between.");
            Error::setting(format!("the arrival {} {why}", quoted(entry)), cure)
                .of_param("arrivals")
        };
        let vertex = vertices.get(name).ok_or_else(|| refuse("names no register"))?;
        let time_ns = time.parse().ok().filter(|ns: &f64| ns.abs() <= LATEST_NS);
        arrivals_ns[*vertex] = time_ns.ok_or_else(|| refuse("gives no time"))?;
    }
    // The last vertex is the start of the period.
    arrivals_ns.push(arrivals_ns.iter().copied().reduce(f64::min).unwrap_or(0.0));
    let setups = problem.graph.edges.iter().filter(|edge| edge.plus_period);
    let needs_ns = setups.map(|edge| -edge.slack_ns(&arrivals_ns, 0.0) / edge.periods());
    let period_ns = needs_ns.fold(problem.period_ns.unwrap_or(0.0), f64::max);
    Ok(Schedule { period_ns, arrivals_ns })
}

#[cfg(test)]
mod tests {
    use crate::{Command, Error, Input, Job, Outcome, run};

    /// The ring's paths take 8 to 14, 5 to 9 and 4 to 7 ns.
    fn ring(arrivals: &str) -> Result<Outcome, Error> {
        run(&Job::new(Command::Schedule, Input::example("ring"))
            .algo("manual")
            .set("arrivals", arrivals))
    }

    #[test]
    fn the_period_is_that_of_the_tightest_setup_constraint() {
        for (arrivals, period_ns) in
            [("", 14.0), ("r2:1", 13.0), ("r2:4 r3:3", 10.0), ("r1:-4, r3:-1", 10.0)]
        {
            let outcome = ring(arrivals).unwrap();
            assert_eq!((outcome.metric("period_ns"), outcome.limits_met), (Some(period_ns), true));
        }
    }

    #[test]
    fn a_hold_violation_is_a_missed_limit() {
        assert_eq!(ring("r2:9 r3:5").unwrap().limits[0].value, 1.0);
    }

    #[test]
    fn an_unknown_name_or_time_is_refused() {
        for arrivals in ["r9:1", "r1", "r1:soon", "r1:NaN"] {
            assert_eq!(ring(arrivals).unwrap_err().param.as_deref(), Some("arrivals"));
        }
    }
}
