//! Closes the loop: times a tree, then resizes its buffers and snakes its wires until the sinks agree.

use super::links::{Link, Links};
use crate::analysis::transient::{Simulator, WarmStart};
use crate::analysis::{Engine, Measures, Timing};
use crate::base::Result;
use crate::clock::best::evaluated::EvaluatedTree;
use crate::model::design::Limits;
use crate::model::{ClockProblem, Network};

const SIZING_ROUNDS: usize = 3;
const SNAKING_ROUNDS: usize = 14;
/// Tuning aims at these shares of the limits. A warm start moves the figures a little, so a limit
/// that is only just met here could be missed in the final analysis.
const SKEW_SHARE: f64 = 0.98;
const SLEW_SHARE: f64 = 0.995;
/// A window wider than this share of the technology's slew can be tuned with coarse time steps.
const ROUGH_WINDOW: f64 = 0.1;
/// Each snake keeps this share of its last length: full steps overshoot and oscillate.
const DAMPING: f64 = 0.3;
/// A snake on a branch also loads its neighbours. It is laid only if that effect is at most this
/// many times its own: the first where cells below could add the delay instead.
const MAX_SHARED_EFFECT: [f64; 2] = [1.5, 6.0];

struct Loop<'a> {
    problem: &'a ClockProblem,
    /// By operating corner.
    warm_starts: Vec<WarmStart>,
    /// Whether the solver may take coarse steps.
    rough: bool,
}

impl Loop<'_> {
    fn time(&mut self, network: Network) -> Result<(EvaluatedTree, Vec<Timing>)> {
        let problem = self.problem;
        let timings =
            problem.corners.iter().zip(&mut self.warm_starts).map(|(corner, warm_start)| {
                if Engine::of(problem) == Engine::Elmore {
                    return Engine::Elmore.time(problem, &network, corner);
                }
                let mut simulator =
                    Simulator::new(problem, &network, corner, std::mem::take(warm_start))?;
                let timing = if self.rough { simulator.time_roughly() } else { simulator.time() };
                *warm_start = simulator.warm_start;
                timing
            });
        let timings = timings.collect::<Result<Vec<Timing>>>()?;
        Ok((EvaluatedTree { network, measures: Measures::of(&timings) }, timings))
    }

    /// Repeats `change` until a quarter of `rounds` in a row are no better, and returns the best tree seen.
    fn improve(
        &mut self,
        start: (EvaluatedTree, Vec<Timing>),
        rounds: usize,
        enough: impl Fn(&EvaluatedTree) -> bool,
        mut change: impl FnMut(&[Timing]) -> Option<Network>,
    ) -> Result<(EvaluatedTree, Vec<Timing>)> {
        let (mut latest, mut best, mut fruitless) = (start.1.clone(), start, 0);
        for _ in 0..rounds {
            let wanted = fruitless < rounds.div_ceil(4) && !enough(&best.0);
            let Some(network) = wanted.then(|| change(&latest)).flatten() else { break };
            // A change that stops a cell switching ends the search, not the run.
            let Ok((tried, timings)) = self.time(network) else { break };
            fruitless += 1;
            if tried.rank(self.problem) < best.0.rank(self.problem) {
                (best, fruitless) = ((tried, timings.clone()), 0);
            }
            latest = timings;
        }
        Ok(best)
    }
}

/// The best tree found on the way to arrivals within `window_ps` of each other. With no window,
/// sizes are left as planned and the search goes on for as long as the range shrinks.
pub(super) fn tuned(
    given: &ClockProblem,
    network: Network,
    window_ps: Option<f64>,
) -> Result<EvaluatedTree> {
    let inside = |limit_ps: Option<f64>, share: f64| {
        limit_ps.map(|ps| if window_ps.is_some() { share * ps } else { ps })
    };
    let (skew_ps, slew_ps) =
        (inside(given.limits.skew_ps, SKEW_SHARE), inside(given.limits.slew_ps, SLEW_SHARE));
    let problem =
        &ClockProblem { limits: Limits { skew_ps, slew_ps, ..given.limits }, ..given.clone() };
    let rough = window_ps.is_some_and(|window_ps| window_ps > ROUGH_WINDOW * problem.tech.slew_ps);
    let mut search =
        Loop { problem, rough, warm_starts: vec![WarmStart::default(); problem.corners.len()] };
    let Ok(mut best) = search.time(network.clone()) else {
        return EvaluatedTree::new(given, network);
    };
    if best.0.is_hopeless(problem) {
        return Ok(best.0);
    }
    if let Some(window_ps) = window_ps {
        let mut network = best.0.network.clone();
        let resize = |timings: &[Timing]| {
            let links = Links::new(problem, &network);
            super::sizing::resize(&links, &mut network, timings, window_ps).then(|| network.clone())
        };
        best = search.improve(best, SIZING_ROUNDS, |_| false, resize)?;
    }
    let plain = best.0.network.clone();
    let mut snakes = Snakes::new(problem, &plain);
    let enough = |best: &EvaluatedTree| window_ps.is_some() && best.miss(problem) == 1.0;
    let snake = |timings: &[Timing]| Some(snakes.lay(timings, window_ps.unwrap_or(0.0)));
    let network = search.improve(best, SNAKING_ROUNDS, enough, snake)?.0.network;
    EvaluatedTree::new(given, network)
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
    fn lay(&mut self, timings: &[Timing], window_ps: f64) -> Network {
        let (links, count) = (&self.links, self.plain.nodes.len());
        let mut given_ps = vec![0.0; count];
        links
            .downwards
            .iter()
            .for_each(|link| given_ps[link.to] = given_ps[link.from] + self.added_ps[link.to]);
        let below = links.below(self.plain, timings, &given_ps);
        let window_ps = links.narrowed_ps(self.plain, timings, window_ps);
        let limit_ps = links.problem.limits.slew_ps.unwrap_or(f64::INFINITY) * (1.0 - SLEW_MARGIN);
        let goal_ps = below[self.plain.source.index()].latest_ps;
        // By node: how much of the delay above it, within its own net, the timings have not seen.
        let mut new_ps = vec![0.0; count];
        let mut network = self.plain.clone();
        for link in &links.downwards {
            let (under, inherited_ps) =
                (&below[link.to], if link.cells.is_empty() { new_ps[link.from] } else { 0.0 });
            let wanted_ps = (goal_ps - under.latest_ps)
                .min(goal_ps - window_ps - under.earliest_ps)
                - given_ps[link.from];
            let gain = links.delay_gain(under.has_cells);
            let room_ps = self.added_ps[link.to]
                + (limit_ps - under.slew_ps) / SLEW_PER_DELAY * gain
                - inherited_ps;
            let back_ps = if window_ps > 0.0 {
                DAMPING * (self.added_ps[link.to] - wanted_ps.max(0.0))
            } else {
                0.0
            };
            let added_ps = (wanted_ps.max(0.0) + back_ps).min(room_ps).max(0.0);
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

/// Sized and snaked to the limits.
pub(super) fn closed(problem: &ClockProblem, draft: Network) -> Result<EvaluatedTree> {
    let limit_ps = [problem.limits.skew_ps, problem.limits.local_skew_ps]
        .into_iter()
        .flatten()
        .fold(1e9, f64::min);
    tuned(problem, draft, Some(WINDOW_SHARE * limit_ps.max(1e-3)))
}

/// Tuning aims at a window of this share of the skew limit.
const WINDOW_SHARE: f64 = 0.92;
