//! The method of means and medians (Jackson, Srinivasan and Kuh 1990), then deferred-merge embedding.
//!
//! **In:** sinks with their loads and delays, and one wire type.
//!
//! 1. Split the sinks into halves at their median, and each half again, down to single sinks.
//! 2. Merge the halves in reverse order, each with Tsay's zero-skew equation.
//! 3. From the root down, put each node at the point of its segment nearest to its parent.
//!
//! **Out:** a balanced tree of wire with zero Elmore skew. **Cost:** n log n for n sinks.
//!
//! **Departures.** Each cut goes across the longer side of its sinks' box, and does not alternate.
//! Only the topology is the paper's: it joins centres of mass, which does not give zero skew.

use super::engine::Forest;
use super::method::{ClockMethod, ZERO_SKEW};
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::geometry::Rect;
use crate::model::design::Sink;
use crate::model::{ClockProblem, Network};
use crate::params::MethodInfo;

pub(super) const METHOD: ClockMethod = ClockMethod::unbuffered(
    MethodInfo {
        name: "mmm-dme",
        title: "Means and medians + DME",
        summary: "Halves the sinks at their median again and again, then embeds with zero skew.",
        citation: Some(
            "M. A. B. Jackson, A. Srinivasan and E. S. Kuh, Clock routing for high-performance ICs, DAC 1990",
        ),
        example: "teaching",
        ..ZERO_SKEW
    },
    synthesize,
);

fn synthesize(problem: &ClockProblem, _: &(), _: &mut ClockProgress) -> Result<Network> {
    let (mut forest, mut ids) = Forest::of_sinks(problem);
    for [a, b] in topology(&problem.design.sinks) {
        ids.push(forest.zero_skew_merge(ids[a], ids[b]));
    }
    Ok(forest.wire_network(problem, ids[ids.len() - 1]))
}

/// The merges, children first. The sinks are numbered from 0, and each merge takes the next number.
pub(super) fn topology(sinks: &[Sink]) -> Vec<[usize; 2]> {
    let mut order: Vec<usize> = (0..sinks.len()).collect();
    let mut merges = vec![[0; 2]; sinks.len() - 1];
    // Each part holds two sinks or more, and the index of the merge that joins its halves.
    let mut pending = Vec::from_iter(merges.len().checked_sub(1).map(|top| (&mut order[..], top)));
    while let Some((part, merge)) = pending.pop() {
        let bounds = Rect::around(part.iter().map(|&sink| sinks[sink].at));
        let key = |sink: usize| {
            let at = sinks[sink].at;
            if bounds.width() >= bounds.height() { (at.x, at.y) } else { (at.y, at.x) }
        };
        let half = part.len() / 2;
        part.select_nth_unstable_by(half, |&a, &b| {
            key(a).0.total_cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)).then(a.cmp(&b))
        });
        let (low, high) = part.split_at_mut(half);
        let steps_back = [high.len(), 1];
        for (side, half) in [low, high].into_iter().enumerate() {
            if let [only] = *half {
                merges[merge][side] = only;
            } else {
                merges[merge][side] = sinks.len() + merge - steps_back[side];
                pending.push((half, merge - steps_back[side]));
            }
        }
    }
    merges
}
