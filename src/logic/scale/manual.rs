//! The user's own assignment.
//!
//! **Input.** A netlist, and `assignment`, which gives the supply of each lowered gate.
//!
//! **Steps.** It only reads the assignment, in time linear in the gates. The analysis that follows
//! every method then times it and finds its power.
//!
//! **Output.** A supply for each gate, whether or not the deadline is met.

use std::collections::HashMap;

use super::method::{OUR_OWN, ScaleMethod};
use crate::base::{Error, Result, on_demand, quoted};
use crate::logic::options::Options;
use crate::logic::params::{ConverterParams, FalsePathParams};
use crate::logic::problem::{Level, Problem};
use crate::params::{MethodInfo, params};

pub(super) const METHOD: ScaleMethod<ManualParams> = ScaleMethod {
    info: MethodInfo {
        name: "manual",
        title: "By hand",
        summary: "Times and costs an assignment of your own.",
        example: "carry-skip",
        ..OUR_OWN
    },
    options: |params| Options {
        delay_budget_scale: DELAY_BUDGET_SCALE,
        searches: false,
        ..Options::with_converters(&params.converters).with_false_paths(&params.paths)
    },
    assign: |problem, params, _| {
        on_demand(|| read(problem, params.assignment.as_deref().unwrap_or_default()))
    },
    caveat: |_| None,
};

params! {
    pub(crate) struct ManualParams {
        ..converters: ConverterParams,
        ..paths: FalsePathParams,
        /// GATE:VOLTS for each lowered gate, with spaces between.
        #[param(label = "Assignment")]
        assignment: Option<String>,
    }
}

/// No time went on a search, so the analysis may take this much longer to find the exact delay.
const DELAY_BUDGET_SCALE: f64 = 5.0;

/// Reads `n10:3 n11:4`. Gates that it does not name are on the highest supply.
pub(super) fn read(problem: &Problem, assignment: &str) -> Result<Vec<Level>> {
    let netlist = problem.netlist;
    let gates: HashMap<&str, usize> =
        netlist.gates().map(|gate| (netlist.name(gate), gate)).collect();
    let mut levels = problem.uniform(0);
    for entry in assignment.split_whitespace() {
        let (name, supply) = entry.trim_end_matches(',').rsplit_once(':').unwrap_or((entry, ""));
        let refuse = |why: &str| {
            Error::setting(
                format!("the assignment {} {why}", quoted(entry)),
                "Write GATE:VOLTS for each lowered gate, with spaces between, using only the job's supplies.",
            )
        };
        let gate = gates.get(name).ok_or_else(|| refuse("names no gate"))?;
        let level = problem.supplies_v.iter().position(|&supply_v| supply.parse() == Ok(supply_v));
        levels[*gate] = level.ok_or_else(|| refuse("names no supply"))? as Level;
    }
    Ok(levels)
}
