//! The solution sets of DP+DME. Equation numbers are the paper's.

use crate::clock::buffering::{Buffering, LN_9, cell_delay_ps, slew_at_ps};
use crate::clock::engine::{Branch, Forest, Id, Shape, Subtree};
use crate::params::params;

const MAX_SLEWS: usize = 24;
/// An edge that needs more buffers than this is merged as it is, and misses the slew.
const MAX_IN_A_ROW: u32 = 100;

/// How a solution was made; the numbers index [`Table::origins`].
#[derive(Clone, Copy)]
enum Origin {
    Sink(Id),
    Buffer {
        below: u32,
        length_um: f64,
    },
    /// Each side's wire above its buffers, and how far the merge point is from the first side's region.
    Merge {
        sides: [u32; 2],
        lengths_um: [f64; 2],
        merge_point_um: f64,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Solution {
    /// Its region is that of its last merge; buffers above that may stand up to `lead_um` away.
    tree: Subtree,
    lead_um: f64,
    /// A cycle's energy, the open stage's included.
    energy_fj: f64,
    /// The largest variance of a path's delay.
    variance: f64,
    origin: Origin,
}

params! {
    pub(crate) struct DpDmeParams {
        /// How many solutions a node keeps for each slew.
        #[param(label = "Solutions kept (K)", integer = 1..=40, default = "10")]
        solutions: u32,
        /// The gap between the slews that are tried; at most 24 are. By default, a tenth of the
        /// limit.
        #[param(label = "Slew step (g)", unit = "ps", range = 0.01..=1e9)]
        slew_step_ps: Option<f64>,
    }
}

/// The solutions at one node, for each slew.
pub(super) type Set = Vec<Vec<Solution>>;

pub(super) struct Table<'a> {
    buffering: &'a Buffering<'a>,
    /// β of equation 29.
    sigmas: f64,
    keep: usize,
    /// From the slowest down.
    slews_ps: Vec<f64>,
    fj_per_ff: f64,
    origins: Vec<Origin>,
}

/// A solution that others may be built on, and its place in [`Table::origins`].
type Filed = (Solution, u32);

impl<'a> Table<'a> {
    pub fn new(buffering: &'a Buffering<'a>, params: &DpDmeParams, sigmas: f64) -> Self {
        let drive = &buffering.strongest;
        let step_ps = params.slew_step_ps.unwrap_or(0.1 * buffering.slew_ps);
        let slews = (0..MAX_SLEWS).map(|index| buffering.slew_ps - step_ps * index as f64);
        let quickest_ps = drive.slew_ps.base.max(1e-6).min(0.5 * buffering.slew_ps);
        Self {
            buffering,
            sigmas,
            keep: params.solutions as usize,
            slews_ps: slews.filter(|&slew_ps| slew_ps > quickest_ps).collect(),
            fj_per_ff: drive.swing_v * drive.swing_v,
            origins: Vec::new(),
        }
    }

    pub fn sink(&self, id: Id, tree: Subtree) -> Set {
        let solution = Solution {
            tree,
            lead_um: 0.0,
            energy_fj: 0.0,
            variance: 0.0,
            origin: Origin::Sink(id),
        };
        vec![vec![solution]; self.slews_ps.len()]
    }

    fn file(&mut self, set: Set) -> Vec<Vec<Filed>> {
        let mut file = |solution: Solution| {
            self.origins.push(solution.origin);
            (solution, self.origins.len() as u32 - 1)
        };
        set.into_iter().map(|solutions| solutions.into_iter().map(&mut file).collect()).collect()
    }

    fn slew_after(&self, tree: &Subtree, input_ps: f64) -> f64 {
        slew_at_ps(&self.buffering.strongest, tree, input_ps, tree.wire_ps)
    }

    /// The wire through which a buffer gives `tree` just `slew_ps`. Newton's method closes in from above.
    fn wire_for_um(&self, tree: &Subtree, slew_ps: f64, input_ps: f64) -> f64 {
        let (wire, own) = (self.buffering.wire, self.buffering.strongest.slew_ps);
        let lumped_um =
            (slew_ps - own.at(tree.load_ff, input_ps)) / (own.per_ff.max(1e-9) * wire.ff_per_um);
        let mut length_um = lumped_um.min(wire.length_um(slew_ps / LN_9, tree.load_ff)).max(0.0);
        for _ in 0..8 {
            let stage = tree.extended(wire, length_um);
            let reached_ps = self.slew_after(&stage, input_ps);
            if reached_ps <= 1.001 * slew_ps {
                break;
            }
            let step_um = 1e-3 * length_um;
            let slope =
                (self.slew_after(&stage.extended(wire, step_um), input_ps) - reached_ps) / step_um;
            length_um = (length_um - (reached_ps - slew_ps) / slope).max(0.0);
        }
        length_um
    }

    /// Whether an edge is so long that no pair could span it with one more buffer on each side.
    fn out_of_reach(&self, children: &[Vec<Vec<Filed>>; 2]) -> bool {
        let farthest = children.each_ref().map(|set| {
            set.iter()
                .flatten()
                .map(|filed| &filed.0)
                .max_by(|a, b| a.lead_um.total_cmp(&b.lead_um))
        });
        let [Some(a), Some(b)] = farthest else { return false };
        let stage_um = self.buffering.reach_um(&Subtree { load_ff: 0.0, ..a.tree });
        a.tree.distance(&b.tree) > a.lead_um + b.lead_um + 3.0 * stage_um
    }

    /// Equations 9 to 14, 24 and 27: a buffer behind as much wire as gives the slew below it.
    fn buffered(&self, &(below, filed): &Filed, slew_ps: f64, input_ps: f64) -> Option<Solution> {
        let (wire, drive) = (self.buffering.wire, &self.buffering.strongest);
        if self.slew_after(&below.tree, input_ps) > slew_ps {
            return None;
        }
        let length_um = self.wire_for_um(&below.tree, slew_ps, input_ps);
        let stage = below.tree.extended(wire, length_um);
        let delay_ps = cell_delay_ps(drive, &stage, input_ps);
        let sigma_ps = drive.delay_sigma_ps.at(stage.load_ff, input_ps);
        // A slow buffer has a slow edge too, which delays the buffers that it drives.
        let passed_on_ps = if below.variance > 0.0 {
            drive.delay_ps.per_slew_ps * slew_ps * sigma_ps / delay_ps
        } else {
            0.0
        };
        let added_ff = wire.ff_per_um * length_um + drive.input_cap_ff;
        Some(Solution {
            tree: Subtree {
                region: below.tree.region,
                load_ff: drive.input_cap_ff,
                early_ps: stage.early_ps + delay_ps,
                late_ps: stage.late_ps + delay_ps,
                wire_ps: 0.0,
                ..stage
            },
            lead_um: below.lead_um + length_um,
            energy_fj: below.energy_fj
                + added_ff * self.fj_per_ff
                + drive.internal_fj.at(stage.load_ff, input_ps),
            variance: below.variance + sigma_ps * (sigma_ps + passed_on_ps),
            origin: Origin::Buffer { below: filed, length_um },
        })
    }

    /// Every way to put a buffer on a solution of `set`, for one slew at its input.
    fn all_buffered(&self, set: &[Vec<Filed>], input_ps: f64) -> Vec<Solution> {
        let by_slew = set.iter().zip(&self.slews_ps);
        by_slew
            .flat_map(|(filed, &slew_ps)| {
                filed.iter().filter_map(move |below| self.buffered(below, slew_ps, input_ps))
            })
            .collect()
    }

    /// By how much equation 21 or 30 fails.
    fn excess_ps(&self, skew_ps: f64, variance: f64) -> f64 {
        (skew_ps + self.sigmas * variance.sqrt() - self.buffering.skew_ps).max(0.0)
    }

    fn rank(&self, solution: &Solution) -> (f64, f64) {
        (self.excess_ps(solution.tree.skew_ps(), solution.variance), solution.energy_fj)
    }

    /// Equations 15 to 17, 23, 25, 26 and 28, with an origin still to be filled in.
    fn joined(&self, a: &Solution, b: &Solution) -> Solution {
        let (wire, distance_um) = (self.buffering.wire, a.tree.distance(&b.tree));
        let half_um = 0.5 * (distance_um - a.lead_um - b.lead_um).max(0.0);
        let merge_point_um = distance_um * (a.lead_um + half_um)
            / (a.lead_um + b.lead_um + 2.0 * half_um).max(1e-12);
        let region = a
            .tree
            .region
            .grown(merge_point_um)
            .meet(&b.tree.region.grown(distance_um - merge_point_um));
        Solution {
            tree: Subtree { region, ..Subtree::merged(wire, &a.tree, &b.tree, [half_um; 2]) },
            lead_um: 0.0,
            energy_fj: a.energy_fj + b.energy_fj + 2.0 * half_um * wire.ff_per_um * self.fj_per_ff,
            variance: a.variance.max(b.variance),
            origin: Origin::Merge { sides: [0; 2], lengths_um: [half_um; 2], merge_point_um },
        }
    }

    /// The K best pairs that a buffer could drive at `slew_ps`.
    fn best_pairs(&mut self, [left, right]: &[Vec<Solution>; 2], slew_ps: f64) -> Vec<Solution> {
        let mut best: Vec<((f64, f64), Solution, [&Solution; 2])> = Vec::new();
        for a in left {
            for b in right {
                let worst = best.get(self.keep - 1).map_or((f64::MAX, f64::MAX), |entry| entry.0);
                // Both lists are in order of energy.
                if worst <= (0.0, a.energy_fj + b.energy_fj) {
                    break;
                }
                let joined = self.joined(a, b);
                let rank = self.rank(&joined);
                if rank < worst && self.slew_after(&joined.tree, self.buffering.slew_ps) <= slew_ps
                {
                    best.insert(
                        best.partition_point(|entry| entry.0 <= rank),
                        (rank, joined, [a, b]),
                    );
                    best.truncate(self.keep);
                }
            }
        }
        // Solutions over the bound stay only while there is no other.
        let feasible = best.first().is_some_and(|entry| entry.0.0 == 0.0);
        best.retain(|entry| !feasible || entry.0.0 == 0.0);
        let mut file = |(_, mut joined, pair): (_, Solution, [&Solution; 2])| {
            if let Origin::Merge { sides, .. } = &mut joined.origin {
                *sides = [0, 1].map(|side| self.origins.len() as u32 + side);
            }
            self.origins.extend(pair.map(|side| side.origin));
            joined
        };
        best.into_iter().map(&mut file).collect()
    }

    pub fn merge(&mut self, children: [Set; 2]) -> Set {
        let mut children = children.map(|set| self.file(set));
        for in_a_row in 0.. {
            if in_a_row < MAX_IN_A_ROW && self.out_of_reach(&children) {
                children = children.map(|set| self.farther(set));
                continue;
            }
            let mut merged = Set::new();
            for (index, slew_ps) in self.slews_ps.clone().into_iter().enumerate() {
                let options = children.each_ref().map(|set| {
                    let mut options = self.all_buffered(set, slew_ps);
                    options.extend(set[index].iter().map(|filed| filed.0));
                    options.sort_by(|a, b| a.energy_fj.total_cmp(&b.energy_fj));
                    options
                });
                merged.push(self.best_pairs(
                    &options,
                    if in_a_row < MAX_IN_A_ROW { slew_ps } else { f64::MAX },
                ));
            }
            if merged.iter().any(|solutions| !solutions.is_empty()) {
                return merged;
            }
            children = children.map(|set| self.farther(set));
        }
        Set::new()
    }

    /// For an edge too long for one buffer: the solutions that one more carries farthest along it.
    fn farther(&mut self, set: Vec<Vec<Filed>>) -> Vec<Vec<Filed>> {
        let step = |&input_ps: &f64| {
            let mut options = self.all_buffered(&set, input_ps);
            options.sort_by(|a, b| b.lead_um.total_cmp(&a.lead_um));
            options.truncate(self.keep);
            options
        };
        let next: Set = self.slews_ps.iter().map(step).collect();
        if next.iter().all(Vec::is_empty) { set } else { self.file(next) }
    }

    /// Grows the cheapest solution within the bound, or else the one that is least over it.
    pub fn grow_best(&mut self, set: &Set, forest: &mut Forest) -> Id {
        let best =
            set.iter().flatten().reduce(|a, b| if self.rank(b) < self.rank(a) { b } else { a });
        self.origins.extend(best.map(|solution| solution.origin));
        let mut top_down = vec![self.origins.len() as u32 - 1];
        let mut next = 0;
        while let Some(&origin) = top_down.get(next) {
            match self.origins[origin as usize] {
                Origin::Sink(_) => {}
                Origin::Buffer { below, .. } => top_down.push(below),
                Origin::Merge { sides, .. } => top_down.extend(sides),
            }
            next += 1;
        }
        // Each grown subtree, and the region of its last merge.
        let mut grown = std::collections::BTreeMap::new();
        for &origin in top_down.iter().rev() {
            let made = match self.origins[origin as usize] {
                Origin::Sink(id) => (id, forest[id].region),
                Origin::Buffer { below, length_um } => {
                    let (id, core): (Id, _) = grown[&below];
                    let led = forest.extend(id, length_um, forest[id].region.grown(length_um));
                    (self.buffering.put(forest, led, self.buffering.sizes[0], None), core)
                }
                Origin::Merge { sides, lengths_um, merge_point_um } => {
                    let [(a, core_a), (b, core_b)] = sides.map(|side| grown[&side]);
                    let region = core_a
                        .grown(merge_point_um)
                        .meet(&core_b.grown(core_a.distance(&core_b) - merge_point_um));
                    let merged = Subtree {
                        region,
                        ..Subtree::merged(forest.wire, &forest[a], &forest[b], lengths_um)
                    };
                    let branches = [(a, 0), (b, 1)]
                        .map(|(child, side)| Branch { child, length_um: lengths_um[side] });
                    (forest.add(merged, Shape::Merge(branches)), region)
                }
            };
            grown.insert(origin, made);
        }
        grown[&top_down[0]].0
    }
}
