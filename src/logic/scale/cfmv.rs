//! Converter-free multiple-voltage scaling (Yeh, Kuo and Jou 2001). The swing rises along every path,
//! one safe step at a time, so no gate needs a level converter.
//!
//! **Input.** A netlist, a deadline, and two to four swings.
//!
//! **Steps.**
//! 1. Start with every gate at full swing.
//! 2. Move the largest cluster that meets timing down one level, from the inputs on (Fig. 4).
//! 3. Do the same inside that cluster for the levels below it.
//! 4. Give the cluster's last layer back (Theorem 5), repeat step 3, and keep the best cut (Fig. 6).
//!
//! **Output.** A swing for each gate. Endpoints stay at full swing.
//!
//! **Cost.** One pass over the gates for two levels. Each further level multiplies that by the depth.
//!
//! **Departures.** The safe step of an n-type structure, 0.45 V, is inferred from the p-type one.

use super::method::{FROM_A_PAPER, ScaleMethod};
use crate::base::on_demand;
use crate::logic::options::Options;
use crate::logic::params::ScaleParams;
use crate::logic::problem::{Level, Problem};
use crate::logic::rails::Structure;
use crate::logic::timing::{Timer, plus, ready, slack};
use crate::logic::trace::{Trace, figures};
use crate::model::netlist::Net;
use crate::params::{MethodInfo, params};

pub(super) const METHOD: ScaleMethod<CfmvParams> = ScaleMethod {
    info: MethodInfo {
        name: "cfmv",
        title: "Converter-free (CFMV)",
        summary: "Lets the swing rise along each path in steps so small that no level converter is needed.",
        citation: Some(
            "Y.-J. Yeh, S.-Y. Kuo and J.-Y. Jou, IEEE Trans. CAD 20(1), 2001",
        ),
        example: "multiplier",
        overrides: &[ScaleParams::supplies().help(
            "Two to four swings, each within a safe step of the next; by default the largest safe steps from 5 V.",
        )],
        ..FROM_A_PAPER
    },
    options: |params| Options { converter_free: Some((params.structure, params.levels)), ..Options::PLAIN },
    assign: |problem, _, run| on_demand(|| Ok(scale(problem, &mut run.trace))),
    caveat: |_| None,
};

params! {
    pub(crate) struct CfmvParams {
        /// Lower Vdd (p-type, 0.6 V a step), raise Vss (n-type, 0.45 V), or both.
        #[param(label = "Structure", default = "two-way")]
        structure: Structure,
        /// How many swings to use, if the supplies are not given.
        #[param(label = "Levels", integer = 2..=4, default = "2")]
        levels: u32,
    }
}

pub(super) fn scale(problem: &Problem, trace: &mut Trace) -> Vec<Level> {
    search(problem, problem.uniform(0), 0, trace)
}

/// Fig. 6: the best of the cuts from the furthest one back, a layer at a time, with the levels
/// below chosen afresh for each. It recurses once a level.
fn search(problem: &Problem, levels: Vec<Level>, level: Level, trace: &mut Trace) -> Vec<Level> {
    if level == problem.lowest() {
        return levels;
    }
    let mut levels = furthest_cut(problem, levels, level, trace);
    let mut best = search(problem, levels.clone(), level + 1, trace);
    // With no level below, the furthest cut is the best.
    while level + 1 < problem.lowest() && give_back_one_layer(problem, &mut levels, level) {
        let next = search(problem, levels.clone(), level + 1, &mut Trace::default());
        trace.say(&next, &[], || {
            format!(
                "One layer goes back to {} V, and the lower supplies are cut afresh: {}.",
                problem.supplies_v[usize::from(level)],
                figures(problem, &next)
            )
        });
        best = problem.lowest_power([best, next]);
    }
    best
}

/// Fig. 4: moves as much of the cluster at `level` one level down as timing allows, from the inputs on.
fn furthest_cut(
    problem: &Problem,
    levels: Vec<Level>,
    level: Level,
    trace: &mut Trace,
) -> Vec<Level> {
    let netlist = problem.netlist;
    let mut timer = Timer::new(problem, levels);
    for gate in netlist.gates() {
        let ready = ready(netlist, &timer.arrival, gate);
        let lowered = plus(ready, problem.cost(gate, level + 1, false).delay_ns);
        // A proper directed cut leaves the endpoints and the cluster's boundary where they are.
        let inside = timer.levels[gate] == level
            && !netlist.is_endpoint(gate)
            && !problem.steps_up(&timer.levels, gate, level);
        let fed_from_below = netlist
            .drivers(gate)
            .iter()
            .all(|&driver| !netlist.is_gate(driver) || timer.levels[driver] > level);
        let slack_ns = (inside && fed_from_below).then(|| slack(lowered, timer.required(gate)));
        if slack_ns >= Some(0.0) {
            (timer.levels[gate], timer.arrival[gate]) = (level + 1, lowered);
        } else {
            timer.arrival[gate] = plus(ready, timer.delays[gate]);
        }
        if let Some(slack_ns) = slack_ns {
            trace.tried(problem, &timer.levels, gate, level + 1, slack_ns);
        }
    }
    timer.levels
}

/// Theorem 5: returns to `level` each lower gate whose readers are all at or above it.
fn give_back_one_layer(problem: &Problem, levels: &mut [Level], level: Level) -> bool {
    let netlist = problem.netlist;
    let layer: Vec<Net> = (netlist.gates())
        .filter(|&gate| {
            levels[gate] > level
                && netlist.readers(gate).iter().all(|&reader| levels[reader] <= level)
        })
        .collect();
    layer.iter().for_each(|&gate| levels[gate] = level);
    !layer.is_empty()
}
