//! The H-tree baselines of Zhao et al. (2012): BufH, with like buffers at each level, and UnBH,
//! with one driver for all of it.
//!
//! **In:** sinks, a buffer library, and skew and slew limits.
//!
//! 1. Lay the tips and their local trees as `h_tree` does.
//! 2. BufH: join a level's branches in pairs. While any join is too heavy for the slew limit, give
//!    every branch of the level the same buffer. If no level below needed any, the four arms of
//!    the top H get one each.
//! 3. UnBH: join all levels unbuffered, and add the smallest driver that meets the slew limit
//!    behind a tapered chain.
//!
//! **Out:** a symmetric buffered tree. **Cost:** about n log n for n sinks.
//!
//! **Departures.** UnBH's chain is of buffers, not inverters. BufH answers a missed skew with lighter
//! stages. Those that all buffered methods share are in `docs/methods/README.md`.

use super::buffering::{Buffering, Supply, library};
use super::engine::{Forest, Id, RepeaterId};
use super::h_tree::{self, Grid, HTreeParams};
use super::method::{ClockMethod, lazy};
use super::{greedy_dme, slects, timing_closure};
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::clock::advice::Reasons;
use crate::clock::timing_closure::Targets;
use crate::geometry::TiltedRect;
use crate::model::{ClockProblem, Network};
use crate::params::MethodInfo;

const TOP_ARMS: usize = 4;

const CITATION: Option<&str> =
    Some("as in X. Zhao, J. R. Tolbert, S. Mukhopadhyay and S. K. Lim, IEEE TCAD 31(8), 2012");

pub(super) const METHOD: ClockMethod<HTreeParams> = ClockMethod::buffered(
    MethodInfo {
        name: "buffered-h-tree",
        title: "Buffered H-tree",
        summary: "An H-tree in which all the branches of a level get the same buffers.",
        citation: CITATION,
        example: "flip-flops",
        group: "Buffered trees",
        ..MethodInfo::BLANK
    },
    lazy!(synthesize),
)
.missing_because(Reasons {
skew: "an H-tree makes its paths equally long, but the sinks load its tips unequally, and nothing corrects that. Blockages also push its buffers off their places. Use best, or loosen skew_ps.",
slew: "an H-tree keeps its shape over blockages, so a buffer may stand too far from its load. Use best or slects, or loosen slew_ps.",
});

pub(super) const ONE_DRIVER: ClockMethod<HTreeParams> = ClockMethod::buffered(
    MethodInfo {
        name: "driven-h-tree",
        title: "H-tree with one driver",
        summary: "An unbuffered H-tree behind one tapered driver, sized for the slew limit.",
        citation: CITATION,
        example: "flip-flops",
        tech: Some("45nm-lp"),
        group: "Near threshold",
        ..MethodInfo::BLANK
    },
    lazy!(synthesize_with_one_driver),
)
.missing_because(Reasons {
skew: "an H-tree makes its paths equally long, but the sinks load its tips unequally, and nothing corrects that. Use dp-dme or best, or loosen skew_ps.",
slew: "with one driver, the resistance of the wires sets the slew, however large the driver is. Use buffered-h-tree, or loosen slew_ps.",
});

fn synthesize(
    problem: &ClockProblem,
    params: &HTreeParams,
    progress: &mut ClockProgress,
) -> Result<Network> {
    timing_closure::close_timing(problem, progress, |targets| build(problem, params, targets))
}

/// One attempt.
pub(super) fn build(
    problem: &ClockProblem,
    params: &HTreeParams,
    targets: Targets,
) -> Result<Network> {
    let grid = Grid::new(problem, params);
    let (mut forest, sinks) = Forest::of_sinks(problem);
    let buffering = Buffering::plain(problem, &mut forest, targets.with_sharper_edges())?;
    let mut level = grid.tips(&mut forest, &sinks, |forest, members, tip| {
        let local = greedy_dme::merge(forest, members);
        let led = forest.lead_to(local, tip);
        if buffering.fits(&forest[led]) {
            return led;
        }
        let local = slects::nearest_first(&buffering, forest, members);
        buffering.lead_for(forest, local, tip, buffering.sizes[buffering.sizes.len() - 1])
    });
    while level.len() > 1 {
        if level.len() == TOP_ARMS
            && !level.iter().any(|&id| forest.feeds_cells(id) || forest.is_cell(id))
        {
            let roots = level.into_iter().map(|id| buffering.legalise(&mut forest, id)).collect();
            level = buffer_alike(&buffering, &mut forest, roots);
        }
        level = join_level(&buffering, &mut forest, &grid, level);
    }
    Ok(buffering.network(&mut forest, level[0]))
}

/// Joins the level's branches in pairs. While any join is too heavy, every branch gets a buffer.
fn join_level(
    buffering: &Buffering,
    forest: &mut Forest,
    grid: &Grid,
    mut level: Vec<Id>,
) -> Vec<Id> {
    let count = level.len() / 2;
    loop {
        let joined = grid.join(forest, &level);
        let goal = |branch: u32| TiltedRect::point(grid.point(count, branch / 2));
        let driven = level.iter().all(|&id| forest.is_cell(id));
        let all_fit = joined.iter().all(|&id| buffering.fits(&forest[id]));
        if all_fit || buffering.exhausted(forest) {
            return joined;
        }
        let step = |(&id, branch): (&Id, u32)| match driven {
            true => buffering.stride(forest, id, &goal(branch), f64::INFINITY),
            false => buffering.legalise(forest, id),
        };
        let roots: Vec<Id> = level.iter().zip(0..).map(step).collect();
        let mut gains = level.iter().zip(&roots).zip(0..).map(|((&from, &to), branch)| {
            forest[from].region.distance(&goal(branch)) - forest[to].region.distance(&goal(branch))
        });
        if driven && gains.all(|gain_um| gain_um < 1e-6) {
            return joined;
        }
        level = buffer_alike(buffering, forest, roots);
    }
}

/// Gives every root the smallest buffer that drives them all.
fn buffer_alike(buffering: &Buffering, forest: &mut Forest, roots: Vec<Id>) -> Vec<Id> {
    let enough = |&&size: &&RepeaterId| {
        roots.iter().all(|&id| buffering.drives(&forest[size].drive, &forest[id]))
    };
    let size =
        *buffering.sizes.iter().find(enough).unwrap_or(&buffering.sizes[buffering.sizes.len() - 1]);
    roots.into_iter().map(|id| buffering.put(forest, id, size, None)).collect()
}

fn synthesize_with_one_driver(
    problem: &ClockProblem,
    params: &HTreeParams,
    progress: &mut ClockProgress,
) -> Result<Network> {
    const MAX_COPIES: u32 = 256;
    let (mut wires, sinks) = Forest::of_sinks(problem);
    let tree = h_tree::wires(problem, params, &mut wires, &sinks);
    timing_closure::close_timing(problem, progress, |targets| {
        let mut forest = wires.clone();
        let mut sizes = library::sizes(problem, Supply::buffers(problem.clock_v))?;
        let largest = sizes[sizes.len() - 1].clone();
        let copies = std::iter::successors(Some(2), |n| Some(n + (n / 8).max(1)));
        sizes.extend(copies.take_while(|&n| n <= MAX_COPIES).map(|n| largest.times(n)));
        let mut drivers = Buffering::of_sizes(problem, &mut forest, targets, sizes);
        let root = drivers.legalise(&mut forest, tree);
        if !drivers.fits(&forest[root]) {
            // The wires alone are too slow. Beyond a driver as quick as they are, more gains little.
            drivers.slew_ps =
                drivers.slew_ps.max(1.2 * super::buffering::LN_9 * forest[root].wire_ps);
        }
        let mut root = drivers.buffer(&mut forest, root);
        // A sharp edge into the last driver still helps where a larger one would not.
        drivers.slew_ps = targets.slew_ps;
        // The chain tapers until the source sees no more than one ordinary buffer.
        let plain = Buffering::plain(problem, &mut forest, targets)?;
        while forest[root].load_ff > plain.strongest.input_cap_ff {
            let next = drivers.buffer(&mut forest, root);
            if forest[next].load_ff >= forest[root].load_ff {
                break;
            }
            root = next;
        }
        Ok(plain.network(&mut forest, root))
    })
}
