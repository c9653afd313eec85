//! Slew-aware low-swing synthesis (Sitik, Algorithm 3).

use super::buffering::Buffering;
use super::engine::{Forest, Pairing, Subtree};
use super::method::ClockMethod;
use super::timing_closure;
use crate::analysis::ClockProgress;
use crate::base::Result;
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
    timing_closure::close_timing(problem, progress, |targets| {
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
    })
}
