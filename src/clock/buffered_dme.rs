//! Buffered DME: a zero-skew topology first, and buffers afterwards. It follows no one paper.
//!
//! **In:** sinks, a buffer library, and skew and slew limits.
//!
//! 1. Take the merges of `greedy_dme`, in their order.
//! 2. Make each again. Where it would be too heavy for the largest buffer, buffer its sides; where
//!    its skew would pass the limit, delay the faster side.
//! 3. Add the root's driver, and place the nodes from the root down.
//!
//! **Out:** a buffered tree. **Cost:** about n log n for n sinks.

use super::buffering::Buffering;
use super::engine::Forest;
use super::method::{ClockMethod, lazy};
use super::timing_closure::Targets;
use super::{greedy_dme, timing_closure};
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::model::{ClockProblem, Network};
use crate::params::MethodInfo;

pub(super) const METHOD: ClockMethod = ClockMethod::buffered(
    MethodInfo {
        name: "buffered-dme",
        title: "Buffered DME",
        summary: "Takes greedy DME's topology and adds a sized buffer wherever slew or skew needs one.",
        example: "uniform",
        group: "Buffered trees",
        ..MethodInfo::BLANK
    },
    lazy!(synthesize),
);

fn synthesize(problem: &ClockProblem, _: &(), progress: &mut ClockProgress) -> Result<Network> {
    let topology = greedy_dme::topology(problem);
    timing_closure::close_timing(problem, progress, |targets| rebuild(problem, &topology, targets))
}

/// One attempt.
pub(super) fn build(problem: &ClockProblem, targets: Targets) -> Result<Network> {
    rebuild(problem, &greedy_dme::topology(problem), targets)
}

/// Makes the merges again, in their order, each within the targets.
fn rebuild(problem: &ClockProblem, topology: &[[usize; 2]], targets: Targets) -> Result<Network> {
    let (mut forest, mut ids) = Forest::of_sinks(problem);
    let buffering = Buffering::plain(problem, &mut forest, targets)?;
    for &[a, b] in topology {
        ids.push(buffering.connect(&mut forest, ids[a], ids[b]));
    }
    Ok(buffering.network(&mut forest, ids[ids.len() - 1]))
}
