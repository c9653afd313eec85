//! The H-tree (Bakoglu 1990).
//!
//! **In:** sinks with their loads, one wire type, and a number of levels.
//!
//! 1. Halve the box round the sinks across x and y in turn. The centres of the last cells are the tips.
//! 2. Join each tip to the sinks of its cell by a small zero-skew tree.
//! 3. Join the tips in pairs at the centres of their parent cells, up to the root.
//!
//! **Out:** a tree of wire whose tips are all equally far from the root. Unequal loads still give
//! skew. **Cost:** about n log n for n sinks.
//!
//! **Departures.** The textbook tree has one sink at each tip; step 2 lets it serve any placement.

use super::engine::{Forest, Id, Shape, Subtree};
use super::greedy_dme;
use super::method::{ClockMethod, WIRES_ONLY};
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::clock::advice::Reasons;
use crate::geometry::{Point, Rect};
use crate::model::{ClockProblem, Network};
use crate::params::{MethodInfo, params};

pub(super) const METHOD: ClockMethod<HTreeParams> = ClockMethod::unbuffered(
    MethodInfo {
        name: "h-tree",
        title: "H-tree",
        summary: "Equal path lengths by symmetry. Unequal loads still leave some skew.",
        citation: Some("H. B. Bakoglu, Circuits, Interconnects, and Packaging for VLSI, 1990"),
        example: "uniform",
        ..WIRES_ONLY
    },
    synthesize,
)
.missing_because(Reasons {
skew: "an H-tree makes its paths equally long, but the sinks load its tips unequally, and nothing corrects that. Use greedy-dme for zero skew, or loosen skew_ps.",
..Reasons::WIRES_ONLY
});

const MAX_LEVELS: u32 = 9;

params! {
    pub(crate) struct HTreeParams {
        /// Each level has four times the tips. By default, there are three to twelve sinks to a
        /// tip.
        #[param(label = "Levels of H", integer = 0..=MAX_LEVELS)]
        levels: Option<u32>,
    }
}

fn synthesize(
    problem: &ClockProblem,
    params: &HTreeParams,
    _: &mut ClockProgress,
) -> Result<Network> {
    let (mut forest, sinks) = Forest::of_sinks(problem);
    let root = wires(problem, params, &mut forest, &sinks);
    Ok(forest.wire_network(problem, root))
}

pub(super) fn wires(
    problem: &ClockProblem,
    params: &HTreeParams,
    forest: &mut Forest,
    sinks: &[Id],
) -> Id {
    let grid = Grid::new(problem, params);
    let mut level = grid.tips(forest, sinks, |forest, members, tip| {
        let local = greedy_dme::merge(forest, members);
        forest.lead_to(local, tip)
    });
    while level.len() > 1 {
        level = grid.join(forest, &level);
    }
    level[0]
}

/// The box round the sinks, halved across x and across y in turn.
pub(super) struct Grid {
    area: Rect,
    cuts: u32,
}

impl Grid {
    pub fn new(problem: &ClockProblem, params: &HTreeParams) -> Self {
        let usual = (problem.design.sinks.len() / 3).max(1).ilog(4).min(MAX_LEVELS);
        let levels = params.levels.unwrap_or(usual);
        Self { area: problem.design.sink_box(), cuts: 2 * levels }
    }

    /// Makes `cuts` cuts, keeping the far half wherever `far` says so of the cut and its halves' border.
    fn descend(&self, cuts: u32, mut far: impl FnMut(u32, Point) -> bool) -> (u32, Point) {
        let (mut cell, mut index) = (self.area, 0);
        for cut in 0..cuts {
            let middle = cell.centre();
            let is_far = far(cut, middle);
            let corner = if is_far { &mut cell.min } else { &mut cell.max };
            if cut % 2 == 0 {
                corner.x = middle.x
            } else {
                corner.y = middle.y
            }
            index = 2 * index + u32::from(is_far);
        }
        (index, cell.centre())
    }

    /// Where branch `index` starts, in the level that has `count` of them.
    pub fn point(&self, count: usize, index: u32) -> Point {
        let cuts = count.ilog2();
        self.descend(cuts, |cut, _| index >> (cuts - 1 - cut) & 1 == 1).1
    }

    /// The level above: each two branches, led to their common start.
    pub fn join(&self, forest: &mut Forest, level: &[Id]) -> Vec<Id> {
        let join = |(pair, index): (&[Id], u32)| {
            let at = self.point(level.len() / 2, index);
            let (a, b) = (forest.lead_to(pair[0], at), forest.lead_to(pair[1], at));
            forest.merge(a, b, [0.0; 2])
        };
        level.chunks(2).zip(0..).map(join).collect()
    }

    /// A subtree at every tip, by `serve` where it has sinks. Tips without stay, for the symmetry.
    pub fn tips(
        &self,
        forest: &mut Forest,
        sinks: &[Id],
        mut serve: impl FnMut(&mut Forest, &[Id], Point) -> Id,
    ) -> Vec<Id> {
        let mut members = vec![Vec::new(); 1 << self.cuts];
        for &sink in sinks {
            let at = forest[sink].region.centre();
            let far =
                |cut, middle: Point| if cut % 2 == 0 { at.x > middle.x } else { at.y > middle.y };
            members[self.descend(self.cuts, far).0 as usize].push(sink);
        }
        let tip = |(members, index): (&Vec<Id>, u32)| match self.point(1 << self.cuts, index) {
            at if members.is_empty() => forest.add(Subtree::leaf(at, 0.0, 0.0), Shape::Open),
            at => serve(forest, members, at),
        };
        members.iter().zip(0..).map(tip).collect()
    }
}
