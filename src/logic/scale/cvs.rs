//! Clustered voltage scaling (Usami and Horowitz, as Jou and Chou describe it).

use std::collections::BinaryHeap;

use super::trace::Trace;
use crate::logic::netlist::Net;
use crate::logic::problem::{Level, Problem};
use crate::logic::rank::Rank;
use crate::logic::timing::{Timer, needed, plus, ready, slack};

/// Which candidate is tried first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    LargerLoad,
    LargerSlack,
}

/// Uses the highest supply and the one other that saves most.
pub(super) fn scale(problem: &Problem, order: Order, trace: &mut Trace) -> Vec<Level> {
    problem.thriftiest((1..=problem.lowest()).map(|low| cluster(problem, order, low, trace)))
}

/// Grows the low cluster back from the endpoints.
///
/// A candidate's readers are all low and its fan-in cone is all high, so its slack is final
/// when it is reached, and nothing needs re-timing.
fn cluster(problem: &Problem, order: Order, low: Level, trace: &mut Trace) -> Vec<Level> {
    let netlist = problem.netlist;
    let mut timer = Timer::new(problem, problem.uniform(0));
    let mut high_readers: Vec<usize> =
        (0..netlist.net_count()).map(|net| netlist.readers(net).len()).collect();
    let ranked = |timer: &Timer, gate: Net| match order {
        Order::LargerLoad => (Rank(netlist.fanout(gate) as f64), gate),
        Order::LargerSlack => (Rank(timer.slack_ns(gate)), gate),
    };
    let last_gates = netlist.gates().filter(|&gate| high_readers[gate] == 0);
    let mut candidates: BinaryHeap<_> = last_gates.map(|gate| ranked(&timer, gate)).collect();

    while let Some((_, gate)) = candidates.pop() {
        let (delay, required) = (problem.cost(gate, low, false).delay_ns, timer.required(gate));
        let slack_ns = slack(plus(ready(netlist, &timer.arrival, gate), delay), required);
        timer.levels[gate] = if slack_ns < 0.0 { 0 } else { low };
        trace.tried(problem, &timer.levels, gate, low, slack_ns);
        if slack_ns < 0.0 {
            continue;
        }
        timer.needed[gate] = needed(netlist.kind(gate), required, delay);
        for &driver in netlist.drivers(gate).iter().filter(|&&driver| netlist.is_gate(driver)) {
            high_readers[driver] -= 1;
            if high_readers[driver] == 0 {
                candidates.push(ranked(&timer, driver));
            }
        }
    }
    timer.levels
}
