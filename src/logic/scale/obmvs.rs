//! Optimisation-based multiple-voltage scaling (Yeh and Kuo 2002, Fig. 1).
//!
//! **Input.** A netlist, its supplies and a deadline.
//!
//! **Steps.**
//! 1. Put each gate on the lowest supply that its own slack allows (lines 1 to 3).
//! 2. Select the long paths, which miss the deadline and are not known to be false (line 4).
//! 3. A gate's credit is the number of long paths through it. Raise the gate with the most credit
//!    by one level, and drop the paths that are now on time. Repeat until none is left (lines 5 to 18).
//!
//! **Output.** A supply for each gate.
//!
//! **Cost.** Linear in the total length of the long paths, plus the SAT steps that select them.
//!
//! **Departures.** The paper only cites its path selector, so paths are selected as in PCVS. Beyond
//! 2,000 long paths, credits are counted on samples.

use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::Run;
use super::method::{FROM_A_PAPER, ScaleMethod};
use crate::base::on_demand;
use crate::logic::options::Options;
use crate::logic::params::{ConverterParams, FalsePathParams};
use crate::logic::problem::{Level, Problem};
use crate::logic::timing::{Path, Timer, excess_ns, plus, ready, slack};
use crate::logic::trace::{Trace, figures};
use crate::model::netlist::Net;
use crate::params::{MethodInfo, params};

pub(super) const METHOD: ScaleMethod<ObmvsParams> = ScaleMethod {
    info: MethodInfo {
        name: "obmvs",
        title: "Optimisation-based (OBMVS)",
        summary: "Puts each gate as low as its own slack allows, then raises the gates that lie on the most long paths.",
        citation: Some("Y.-J. Yeh and S.-Y. Kuo, J. Circuits, Systems and Computers, 2002"),
        example: "obmvs",
        overrides: &[FalsePathParams::false_paths().default("true")],
        ..FROM_A_PAPER
    },
    options: |params| Options::with_converters(&params.converters).with_false_paths(&params.paths),
    assign: |problem, _, run| on_demand(|| Ok(scale(problem, run))),
    caveat: |result| {
        (result.operating.costed_converters && result.metrics.converters > 0).then_some(
            "does not weigh converters, which are costed here. Its paper counts them as free: set converters=free.",
        )
    },
};

params! {
    pub(crate) struct ObmvsParams {
        ..converters: ConverterParams,
        ..paths: FalsePathParams,
    }
}

pub(super) fn scale(problem: &Problem, run: &mut Run) -> Vec<Level> {
    let mut levels = lowest_feasible(problem);
    run.trace.say(&levels, &[], || {
        format!(
            "Each gate takes the lowest supply that its own slack allows: {}.",
            figures(problem, &levels)
        )
    });
    run.shorten_long_paths(problem, &mut levels, |levels, paths, trace| {
        raise_by_credit(problem, levels, paths, trace)
    });
    levels
}

/// Lines 1 to 3: each gate on the lowest supply that its own slack allows.
/// No assignment that keeps every path within the deadline has a gate lower.
pub(crate) fn lowest_feasible(problem: &Problem) -> Vec<Level> {
    let timer = Timer::new(problem, problem.uniform(0));
    let mut levels = problem.uniform(0);
    for gate in problem.netlist.gates() {
        let (ready, required) =
            (ready(problem.netlist, &timer.arrival, gate), timer.required(gate));
        let fits = |&level: &Level| {
            slack(plus(ready, problem.cost(gate, level, false).delay_ns), required) >= 0.0
        };
        levels[gate] = (1..=problem.lowest()).rev().find(fits).unwrap_or(0);
    }
    levels
}

/// Lines 5 to 18: raises the gate on the most long paths, until none of `paths` is long.
pub(super) fn raise_by_credit(
    problem: &Problem,
    levels: &mut [Level],
    paths: &[Path],
    trace: &mut Trace,
) {
    let mut delays = problem.delays_ns(levels);
    let mut excess: Vec<f64> =
        paths.iter().map(|path| excess_ns(problem, path, |gate| delays[gate])).collect();
    let mut through: Vec<Vec<(usize, bool)>> = vec![Vec::new(); levels.len()];
    for (index, path) in paths.iter().enumerate() {
        path.iter()
            .filter(|&&(gate, _)| levels[gate] > 0)
            .for_each(|&(gate, value)| through[gate].push((index, value)));
    }
    let mut credits: Vec<usize> = through.iter().map(Vec::len).collect();
    // Of two gates with equal credit, the one that costs less power to raise goes first.
    let ranked = |gate: Net, credit: usize, level: Level| {
        let power = |level| problem.cost(gate, level, false).power;
        (credit > 0 && level > 0)
            .then(|| (credit, OrderedFloat(power(level) - power(level - 1)), gate))
    };
    let mut queue: BinaryHeap<_> = problem
        .netlist
        .gates()
        .filter_map(|gate| ranked(gate, credits[gate], levels[gate]))
        .collect();
    while let Some((credit, _, gate)) = queue.pop() {
        if credit == credits[gate] {
            levels[gate] -= 1;
            let (name, supply_v) =
                (problem.netlist.name(gate), problem.supplies_v[usize::from(levels[gate])]);
            trace.say(levels, &[gate], || format!("{name} rises to {supply_v} V: it lies on {credit} long paths, rising and falling, and no gate on more."));
            // Its drivers may now need converters, so they are counted before the gate itself.
            for &net in problem.netlist.drivers(gate).iter().chain([&gate]) {
                let delay = problem.cost_in(levels, net).delay_ns;
                let before = std::mem::replace(&mut delays[net], delay);
                for &(index, value) in through[net].iter().filter(|_| before != delay) {
                    if excess[index] > 0.0 {
                        excess[index] += delay[usize::from(value)] - before[usize::from(value)];
                        if excess[index] <= 0.0 {
                            paths[index]
                                .iter()
                                .for_each(|&(on, _)| credits[on] = credits[on].saturating_sub(1));
                        }
                    }
                }
            }
        }
        queue.extend(ranked(gate, credits[gate], levels[gate]));
    }
}
