//! Jou and Chou's Fig. 3: the long paths, longest first, grown backwards from the endpoints.

use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::Budget;
use super::circuit::Circuit;
use crate::logic::timing::{Path, Timer, causes};
use crate::model::netlist::{Net, Netlist};

/// A partial path: its first net, and the partial path that it leads into.
struct Partial {
    net: Net,
    value: bool,
    rest: Option<usize>,
    /// When `net` must settle for this path to be on time.
    due_ns: f64,
}

pub(crate) enum Selection {
    /// Every long path, or every sensitisable one.
    Complete(Vec<Path>),
    TooMany,
}

/// The values that Brand and Iyengar's criterion asks of a path and its side inputs.
fn conditions(netlist: &Netlist, path: &Path) -> Vec<(Net, bool)> {
    let mut conditions: Vec<(Net, bool)> = path.iter().rev().copied().collect();
    for pair in path.windows(2).rev() {
        let ((pin, value), (gate, _)) = (pair[0], pair[1]);
        if let Some(controlling) = netlist.kind(gate).controlling() {
            // A controlling input needs only the pins before it out of the way.
            let sides = netlist
                .drivers(gate)
                .iter()
                .take_while(|&&side| side != pin || value != controlling);
            conditions.extend(sides.map(|&side| (side, !controlling)));
        }
    }
    conditions
}

/// Lists the paths that miss their due time, if there are at most `most`.
/// With `sensitised`, a partial path is dropped as soon as its conditions contradict each other.
pub(crate) fn select(
    timer: &Timer,
    sensitised: bool,
    most: usize,
    budget: &mut Budget,
) -> Selection {
    let (problem, netlist) = (timer.problem, timer.problem.netlist);
    let mut circuit = Circuit::new(netlist);
    let mut witness = netlist.simulate(&vec![false; netlist.sources().len()]);
    let (mut partials, mut queue, mut found) = (Vec::new(), BinaryHeap::new(), Vec::new());
    let mut offered: Vec<Partial> = (netlist.endpoints())
        .flat_map(|net| {
            [false, true].map(|value| Partial {
                net,
                value,
                rest: None,
                due_ns: problem.due_ns[net],
            })
        })
        .collect();
    loop {
        for partial in offered.drain(..) {
            // The esperance: the longest path that holds this partial one.
            let excess_ns = timer.arrival[partial.net][usize::from(partial.value)] - partial.due_ns;
            if excess_ns > 0.0 {
                queue.push((OrderedFloat(excess_ns), partials.len()));
                partials.push(partial);
            }
        }
        let Some((_, index)) = queue.pop() else { return Selection::Complete(found) };
        budget.spend(20);
        // Without sensitisation every waiting partial path ends in a long path.
        if budget.is_spent() || found.len() + if sensitised { 0 } else { queue.len() } >= most {
            return Selection::TooMany;
        }
        let Partial { net, value, due_ns, .. } = partials[index];
        let path = || -> Path {
            std::iter::successors(Some(index), |&at| partials[at].rest)
                .map(|at| (partials[at].net, partials[at].value))
                .collect()
        };
        if sensitised {
            let conditions = conditions(netlist, &path());
            budget.spend(conditions.len());
            if conditions.iter().any(|&(net, value)| witness[net] != value) {
                match circuit.allows(&conditions, budget) {
                    None => return Selection::TooMany,
                    Some(false) => continue,
                    Some(true) => witness = netlist.simulate(&circuit.vector()),
                }
                budget.spend(netlist.net_count());
            }
        }
        if netlist.is_gate(net) {
            let due_ns = due_ns - timer.delays[net][usize::from(value)];
            offered.extend(causes(netlist, net, value).map(|(net, value)| Partial {
                net,
                value,
                rest: Some(index),
                due_ns,
            }));
        } else {
            let path = path();
            budget.spend(10 * path.len());
            found.push(path);
        }
    }
}
