//! Finds the Lagrange multipliers at which a plan meets its budgets, improves the plan, and closes it against the analysis.

use std::cmp::Ordering;
use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::super::links::{middle_ps, range_ps};
use super::edge::{BufferedEdge, Load, Multipliers};
use super::model::Model;
use super::plan::Plan;
use super::route::Router;
use super::snakes::snaked;
use super::topology::{Guided, seed};
use crate::analysis::{Engine, Measures};
use crate::base::Result;
use crate::clock::best::evaluated::{EvaluatedTree, max_pins};
use crate::model::{ClockProblem, Network};

/// The plan leaves this share of the capacitance limit for tuning.
const RESERVE: f64 = 0.008;
/// Slow stages can cancel sensitivity, but a clock should not be on its way for longer than this.
const MAX_PERIODS: f64 = 1.5;
/// Latency always costs a little range, since the model's error grows with it.
const MIN_DELAY_MULTIPLIER: f64 = 0.002;
const MAX_DELAY_MULTIPLIER: f64 = 0.05;
/// At first, the whole capacitance budget costs as much as this share of the slew limit in range.
const FIRST_BUDGET_COST: f64 = 0.15;
/// The most plans made while the multipliers are sought.
const MULTIPLIER_ROUNDS: usize = 4;
/// Cells are about half the capacitance, and their size goes as the multiplier to the power -1/2.
/// So the multiplier moves by this power of the overspend.
const CAP_STEP_POWER: f64 = 2.5;
/// The least and the most by which one round multiplies each multiplier.
const CAP_STEP: [f64; 2] = [0.1, 10.0];
const DELAY_STEP: [f64; 2] = [0.5, 2.5];
/// The search stops at a plan that takes these shares of the capacitance and of the latency allowed.
const CLOSE_TO_BUDGET: Range<f64> = 0.95..1.02;
const CLOSE_TO_LATENCY: f64 = 1.15;
/// Capacitance counts by this share of its multiplier in a plan's rank, as a later step may spend it.
const UNSPENT_WORTH: f64 = 0.5;

/// The first plan aims at this share of the slew limit; later ones aim for the analysis to find the second.
const FIRST_SLEW_SHARE: f64 = 0.92;
const WANTED_SLEW_SHARE: f64 = 0.975;
/// One attempt multiplies the slew target by at least the first, and at most by the second after a
/// miss or the third otherwise.
const SLEW_STEP: [f64; 3] = [0.95, 0.985, 1.015];
/// After an overspend the budget aims at this share of the limit, but keeps this share of itself.
const WANTED_CAP_SHARE: f64 = 0.995;
const MIN_BUDGET_STEP: f64 = 0.9;
/// Each picosecond of slew above the limit costs this many of range.
const SLEW_PENALTY: f64 = 10.0;
/// A trunk is penalised from this share of the slew limit, to leave room for snakes.
const TRUNK_SLEW_SHARE: f64 = 0.99;

/// Single merges that are tried again at the usual effort, and the most that effort multiplies it by.
const REVISIONS: f64 = 300.0;
const MAX_REVISION_EFFORT: f64 = 4.0;
/// The walk to a merge goes one level further with the first chance, and to the better side with the second.
const DESCEND_CHANCE: f64 = 0.75;
const BETTER_SIDE_CHANCE: f64 = 0.35;
/// A revision multiplies each multiplier by e to a random power within this of zero.
const REVISION_SPREAD: f64 = 1.3;
/// How many of the best trunks the analysis chooses among.
const TRUNKS_TIMED: usize = 8;
/// Rounds of timing the network and sliding its merge points.
const SLIDES: usize = 5;

pub(super) struct Search<'a> {
    problem: &'a ClockProblem,
    router: Router,
    multipliers: Multipliers<'a>,
    limit_ps: f64,
    budget_ff: f64,
    revisions: u32,
    random: ChaCha8Rng,
}

/// The plan's network, after sliding has taken out what skew the model missed.
pub(super) fn slid(
    problem: &ClockProblem,
    router: &Router,
    model: &Model,
    mut plan: Plan,
    trunk: BufferedEdge,
) -> Network {
    let mut best: Option<(f64, Network)> = None;
    for _ in 0..SLIDES {
        let network = plan.network(problem, router, model, trunk);
        let Ok(timings) = Engine::of(problem).time_all(problem, &network) else {
            return best.map_or(network, |best| best.1);
        };
        let mut late_ps = vec![0.0; problem.design.sinks.len()];
        for (node, sink) in network
            .nodes
            .iter()
            .enumerate()
            .filter_map(|(node, at)| Some((node, at.sink? as usize)))
        {
            late_ps[sink] = middle_ps(&timings, node) + problem.design.sinks[sink].delay_ps;
        }
        plan.slide(problem, router, &late_ps);
        let measures = Measures::of(&timings);
        let cost_ps = measures.clr_ps
            + SLEW_PENALTY
                * problem
                    .limits
                    .slew_ps
                    .map_or(0.0, |limit_ps| measures.max_slew_ps - limit_ps)
                    .max(0.0);
        best = best.filter(|best| best.0 <= cost_ps).or(Some((cost_ps, network)));
    }
    best.map(|best| best.1).unwrap_or_default()
}

impl<'a> Search<'a> {
    pub fn new(
        problem: &'a ClockProblem,
        model: &'a Model,
        limit_ps: f64,
        budget_ff: f64,
        effort: f64,
    ) -> Self {
        let multipliers = Multipliers {
            model,
            slew_ps: FIRST_SLEW_SHARE * limit_ps,
            max_pins: max_pins(problem),
            per_ff: FIRST_BUDGET_COST * limit_ps / budget_ff.max(1e-3),
            per_delay_ps: MIN_DELAY_MULTIPLIER,
            per_spread_ps: 1.0,
        };
        Self {
            problem,
            router: Router::new(problem, model.span_um),
            multipliers,
            limit_ps,
            budget_ff: budget_ff * (1.0 - RESERVE),
            revisions: (REVISIONS * effort.min(MAX_REVISION_EFFORT)) as u32,
            random: ChaCha8Rng::seed_from_u64(seed(problem)),
        }
    }

    /// Plans, tunes, and moves the targets by what the analysis found.
    pub fn attempt(&mut self, topology: &[Guided]) -> Result<EvaluatedTree> {
        let problem = self.problem;
        let plan = self.plan_within_budgets(topology);
        let plan = self.refine(plan);
        let (trunk, slew_ps) = self.best_trunk(&plan)?;
        let tuned =
            snaked(problem, slid(problem, &self.router, self.multipliers.model, plan, trunk))?;
        let too_slow = tuned.measures.max_slew_ps > self.limit_ps;
        self.multipliers.slew_ps *= (WANTED_SLEW_SHARE * self.limit_ps / slew_ps)
            .clamp(SLEW_STEP[0], SLEW_STEP[if too_slow { 1 } else { 2 }]);
        if let Some(limit_ff) =
            problem.limits.cap_ff.filter(|&limit_ff| tuned.measures.cap_ff > limit_ff)
        {
            self.budget_ff *=
                (WANTED_CAP_SHARE * limit_ff / tuned.measures.cap_ff).max(MIN_BUDGET_STEP);
        }
        Ok(tuned)
    }

    /// The model does not see rising and falling edges differ, so the analysis picks among the
    /// best trunks. Returns the worst slew too.
    fn best_trunk(&self, plan: &Plan) -> Result<(BufferedEdge, f64)> {
        let mut trunks = plan.trunks(self.problem, self.multipliers);
        trunks.sort_unstable_by(|a, b| {
            self.rank(&a.1).partial_cmp(&self.rank(&b.1)).unwrap_or(Ordering::Equal)
        });
        let mut best = (f64::INFINITY, (BufferedEdge::default(), self.limit_ps));
        let first = trunks.first().map_or(0.0, |trunk| self.rank(&trunk.1).0);
        for (trunk, load) in
            trunks.into_iter().take(TRUNKS_TIMED).filter(|trunk| self.rank(&trunk.1).0 <= first)
        {
            let network = plan.network(self.problem, &self.router, self.multipliers.model, trunk);
            let timings = Engine::of(self.problem).time_all(self.problem, &network)?;
            let sinks = (0..network.nodes.len()).filter(|&node| network.nodes[node].sink.is_some());
            let widest_ps = sinks
                .map(|node| range_ps(&timings, node))
                .map(|(early, late)| late - early)
                .fold(0.0, f64::max);
            let slew_ps = Measures::of(&timings).max_slew_ps;
            let cost_ps = widest_ps
                + SLEW_PENALTY * (slew_ps - TRUNK_SLEW_SHARE * self.limit_ps).max(0.0)
                + (load.delay_ps - self.longest_ps()).max(0.0);
            best = if cost_ps < best.0 { (cost_ps, (trunk, slew_ps)) } else { best };
        }
        Ok(best.1)
    }

    /// Over budget first, then the range.
    fn rank(&self, load: &Load) -> (f64, f64) {
        let late_ps = (load.delay_ps - self.longest_ps()).max(0.0);
        let over = (load.cap_ff / self.budget_ff).max(1.0) * (1.0 + load.excess);
        (
            over,
            load.spread_ps
                + MIN_DELAY_MULTIPLIER * load.delay_ps
                + late_ps
                + UNSPENT_WORTH * self.multipliers.per_ff * load.cap_ff,
        )
    }

    fn longest_ps(&self) -> f64 {
        MAX_PERIODS * 1e6 / self.problem.frequency_mhz
    }

    /// The rank of a plan with its best trunk, which takes up what the tree leaves of the budgets.
    fn worth(&self, plan: &Plan) -> (f64, f64) {
        let ranks = plan
            .trunks(self.problem, self.multipliers)
            .into_iter()
            .map(|trunk| self.rank(&trunk.1));
        ranks.fold((f64::INFINITY, 0.0), |best, rank| if rank < best { rank } else { best })
    }

    /// The best plan from a few multipliers, which are kept for the next topology.
    fn plan_within_budgets<'t>(&mut self, topology: &'t [Guided]) -> Plan<'t>
    where
        'a: 't,
    {
        let mut plans = Vec::new();
        for _ in 0..MULTIPLIER_ROUNDS {
            let multipliers = self.multipliers;
            let plan = Plan::new(self.problem, topology, &self.router, multipliers);
            let loads = plan.trunks(self.problem, multipliers).into_iter().map(|trunk| trunk.1);
            let cheapest = loads
                .min_by(|a, b| multipliers.cost(a).total_cmp(&multipliers.cost(b)))
                .unwrap_or_default();
            plans.push(plan);
            let (heavy, slow) =
                (cheapest.cap_ff / self.budget_ff, cheapest.delay_ps / self.longest_ps());
            self.multipliers.per_ff *=
                libm::pow(heavy, CAP_STEP_POWER).clamp(CAP_STEP[0], CAP_STEP[1]);
            self.multipliers.per_delay_ps = (multipliers.per_delay_ps
                * (slow * slow).clamp(DELAY_STEP[0], DELAY_STEP[1]))
            .clamp(MIN_DELAY_MULTIPLIER, MAX_DELAY_MULTIPLIER);
            if CLOSE_TO_BUDGET.contains(&heavy) && slow < CLOSE_TO_LATENCY {
                break;
            }
        }
        let worths: Vec<(f64, f64)> = plans.iter().map(|plan| self.worth(plan)).collect();
        plans.swap_remove(
            (1..worths.len())
                .fold(0, |best, other| if worths[other] < worths[best] { other } else { best }),
        )
    }

    /// Merges are chosen without a view of what comes above them. So single merges, mostly on the
    /// way to the worst sinks, are tried again at other multipliers, and kept if the whole tree gains.
    fn refine<'t>(&mut self, mut plan: Plan<'t>) -> Plan<'t>
    where
        'a: 't,
    {
        let mut worth = self.worth(&plan);
        for _ in 0..self.revisions {
            let random = &mut self.random;
            let path = plan.descend(|spreads_ps| {
                let worse = usize::from(spreads_ps[1] > spreads_ps[0]);
                random
                    .random_bool(DESCEND_CHANCE)
                    .then(|| worse ^ usize::from(random.random_bool(BETTER_SIDE_CHANCE)))
            });
            let [by_cap, by_delay] =
                [(); 2].map(|()| libm::exp(random.random_range(-REVISION_SPREAD..REVISION_SPREAD)));
            let multipliers = Multipliers {
                per_ff: self.multipliers.per_ff * by_cap,
                per_delay_ps: self.multipliers.per_delay_ps * by_delay,
                ..self.multipliers
            };
            let mut revised = plan.clone();
            revised.revise(self.problem, &self.router, &path, multipliers);
            let found = self.worth(&revised);
            if found < worth {
                (plan, worth) = (revised, found);
            }
        }
        plan
    }
}
