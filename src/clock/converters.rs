//! Trees that carry a low swing and convert it near the sinks (Pangjun and Sapatnekar): from a second
//! supply, or from reduced-swing cells on one supply.
//!
//! **In:** sinks; buffers and converters; the supplies; skew and slew limits.
//!
//! 1. Cluster the sinks as far as the largest converter can drive.
//! 2. By dynamic programming, give each node the cheaper of one converter on itself, and its
//!    children's best with the wire between them at the low swing.
//! 3. Above the converters, cluster until the slew would fail, buffer every cluster, and repeat
//!    (the paper's Figure 7).
//!
//! **Out:** a tree with one converter, and equally many buffers, on every path. **Cost:** about
//! n log n for n sinks.
//!
//! **Departures.** Sizes come in steps, so a level's buffers are sized and snaked together. Neighbours
//! come from a spatial index, not a Delaunay triangulation. The source of the dual-supply tree
//! swings low. Those that all buffered methods share are in `docs/methods/README.md`.

use super::buffering::{Buffering, Supply, library};
use super::engine::{Forest, Id, Member, Pairing, Shape, by_distance};
use super::method::{ClockMethod, lazy};
use super::timing_closure::Targets;
use super::{groups, timing_closure};
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::model::{ClockProblem, Network, OperatingCorner};
use crate::params::{MethodInfo, choices, params};
use crate::tech::Role;

const SHARED: MethodInfo = MethodInfo {
    citation: Some(
        "J. Pangjun and S. S. Sapatnekar, Low-power clock distribution using multiple voltages and reduced swings, University of Minnesota",
    ),
    example: "large-die",
    tech: Some("250nm"),
    paper_tech: Some("pangjun"),
    group: "Gates and supplies",
    ..MethodInfo::BLANK
};

pub(super) const DUAL_VDD: ClockMethod<DualVddParams> = ClockMethod::buffered(
    MethodInfo {
        name: "dual-vdd",
        title: "Dual supply",
        summary: "Distributes the clock on a low supply, and shifts it up where that costs least.",
        ..SHARED
    },
    lazy!(synthesize_dual_vdd),
)
.prepared_by(|problem, params| {
    problem.shifter.clone_from(&params.shifters.shifter);
    groups::default_to_low_swing(problem, 1.8 / 2.5);
    prepare(problem, &params.converters)
});

pub(super) const REDUCED_SWING: ClockMethod<ConverterParams> = ClockMethod::buffered(
    MethodInfo {
        name: "reduced-swing",
        title: "Reduced swing",
        summary: "Distributes a reduced swing from a single supply, and restores it where that costs least.",
        ..SHARED
    },
    lazy!(synthesize_reduced_swing),
)
.prepared_by(prepare);

params! {
    pub(crate) struct ConverterParams {
        /// What the converters are placed to save.
        #[param(label = "Place converters for least", default = "power")]
        minimise: Minimise,
        /// Also analyses the tree with every supply this much lower and higher.
        #[param(label = "Supply noise", unit = "%", range = 0.0..=20.0, default = "0")]
        supply_noise_pct: f64,
    }
}

choices! {
    /// What the converters are placed to save.
    pub(crate) enum Minimise {
        Power = "power",
        Area = "area",
    }
}

params! {
    pub(crate) struct ShifterParams {
        /// The family of level shifter, such as shift_cross or shift_liu. By default, the
        /// technology's first.
        #[param(label = "Level shifter")]
        shifter: Option<String>,
    }
}

params! {
    pub(crate) struct DualVddParams {
        ..converters: ConverterParams,
        ..shifters: ShifterParams,
    }
}

fn prepare(problem: &mut ClockProblem, params: &ConverterParams) -> Result<()> {
    let noise_pct = params.supply_noise_pct;
    let quiet = problem.corners[0].clone();
    let noisy = [-noise_pct, noise_pct].map(|pct| OperatingCorner {
        supply_scale: quiet.supply_scale * (1.0 + pct / 100.0),
        ..quiet.clone()
    });
    problem.corners.extend(noisy.into_iter().filter(|_| noise_pct > 0.0));
    groups::ignore_all(problem)
}

fn synthesize_dual_vdd(
    problem: &ClockProblem,
    params: &DualVddParams,
    progress: &mut ClockProgress,
) -> Result<Network> {
    let (low_v, high_v) = (problem.clock_v, problem.tech.nominal_v.max(problem.clock_v));
    timing_closure::close_timing(problem, progress, |targets| {
        let (mut forest, sinks) = Forest::of_sinks(problem);
        let low = Buffering::plain(problem, &mut forest, targets)?;
        // With one supply there is nothing to convert: this is the paper's baseline.
        let leaves = match low_v < high_v {
            true => {
                let kind = Supply { role: Role::LevelShifter, supply_v: high_v, input_v: low_v };
                convert(&low, &mut forest, targets, kind, params.converters.minimise, &sinks)?
            }
            false => sinks,
        };
        let root = equal_depth_tree(&low, &mut forest, &leaves);
        Ok(low.network(&mut forest, root))
    })
}

fn synthesize_reduced_swing(
    problem: &ClockProblem,
    params: &ConverterParams,
    progress: &mut ClockProgress,
) -> Result<Network> {
    let full = Supply::buffers(problem.clock_v);
    let driver = Supply { role: Role::SwingDriver, ..full };
    let swing_v =
        library::sizes(problem, driver)?[0].drive.swing_v / library::slowest(problem).supply_scale;
    let reduced = |role| Supply { role, input_v: swing_v, ..full };
    timing_closure::close_timing(problem, progress, |targets| {
        let (mut forest, sinks) = Forest::of_sinks(problem);
        let inner = Buffering::new(problem, &mut forest, targets, reduced(Role::SwingBuffer))?;
        let leaves = convert(
            &inner,
            &mut forest,
            targets,
            reduced(Role::SwingReceiver),
            params.minimise,
            &sinks,
        )?;
        let mut root = equal_depth_tree(&inner, &mut forest, &leaves);
        let drivers =
            Buffering::of_sizes(problem, &mut forest, targets, library::sizes(problem, driver)?);
        if !drivers.fits(&forest[root]) {
            root = inner.buffer(&mut forest, root);
        }
        let root = drivers.buffer(&mut forest, root);
        Ok(Buffering::plain(problem, &mut forest, targets)?.network(&mut forest, root))
    })
}

/// The paper's Figure 7: cluster until the slew would fail, buffer every cluster, and go on.
pub(super) fn equal_depth_tree(buffering: &Buffering, forest: &mut Forest, ids: &[Id]) -> Id {
    let merge = |forest: &mut Forest, ids: &[Id]| cluster(buffering, forest, ids);
    buffering.by_levels(forest, ids, merge, Buffering::buffer_all_evenly)
}

/// Edahiro's rounds: merge independent edges from the shortest third of the nearest-neighbour graph.
/// A pair that one buffer cannot drive is set aside for the next level.
pub(super) fn cluster(buffering: &Buffering, forest: &mut Forest, ids: &[Id]) -> Vec<Id> {
    let (mut open, mut full) = (ids.to_vec(), Vec::new());
    while open.len() > 1 {
        let pool = Pairing::new(forest, &open);
        let nearest = |member| {
            pool.partner(forest, member, &by_distance).map(|(um, other)| (um, member, other))
        };
        let mut edges: Vec<_> = (0..open.len()).map(Member::nth).filter_map(nearest).collect();
        edges.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut free: Vec<Option<Id>> = open.drain(..).map(Some).collect();
        for &(_, a, b) in &edges[..edges.len().div_ceil(3)] {
            let (Some(first), Some(second)) = (free[a.index()], free[b.index()]) else { continue };
            (free[a.index()], free[b.index()]) = (None, None);
            let (snaked, straight) = (
                buffering.planned(&forest[first], &forest[second]),
                buffering.straight(&forest[first], &forest[second]),
            );
            // Two buffers were evened out already; another level would not bring them closer.
            let driven = forest.is_cell(first) && forest.is_cell(second);
            match [Some(snaked), driven.then_some(straight)]
                .into_iter()
                .flatten()
                .find(|(_, merged)| buffering.fits(merged))
            {
                Some((lengths_um, _)) => open.push(forest.merge(first, second, lengths_um)),
                None => full.extend([first, second]),
            }
        }
        open.extend(free.into_iter().flatten());
    }
    [full, open].concat()
}

/// Places the converters by dynamic programming, and returns them.
///
/// Clusters grow as far as the largest converter can drive. Each node then takes the cheaper of one
/// converter on itself, and its children's best with the wire between them at the low swing.
fn convert(
    low: &Buffering,
    forest: &mut Forest,
    targets: Targets,
    kind: Supply,
    minimise: Minimise,
    sinks: &[Id],
) -> Result<Vec<Id>> {
    let problem = low.problem;
    let converters = Buffering::of_sizes(problem, forest, targets, library::sizes(problem, kind)?);
    let clusters = cluster(&converters, forest, sinks);
    let by_area = minimise == Minimise::Area;
    let low_fj_per_ff = low.strongest.swing_v * forest[low.sizes[0]].supply_v;
    let converted = |id: Id| {
        let (stage, size) = (&forest[id], &forest[converters.size_for(forest, &forest[id])]);
        let energy_fj = stage.load_ff * size.drive.swing_v * size.supply_v
            + size.drive.internal_fj.at(stage.load_ff, low.slew_ps)
            + size.drive.leakage_uw * 1e3 / problem.frequency_mhz
            + size.drive.input_cap_ff * low_fj_per_ff;
        if by_area { size.area_um2 } else { energy_fj }
    };
    // Children come before their parents.
    let mut best: Vec<(f64, bool)> = Vec::with_capacity(forest.len());
    for id in forest.ids() {
        let here = converted(id);
        let below = match forest.shape(id) {
            Shape::Merge(branches) => branches.iter().fold(0.0, |sum, branch| {
                let wire_fj = branch.length_um * low.wire.ff_per_um * low_fj_per_ff;
                sum + best[branch.child.index()].0 + if by_area { 0.0 } else { wire_fj }
            }),
            _ => f64::INFINITY,
        };
        best.push((here.min(below), here <= below));
    }
    let (mut pending, mut chosen) = (clusters, Vec::new());
    while let Some(id) = pending.pop() {
        match best[id.index()].1 {
            true => chosen.push(converters.legalise(forest, id)),
            false => pending.extend(forest.shape(id).branches().iter().map(|branch| branch.child)),
        }
    }
    Ok(converters.even_out(forest, &chosen))
}
