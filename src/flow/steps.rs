//! The flow's steps. Each makes a whole design, and is kept only if that meets timing with less power.

use std::rc::Rc;

use super::check::{Power, TOLERANCE_NS, Timed};
use super::chip::Chip;
use super::skew::Scheduler;
use super::tree::{Plan, Tree};
use crate::base::Result;
use crate::logic::problem::Level;
use crate::logic::scale::within_slack;

const SWINGS_V: [f64; 4] = [0.7, 0.75, 0.8, 0.9];
/// How far arrivals may move for the logic's sake. Delay costs clock power.
const REACHES_NS: [f64; 2] = [0.0, 0.06];
/// Trees built for one plan, as failing gates are dropped and the tolerance is halved.
const ATTEMPTS: usize = 4;

#[derive(Clone)]
pub(super) struct Design {
    pub tree: Rc<Tree>,
    pub levels: Vec<Level>,
    pub power: Power,
    pub worst_slack_ns: f64,
}

impl Design {
    pub fn meets_timing(&self) -> bool {
        self.worst_slack_ns >= -TOLERANCE_NS
    }

    /// A design that meets timing beats one that misses it, or one that draws more power.
    pub fn beats(&self, other: &Self) -> bool {
        self.meets_timing()
            && (!other.meets_timing() || self.power.total_uw() < other.power.total_uw())
    }
}

impl Chip<'_> {
    fn graded(&self, tree: Rc<Tree>, timed: &Timed, levels: Vec<Level>) -> Design {
        Design {
            power: timed.power(self, &tree, &levels),
            worst_slack_ns: timed.slacks(self, &tree, &levels).worst_ns(),
            tree,
            levels,
        }
    }

    /// A tree for `plan` under which the logic, all high, is on time; or else the last one tried.
    fn clock(&self, mut plan: Plan) -> Result<Design> {
        let (levels, mut halved) = (self.logic.uniform(0), false);
        let mut attempts = 1..;
        loop {
            let tree = Tree::build(self, plan.clone())?;
            let timed = Timed::new(self, &tree)?;
            let slacks = timed.slacks(self, &tree, &levels);
            let first_gate = plan.targets_ns.len();
            let mut enables =
                (first_gate..).map(|gate| slacks.setup_ns[gate].min(slacks.hold_ns[gate]));
            plan.banks.retain(|_| enables.next().is_some_and(|slack_ns| slack_ns >= 0.0));
            let dropped = plan.banks.len() < tree.plan.banks.len();
            let hopeless = !dropped && (halved || slacks.worst_ns() < -plan.tolerance_ps / 1e3);
            if slacks.worst_ns() >= -TOLERANCE_NS || hopeless || attempts.next() == Some(ATTEMPTS) {
                return Ok(self.graded(Rc::new(tree), &timed, levels));
            } else if !dropped {
                (plan.tolerance_ps, halved) = (plan.tolerance_ps / 2.0, true);
            }
        }
    }

    /// The swings to try, lowest first.
    fn low_swings_v(&self) -> Vec<f64> {
        let wanted_v = self.params.clock_vdd.map_or(SWINGS_V.to_vec(), |swing_v| vec![swing_v]);
        wanted_v.into_iter().filter(|_| self.params.low_swing).collect()
    }

    /// Full swing and zero skew, with or without clock gates.
    pub fn plain(&self, gated: bool) -> Result<Design> {
        let banks = if gated { self.banks.clone() } else { Vec::new() };
        let targets_ns = vec![0.0; 1 + self.netlist.flops().count()];
        self.clock(Plan {
            swing_v: self.tech.nominal_v,
            banks,
            targets_ns,
            tolerance_ps: self.params.skew_ps,
        })
    }

    /// The lowest swing that meets timing without skew.
    pub fn low_swing(&self, from: &Design) -> Result<Option<Design>> {
        for swing_v in self.low_swings_v() {
            let design = self.clock(Plan {
                swing_v,
                tolerance_ps: self.params.skew_ps,
                ..from.tree.plan.clone()
            })?;
            if design.meets_timing() {
                return Ok(Some(design));
            }
        }
        Ok(None)
    }

    /// Spends the slack that the design's tree really leaves.
    pub fn scaled(&self, from: &Design) -> Result<Design> {
        let timed = Timed::new(self, &from.tree)?;
        let levels = within_slack(&timed.problem, self.params.effort, self.params.seed);
        Ok(self.graded(Rc::clone(&from.tree), &timed, levels))
    }

    /// The lowest swing that meets timing under a schedule of this reach.
    fn skewed_within(
        &self,
        scheduler: &Scheduler,
        from: &Design,
        reach_ns: f64,
    ) -> Result<Option<Design>> {
        // A design that misses timing has had no step kept, so its gates are still to be tried.
        let banks = if from.meets_timing() { &from.tree.plan.banks } else { &self.banks };
        for swing_v in self.low_swings_v().into_iter().chain([self.tech.nominal_v]) {
            let clocked = self.clocked(swing_v, self.params.slew_ps)?;
            let plan = |tolerance_ps: f64| {
                let targets_ns = scheduler.schedule(&clocked, tolerance_ps / 1e3, reach_ns)?;
                Some(Plan { swing_v, banks: banks.clone(), targets_ns, tolerance_ps })
            };
            let design = plan(self.params.skew_ps)
                .or_else(|| plan(self.params.skew_ps / 2.0))
                .map(|plan| self.clock(plan))
                .transpose()?;
            if design.as_ref().is_some_and(Design::meets_timing) {
                return Ok(design);
            }
        }
        Ok(None)
    }

    /// The best of a few schedules, each with its own tree and, if the logic may be scaled, its own supplies.
    pub fn skewed(&self, from: &Design, progress: &mut dyn FnMut(f64)) -> Result<Option<Design>> {
        let (scheduler, scales) = (Scheduler::new(self)?, self.params.logic_scaling);
        let mut best: Option<Design> = None;
        for (index, reach_ns) in
            REACHES_NS.into_iter().enumerate().take(if scales { REACHES_NS.len() } else { 1 })
        {
            progress(index as f64 / REACHES_NS.len() as f64);
            let Some(design) = self.skewed_within(&scheduler, from, reach_ns)? else {
                continue;
            };
            // A schedule without skew would only repeat the design before it.
            if design.tree.plan.targets_ns.iter().any(|target_ns| target_ns.abs() > 1e-4) {
                let design = if scales { self.scaled(&design)? } else { design };
                best = best.filter(|best| !design.beats(best)).or(Some(design));
            }
        }
        Ok(best)
    }
}
