//! Static timing by the tables: each arc at its input's slew and its output's load, with the worst slew passed on.
//!
//! The clock is ideal. Paths that start at its rise and at its fall are kept apart, since one that ends at the
//! other edge has half a period.

use super::design::{Endpoint, MappedCell, MappedDesign};
use crate::logic::problem::{Edges, Level};
use crate::model::netlist::Net;
use crate::tech::cell_set::CellTables;

const NEVER: Edges = [f64::NEG_INFINITY; 2];

/// One timed arc. Its edges are 0 for falling and 1 for rising.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub from: (Net, usize),
    pub to: (Net, usize),
    pub delay_ps: f64,
}

/// The delays of one assignment of supplies.
pub(crate) struct Sta<'a> {
    pub design: &'a MappedDesign<'a>,
    pub load_ff: Vec<Edges>,
    pub slew_ps: Vec<Edges>,
    /// When each input and each flip-flop's output changes, after its clock edge.
    pub launch_ps: Vec<Edges>,
    /// In topological order.
    pub steps: Vec<Step>,
    is_late: bool,
}

/// Arrival and slack at each net, against one period.
pub(crate) struct Slacks {
    pub arrival_ps: Vec<Edges>,
    pub slack_ps: Vec<f64>,
    /// For each endpoint: its slack, and the least period that it allows.
    pub endpoints_ps: Vec<(f64, f64)>,
}

impl<'a> Sta<'a> {
    /// The longest delays. `levels` is by net of the graph, and a cell that drives a higher supply takes `converter_ps` more.
    pub fn late(
        design: &'a MappedDesign<'a>,
        levels: &[Level],
        converter_ps: impl Fn(Net) -> f64,
    ) -> Self {
        Self::new(design, levels, &converter_ps, true)
    }

    /// The shortest delays, on the highest supply.
    pub fn early(design: &'a MappedDesign<'a>) -> Self {
        Self::new(design, &vec![0; design.graph.net_count()], &|_| 0.0, false)
    }

    fn new(
        design: &'a MappedDesign<'a>,
        levels: &[Level],
        converter_ps: &dyn Fn(Net) -> f64,
        is_late: bool,
    ) -> Self {
        let tables_of =
            |cell: &MappedCell<'a>| cell.tables[cell.node.map_or(0, |node| levels[node].into())];
        let mut load_ff: Vec<Edges> = design.fixed_ff.iter().map(|&fixed| [fixed; 2]).collect();
        for cell in &design.cells {
            for (net, loads_ff) in cell.inputs.iter().zip(&tables_of(cell).input_ff) {
                let [fall, rise] = loads_ff[usize::from(is_late)];
                net.iter().for_each(|&net| {
                    load_ff[net] = [load_ff[net][0] + fall, load_ff[net][1] + rise]
                });
            }
        }
        let (nets, bound) = (load_ff.len(), usize::from(is_late));
        // Not a number until an arc gives one: `min` and `max` then take the other.
        let (mut slew_ps, mut launch_ps) = (vec![[f64::NAN; 2]; nets], vec![[f64::NAN; 2]; nets]);
        let merge = |known: &mut f64, new: f64| {
            *known = if is_late { known.max(new) } else { known.min(new) }
        };
        for input in &design.inputs {
            (launch_ps[input.net], slew_ps[input.net]) =
                ([input.arrival_ps[bound]; 2], [input.slew_ps[bound]; 2]);
        }
        let mut steps = Vec::new();
        for cell in &design.cells {
            let extra_ps = cell.node.filter(|_| cell.state.is_none()).map_or(0.0, converter_ps);
            for arc in &tables_of(cell).arcs {
                let Some(to) = cell.outputs[arc.output].filter(|&net| !design.is_constant[net])
                else {
                    continue;
                };
                let (edge, load_ff) = (usize::from(arc.rises), load_ff[to][usize::from(arc.rises)]);
                if let Some(clock) = cell.clock() {
                    // A clear or a preset starts no path.
                    if arc.input == clock {
                        merge(
                            &mut launch_ps[to][edge],
                            arc.delay_ps.at(load_ff, design.clock_slew_ps),
                        );
                        merge(
                            &mut slew_ps[to][edge],
                            arc.slew_ps.at(load_ff, design.clock_slew_ps).max(0.0),
                        );
                    }
                    continue;
                }
                let Some(from) = cell.start_of(arc).filter(|&net| !design.is_constant[net]) else {
                    continue;
                };
                for cause in (0..2).filter(|&cause| arc.causes[cause]) {
                    let from_ps = slew_ps[from][cause].max(0.0);
                    merge(&mut slew_ps[to][edge], arc.slew_ps.at(load_ff, from_ps).max(0.0));
                    steps.push(Step {
                        from: (from, cause),
                        to: (to, edge),
                        delay_ps: tables_of(cell)
                            .input_ff
                            .get(arc.input)
                            .map_or(0.0, |pin_ff| design.wire_ps(from, pin_ff[bound][cause]))
                            + arc.delay_ps.at(load_ff, from_ps)
                            + extra_ps,
                    });
                }
            }
        }
        slew_ps.iter_mut().flatten().for_each(|slew| *slew = slew.max(0.0));
        for (launch, &is_false) in launch_ps.iter_mut().zip(&design.is_false_start) {
            *launch =
                launch.map(|time| if is_false || time.is_nan() { f64::NEG_INFINITY } else { time });
        }
        Self { design, load_ff, slew_ps, launch_ps, steps, is_late }
    }

    /// The setup time of each edge if the delays are the longest, and otherwise the hold time.
    /// An edge that the library does not check has none.
    pub fn margin_ps(&self, endpoint: &Endpoint) -> Edges {
        let added_ps = endpoint.margin_ps[usize::from(self.is_late)];
        let Some((cell, input)) = endpoint.pin else { return [added_ps; 2] };
        let CellTables { checks, input_ff, .. } = self.design.cells[cell].tables[0];
        let wire_ps =
            self.design.wire_ps(endpoint.net, input_ff[input][usize::from(self.is_late)][1]);
        let added_ps = added_ps + if self.is_late { wire_ps } else { -wire_ps };
        let of_pin =
            || checks.iter().filter(|check| check.input == input && check.is_setup == self.is_late);
        [0, 1].map(|edge| {
            let of_edge = of_pin().filter(|check| usize::from(check.rises) == edge);
            let margins = of_edge.map(|check| {
                check.margin_ps.at(self.slew_ps[endpoint.net][edge], self.design.clock_slew_ps)
            });
            added_ps
                + margins
                    .fold(if of_pin().next().is_some() { f64::NEG_INFINITY } else { 0.0 }, f64::max)
        })
    }

    /// The latest arrivals of the paths that start at one edge of the clock.
    fn arrivals_ps(&self, falling: bool) -> Vec<Edges> {
        let design = self.design;
        let starts_here = |net: Net| {
            design.node_of[net].is_some_and(|node| design.netlist.is_falling(node) == falling)
        };
        let mut arrival: Vec<Edges> = (0..)
            .zip(&self.launch_ps)
            .map(|(net, &launch)| if starts_here(net) { launch } else { NEVER })
            .collect();
        for &Step { from, to, delay_ps } in &self.steps {
            arrival[to.0][to.1] = arrival[to.0][to.1].max(arrival[from.0][from.1] + delay_ps);
        }
        arrival
    }

    pub fn slacks(&self, period_ps: f64) -> Slacks {
        let (design, nets) = (self.design, self.load_ff.len());
        let mut all = Slacks {
            arrival_ps: vec![NEVER; nets],
            slack_ps: vec![f64::INFINITY; nets],
            endpoints_ps: vec![(f64::INFINITY, 0.0); design.endpoints.len()],
        };
        let has_falling = design.netlist.details.registers.iter().any(|register| register.falling);
        for falling in [false, true].into_iter().filter(|&falling| has_falling || !falling) {
            let (arrival, mut required) =
                (self.arrivals_ps(falling), vec![[f64::INFINITY; 2]; nets]);
            for (endpoint, (slack_ps, needed_ps)) in
                design.endpoints.iter().zip(&mut all.endpoints_ps)
            {
                let share = if endpoint.falling == falling { 1.0 } else { 0.5 };
                for (edge, margin_ps) in self.margin_ps(endpoint).into_iter().enumerate() {
                    let (due_ps, at_ps) =
                        (share * period_ps - margin_ps, arrival[endpoint.net][edge]);
                    required[endpoint.net][edge] = required[endpoint.net][edge].min(due_ps);
                    (*slack_ps, *needed_ps) =
                        (slack_ps.min(due_ps - at_ps), needed_ps.max((at_ps + margin_ps) / share));
                }
            }
            for &Step { from, to, delay_ps } in self.steps.iter().rev() {
                required[from.0][from.1] =
                    required[from.0][from.1].min(required[to.0][to.1] - delay_ps);
            }
            for (net, edge) in (0..nets).flat_map(|net| [(net, 0), (net, 1)]) {
                all.arrival_ps[net][edge] = all.arrival_ps[net][edge].max(arrival[net][edge]);
                all.slack_ps[net] = all.slack_ps[net].min(required[net][edge] - arrival[net][edge]);
            }
        }
        all
    }

    /// The least period at which every setup time is met.
    pub fn period_ns(&self) -> f64 {
        self.slacks(0.0)
            .endpoints_ps
            .iter()
            .fold(0.0, |longest: f64, &(_, needed_ps)| longest.max(needed_ps))
            / 1e3
    }

    /// For each edge of each net, the edge that sets its arrival.
    pub fn causes(&self, slacks: &Slacks) -> Vec<[Option<(Net, usize)>; 2]> {
        let (mut causes, arrival) = (vec![[None; 2]; self.load_ff.len()], &slacks.arrival_ps);
        for &Step { from, to, delay_ps } in &self.steps {
            if arrival[from.0][from.1] + delay_ps >= arrival[to.0][to.1] {
                causes[to.0][to.1] = Some(from);
            }
        }
        causes
    }

    /// The latest path into an endpoint, from that endpoint back.
    pub fn path_to(
        &self,
        endpoint: &Endpoint,
        slacks: &Slacks,
        causes: &[[Option<(Net, usize)>; 2]],
    ) -> Vec<(Net, usize)> {
        let ([fall, rise], margin_ps) = (slacks.arrival_ps[endpoint.net], self.margin_ps(endpoint));
        let last = (endpoint.net, usize::from(rise + margin_ps[1] > fall + margin_ps[0]));
        std::iter::successors(Some(last), |&(net, edge)| causes[net][edge]).collect()
    }
}
