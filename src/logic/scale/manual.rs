//! The user's own assignment.

use std::collections::HashMap;

use crate::error::{Error, Result, quoted};
use crate::logic::problem::{Level, Problem};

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
