//! The least power at one supply: drafts in several styles, tuned in the order of their promise.

use super::draft::{self, Leaves, Style, Upper};
use super::exact;
use crate::analysis::{ClockProgress, Engine, Measures};
use crate::base::{Result, on_demand, parallel};
use crate::clock::best::evaluated::EvaluatedTree;
use crate::clock::best::tune::tuned;
use crate::model::ClockProblem;
use crate::tech::Role;

const fn steiner(skew_share: f64, fill: f64, upper: Upper, slew_shares: [f64; 2]) -> Style {
    Style { leaves: Leaves::Steiner { skew_share, fill }, upper, slew_shares }
}

/// The styles that spend the limits on low power, the most useful first.
const LEAN: [Style; 8] = [
    steiner(0.75, 0.8, Upper::Nearest, [1.0, 0.85]),
    steiner(0.6, 0.6, Upper::EqualDepth, [1.0, 0.85]),
    steiner(0.55, 0.6, Upper::Nearest, [1.0, 0.85]),
    steiner(0.75, 0.45, Upper::Nearest, [1.0, 0.85]),
    steiner(0.9, 1.0, Upper::Nearest, [1.0, 1.0]),
    steiner(0.75, 0.8, Upper::EqualDepth, [1.0, 1.0]),
    steiner(0.35, 0.8, Upper::Nearest, [1.0, 0.85]),
    steiner(0.55, 0.25, Upper::Nearest, [1.0, 0.85]),
];

/// The styles that leave tuning more and more room, tried in turn until one meets the limits.
const SAFE: [Style; 3] = [
    steiner(0.5, 0.6, Upper::EqualDepth, [0.9, 0.72]),
    Style { leaves: Leaves::Merged, upper: Upper::EqualDepth, slew_shares: [0.75, 0.75] },
    steiner(0.25, 0.5, Upper::EqualDepth, [0.7, 0.55]),
];

/// At the usual effort, lean drafts are made until they hold this many sinks in all, and tuned
/// until those hold the second number; but at least two of each.
const SINKS_DRAFTED: f64 = 12_000.0;
const SINKS_TUNED: f64 = 4000.0;
const MAX_TUNED: f64 = 4.0;
/// A draft whose skew is twice the limit takes about this share more power once it is tuned.
const REPAIR_COST: f64 = 0.01;
/// Tuning seldom takes a draft below this share of its power.
const TUNING_GAIN: f64 = 0.985;

/// With `only_safe`, for a problem that the lean styles have failed at a lower supply.
pub(super) fn least_power(
    problem: &ClockProblem,
    effort: f64,
    only_safe: bool,
    progress: &mut ClockProgress,
) -> Result<EvaluatedTree> {
    let count = |sinks: f64, most: f64| {
        (effort * (sinks / problem.design.sinks.len() as f64).clamp(2.0, most)).ceil().max(1.0)
            as usize
    };
    let (drafted, to_tune) =
        (count(SINKS_DRAFTED, LEAN.len() as f64), count(SINKS_TUNED, MAX_TUNED));
    let styles = if only_safe { &LEAN[1..2] } else { &LEAN[..drafted.min(LEAN.len())] };
    progress.report("clustering", 0.0);
    let drafts = parallel::map(styles, |&style| {
        let network = draft::build(problem, style)?;
        let measures = Measures::of(&Engine::Elmore.time_all(problem, &network)?);
        Ok((style, EvaluatedTree { network, measures }))
    });
    let mut drafts = drafts.into_iter().collect::<Result<Vec<_>>>()?;
    let promise = |draft: &EvaluatedTree| {
        let over = problem
            .limits
            .skew_ps
            .map_or(0.0, |limit_ps| draft.measures.skew_ps / limit_ps.max(1e-3) - 1.0);
        draft.measures.power_uw * (1.0 + REPAIR_COST * over.max(0.0))
    };
    drafts.sort_by(|a, b| promise(&a.1).total_cmp(&promise(&b.1)));
    drafts.dedup_by(|a, b| a.1.network == b.1.network);
    let (style, first) = drafts.remove(0);
    let mut best = tuned(problem, first.network, false)?;
    // The kinds of upper tree that have missed the limits.
    let mut failed = Vec::from_iter((!best.meets(problem)).then_some(style.upper));
    let mut done = 1;
    for (style, draft) in drafts {
        let could_gain =
            TUNING_GAIN * promise(&draft) < best.measures.power_uw || !best.meets(problem);
        if done < to_tune
            && could_gain
            && !failed.contains(&style.upper)
            && !best.is_hopeless(problem)
        {
            progress.report("tuning", done as f64 / to_tune as f64);
            let tried = tuned(problem, draft.network, false)?;
            failed.extend((!tried.meets(problem)).then_some(style.upper));
            (best, done) = (best.better(tried, problem), done + 1);
        }
    }
    for (index, &style) in
        SAFE.iter().enumerate().take((effort * SAFE.len() as f64).ceil() as usize)
    {
        if !best.meets(problem) && !best.is_hopeless(problem) {
            progress.report("balancing", index as f64 / SAFE.len() as f64);
            best = best.better(tuned(problem, draft::build(problem, style)?, true)?, problem);
        }
    }
    // Single inverters are much lighter than the pairs that stand in for buffers.
    let inverters = problem.tech.cells_with(Role::Buffer).is_empty();
    if inverters && problem.design.gates.is_empty() && !best.is_hopeless(problem) {
        best = on_demand(|| exact::improve(problem, effort, progress, best));
    }
    Ok(best)
}
