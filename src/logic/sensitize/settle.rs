//! When each net settles under one input vector, from an unknown state.

use super::Criterion;
use crate::logic::problem::{Edges, Problem};
use crate::logic::timing::Path;
use crate::model::netlist::{Net, Source};

pub(crate) struct Settled {
    pub values: Vec<bool>,
    pub time_ns: Vec<f64>,
    /// The pin whose settling makes each gate settle.
    pub dominant: Vec<Net>,
}

impl Settled {
    pub fn new(problem: &Problem, delays: &[Edges], criterion: Criterion, vector: &[bool]) -> Self {
        let netlist = problem.netlist;
        let count = netlist.net_count();
        let (mut values, mut time_ns, mut dominant) =
            (vec![false; count], vec![0.0; count], vec![0; count]);
        for (net, source) in netlist.sources().iter().enumerate() {
            values[net] = if let Source::Constant(value) = *source { value } else { vector[net] };
            time_ns[net] = problem.launch_ns[net];
        }
        for gate in netlist.gates() {
            let (kind, pins) = (netlist.kind(gate), netlist.drivers(gate));
            let controlling = kind.controlling();
            let mut chosen = pins[0];
            for &pin in &pins[1..] {
                let takes_over =
                    match (Some(values[chosen]) == controlling, Some(values[pin]) == controlling) {
                        (true, true) => {
                            criterion == Criterion::Floating && time_ns[pin] < time_ns[chosen]
                        }
                        (false, false) => time_ns[pin] > time_ns[chosen],
                        (_, controls) => controls,
                    };
                chosen = if takes_over { pin } else { chosen };
            }
            values[gate] = match controlling {
                Some(_) => values[chosen] != kind.inverts(),
                None => kind.evaluate(netlist.pins(gate).iter().map(|&pin| values[pin])),
            };
            time_ns[gate] = time_ns[chosen] + delays[gate][usize::from(values[gate])];
            dominant[gate] = chosen;
        }
        Self { values, time_ns, dominant }
    }

    pub fn late_endpoints<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = Net> + 'a {
        (0..self.values.len()).filter(|&net| self.time_ns[net] > problem.due_ns[net])
    }

    /// The endpoint that settles last, and when.
    pub fn last(&self, problem: &Problem) -> (Net, f64) {
        let times = problem.netlist.endpoints().map(|net| (net, self.time_ns[net]));
        times.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    /// The path that this vector exercises to `net`.
    pub fn path_to(&self, problem: &Problem, net: Net) -> Path {
        let back = std::iter::successors(Some(net), |&net| {
            problem.netlist.is_gate(net).then(|| self.dominant[net])
        });
        let mut path: Path = back.map(|net| (net, self.values[net])).collect();
        path.reverse();
        path
    }
}
