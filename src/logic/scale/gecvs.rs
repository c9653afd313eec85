//! Greedy extended clustered voltage scaling (after Kulkarni, Srivastava and Sylvester 2004).
//!
//! **Input.** A netlist, its supplies and a deadline.
//!
//! **Steps.**
//! 1. Give each gate a sensitivity: power saved, times slack left, over delay added.
//! 2. Lower the most sensitive gate, wherever it is, and add level converters as needed.
//! 3. Update the timing, and repeat step 2 while some move saves power.
//! 4. Try each move whose converter costs more than the move saves, with the moves that it opens.
//!
//! **Output.** A supply for each gate.
//!
//! **Cost.** One incremental timing update for each move, so O(n²) for n gates at worst.
//!
//! **Departures.** A move of step 4 is kept only if the moves that it opens next to it pay for it.

use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::method::{FROM_A_PAPER, ScaleMethod};
use crate::base::on_demand;
use crate::logic::options::Options;
use crate::logic::params::ConverterParams;
use crate::logic::problem::{Level, Problem};
use crate::logic::timing::Timer;
use crate::logic::trace::{Trace, per_cent};
use crate::model::netlist::Net;
use crate::params::MethodInfo;

pub(super) const METHOD: ScaleMethod<ConverterParams> = ScaleMethod {
    info: MethodInfo {
        name: "gecvs",
        title: "Greedy (GECVS)",
        summary: "Lowers the most rewarding gate again and again, with level converters anywhere.",
        citation: Some("After S. H. Kulkarni, A. Srivastava and D. Sylvester, ISLPED 2004"),
        example: "random",
        ..FROM_A_PAPER
    },
    options: Options::with_converters,
    assign: |problem, _, run| on_demand(|| Ok(scale(problem, &mut run.trace))),
    caveat: |_| None,
};

#[derive(Clone, Copy)]
struct Move {
    level: Level,
    gain: f64,
    /// Power saved, times the slack left, over the delay added.
    sensitivity: f64,
}

/// The most sensitive way to lower `gate` that meets timing; the least wasteful if none saves power.
fn best_move(timer: &Timer, gate: Net) -> Option<Move> {
    let problem = timer.problem;
    let lower_levels =
        (timer.levels[gate] + 1..=problem.lowest()).filter(|_| problem.netlist.is_gate(gate));
    let moves = lower_levels.filter_map(|level| {
        // A gate that reaches no endpoint has infinite slack.
        let (before_ns, left_ns) =
            (timer.slack_ns(gate).min(1e9), timer.slack_at(gate, level).min(1e9));
        let gain = problem.gain(&timer.levels, gate, level);
        let sensitivity =
            if gain > 0.0 { gain * left_ns / (before_ns - left_ns).max(1e-9) } else { gain };
        (left_ns >= 0.0).then_some(Move { level, gain, sensitivity })
    });
    moves.max_by_key(|step| (step.gain > 0.0, OrderedFloat(step.sensitivity)))
}

fn make(timer: &mut Timer, gate: Net, step: Move, undo: &mut Vec<(Net, Level)>, trace: &mut Trace) {
    undo.push((gate, timer.levels[gate]));
    timer.set(gate, step.level);
    trace.say(&timer.levels, &[gate], || {
        let problem = timer.problem;
        let name = problem.netlist.name(gate);
        let supply_v = problem.supplies_v[usize::from(step.level)];
        let (share, slack_ns) = (per_cent(problem, step.gain.abs()), timer.slack_ns(gate));
        let effect = match step.gain > 0.0 {
            true => format!(", which saves {share} and leaves {slack_ns:.2} ns of slack"),
            false => format!(" on trial: with its converter that costs {share}"),
        };
        format!("{name} drops to {supply_v} V{effect}.")
    });
}

/// Makes every move that saves power, starting from `gates`. Returns the saving; `undo` gets each gate's level before.
fn descend(
    timer: &mut Timer,
    gates: impl Iterator<Item = Net>,
    undo: &mut Vec<(Net, Level)>,
    trace: &mut Trace,
) -> f64 {
    let netlist = timer.problem.netlist;
    let saving = |timer: &Timer, gate| best_move(timer, gate).filter(|step| step.gain > 0.0);
    let ranked = |timer: &Timer, gate| {
        saving(timer, gate).map(|step| (OrderedFloat(step.sensitivity), gate))
    };
    let mut queue: BinaryHeap<_> = gates.filter_map(|gate| ranked(timer, gate)).collect();
    let mut saved = 0.0;
    while let Some((rank, gate)) = queue.pop() {
        let Some(step) = saving(timer, gate) else { continue };
        // Slack shrinks as others move, so a rank is checked only when it comes up.
        if step.sensitivity < rank.0 {
            queue.push((OrderedFloat(step.sensitivity), gate));
            continue;
        }
        make(timer, gate, step, undo, trace);
        saved += step.gain;
        let neighbours = netlist.drivers(gate).iter().chain(netlist.readers(gate)).chain([&gate]);
        queue.extend(neighbours.filter_map(|&net| ranked(timer, net)));
    }
    saved
}

pub(super) fn scale(problem: &Problem, trace: &mut Trace) -> Vec<Level> {
    let netlist = problem.netlist;
    let mut timer = Timer::new(problem, problem.uniform(0));
    descend(&mut timer, netlist.gates(), &mut Vec::new(), trace);
    let mut uphill: Vec<_> = netlist
        .gates()
        .filter_map(|gate| Some((OrderedFloat(best_move(&timer, gate)?.gain), gate)))
        .collect();
    uphill.sort_unstable();
    for (_, gate) in uphill.into_iter().rev() {
        let Some(step) = best_move(&timer, gate) else { continue };
        let mut undo = Vec::new();
        make(&mut timer, gate, step, &mut undo, trace);
        let neighbours = netlist.drivers(gate).iter().chain(netlist.readers(gate)).copied();
        if step.gain + descend(&mut timer, neighbours, &mut undo, trace) <= 0.0 {
            undo.into_iter().rev().for_each(|(gate, level)| timer.set(gate, level));
            trace.say(&timer.levels, &[gate], || {
                format!(
                    "{} goes back: the moves that it opened do not pay for it.",
                    netlist.name(gate)
                )
            });
        }
    }
    timer.levels
}
