//! Clock meshes, one for each supply domain (Sitik 2015, chapter 8), and their two baselines: one
//! mesh at one supply, and a tree for each domain.
//!
//! **In:** sinks in supply domains, a buffer library, and limits on skew, slew and each mesh's own skew.
//!
//! 1. Make each domain's mesh denser until its own skew is within its limit (Algorithm 9).
//! 2. Size the driver at every crossing for the slew limit (Algorithm 10; for all corners, 12).
//! 3. Build a tree to the drivers of each mesh.
//! 4. Match the domains' delays with a chain of buffers above each tree (Algorithm 11; for all corners, 13).
//!
//! **Out:** meshes with a stub to every sink, under one tree. **Cost:** a few hundred sparse solves
//! of the whole network.
//!
//! **Departures.** The tree of step 3 is the equal-depth tree of `converters`, not an N × N array. No
//! level shifter joins the domains. Trials use the Elmore estimate, corrected once a round.
//! Those that all buffered methods share are in `docs/methods/README.md`.

mod grid;
mod matching;
mod premesh;

use matching::Matcher;
use premesh::{Assembly, Sizing, sinks_by_domain};

use super::buffering::{Buffering, Supply};
use super::engine::{Forest, Id};
use super::groups::DomainParams;
use super::method::{ClockMethod, lazy};
use super::{groups, slects, timing_closure};
use crate::analysis::ClockProgress;
use crate::base::{Result, on_demand};
use crate::model::clock_params::ClockParams;
use crate::model::{ClockProblem, Network};
use crate::params::{MethodInfo, params};

const SHARED: MethodInfo = MethodInfo {
    citation: Some("C. Sitik, PhD thesis, Drexel University, 2015, ch. 8"),
    example: "domains",
    tech: Some("90nm"),
    group: "Meshes",
    ..MethodInfo::BLANK
};

pub(super) const ONE_CORNER: ClockMethod<DomainMeshParams> = ClockMethod::buffered(
    MethodInfo {
        name: "mesh",
        title: "Multi-voltage mesh",
        summary: "A mesh for each supply domain, with the domains' delays matched at one corner.",
        ..SHARED
    },
    |problem, params: &DomainMeshParams, progress| {
        on_demand(|| synthesize_for_one_corner(problem, &params.mesh, progress))
    },
)
.prepared_by(|problem, params| with_domains(problem, &params.domains));

pub(super) const ALL_CORNERS: ClockMethod<DomainMeshParams> = ClockMethod::buffered(
    MethodInfo {
        name: "mesh-multi-corner",
        title: "Multi-corner mesh",
        summary: "A mesh for each supply domain, with the domains' delays matched across all corners.",
        overrides: &[ClockParams::corners().default("all")],
        ..SHARED
    },
    |problem, params: &DomainMeshParams, progress| on_demand(|| synthesize(problem, &params.mesh, progress, Sizing::DownFromLargest)),
)
.prepared_by(|problem, params| with_domains(problem, &params.domains));

pub(super) const ONE_SUPPLY: ClockMethod<MeshParams> = ClockMethod::buffered(
    MethodInfo {
        name: "single-mesh",
        title: "Single-voltage mesh",
        summary: "The baseline for power: one mesh over all the sinks, at one supply.",
        ..SHARED
    },
    lazy!(synthesize_for_one_corner),
);

pub(super) const TREES: ClockMethod<DomainParams> = ClockMethod::buffered(
    MethodInfo {
        name: "domain-tree",
        title: "Multi-voltage tree",
        summary: "The baseline for skew: a tree for each supply domain, joined at the highest supply.",
        ..SHARED
    },
    lazy!(synthesize_trees),
)
.prepared_by(with_domains);

params! {
    pub(crate) struct MeshParams {
        /// A mesh is made denser until its own skew is no more than this.
        #[param(label = "Skew within a mesh", unit = "ps", range = 0.0..=1e9, default = "2")]
        mesh_skew_ps: f64,
    }
}

params! {
    pub(crate) struct DomainMeshParams {
        ..domains: DomainParams,
        ..mesh: MeshParams,
    }
}

fn with_domains(problem: &mut ClockProblem, params: &DomainParams) -> Result<()> {
    groups::ignore_gates(problem);
    on_demand(|| groups::settle_domains(problem, params))
}

/// Looks at the first operating corner only, however many the job then judges it at.
fn synthesize_for_one_corner(
    problem: &ClockProblem,
    params: &MeshParams,
    progress: &mut ClockProgress,
) -> Result<Network> {
    let mut first_only = problem.clone();
    first_only.corners.truncate(1);
    synthesize(&first_only, params, progress, Sizing::UpFromSmallest)
}

fn synthesize(
    problem: &ClockProblem,
    params: &MeshParams,
    progress: &mut ClockProgress,
    sizing: Sizing,
) -> Result<Network> {
    let mut densities = Vec::new();
    timing_closure::close_timing(problem, progress, |targets| {
        // Quicker stages drift apart less from one corner to another.
        let assembly = Assembly::new(
            problem,
            targets.with_sharper_edges(),
            params.mesh_skew_ps,
            sizing,
            &mut densities,
        )?;
        Matcher::new(&assembly, targets.skew_ps).run(sizing)
    })
}

fn synthesize_trees(
    problem: &ClockProblem,
    _: &DomainParams,
    progress: &mut ClockProgress,
) -> Result<Network> {
    timing_closure::close_timing(problem, progress, |targets| {
        let (mut forest, sinks) = Forest::of_sinks(problem);
        let mut roots = Vec::new();
        for (supply_v, members) in sinks_by_domain(problem) {
            let own = Buffering::new(problem, &mut forest, targets, Supply::buffers(supply_v))?;
            let ids: Vec<Id> = members.iter().map(|&sink| sinks[sink as usize]).collect();
            let root = slects::nearest_first(&own, &mut forest, &ids);
            roots.push(own.buffer(&mut forest, root));
        }
        let top = Buffering::plain(problem, &mut forest, targets)?;
        let root = slects::nearest_first(&top, &mut forest, &roots);
        Ok(top.network(&mut forest, root))
    })
}
