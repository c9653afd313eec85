//! The shortest and longest delay between each pair of clocked elements, by Liberty's tables.

use std::collections::BTreeMap;

use super::extract::{HOST, Vertices, add_clock_paths, check_size};
use super::gating::Bank;
use crate::base::Result;
use crate::logic::mapped::{Capture, MappedDesign, Sta};
use crate::model::netlist::Net;
use crate::model::paths::{PathKind, Paths, TimedPath};

const NEVER: [f64; 2] = [f64::NEG_INFINITY; 2];

/// Arrival times from one vertex, over its cone alone.
struct Cone<'a> {
    sta: Sta<'a>,
    /// −1 for the shortest paths, whose times are negated so that the latest of them is the earliest.
    sign: f64,
    /// The indices of the steps that leave each net.
    leaving: Vec<Vec<usize>>,
    arrival_ps: Vec<[f64; 2]>,
    is_inside: Vec<bool>,
    nets: Vec<Net>,
}

impl<'a> Cone<'a> {
    fn new(sta: Sta<'a>, sign: f64) -> Self {
        let count = sta.launch_ps.len();
        let mut leaving = vec![Vec::new(); count];
        sta.steps.iter().enumerate().for_each(|(index, step)| leaving[step.from.0].push(index));
        Self {
            sta,
            sign,
            leaving,
            arrival_ps: vec![NEVER; count],
            is_inside: vec![false; count],
            nets: Vec::new(),
        }
    }

    fn time_from(&mut self, starts: &[Net]) {
        for net in std::mem::replace(&mut self.nets, starts.to_vec()) {
            (self.arrival_ps[net], self.is_inside[net]) = (NEVER, false);
        }
        for &net in starts {
            self.arrival_ps[net] = self.sta.launch_ps[net]
                .map(|time| if time.is_finite() { self.sign * time } else { time });
        }
        let mut next = 0;
        while let Some(&net) = self.nets.get(next) {
            next += 1;
            let reached = self.leaving[net].iter().map(|&index| self.sta.steps[index].to.0);
            self.nets
                .extend(reached.filter(|&to| !std::mem::replace(&mut self.is_inside[to], true)));
        }
        let mut steps: Vec<usize> =
            self.nets.iter().flat_map(|&net| &self.leaving[net]).copied().collect();
        steps.sort_unstable();
        for step in steps.into_iter().map(|index| self.sta.steps[index]) {
            let time_ps = self.arrival_ps[step.from.0][step.from.1] + self.sign * step.delay_ps;
            self.arrival_ps[step.to.0][step.to.1] =
                self.arrival_ps[step.to.0][step.to.1].max(time_ps);
        }
    }
}

/// `banks` are the netlist's own clock gates.
pub(super) fn extract(
    design: &MappedDesign,
    banks: &[Bank],
    propagation_ns: [f64; 2],
) -> Result<Paths> {
    let Vertices { mut graph, launching, is_falling, .. } = Vertices::new(design.netlist, banks);
    let late = Sta::late(design, &vec![0; design.graph.net_count()], |_| 0.0);
    let mut cones = [Cone::new(Sta::early(design), -1.0), Cone::new(late, 1.0)];
    let mut starts = vec![Vec::new(); graph.names.len()];
    for (net, node) in design.node_of.iter().enumerate() {
        node.and_then(|node| *launching.get(node)?)
            .into_iter()
            .for_each(|vertex| starts[vertex].push(net));
    }
    let mut captured_by = vec![Vec::new(); design.node_of.len()];
    for endpoint in &design.endpoints {
        let (to, kind) = match endpoint.capture {
            Capture::Host => (HOST, PathKind::Data),
            Capture::Flop(state) => (launching[state].unwrap_or(HOST), PathKind::Data),
            Capture::ClockGate(index) => {
                (graph.names.len() - banks.len() + index, PathKind::Enable)
            }
        };
        captured_by[endpoint.net].push((
            to,
            kind,
            cones.each_ref().map(|cone| cone.sta.margin_ps(endpoint)),
        ));
    }
    for (from, starts) in starts.iter().enumerate() {
        cones.iter_mut().for_each(|cone| cone.time_from(starts));
        let mut merged: BTreeMap<usize, TimedPath> = BTreeMap::new();
        for &net in &cones[1].nets {
            for &(to, kind, margins_ps) in &captured_by[net] {
                let [hold_ns, max_ns] = [0, 1].map(|bound| {
                    let ([fall, rise], margin_ps) =
                        (cones[bound].arrival_ps[net], margins_ps[bound]);
                    (fall + margin_ps[0]).max(rise + margin_ps[1]) / 1e3
                });
                if max_ns.is_finite() {
                    let min_ns = if hold_ns.is_finite() { -hold_ns } else { max_ns };
                    // With no stated delay, an input is taken to stay for the hold time.
                    let min_ns = if from == HOST && !design.has_input_delays {
                        min_ns.max(0.0)
                    } else {
                        min_ns
                    };
                    let known = merged.entry(to).or_insert(TimedPath {
                        from,
                        to,
                        kind,
                        min_ns,
                        max_ns,
                        between_edges: is_falling[from] != is_falling[to],
                    });
                    (known.min_ns, known.max_ns) =
                        (known.min_ns.min(min_ns), known.max_ns.max(max_ns));
                }
            }
        }
        graph.paths.extend(merged.into_values());
        check_size(&graph)?;
    }
    add_clock_paths(&mut graph, banks, &launching, propagation_ns);
    Ok(graph)
}
