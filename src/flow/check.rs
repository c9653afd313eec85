//! Setup, hold and power of a chip, from its tree and its supplies alone.

use serde::Serialize;
use ts_rs::TS;

use super::chip::Chip;
use super::tree::Tree;
use crate::base::Result;
use crate::logic::problem::{Edges, Level, Problem, on_tick};
use crate::logic::timing::{arrivals, plus, ready};
use crate::model::netlist::Net;
use crate::schedule::extract::{Clocked, Vertices};

/// A chip under one tree.
pub(super) struct Timed<'a> {
    /// The logic, launched and captured when the tree says.
    pub problem: Problem<'a>,
    /// For each vertex, at its own clock slew. A clock gate's latch is taken as a flip-flop.
    pub clocked: Vec<Clocked>,
    pub vertices: Vertices,
}

/// The least slack at each vertex; infinite where no path ends.
pub(super) struct Slacks {
    pub setup_ns: Vec<f64>,
    pub hold_ns: Vec<f64>,
}

impl Slacks {
    pub fn worst_ns(&self) -> f64 {
        self.setup_ns.iter().chain(&self.hold_ns).copied().fold(f64::INFINITY, f64::min)
    }
}

/// What rounding to ticks may leave of a violation.
pub(super) const TOLERANCE_NS: f64 = 1e-6;

impl<'a> Timed<'a> {
    pub fn new(chip: &Chip<'a>, tree: &Tree) -> Result<Self> {
        let vertices = Vertices::new(chip.netlist, &tree.plan.banks);
        let clocked = tree
            .slew_ps
            .iter()
            .map(|&slew_ps| chip.clocked(tree.plan.swing_v, slew_ps))
            .collect::<Result<Vec<_>>>()?;
        let mut problem = chip.logic.clone();
        for (launch_ns, vertex) in problem.launch_ns.iter_mut().zip(&vertices.launching) {
            *launch_ns = vertex.map_or(f64::NEG_INFINITY, |vertex| {
                *launch_ns + on_tick(tree.arrival_ns[vertex] + clocked[vertex].clock_to_q_ns)
            });
        }
        for &(net, vertex) in &vertices.captures {
            let due_ns = tree.arrival_ns[vertex] + chip.period_ns - clocked[vertex].setup_ns;
            if due_ns < problem.due_ns[net] {
                problem.set_due(net, due_ns);
            }
        }
        Ok(Self { problem, clocked, vertices })
    }

    /// Over every path, true or false, rising and falling.
    pub fn slacks(&self, chip: &Chip, tree: &Tree, levels: &[Level]) -> Slacks {
        let (netlist, delays) = (chip.netlist, self.problem.delays_ns(levels));
        let latest = arrivals(&self.problem, &delays);
        let share = self.clocked[0].early_share;
        // Negated, so that the latest of these is the earliest arrival.
        let launch = |(source, vertex): (Net, &Option<usize>)| {
            vertex.map_or(f64::NEG_INFINITY, |vertex| {
                -(tree.arrival_ns[vertex]
                    + share * (self.clocked[vertex].clock_to_q_ns + chip.logic.launch_ns[source]))
            })
        };
        let mut earliest: Vec<Edges> =
            self.vertices.launching.iter().enumerate().map(|source| [launch(source); 2]).collect();
        for gate in netlist.gates() {
            earliest.push(plus(
                ready(netlist, &earliest, gate),
                delays[gate].map(|delay_ns| -share * delay_ns),
            ));
        }
        let mut slacks = Slacks {
            setup_ns: vec![f64::INFINITY; self.clocked.len()],
            hold_ns: vec![f64::INFINITY; self.clocked.len()],
        };
        for &(net, vertex) in &self.vertices.captures {
            let (clock_ns, Clocked { setup_ns, hold_ns, .. }) =
                (tree.arrival_ns[vertex], self.clocked[vertex]);
            let [last_ns, first_ns] =
                [latest[net], earliest[net]].map(|[fall, rise]| fall.max(rise));
            slacks.setup_ns[vertex] =
                slacks.setup_ns[vertex].min(clock_ns + chip.period_ns - setup_ns - last_ns);
            slacks.hold_ns[vertex] = slacks.hold_ns[vertex].min(-first_ns - clock_ns - hold_ns);
        }
        slacks
    }

    pub fn power(&self, chip: &Chip, tree: &Tree, levels: &[Level]) -> Power {
        let fit = chip.flip_flop_fit(tree.plan.swing_v);
        let mut clocked_share = vec![1.0; chip.netlist.sources().len()];
        tree.plan.banks.iter().for_each(|bank| {
            bank.flops.iter().for_each(|&flop| clocked_share[flop] = bank.activity)
        });
        let flop_uw = |((flop, data), &slew_ps): ((Net, Net), &f64)| {
            // A gate stops only cycles in which the output would not have changed.
            let cycle_fj = clocked_share[flop] * fit.clock_fj.at(0.0, slew_ps)
                + chip.activities[data] * fit.toggle_fj;
            cycle_fj / chip.period_ns + fit.static_uw
        };
        let gates_uw: f64 = chip
            .netlist
            .gates()
            .map(|gate| self.problem.cost(gate, levels[gate], false).power)
            .sum();
        Power {
            clock_tree_uw: tree.power_uw,
            flip_flops_uw: chip.netlist.flops().zip(&tree.slew_ps[1..]).map(flop_uw).sum(),
            logic_uw: gates_uw + chip.source_uw,
            converters_uw: (self.problem.power(levels) - gates_uw).max(0.0),
        }
    }
}

#[derive(Debug, Clone, Copy, Serialize, TS)]
#[ts(rename = "ChipPower")]
pub(crate) struct Power {
    pub clock_tree_uw: f64,
    pub flip_flops_uw: f64,
    pub logic_uw: f64,
    pub converters_uw: f64,
}

impl Power {
    pub fn total_uw(&self) -> f64 {
        self.clock_tree_uw + self.flip_flops_uw + self.logic_uw + self.converters_uw
    }
}
