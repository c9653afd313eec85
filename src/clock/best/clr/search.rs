//! Seeks the prices that spend the budgets, improves the plan, and closes it against the analysis.

use std::cmp::Ordering;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::super::links::{middle_ps, range_ps};
use super::super::tune;
use super::leg::{Leg, Load, Prices};
use super::model::Model;
use super::plan::Plan;
use super::route::Router;
use super::topology::Guided;
use crate::analysis::{Engine, Measures};
use crate::base::Result;
use crate::clock::best::evaluated::{Judged, most_pins};
use crate::model::{ClockProblem, Network};

/// The plan leaves this share of the capacitance limit for tuning.
const RESERVE: f64 = 0.008;
/// Slow stages can cancel sensitivity, but a clock should not be on its way for longer than this.
const MAX_PERIODS: f64 = 1.5;
/// Latency always costs a little range, since the model's error grows with it.
const LEAST_DELAY_PRICE: f64 = 0.002;
const REVISIONS: f64 = 300.0;
const TRUNKS_TIMED: usize = 8;
const SLIDES: usize = 5;

pub(super) struct Search<'a> {
    problem: &'a ClockProblem,
    router: Router,
    prices: Prices<'a>,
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
    trunk: Leg,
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
            + 10.0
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
        let prices = Prices {
            model,
            slew_ps: 0.92 * limit_ps,
            most_pins: most_pins(problem),
            per_ff: 0.15 * limit_ps / budget_ff.max(1e-3),
            per_delay_ps: LEAST_DELAY_PRICE,
            per_spread_ps: 1.0,
        };
        Self {
            problem,
            router: Router::new(&problem.design, model.span_um),
            prices,
            limit_ps,
            budget_ff: budget_ff * (1.0 - RESERVE),
            revisions: (REVISIONS * effort.min(4.0)) as u32,
            random: ChaCha8Rng::seed_from_u64(super::seed(problem)),
        }
    }

    /// Plans, tunes, and moves the targets by what the analysis found.
    pub fn attempt(&mut self, topology: &[Guided]) -> Result<Judged> {
        let problem = self.problem;
        let plan = self.priced(topology);
        let plan = self.refine(plan);
        let (trunk, slew_ps) = self.best_trunk(&plan)?;
        let tuned = tune::tuned(
            problem,
            slid(problem, &self.router, self.prices.model, plan, trunk),
            None,
        )?;
        let too_slow = tuned.measures.max_slew_ps > self.limit_ps;
        self.prices.slew_ps *=
            (0.975 * self.limit_ps / slew_ps).clamp(0.95, if too_slow { 0.985 } else { 1.015 });
        if let Some(limit_ff) =
            problem.limits.cap_ff.filter(|&limit_ff| tuned.measures.cap_ff > limit_ff)
        {
            self.budget_ff *= (0.995 * limit_ff / tuned.measures.cap_ff).max(0.9);
        }
        Ok(tuned)
    }

    /// The model does not see rising and falling edges differ, so the analysis picks among the
    /// best trunks. Returns the worst slew too.
    fn best_trunk(&self, plan: &Plan) -> Result<(Leg, f64)> {
        let mut trunks = plan.trunks(self.problem, self.prices);
        trunks.sort_unstable_by(|a, b| {
            self.rank(&a.1).partial_cmp(&self.rank(&b.1)).unwrap_or(Ordering::Equal)
        });
        let mut best = (f64::INFINITY, (Leg::default(), self.limit_ps));
        let first = trunks.first().map_or(0.0, |trunk| self.rank(&trunk.1).0);
        for (trunk, load) in
            trunks.into_iter().take(TRUNKS_TIMED).filter(|trunk| self.rank(&trunk.1).0 <= first)
        {
            let network = plan.network(self.problem, &self.router, self.prices.model, trunk);
            let timings = Engine::of(self.problem).time_all(self.problem, &network)?;
            let sinks = (0..network.nodes.len()).filter(|&node| network.nodes[node].sink.is_some());
            let widest_ps = sinks
                .map(|node| range_ps(&timings, node))
                .map(|(early, late)| late - early)
                .fold(0.0, f64::max);
            let slew_ps = Measures::of(&timings).max_slew_ps;
            let cost_ps = widest_ps
                + 10.0 * (slew_ps - 0.99 * self.limit_ps).max(0.0)
                + (load.delay_ps - self.longest_ps()).max(0.0);
            best = if cost_ps < best.0 { (cost_ps, (trunk, slew_ps)) } else { best };
        }
        Ok(best.1)
    }

    /// Over budget first, then the range.
    fn rank(&self, load: &Load) -> (f64, f64) {
        let late_ps = (load.delay_ps - self.longest_ps()).max(0.0);
        let over = (load.cap_ff / self.budget_ff).max(1.0) * (1.0 + load.excess);
        // Capacitance left over is worth something: a later step may spend it.
        (
            over,
            load.spread_ps
                + LEAST_DELAY_PRICE * load.delay_ps
                + late_ps
                + 0.5 * self.prices.per_ff * load.cap_ff,
        )
    }

    fn longest_ps(&self) -> f64 {
        MAX_PERIODS * 1e6 / self.problem.frequency_mhz
    }

    /// The rank of a plan with its best trunk, which takes up what the tree leaves of the budgets.
    fn worth(&self, plan: &Plan) -> (f64, f64) {
        let ranks =
            plan.trunks(self.problem, self.prices).into_iter().map(|trunk| self.rank(&trunk.1));
        ranks.fold((f64::INFINITY, 0.0), |best, rank| if rank < best { rank } else { best })
    }

    /// The best plan from a few prices, which are kept for the next topology.
    fn priced<'t>(&mut self, topology: &'t [Guided]) -> Plan<'t>
    where
        'a: 't,
    {
        let mut plans = Vec::new();
        for _ in 0..4 {
            let prices = self.prices;
            let plan = Plan::new(self.problem, topology, &self.router, prices);
            let loads = plan.trunks(self.problem, prices).into_iter().map(|trunk| trunk.1);
            let cheapest =
                loads.min_by(|a, b| prices.cost(a).total_cmp(&prices.cost(b))).unwrap_or_default();
            plans.push(plan);
            let (heavy, slow) =
                (cheapest.cap_ff / self.budget_ff, cheapest.delay_ps / self.longest_ps());
            // Cells are about half the capacitance, and their size goes as the price to the -1/2.
            self.prices.per_ff *= libm::pow(heavy, 2.5).clamp(0.1, 10.0);
            self.prices.per_delay_ps = (prices.per_delay_ps * (slow * slow).clamp(0.5, 2.5))
                .clamp(LEAST_DELAY_PRICE, 0.05);
            if (0.95..1.02).contains(&heavy) && slow < 1.15 {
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
    /// way to the worst sinks, are tried again at other prices, and kept if the whole tree gains.
    fn refine<'t>(&mut self, mut plan: Plan<'t>) -> Plan<'t>
    where
        'a: 't,
    {
        let mut worth = self.worth(&plan);
        for _ in 0..self.revisions {
            let random = &mut self.random;
            let path = plan.descend(|spreads_ps| {
                let worse = usize::from(spreads_ps[1] > spreads_ps[0]);
                random.random_bool(0.75).then(|| worse ^ usize::from(random.random_bool(0.35)))
            });
            let [by_cap, by_delay] = [(); 2].map(|()| libm::exp(random.random_range(-1.3..1.3)));
            let prices = Prices {
                per_ff: self.prices.per_ff * by_cap,
                per_delay_ps: self.prices.per_delay_ps * by_delay,
                ..self.prices
            };
            let mut revised = plan.clone();
            revised.revise(self.problem, &self.router, &path, prices);
            let found = self.worth(&revised);
            if found < worth {
                (plan, worth) = (revised, found);
            }
        }
        plan
    }
}
