//! Lowers more gates into the slack that false paths leave, proving each batch by SAT.

use std::collections::VecDeque;

use ordered_float::OrderedFloat;

use super::Run;
use crate::logic::problem::{Level, Problem};
use crate::logic::sensitize::{Budget, Criterion, Prover, Settled, Verdict};
use crate::logic::timing::Timer;
use crate::logic::trace::Trace;
use crate::model::netlist::Net;

/// Millions of steps: in all, and for one proof.
const BUDGET: f64 = 400.0;
const PROOF_BUDGET: f64 = 40.0;
const KEPT_VECTORS: usize = 96;

struct Spender<'a> {
    timer: Timer<'a>,
    budget: Budget,
    /// Vectors that were late for some move, the most recently useful first.
    witnesses: Vec<Vec<bool>>,
    gave_up: bool,
}

impl Spender<'_> {
    /// Whether a vector that is already known shows the assignment to be late.
    fn is_refuted(&mut self) -> bool {
        let (problem, delays) = (self.timer.problem, &self.timer.delays);
        let refuting = self.witnesses.iter().position(|vector| {
            self.budget.spend(delays.len());
            Settled::new(problem, delays, Criterion::Floating, vector)
                .late_endpoints(problem)
                .next()
                .is_some()
        });
        refuting.inspect(|&index| self.witnesses[..=index].rotate_right(1)).is_some()
    }

    /// Lowers up to `size` of the waiting gates that save power and that no known vector forbids.
    fn lower_batch(
        &mut self,
        waiting: &mut VecDeque<Net>,
        size: usize,
        trace: &mut Trace,
    ) -> Vec<Net> {
        let problem = self.timer.problem;
        let mut batch = Vec::new();
        while batch.len() < size && !self.budget.is_spent() {
            let Some(gate) = waiting.pop_front() else { break };
            let level = self.timer.levels[gate];
            if level == problem.lowest() || problem.gain(&self.timer.levels, gate, level + 1) <= 0.0
            {
                continue;
            }
            self.timer.set(gate, level + 1);
            self.budget.spend(problem.netlist.net_count());
            if self.timer.slack_ns(gate) < 0.0 && self.is_refuted() {
                self.timer.set(gate, level);
                trace.say(&self.timer.levels, &[gate], || format!("{} stays: lowered, it is late under an input vector that SAT found earlier.", problem.netlist.name(gate)));
            } else {
                batch.push(gate);
            }
        }
        batch
    }

    /// Keeps the batch if it is proved on time, and takes it back if not.
    fn prove(&mut self, batch: &[Net]) -> bool {
        let Timer { problem, delays, .. } = &self.timer;
        let verdict = self.budget.share(PROOF_BUDGET, |budget| {
            Prover::new(problem, delays, Criterion::Floating).check(&problem.due_ns, budget)
        });
        match verdict {
            Verdict::Met => return true,
            Verdict::Late(vector) => {
                self.witnesses.insert(0, vector);
                self.witnesses.truncate(KEPT_VECTORS);
            }
            Verdict::Unknown => self.gave_up = true,
        }
        batch.iter().rev().for_each(|&gate| self.timer.set(gate, self.timer.levels[gate] - 1));
        false
    }
}

/// The result is `levels`, or an assignment with less power that is proved on time.
pub(super) fn false_path_slack(problem: &Problem, levels: Vec<Level>, run: &mut Run) -> Vec<Level> {
    let netlist = problem.netlist;
    let (timer, budget) = (Timer::new(problem, levels), Budget::millions(BUDGET * run.effort));
    let mut spender = Spender { timer, budget, witnesses: Vec::new(), gave_up: false };
    let levels = &spender.timer.levels;
    let mut gates: Vec<Net> =
        netlist.gates().filter(|&gate| levels[gate] < problem.lowest()).collect();
    gates.sort_by_cached_key(|&gate| OrderedFloat(-problem.gain(levels, gate, levels[gate] + 1)));
    let mut waiting = VecDeque::from(gates);
    let mut size = 1;
    loop {
        run.progress.report(
            "Proving false paths",
            1.0 - waiting.len().min(netlist.gates().len()) as f64
                / netlist.gates().len().max(1) as f64,
        );
        let batch = spender.lower_batch(&mut waiting, size, &mut run.trace);
        if batch.is_empty() {
            break;
        }
        let proved = spender.prove(&batch);
        run.trace.say(&spender.timer.levels, &batch[..1], || {
            let others = if batch.len() > 1 {
                format!(" and {} more", batch.len() - 1)
            } else {
                String::new()
            };
            let verdict = if proved {
                "proves every late path false, so that stands"
            } else {
                "does not prove every late path false, so that is undone"
            };
            format!("With {}{others} lowered, SAT {verdict}.", netlist.name(batch[0]))
        });
        if proved {
            size *= 2;
            // A lowered gate may go lower still, and may spare its drivers a converter.
            let drivers = batch
                .iter()
                .flat_map(|&gate| netlist.drivers(gate))
                .filter(|_| problem.has_costed_converters());
            waiting.extend(batch.iter().chain(drivers).filter(|&&net| netlist.is_gate(net)));
        } else if batch.len() > 1 {
            size = batch.len() / 2;
            batch.iter().rev().for_each(|&gate| waiting.push_front(gate));
        }
    }
    run.fell_back |= spender.gave_up || spender.budget.is_spent();
    spender.timer.levels
}
