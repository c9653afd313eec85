//! DP+DME: dynamic programming with deferred-merge embedding, for near-threshold supplies (Zhao et
//! al. 2012), and its baseline LSHS.
//!
//! **In:** sinks, one buffer size, skew and slew limits, the solutions to keep (K) and a slew step (g).
//!
//! 1. Take the topology of `mmm_dme`.
//! 2. From the sinks up, for each slew on the grid, extend each child's solutions by a plain wire,
//!    or by a buffer behind just the wire that gives that slew.
//! 3. Merge the children's solutions in pairs, and keep the K cheapest that hold the skew limit. The
//!    statistical form holds the skew plus twice the σ of the most variable path; LSHS holds nothing.
//! 4. Embed the cheapest solution at the root.
//!
//! **Out:** a buffered tree. **Cost:** linear in the sinks, and about K² times the cube of the slews a node.
//!
//! **Departures.** Wire resistance counts. Delay and σ come from linear models, not tables. An edge too
//! long for one buffer gets several. Buffers are moved off blockages only at the end.
//! Those that all buffered methods share are in `docs/methods/README.md`.

mod solutions;

use solutions::{DpDmeParams, Table};

use super::buffering::{Buffering, max_load_ff};
use super::engine::Forest;
use super::method::{ClockMethod, lazy};
use super::{groups, mmm_dme, timing_closure};
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::clock::advice::Reasons;
use crate::clock::timing_closure::Targets;
use crate::model::{ClockProblem, Network};
use crate::params::MethodInfo;

const SHARED: MethodInfo = MethodInfo {
    citation: Some(
        "X. Zhao, J. R. Tolbert, S. Mukhopadhyay and S. K. Lim, Variation-aware clock network design methodology for ultralow voltage circuits, IEEE TCAD 31(8), 2012",
    ),
    example: "flip-flops",
    tech: Some("45nm-lp"),
    group: "Near threshold",
    ..MethodInfo::BLANK
};

const REASONS: Reasons = Reasons {
    skew: "with one buffer size and its grid of slews, no solution that was kept holds it; buffers that are moved off blockages at the end add more. Raise solutions, lower slew_step_ps, loosen skew_ps, or use best.",
    slew: "this method has one buffer size, and moves its buffers off blockages only at the end. Loosen slew_ps, or use slects or best, which plan round blockages.",
};

pub(super) const DETERMINISTIC: ClockMethod<DpDmeParams> = ClockMethod::buffered(
    MethodInfo {
        name: "dp-dme",
        title: "DP+DME",
        summary: "Keeps the cheapest solutions for each slew at each node, so that delays are known exactly.",
        ..SHARED
    },
    lazy!(synthesize, 0.0),
).missing_because(REASONS);

pub(super) const STATISTICAL: ClockMethod<DpDmeParams> = ClockMethod::buffered(
    MethodInfo {
        name: "dp-dme-statistical",
        title: "Statistical DP+DME",
        summary: "DP+DME that holds the skew plus two standard deviations of delay within the limit.",
        ..SHARED
    },
    lazy!(synthesize, 2.0),
).missing_because(REASONS);

pub(super) const LOOSE_SKEW: ClockMethod<DpDmeParams> = ClockMethod::buffered(
    MethodInfo {
        name: "lshs",
        title: "Low slew, high skew",
        summary: "The baseline for DP+DME: the least energy within the slew limit, whatever the skew.",
        ..SHARED
    },
    lazy!(synthesize, 0.0),
)
.missing_because(REASONS)
.prepared_by(|problem, _| {
    problem.limits.skew_ps = problem.params.skew_ps;
    groups::ignore_all(problem)
});

/// The paper builds with one buffer, six times the smallest.
const PAPER_SIZE: f64 = 6.0;

fn synthesize(
    problem: &ClockProblem,
    params: &DpDmeParams,
    progress: &mut ClockProgress,
    sigmas: f64,
) -> Result<Network> {
    timing_closure::close_timing(problem, progress, |targets| {
        build(problem, params, sigmas, targets)
    })
}

/// One attempt.
pub(super) fn build(
    problem: &ClockProblem,
    params: &DpDmeParams,
    sigmas: f64,
    targets: Targets,
) -> Result<Network> {
    let topology = mmm_dme::topology(&problem.design.sinks);
    let (mut forest, sinks) = Forest::of_sinks(problem);
    let mut buffering = Buffering::plain(problem, &mut forest, targets)?;
    // Some slew must be left to choose from, and some load for wire.
    let heaviest_ff = 3.0 * problem.design.sinks.iter().map(|sink| sink.cap_ff).fold(0.0, f64::max);
    let like_the_papers = buffering.sizes.iter().position(|&size| {
        let (cell, _) = forest[size].stages[0];
        problem.tech.cell(cell).size >= PAPER_SIZE
            && max_load_ff(&forest[size].drive, buffering.slew_ps) >= heaviest_ff
    });
    if let Some(size) = like_the_papers.filter(|_| problem.largest_buffer.is_none()) {
        buffering.sizes.truncate(size + 1);
    }
    let buffering = buffering.with_one_size(&forest);
    let mut table = Table::new(&buffering, params, sigmas);
    let mut sets: Vec<_> = sinks.iter().map(|&id| table.sink(id, forest[id])).collect();
    for &[a, b] in &topology {
        let children = [a, b].map(|child| std::mem::take(&mut sets[child]));
        sets.push(table.merge(children));
    }
    let root = table.grow_best(&sets[sets.len() - 1], &mut forest);
    let mut network = buffering.network(&mut forest, root);
    buffering.sites.move_buffers_off_blockages(&mut network);
    Ok(network)
}
