//! "Balance this merge": where a tapping point must go for both of its sides to have equal delay.

use serde::Serialize;
use ts_rs::TS;

use crate::analysis::{self, Timing};
use crate::base::{Error, Result};
use crate::clock::engine::{MergePoint, Rc, Subtree, narration, plan};
use crate::geometry::Point;
use crate::model::network::NodeId;
use crate::model::steps::Step;
use crate::model::{ClockProblem, Network};

/// A buffer's delay depends on the slew at its input, which moves with the tapping point. So the
/// answer is checked by timing the tree, and corrected up to this many times.
const MAX_CORRECTIONS: usize = 12;
const CLOSE_ENOUGH_PS: f64 = 1e-5;

#[derive(Debug, Clone, Serialize, TS)]
#[ts(export)]
pub(crate) struct Balance {
    /// Of the points that balance, the one nearest to where the tapping point is now.
    pub at: Point,
    /// The two nodes below it, and the wire to each.
    pub children: [u32; 2],
    pub lengths_um: [f64; 2],
    /// Tsay's equation for this merge.
    pub working: Step,
}

/// The wires of `network` lead away from its source, as those of a tree file do once it is read.
pub(crate) fn balance(problem: &ClockProblem, network: &Network, node: NodeId) -> Result<Balance> {
    let below = (0..network.wires.len()).filter(|&wire| network.wires[wire].from == node);
    let wires: [usize; 2] = below.collect::<Vec<_>>().try_into().map_err(|_| {
        Error::input(
            "this point does not join two subtrees",
            "Pick a tapping point with two branches.",
        )
    })?;
    let children = wires.map(|wire| network.wires[wire].to);
    let branches = children.map(|child| Branch::below(network, child));
    let time = |network: &Network| analysis::estimate(problem, network, &problem.corners[0]);
    let (wire, timing) = (Rc::of(&problem.tech.wires[0]), time(network)?);
    let [mut a, b] = [0, 1].map(|side| branches[side].subtree(problem, network, &timing));
    let (mut trial, mut corrections) = (network.clone(), 0);
    loop {
        let lengths_um = plan(wire, &a, &b, 0.0, MergePoint::ZeroSkew);
        let at = Subtree::merged(wire, &a, &b, lengths_um).region.nearest_to(network.at(node));
        move_node(&mut trial, node, at);
        for side in 0..2 {
            trial.wires[wires[side]].length_um = lengths_um[side];
        }
        let timing = time(&trial)?;
        let lag_ps =
            branches[0].arrival_ps(problem, &timing) - branches[1].arrival_ps(problem, &timing);
        if lag_ps.abs() < CLOSE_ENOUGH_PS || corrections == MAX_CORRECTIONS {
            let side = |index: usize, subtree| {
                let sinks: Vec<u32> = branches[index].sinks.iter().map(|&(_, sink)| sink).collect();
                narration::side(&problem.design, &sinks, subtree, lengths_um[index])
            };
            let working = narration::merging(wire, [&a, &b], [side(0, &a), side(1, &b)]);
            return Ok(Balance {
                at,
                children: children.map(|child| child.0),
                lengths_um,
                working,
            });
        }
        a.early_ps += lag_ps;
        a.late_ps += lag_ps;
        corrections += 1;
    }
}

/// Moves a node, with any cells that drive it. The wire above keeps its snake.
fn move_node(network: &mut Network, mut node: NodeId, at: Point) {
    let from = network.at(node);
    loop {
        network.nodes[node.index()].at = at;
        match network.buffers.iter().find(|buffer| buffer.to == node) {
            Some(buffer) => node = buffer.from,
            None => break,
        }
    }
    if let Some(index) =
        network.wires.iter().position(|wire| wire.to == node && wire.length_um > 0.0)
    {
        let above = network.at(network.wires[index].from);
        network.wires[index].length_um += above.distance(at) - above.distance(from);
    }
}

/// All that hangs from one node.
struct Branch {
    root: NodeId,
    /// Each sink's node, and its index in the design.
    sinks: Vec<(NodeId, u32)>,
    /// For each node of the network: whether wires alone lead to it from the root.
    in_first_stage: Vec<bool>,
}

impl Branch {
    fn below(network: &Network, root: NodeId) -> Self {
        let mut onward = vec![Vec::new(); network.nodes.len()];
        network.wires.iter().for_each(|wire| onward[wire.from.index()].push((wire.to, true)));
        network.buffers.iter().for_each(|cell| onward[cell.from.index()].push((cell.to, false)));
        let mut branch =
            Self { root, sinks: Vec::new(), in_first_stage: vec![false; onward.len()] };
        let mut pending = vec![(root, true)];
        while let Some((node, by_wire)) = pending.pop() {
            branch.in_first_stage[node.index()] = by_wire;
            branch.sinks.extend(network.nodes[node.index()].sink.map(|sink| (node, sink)));
            // Cells in parallel lead to one node.
            onward[node.index()].dedup();
            pending
                .extend(onward[node.index()].drain(..).map(|(next, wire)| (next, by_wire && wire)));
        }
        branch.sinks.sort_by_key(|&(_, sink)| sink);
        branch
    }

    /// Midway between the arrivals at its first sink and its last.
    fn arrival_ps(&self, problem: &ClockProblem, timing: &Timing) -> f64 {
        let arrivals = self.sinks.iter().map(|&(node, sink)| {
            timing.arrival_ps[node.index()] + problem.design.sinks[sink as usize].delay_ps
        });
        let first = arrivals.clone().reduce(f64::min);
        let middle = first.zip(arrivals.reduce(f64::max)).map(|(first, last)| (first + last) / 2.0);
        middle.unwrap_or(timing.arrival_ps[self.root.index()])
    }

    /// The branch as the wire above it sees it.
    fn subtree(&self, problem: &ClockProblem, network: &Network, timing: &Timing) -> Subtree {
        let near = |node: NodeId| self.in_first_stage[node.index()];
        let sinks_ff = (self.sinks.iter().filter(|&&(node, _)| near(node)))
            .map(|&(_, sink)| problem.design.sinks[sink as usize].cap_ff);
        let wires_ff = (network.wires.iter().filter(|wire| near(wire.from)))
            .map(|wire| wire.length_um * problem.tech.wires[usize::from(wire.kind)].ff_per_um);
        let cells_ff = network.buffers.iter().filter(|cell| near(cell.from)).map(|cell| {
            let bias = problem.corners[0].bias(cell.supply_v, cell.supply_v);
            problem.tech.drive(cell.cell, bias).input_cap_ff
        });
        let delay_ps = self.arrival_ps(problem, timing) - timing.arrival_ps[self.root.index()];
        Subtree::leaf(
            network.at(self.root),
            sinks_ff.chain(wires_ff).chain(cells_ff).sum(),
            delay_ps,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Detail;
    use crate::{Command, File, Input, Job, run};

    /// The merge at node 2 of a tree over `a` and `b`, and the skew once it is balanced.
    fn balanced(sinks: &str, rest: &str) -> (Balance, f64) {
        let tree = format!(
            r#"{{"format": "voltree-tree", "version": 1, "source": 2, "nodes": [
            {{"x_um": 0, "y_um": 0, "sink": "a"}}, {{"x_um": 600, "y_um": 0, "sink": "b"}},
            {{"x_um": 100, "y_um": 80}}{rest}}}"#
        );
        let mut job = Job::new(Command::Clock, Input::file("sinks", sinks.as_bytes()).unwrap());
        job.attachments.push(File::decode("tree", tree.as_bytes()).unwrap());
        let Detail::Clock(result) = run(&job.algo("by-hand")).unwrap().detail else { panic!() };
        let (problem, mut network) = (*result.subject).clone();
        let found = balance(&problem, &network, NodeId(2)).unwrap();
        move_node(&mut network, NodeId(2), found.at);
        for (child, length_um) in found.children.into_iter().zip(found.lengths_um) {
            assert!(found.at.distance(network.at(NodeId(child))) <= length_um + 1e-9);
            network.wires.iter_mut().find(|wire| wire.to.0 == child).unwrap().length_um = length_um;
        }
        (found, analysis::estimate(&problem, &network, &problem.corners[0]).unwrap().skew_ps)
    }

    const PLAIN: &str = r#"], "wires": [{"from": 2, "to": 0}, {"from": 2, "to": 1}]"#;

    #[test]
    fn the_tapping_point_is_where_tsays_equation_puts_it() {
        let (found, skew_ps) = balanced("name,x,y,cap\na,0,0,20\nb,600,0,80", PLAIN);
        let equation = found.working.equation.unwrap();
        let wire_ff = 600.0 * equation.ff_per_um;
        let share = (80.0 + wire_ff / 2.0) / (100.0 + wire_ff);
        assert!((equation.share.unwrap() - share).abs() < 1e-9 && skew_ps < 1e-6);
        assert!(found.at.distance(Point::new(600.0 * share, 0.0)) < 1e-6);
    }

    #[test]
    fn a_side_that_is_too_fast_gets_a_snake() {
        let (found, skew_ps) = balanced("name,x,y,cap,delay\na,0,0,20,900\nb,600,0,20,0", PLAIN);
        assert!(found.lengths_um[0] == 0.0 && found.lengths_um[1] > 600.0 && skew_ps < 1e-4);
    }

    #[test]
    fn a_buffer_below_is_allowed_for() {
        let buffered = r#", {"x_um": 50, "y_um": 0}, {"x_um": 50, "y_um": 0}],
            "wires": [{"from": 2, "to": 3}, {"from": 4, "to": 0}, {"from": 2, "to": 1}],
            "buffers": [{"from": 3, "to": 4, "cell": "buf_x8"}]"#;
        assert!(balanced("name,x,y,cap\na,0,0,20\nb,600,0,80", buffered).1 < 1e-3);
    }
}
