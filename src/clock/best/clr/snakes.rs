//! Snakes a tree's wires against the analysis, for as long as its latency range shrinks.

use super::super::evaluated::EvaluatedTree;
use super::super::links::{Link, Links};
use super::super::retiming::Retimer;
use crate::analysis::{Measures, Timing};
use crate::base::Result;
use crate::model::{ClockProblem, Network};

const MAX_ROUNDS: usize = 14;
/// The search ends after this many rounds in a row that were no better.
const PATIENCE: usize = 4;
/// A snake on a branch also loads its neighbours. It is laid only if that effect is at most this
/// many times its own: the first where cells below could add the delay instead.
const MAX_SHARED_EFFECT: [f64; 2] = [1.5, 6.0];

/// The best tree seen.
pub(super) fn snaked(problem: &ClockProblem, plain: Network) -> Result<EvaluatedTree> {
    let mut retimer = Retimer::new(problem, 0.0);
    let Ok(mut timings) = retimer.time(&plain) else { return EvaluatedTree::new(problem, plain) };
    let mut best = EvaluatedTree { network: plain.clone(), measures: Measures::of(&timings) };
    let (mut snakes, mut fruitless) = (Snakes::new(problem, &plain), 0);
    for _ in 0..MAX_ROUNDS {
        if fruitless == PATIENCE || best.is_hopeless(problem) {
            break;
        }
        let network = snakes.lay(&timings);
        // A change that stops a cell switching ends the search, not the run.
        let Ok(found) = retimer.time(&network) else { break };
        let tried = EvaluatedTree { network, measures: Measures::of(&found) };
        (timings, fruitless) = (found, fruitless + 1);
        if tried.rank(problem) < best.rank(problem) {
            (best, fruitless) = (tried, 0);
        }
    }
    EvaluatedTree::new(problem, best.network)
}

/// Snakes leave this share of the slew limit unused.
const SLEW_MARGIN: f64 = 0.012;
/// A net's slew grows by about this much for each picosecond of Elmore delay.
const SLEW_PER_DELAY: f64 = 2.5;

/// Wire added to a tree: along its wires, or between a cell and its net.
struct Snakes<'a> {
    plain: &'a Network,
    links: Links<'a>,
    /// By the node below each link.
    added_ps: Vec<f64>,
}

impl<'a> Snakes<'a> {
    fn new(problem: &'a ClockProblem, plain: &'a Network) -> Self {
        Self { plain, links: Links::new(problem, plain), added_ps: vec![0.0; plain.nodes.len()] }
    }

    /// Works out every snake afresh, each as near the source as slew allows.
    fn lay(&mut self, timings: &[Timing]) -> Network {
        let (links, count) = (&self.links, self.plain.nodes.len());
        let mut given_ps = vec![0.0; count];
        links
            .downwards
            .iter()
            .for_each(|link| given_ps[link.to] = given_ps[link.from] + self.added_ps[link.to]);
        let below = links.below(self.plain, timings, &given_ps);
        let limit_ps = links.problem.limits.slew_ps.unwrap_or(f64::INFINITY) * (1.0 - SLEW_MARGIN);
        let goal_ps = below[self.plain.source.index()].latest_ps;
        // By node: how much of the delay above it, within its own net, the timings have not seen.
        let mut new_ps = vec![0.0; count];
        let mut network = self.plain.clone();
        for link in &links.downwards {
            let (under, inherited_ps) =
                (&below[link.to], if link.cells.is_empty() { new_ps[link.from] } else { 0.0 });
            let wanted_ps = goal_ps - under.latest_ps - given_ps[link.from];
            let gain = links.delay_gain(under.has_cells);
            let room_ps = self.added_ps[link.to]
                + (limit_ps - under.slew_ps) / SLEW_PER_DELAY * gain
                - inherited_ps;
            let added_ps = wanted_ps.min(room_ps).max(0.0);
            let added_ps = if wanted_ps.is_finite()
                && self.lengthen(&mut network, link, added_ps / gain, under.has_cells)
            {
                added_ps
            } else {
                0.0
            };
            given_ps[link.to] = given_ps[link.from] + added_ps;
            new_ps[link.to] =
                inherited_ps + added_ps - std::mem::replace(&mut self.added_ps[link.to], added_ps);
        }
        network
    }

    /// Declines where a snake would mostly slow its neighbours too, and the cells below can do it instead.
    fn lengthen(&self, network: &mut Network, link: &Link, added_ps: f64, has_cells: bool) -> bool {
        let (rc, load_ff) = (self.links.rc(self.plain, link), self.links.loads_ff[link.to]);
        let beyond_ff =
            load_ff + link.wire.map_or(0.0, |wire| rc.ff_per_um * self.plain.wires[wire].length_um);
        // The snake's own capacitance, behind all the resistance above it, acts as this much more load.
        let shared_ff = self.links.above_kohm[link.to] * rc.ff_per_um / rc.kohm_per_um;
        let alone = link.wire.is_none() || self.links.is_stem[link.to];
        if added_ps < 1e-3
            || !alone && shared_ff > beyond_ff * MAX_SHARED_EFFECT[usize::from(!has_cells)]
        {
            return false;
        }
        let length_um = rc.length_um(added_ps, beyond_ff + if alone { shared_ff } else { 0.0 });
        match link.wire {
            Some(wire) => network.wires[wire].length_um += length_um,
            None => {
                let net = self.plain.buffers[link.cells.start].to;
                let output = network.add_node(network.at(net), None);
                network.buffers[link.cells.clone()].iter_mut().for_each(|cell| cell.to = output);
                network.add_wire(output, net, length_um).kind = self.links.snake_kind;
            }
        }
        true
    }
}
