//! Static timing with rising and falling edges told apart, kept current as supplies change.

use super::problem::{Edges, Level, Problem};
use crate::model::netlist::{Kind, Net, Netlist};

/// A path from a source to an endpoint: each net, and the value that it settles to.
pub(crate) type Path = Vec<(Net, bool)>;

// `f64::max` must handle NaN, which costs time in these innermost loops.
#[inline]
fn later(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline]
fn sooner(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
pub(crate) fn plus(a: Edges, b: Edges) -> Edges {
    [a[0] + b[0], a[1] + b[1]]
}

#[inline]
pub(crate) fn slack(arrival: Edges, required: Edges) -> f64 {
    sooner(required[0] - arrival[0], required[1] - arrival[1])
}

/// Maps edges at a gate's inputs to edges at its output, or back.
#[inline]
fn across(kind: Kind, [fall, rise]: Edges, either: fn(f64, f64) -> f64) -> Edges {
    match kind {
        Kind::Xor | Kind::Xnor => [either(fall, rise); 2],
        Kind::Nand | Kind::Nor | Kind::Not => [rise, fall],
        Kind::And | Kind::Or | Kind::Buf => [fall, rise],
    }
}

/// When the last input that can cause each output edge arrives.
#[inline]
pub(crate) fn ready(netlist: &Netlist, arrival: &[Edges], gate: Net) -> Edges {
    let latest = netlist.drivers(gate).iter().fold([f64::NEG_INFINITY; 2], |latest, &pin| {
        [later(latest[0], arrival[pin][0]), later(latest[1], arrival[pin][1])]
    });
    across(netlist.kind(gate), latest, later)
}

/// When a net must settle, given when each gate needs its inputs.
#[inline]
pub(crate) fn required(problem: &Problem, needed: &[Edges], net: Net) -> Edges {
    problem.netlist.readers(net).iter().fold([problem.due_ns[net]; 2], |first, &reader| {
        [sooner(first[0], needed[reader][0]), sooner(first[1], needed[reader][1])]
    })
}

/// When a gate needs its inputs.
#[inline]
pub(crate) fn needed(kind: Kind, required: Edges, delay: Edges) -> Edges {
    across(kind, [required[0] - delay[0], required[1] - delay[1]], sooner)
}

pub(crate) fn arrivals(problem: &Problem, delays: &[Edges]) -> Vec<Edges> {
    let mut arrival: Vec<Edges> = problem.launch_ns.iter().map(|&launch| [launch; 2]).collect();
    for gate in problem.netlist.gates() {
        arrival.push(plus(ready(problem.netlist, &arrival, gate), delays[gate]));
    }
    arrival
}

/// Gates waiting to be timed again, in topological order.
struct Pending {
    words: Vec<u64>,
    /// Words outside this range are empty.
    span: std::ops::Range<usize>,
}

impl Pending {
    fn add(&mut self, net: Net) {
        let word = net / 64;
        self.words[word] |= 1 << (net % 64);
        let Self { span, .. } = self;
        *span = if span.start >= span.end {
            word..word + 1
        } else {
            span.start.min(word)..span.end.max(word + 1)
        };
    }

    fn take(&mut self, first: bool) -> Option<Net> {
        while !self.span.is_empty() {
            let index = if first { self.span.start } else { self.span.end - 1 };
            match self.words[index] {
                0 if first => self.span.start += 1,
                0 => self.span.end -= 1,
                word => {
                    let bit = if first { word.trailing_zeros() } else { word.ilog2() };
                    self.words[index] ^= 1 << bit;
                    return Some(index * 64 + bit as usize);
                }
            }
        }
        None
    }
}

/// An assignment with its timing. A change re-times only the gates that it reaches.
pub(crate) struct Timer<'a> {
    pub problem: &'a Problem<'a>,
    pub levels: Vec<Level>,
    pub delays: Vec<Edges>,
    pub arrival: Vec<Edges>,
    pub needed: Vec<Edges>,
    pending: Pending,
}

impl<'a> Timer<'a> {
    pub fn new(problem: &'a Problem<'a>, levels: Vec<Level>) -> Self {
        let delays = problem.delays_ns(&levels);
        let arrival = arrivals(problem, &delays);
        let mut need = vec![[f64::INFINITY; 2]; levels.len()];
        for gate in problem.netlist.gates().rev() {
            need[gate] =
                needed(problem.netlist.kind(gate), required(problem, &need, gate), delays[gate]);
        }
        let pending = Pending { words: vec![0; levels.len().div_ceil(64)], span: 0..0 };
        Self { problem, levels, delays, arrival, needed: need, pending }
    }

    pub fn required(&self, net: Net) -> Edges {
        required(self.problem, &self.needed, net)
    }

    pub fn slack_ns(&self, net: Net) -> f64 {
        slack(self.arrival[net], self.required(net))
    }

    /// The slack that `gate` would have after moving down to `level`.
    pub fn slack_at(&self, gate: Net, level: Level) -> f64 {
        let converted = self.problem.steps_up(&self.levels, gate, level);
        let delay = self.problem.cost(gate, level, converted).delay_ns;
        slack(plus(ready(self.problem.netlist, &self.arrival, gate), delay), self.required(gate))
    }

    pub fn set(&mut self, gate: Net, level: Level) {
        let (problem, netlist) = (self.problem, self.problem.netlist);
        self.levels[gate] = level;
        // A driver's converter may come or go.
        let mut changed: Vec<Net> = netlist.drivers(gate).iter().copied().chain([gate]).collect();
        changed.retain(|&net| {
            let delay = problem.cost_in(&self.levels, net).delay_ns;
            std::mem::replace(&mut self.delays[net], delay) != delay
        });
        changed.iter().for_each(|&net| self.pending.add(net));
        while let Some(net) = self.pending.take(true) {
            let arrival = plus(ready(netlist, &self.arrival, net), self.delays[net]);
            if std::mem::replace(&mut self.arrival[net], arrival) != arrival {
                netlist.readers(net).iter().for_each(|&reader| self.pending.add(reader));
            }
        }
        changed.iter().for_each(|&net| self.pending.add(net));
        while let Some(net) = self.pending.take(false) {
            let need = needed(netlist.kind(net), self.required(net), self.delays[net]);
            if netlist.is_gate(net) && std::mem::replace(&mut self.needed[net], need) != need {
                netlist.drivers(net).iter().for_each(|&driver| self.pending.add(driver));
            }
        }
    }

    /// The latest arrival at any endpoint.
    pub fn longest_ns(&self) -> f64 {
        self.problem.netlist.endpoints().flat_map(|net| self.arrival[net]).fold(0.0, f64::max)
    }

    pub fn is_on_time(&self) -> bool {
        self.problem
            .netlist
            .endpoints()
            .all(|net| slack(self.arrival[net], [self.problem.due_ns[net]; 2]) >= 0.0)
    }

    /// The path to the endpoint that settles last.
    pub fn longest_path(&self) -> Path {
        let netlist = self.problem.netlist;
        let at = |&(net, value): &(Net, bool)| self.arrival[net][usize::from(value)];
        let ends = netlist.endpoints().flat_map(|net| [(net, false), (net, true)]);
        let last = ends.max_by(|a, b| at(a).total_cmp(&at(b)));
        let mut path: Path = std::iter::successors(last, |&(gate, value)| {
            causes(netlist, gate, value).max_by(|a, b| at(a).total_cmp(&at(b)))
        })
        .collect();
        path.reverse();
        path
    }
}

/// The pins, with their values, that can bring `gate` to `value`.
pub(crate) fn causes(
    netlist: &Netlist,
    gate: Net,
    value: bool,
) -> impl Iterator<Item = (Net, bool)> + '_ {
    let values = netlist.kind(gate).causes(value);
    netlist.drivers(gate).iter().flat_map(move |&pin| values.iter().map(move |&value| (pin, value)))
}

/// How long after its endpoint is due a path settles.
pub(crate) fn excess_ns(problem: &Problem, path: &Path, delay_ns: impl Fn(Net) -> Edges) -> f64 {
    let gates = path[1..].iter().map(|&(gate, value)| delay_ns(gate)[usize::from(value)]);
    problem.launch_ns[path[0].0] + gates.sum::<f64>() - problem.due_ns[path[path.len() - 1].0]
}
