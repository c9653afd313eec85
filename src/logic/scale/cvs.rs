//! Clustered voltage scaling (Usami and Horowitz 1995, as Jou and Chou describe it).
//!
//! **Input.** A netlist, a high and a low supply, and a deadline.
//!
//! **Steps.**
//! 1. Start with every gate high. The candidates are the gates that drive only endpoints.
//! 2. Take the candidate with the largest load, or slack, and lower it if the deadline still holds.
//! 3. A gate becomes a candidate once all the gates that it drives are low. Repeat step 2.
//!
//! **Output.** A supply for each gate, such that no low gate drives a high one.
//!
//! **Cost.** O(n log n) for n gates.
//!
//! **Departures.** Rising and falling edges are timed apart unless `edges=slower`. Outputs need a
//! level converter only where Liberty costs one. Given more than two supplies, it tries each as the low one.

use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::method::{FROM_A_PAPER, ScaleMethod};
use crate::base::on_demand;
use crate::logic::options::Options;
use crate::logic::params::ConverterParams;
use crate::logic::problem::{Level, Problem};
use crate::logic::result::ScaleResult;
use crate::logic::timing::{Timer, needed, plus, ready, slack};
use crate::logic::trace::Trace;
use crate::model::netlist::Net;
use crate::params::{MethodInfo, choices, params};

pub(super) const METHOD: ScaleMethod<CvsParams> = ScaleMethod {
    info: MethodInfo {
        name: "cvs",
        title: "Clustered (CVS)",
        summary: "Grows one low-voltage cluster back from the outputs, so that no low gate drives a high one.",
        citation: Some(
            "K. Usami and M. Horowitz, ISLPD 1995, as described by J.-Y. Jou and D.-S. Chou, 1998",
        ),
        example: "random",
        ..FROM_A_PAPER
    },
    options: |params| Options::with_converters(&params.converters),
    assign: |problem, params, run| {
        on_demand(|| {
            Ok(match params.edges {
                EdgeModel::Both => scale(problem, params.order, &mut run.trace),
                EdgeModel::Slower => {
                    scale(&problem.clone().with_slower_edges(), params.order, &mut run.trace)
                }
            })
        })
    },
    caveat: two_supplies_only,
};

params! {
    pub(crate) struct CvsParams {
        ..converters: ConverterParams,
        /// Try the gate with the larger load first, or the one with the larger slack.
        #[param(label = "Order", default = "load")]
        order: Order,
        /// Time rising and falling edges apart, or take each gate's slower one, as Jou and Chou's
        /// baseline does.
        #[param(label = "Edges", default = "both")]
        edges: EdgeModel,
    }
}

choices! {
    /// Which candidate is tried first.
    pub(crate) enum Order {
        LargerLoad = "load",
        LargerSlack = "slack",
    }
}

choices! {
    /// How rising and falling edges are timed.
    pub(crate) enum EdgeModel {
        Both = "both",
        Slower = "slower",
    }
}

pub(super) fn two_supplies_only(result: &ScaleResult) -> Option<&'static str> {
    (result.operating.supplies_v.len() > 2)
        .then_some("uses two supplies: the highest, and the one other that saves most.")
}

/// Uses the highest supply and the one other that saves most.
pub(super) fn scale(problem: &Problem, order: Order, trace: &mut Trace) -> Vec<Level> {
    problem.lowest_power((1..=problem.lowest()).map(|low| cluster(problem, order, low, trace)))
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
        Order::LargerLoad => (OrderedFloat(netlist.fanout(gate) as f64), gate),
        Order::LargerSlack => (OrderedFloat(timer.slack_ns(gate)), gate),
    };
    let last_gates = netlist.gates().filter(|&gate| high_readers[gate] == 0);
    let mut candidates: BinaryHeap<_> = last_gates.map(|gate| ranked(&timer, gate)).collect();

    while let Some((_, gate)) = candidates.pop() {
        let (delay, required) =
            (problem.cost(gate, low, problem.ends_above(gate, low)).delay_ns, timer.required(gate));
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
