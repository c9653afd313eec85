//! Timing closure: times a tree, then sizes its buffers and pads their outputs until both edges
//! meet the limits at every corner.
//!
//! Each round linearises the tree about the last analysis and solves a convex program for the
//! cheapest change. The next analysis corrects what the linear model missed.

mod padded;
mod program;

use padded::{Aim, PaddedTree, Sizing};
use program::Program;

use super::evaluated::EvaluatedTree;
use super::retiming::Retimer;
use crate::analysis::Measures;
use crate::base::Result;
use crate::model::{ClockProblem, Network};

const MAX_ROUNDS: usize = 16;
/// The first rounds may change sizes both ways; later ones only enlarge, and only if they must.
const FREE_ROUNDS: usize = 2;
/// The search ends after this many rounds in a row that came no nearer to the limits.
const PATIENCE: usize = 4;
/// The program aims at these shares of the limits. Every round that misses takes the second off.
const WINDOW_SHARE: [f64; 2] = [0.96, 0.025];
const SLEW_SHARE: [f64; 2] = [0.985, 0.002];
/// After the first rounds, power counts by this much of the share of the slew limit that the skew is over.
const LATE_THRIFT: f64 = 0.3;
/// Widening the window by the slew limit costs as much as this many times the tree's capacitance.
/// In the first rounds, widening it by itself does, or by the second number's share of the slew limit.
const WIDENING_COST: [f64; 2] = [3.0, 0.2];
/// The program is solved to these shares of the tree's capacitance and of the window.
const TOLERANCE: [f64; 2] = [2e-4, 3e-3];
/// A round is trusted to move at least this share of the window.
const MIN_TRUST: f64 = 0.1;
/// Cells must grow if, without that, this share of the excess skew would be left.
const STUBBORN_SHARE: f64 = 0.6;
/// Changes of less than this share of the window are neither made nor timed.
const NEGLIGIBLE: f64 = 0.006;
/// A tree that the program cannot bring within this many windows, twice running, is given up.
const OUT_OF_REACH: f64 = 1.25;
/// No analysis is exact enough to aim at a window below this share of the slew limit.
const MIN_WINDOW: f64 = 5e-4;

/// The best tree seen on the way to the limits. Unless it must `persist`, it gives up as soon as
/// they are out of reach.
pub(super) fn tuned(
    problem: &ClockProblem,
    draft: Network,
    persist: bool,
) -> Result<EvaluatedTree> {
    let limits = &problem.limits;
    let slew_ps = limits.slew_ps.unwrap_or(problem.tech.slew_ps);
    let skew_ps = [limits.skew_ps, limits.local_skew_ps]
        .into_iter()
        .flatten()
        .fold(100.0 * slew_ps, f64::min);
    let skew_ps = skew_ps.max(MIN_WINDOW * slew_ps);
    let mut retimer = Retimer::new(problem, NEGLIGIBLE * skew_ps.min(slew_ps));
    let Ok(mut timings) = retimer.time(&draft) else { return EvaluatedTree::new(problem, draft) };
    let mut tree = PaddedTree::new(problem, draft.clone());
    // Whether its figures are those that the final analysis will give.
    let (mut best, mut best_is_exact) =
        (EvaluatedTree { network: draft, measures: Measures::of(&timings) }, true);
    let (mut fruitless, mut unreachable, mut must_grow) = (0, 0, false);
    for round in 0..MAX_ROUNDS {
        let now = Measures::of(&timings);
        if best.is_hopeless(problem) || round >= FREE_ROUNDS && best.meets(problem) && fruitless > 0
        {
            break;
        }
        let share =
            |[first, step]: [f64; 2]| first - step * round.saturating_sub(FREE_ROUNDS) as f64;
        let window_ps = share(WINDOW_SHARE) * skew_ps;
        let sizing = match round < FREE_ROUNDS {
            true => Sizing::Free,
            false if must_grow || now.max_slew_ps > slew_ps => Sizing::OnlyUp,
            false => Sizing::Fixed,
        };
        let excess_ps = (now.skew_ps - window_ps).max(MIN_TRUST * window_ps);
        let thrift =
            if round < FREE_ROUNDS { 1.0 } else { LATE_THRIFT * (excess_ps / slew_ps).min(1.0) };
        let aim = |sizing| Aim {
            slew_ps: share(SLEW_SHARE) * slew_ps,
            sizing,
            thrift,
            trust_ps: if round < FREE_ROUNDS || must_grow {
                slew_ps
            } else {
                excess_ps.min(slew_ps)
            },
            least_ps: 0.5 * NEGLIGIBLE * window_ps.min(slew_ps),
        };
        let widening_cost = WIDENING_COST[0] * now.cap_ff
            / if round < FREE_ROUNDS { window_ps.max(WIDENING_COST[1] * slew_ps) } else { slew_ps };
        let program = |sizing| {
            let stages = tree.linearised(&timings, aim(sizing));
            Program { scenarios: stages[0].delays_ps.len(), stages, window_ps, widening_cost }
        };
        // Taking padding off may repair a slew without a larger cell.
        let fixed = (sizing == Sizing::OnlyUp && !must_grow).then(|| program(Sizing::Fixed));
        let fixed = fixed.filter(|program| program.stages.iter().all(|stage| stage.holds_slew));
        let aim = aim(if fixed.is_some() { Sizing::Fixed } else { sizing });
        let mut program = fixed.unwrap_or_else(|| program(sizing));
        let tolerance = (TOLERANCE[0] * now.cap_ff).min(TOLERANCE[1] * widening_cost * window_ps);
        let mut solution = program.solve(tolerance);
        must_grow = aim.sizing == Sizing::Fixed
            && solution.window_ps > skew_ps.max(window_ps + STUBBORN_SHARE * excess_ps);
        let mut resized = false;
        if aim.sizing != Sizing::Fixed {
            unreachable =
                if solution.window_ps > OUT_OF_REACH * skew_ps { unreachable + 1 } else { 0 };
            if unreachable >= 2 && !persist {
                break;
            }
            resized = tree.resize(&mut program.stages, &solution.moves, aim);
            solution = program.solve(tolerance);
        }
        tree.pad(&solution.moves, aim);
        let network = tree.network();
        // What was learned of the old sizes does not hold for the new.
        let found = if resized { retimer.time_afresh(&network) } else { retimer.time(&network) };
        // A change that stops a cell switching ends the search, not the run.
        let Ok(found) = found else { break };
        let (mut tried, mut exact) = (
            EvaluatedTree { network, measures: Measures::of(&found) },
            resized || retimer.is_exact(),
        );
        timings = found;
        let last =
            round + 1 >= FREE_ROUNDS && tried.meets(problem) || !resized && tried.meets(problem);
        if last && !exact && tried.rank(problem) < best.rank(problem) {
            let Ok(found) = retimer.time_afresh(&tried.network) else { break };
            (tried.measures, exact, timings) = (Measures::of(&found), true, found);
        }
        let done = last && tried.meets(problem);
        fruitless += 1;
        if tried.rank(problem) < best.rank(problem) {
            (best, best_is_exact, fruitless) = (tried, exact, 0);
        }
        if done || fruitless >= PATIENCE + usize::from(round < PATIENCE + FREE_ROUNDS) {
            break;
        }
    }
    if best_is_exact { Ok(best) } else { EvaluatedTree::new(problem, best.network) }
}
