//! A tree with the same number of buffers above every sink (Sitik 2015, chapter 5, Algorithm 4).
//!
//! **In:** sinks, one buffer size, a load limit and a slew limit.
//!
//! 1. Merge the pair with the least total capacitance, while that is within the load limit. Where
//!    zero skew would need a snake, merge at the slower side and carry the mean delay.
//! 2. When no pair is left, buffer every subtree and go back to 1.
//!
//! **Out:** a buffered tree without snakes. **Cost:** about n log n for n sinks.
//!
//! **Departures.** A merge must also hold the slew over its wires. The algorithm has no control of
//! skew, so a miss lowers the default load limit.
//! Those that all buffered methods share are in `docs/methods/README.md`.

use super::buffering::{Buffering, max_load_ff};
use super::engine::{Branch, Forest, Id, Metric, Pairing, Shape, Subtree};
use super::method::{ClockMethod, lazy};
use super::timing_closure;
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::clock::advice::Reasons;
use crate::clock::timing_closure::Targets;
use crate::model::{ClockProblem, Network};
use crate::params::{MethodInfo, params};

pub(super) const METHOD: ClockMethod<EqualDepthParams> = ClockMethod::buffered(
    MethodInfo {
        name: "equal-depth",
        title: "Equal depth",
        summary: "Merges the lightest pair up to a load limit, then buffers all: every path is as deep.",
        citation: Some("C. Sitik, PhD thesis, Drexel University, 2015, ch. 5"),
        example: "flip-flops",
        tech: Some("finfet-20nm"),
        group: "Buffered trees",
        ..MethodInfo::BLANK
    },
    lazy!(synthesize),
)
.missing_because(Reasons {
skew: "this method has no control of skew: it lays no snakes, and its stages have unequal loads. Try another max_cap_ff, loosen skew_ps, or use best.",
..Reasons::BUFFERED
});

params! {
    pub(crate) struct EqualDepthParams {
        /// The most that one buffer drives. By default, what it drives within the slew limit.
        #[param(label = "Load limit", unit = "fF", range = 0.1..=1e6)]
        max_cap_ff: Option<f64>,
    }
}

fn synthesize(
    problem: &ClockProblem,
    params: &EqualDepthParams,
    progress: &mut ClockProgress,
) -> Result<Network> {
    timing_closure::close_timing(problem, progress, |targets| build(problem, params, targets))
}

/// One attempt.
pub(super) fn build(
    problem: &ClockProblem,
    params: &EqualDepthParams,
    targets: Targets,
) -> Result<Network> {
    let (mut forest, sinks) = Forest::of_sinks(problem);
    let buffering = Buffering::plain(problem, &mut forest, targets)?.with_one_size(&forest);
    // Unequal loads are the only source of skew, so the load limit is the only cure for it.
    let usual_ff = max_load_ff(&buffering.strongest, buffering.slew_ps) * targets.skew_share;
    let limit_ff = params.max_cap_ff.unwrap_or(usual_ff);
    let limit_ff = limit_ff.max(2.9 * buffering.strongest.input_cap_ff);
    let merge = |forest: &mut Forest, ids: &[Id]| {
        let lightest_ff = ids.iter().map(|&id| forest[id].load_ff).fold(f64::MAX, f64::min);
        let metric = TotalLoad { buffering: &buffering, limit_ff, lightest_ff };
        Pairing::merge_all(forest, ids, &metric, |forest, a, b| join(&buffering, forest, a, b))
    };
    let root = buffering.by_levels(&mut forest, &sinks, merge, Buffering::buffer_all);
    Ok(buffering.network(&mut forest, root))
}

/// Where zero skew would need a snake, the merge sits on the slower side and carries the mean delay.
fn join(buffering: &Buffering, forest: &mut Forest, a: Id, b: Id) -> Id {
    let ([to_a, to_b], merged) = buffering.straight(&forest[a], &forest[b]);
    let arrival = |id: Id, length_um| forest[id].extended(buffering.wire, length_um).middle_ps();
    let mean_ps = 0.5 * (arrival(a, to_a) + arrival(b, to_b));
    let branches = [Branch { child: a, length_um: to_a }, Branch { child: b, length_um: to_b }];
    forest.add(Subtree { early_ps: mean_ps, late_ps: mean_ps, ..merged }, Shape::Merge(branches))
}

/// The capacitance of both subtrees and the wire between, as a length of wire.
struct TotalLoad<'a> {
    buffering: &'a Buffering<'a>,
    limit_ff: f64,
    lightest_ff: f64,
}

impl Metric for TotalLoad<'_> {
    fn cost_um(&self, a: &Subtree, b: &Subtree, _: f64) -> Option<f64> {
        let (_, merged) = self.buffering.straight(a, b);
        let feasible = merged.load_ff <= self.limit_ff && self.buffering.fits(&merged);
        feasible.then(|| merged.load_ff / self.buffering.wire.ff_per_um)
    }

    fn reach_um(&self, a: &Subtree) -> f64 {
        let spare_um = self.limit_ff / self.buffering.wire.ff_per_um - self.floor_um(a);
        self.buffering.reach_um(a).min(spare_um + 1e-6)
    }

    fn floor_um(&self, a: &Subtree) -> f64 {
        (a.load_ff + self.lightest_ff) / self.buffering.wire.ff_per_um
    }
}
