//! Proves by SAT that no input vector settles late, or finds one that does.
//!
//! A claim says "this net settles to this value, later than this time". The solver must make an
//! endpoint's claim true. At first nothing ties a claim to its gate's inputs, so the solver may
//! cheat; each vector that it offers is simulated, and the claims that the simulation refutes get
//! their clauses. Only the times that the proof needs are ever named, so none is rounded.

use batsat::Lit;

use super::circuit::Circuit;
use super::{Budget, Criterion, Settled};
use crate::logic::problem::{Edges, Problem, on_tick};
use crate::logic::timing::{arrivals, causes};
use crate::model::netlist::Net;

#[derive(Debug, PartialEq)]
pub(crate) enum Verdict {
    Met,
    Late(Vec<bool>),
    Unknown,
}

#[derive(Clone, Copy)]
struct Claim {
    after_ns: f64,
    literal: Lit,
    /// Whether clauses tie it to the gate's inputs.
    tied: bool,
}

pub(crate) struct Prover<'a> {
    problem: &'a Problem<'a>,
    delays: &'a [Edges],
    criterion: Criterion,
    latest: Vec<Edges>,
    circuit: Circuit<'a>,
    /// For each net and value, in order of time. Each claim implies the one before.
    claims: Vec<[Vec<Claim>; 2]>,
}

impl<'a> Prover<'a> {
    pub fn new(problem: &'a Problem<'a>, delays: &'a [Edges], criterion: Criterion) -> Self {
        let (latest, circuit) = (arrivals(problem, delays), Circuit::new(problem.netlist));
        Self {
            problem,
            delays,
            criterion,
            latest,
            circuit,
            claims: vec![Default::default(); delays.len()],
        }
    }

    /// `None` where static timing already rules the claim out.
    fn claim(&mut self, net: Net, value: bool, after_ns: f64) -> Option<Lit> {
        let edge = usize::from(value);
        if after_ns >= self.latest[net][edge] {
            return None;
        }
        let settles = self.circuit.is(net, value);
        if !self.problem.netlist.is_gate(net) {
            return Some(settles);
        }
        let ladder = &mut self.claims[net][edge];
        let at = ladder.partition_point(|claim| claim.after_ns < after_ns);
        let above = ladder.get(at).copied();
        if let Some(same) = above.filter(|claim| claim.after_ns == after_ns) {
            return Some(same.literal);
        }
        let literal = self.circuit.fresh();
        self.circuit
            .add(vec![!literal, ladder[..at].last().map_or(settles, |below| below.literal)]);
        if let Some(above) = above {
            self.circuit.add(vec![!above.literal, literal]);
        }
        ladder.insert(at, Claim { after_ns, literal, tied: false });
        Some(literal)
    }

    fn tie(&mut self, gate: Net, value: bool, index: usize) {
        let netlist = self.problem.netlist;
        let claim = &mut self.claims[gate][usize::from(value)][index];
        claim.tied = true;
        let (denied, before_ns) =
            (!claim.literal, claim.after_ns - self.delays[gate][usize::from(value)]);
        let kind = netlist.kind(gate);
        let mut clause = vec![denied];
        let Some(controlling) = kind.controlling().filter(|&pin| value == (pin != kind.inverts()))
        else {
            // The last input decides, so some input is late.
            clause.extend(
                causes(netlist, gate, value)
                    .filter_map(|(pin, value)| self.claim(pin, value, before_ns)),
            );
            return self.circuit.add(clause);
        };
        // Every controlling input is late; by Brand and Iyengar, only the first.
        for &pin in netlist.drivers(gate) {
            let controls = self.circuit.is(pin, controlling);
            let late = self.claim(pin, controlling, before_ns);
            self.circuit.add(clause.iter().copied().chain([!controls]).chain(late).collect());
            if self.criterion == Criterion::BrandIyengar {
                clause.push(controls);
            }
        }
    }

    /// Ties the claims that show this vector to be on time, so that the solver cannot offer its like again.
    fn refute(&mut self, settled: &Settled, due_ns: &[f64]) {
        let netlist = self.problem.netlist;
        let mut by_ns = due_ns.to_vec();
        for gate in netlist.gates().rev() {
            let value = settled.values[gate];
            let edge = usize::from(value);
            if by_ns[gate] >= self.latest[gate][edge] {
                continue;
            }
            let ladder = &self.claims[gate][edge];
            let own = ladder.partition_point(|claim| claim.after_ns < by_ns[gate]);
            // An earlier claim that is tied already, and false here, refutes this one too.
            let mut false_ones = (0..=own)
                .rev()
                .take_while(|&index| ladder[index].after_ns >= settled.time_ns[gate]);
            let index = false_ones.find(|&index| ladder[index].tied).unwrap_or(own);
            let before_ns = ladder[index].after_ns - self.delays[gate][edge];
            if !ladder[index].tied {
                self.tie(gate, value, index);
            }
            let dominant = [settled.dominant[gate]];
            let controlled = netlist.kind(gate).controlling() == Some(settled.values[dominant[0]]);
            for &pin in if controlled { &dominant } else { netlist.drivers(gate) } {
                by_ns[pin] = by_ns[pin].min(before_ns);
            }
        }
    }

    /// Whether every net settles by its time in `due_ns` under every vector.
    pub fn check(&mut self, due_ns: &[f64], budget: &mut Budget) -> Verdict {
        let netlist = self.problem.netlist;
        budget.spend(4 * netlist.net_count());
        let asked = self.circuit.fresh();
        let ends = netlist.endpoints().flat_map(|net| [(net, false), (net, true)]);
        let mut some_late: Vec<Lit> =
            ends.filter_map(|(net, value)| self.claim(net, value, due_ns[net])).collect();
        if some_late.is_empty() {
            return Verdict::Met;
        }
        some_late.push(!asked);
        self.circuit.add(some_late);
        loop {
            match self.circuit.solve(&[asked], budget) {
                None => return Verdict::Unknown,
                Some(false) => return Verdict::Met,
                Some(true) => {}
            }
            let vector = self.circuit.vector();
            let settled = Settled::new(self.problem, self.delays, self.criterion, &vector);
            if netlist.endpoints().any(|net| settled.time_ns[net] > due_ns[net]) {
                return Verdict::Late(vector);
            }
            self.refute(&settled, due_ns);
            budget.spend(2 * netlist.net_count());
        }
    }
}

/// What is known of a circuit's floating-mode delay.
pub(crate) struct Floating {
    /// No vector settles later.
    pub at_most_ns: f64,
    /// The slowest vector found. The delay is exact if this reaches `at_most_ns`.
    pub slowest: Settled,
}

/// Closes in on the delay from both sides. `at_most_ns` is a bound that is known already.
pub(crate) fn floating_delay(
    problem: &Problem,
    delays: &[Edges],
    mut at_most_ns: f64,
    budget: &mut Budget,
) -> Floating {
    let netlist = problem.netlist;
    let settle = |vector: &[bool]| Settled::new(problem, delays, Criterion::Floating, vector);
    let mut slowest = settle(&vec![false; netlist.sources().len()]);
    let mut prover = Prover::new(problem, delays, Criterion::Floating);
    // Questions just under the bound are the cheapest, so the steps down start small and grow.
    let mut step_ns = at_most_ns / 256.0;
    while slowest.last(problem).1 < at_most_ns {
        let asked_ns = on_tick(at_most_ns - step_ns).max(slowest.last(problem).1);
        let due_ns: Vec<f64> = (0..delays.len())
            .map(|net| if netlist.is_endpoint(net) { asked_ns } else { f64::INFINITY })
            .collect();
        match prover.check(&due_ns, budget) {
            Verdict::Met => (at_most_ns, step_ns) = (asked_ns, 1.5 * step_ns),
            Verdict::Late(vector) => slowest = settle(&vector),
            Verdict::Unknown => break,
        }
    }
    Floating { at_most_ns, slowest }
}
