//! Slew-aware low-swing synthesis (Sitik 2015, chapter 4, Algorithm 3).
//!
//! **In:** sinks, one buffer size, a clock supply, and skew and slew limits.
//!
//! 1. A pair of subtrees is feasible if one buffer at its merge point would meet the slew limit.
//! 2. Merge the feasible pair that needs the least wire. If its skew is over the limit, delay the
//!    faster side with a buffer, or with a snake where a buffer is too much.
//! 3. When no pair is feasible, buffer every subtree and go back to 1.
//!
//! **Out:** a buffered tree. **Cost:** about n log n for n sinks.
//!
//! **Departures.** Only the wire's slew is passed upward (line 30), and PERI is applied once a stage.
//! A subtree without a partner moves towards its neighbour, or distant ones would never meet.
//! Those that all buffered methods share are in `docs/methods/README.md`.

use super::buffering::Buffering;
use super::engine::{Forest, Pairing, Subtree};
use super::method::ClockMethod;
use super::timing_closure;
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::clock::timing_closure::Targets;
use crate::model::{ClockProblem, Network};
use crate::params::MethodInfo;

pub(super) const METHOD: ClockMethod = ClockMethod::buffered(
    MethodInfo {
        name: "slew-aware",
        title: "Slew-aware DME",
        summary: "Merges while one buffer could still hold the slew, then buffers every subtree.",
        citation: Some("C. Sitik, PhD thesis, Drexel University, 2015, ch. 4"),
        example: "banks",
        group: "Buffered trees",
        ..MethodInfo::BLANK
    },
    synthesize,
);

pub(super) fn synthesize(
    problem: &ClockProblem,
    _: &(),
    progress: &mut ClockProgress,
) -> Result<Network> {
    timing_closure::close_timing(problem, progress, |targets| build(problem, targets))
}

/// One attempt.
pub(super) fn build(problem: &ClockProblem, targets: Targets) -> Result<Network> {
    let (mut forest, sinks) = Forest::of_sinks(problem);
    let buffering = Buffering::plain(problem, &mut forest, targets)?.with_one_size(&forest);
    let wire_with_snake = buffering.within_reach(|a: &Subtree, b: &Subtree, _| {
        let lengths_um =
            buffering.fits(&buffering.straight(a, b).1).then(|| buffering.planned(a, b).0)?;
        Some(lengths_um[0] + lengths_um[1])
    });
    let merge = |forest: &mut Forest, ids: &[_]| {
        Pairing::merge_all(forest, ids, &wire_with_snake, |forest, a, b| {
            buffering.connect(forest, a, b)
        })
    };
    let root = buffering.by_levels(&mut forest, &sinks, merge, Buffering::buffer_all);
    Ok(buffering.network(&mut forest, root))
}
