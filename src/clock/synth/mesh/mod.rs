//! Clock meshes, one to each supply domain (Sitik, ch. 8), and the two baselines they are judged against.

mod grid;
mod matching;
mod premesh;

use matching::Matcher;
use premesh::{Assembly, Sizing};

use super::buffering::{Buffering, Supply};
use super::engine::{Forest, Id};
use super::{Entry, Watch, buffered, groups, lazy, sign_off, slects};
use crate::clock::analysis::params::CORNERS;
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::job::Job;
use crate::job::catalog::{Kind, Method, Param};

const SHARED: Method = Method {
    citation: Some("C. Sitik, PhD thesis, Drexel University, 2015, ch. 8"),
    example: "domains",
    tech: Some("90nm"),
    ..buffered!("Meshes", groups::DOMAIN_PARAMS, PARAMS)
};

pub(super) const ONE_CORNER: Entry = Entry::new(
    Method {
        name: "mesh",
        title: "Multi-voltage mesh",
        summary: "A mesh for each supply domain, with the domains' delays matched at one corner.",
        ..SHARED
    },
    lazy!(build_for_one_corner),
)
.after(lazy!(with_domains));

pub(super) const ALL_CORNERS: Entry = Entry::new(
    Method {
        name: "mesh-multi-corner",
        title: "Multi-corner mesh",
        summary: "A mesh for each supply domain, with the domains' delays matched across all corners.",
        params: buffered!("", groups::DOMAIN_PARAMS, PARAMS, &[Param { default: Some("all"), ..CORNERS }]).params,
        ..SHARED
    },
    lazy!(build, Sizing::DownFromLargest),
)
.after(lazy!(with_domains));

pub(super) const ONE_SUPPLY: Entry = Entry::new(
    Method {
        name: "single-mesh",
        title: "Single-voltage mesh",
        summary: "The baseline for power: one mesh over all the sinks, at one supply.",
        params: buffered!("", PARAMS).params,
        ..SHARED
    },
    lazy!(build_for_one_corner),
);

pub(super) const TREES: Entry = Entry::new(
    Method {
        name: "domain-tree",
        title: "Multi-voltage tree",
        summary: "The baseline for skew: a tree for each supply domain, joined at the highest supply.",
        params: buffered!("", groups::DOMAIN_PARAMS).params,
        ..SHARED
    },
    lazy!(build_trees),
)
.after(lazy!(with_domains));

const PARAMS: &[Param] = &[Param {
    key: "mesh_skew_ps",
    label: "Skew within a mesh",
    unit: "ps",
    help: "A mesh is made denser until its own skew is no more than this.",
    kind: Kind::Number { min: 0.0, max: 1e9 },
    default: Some("2"),
}];

fn with_domains(_: &Job, setup: &mut Setup) -> Result<()> {
    groups::ignore_gates(setup);
    groups::settle_domains(setup)
}

/// Each domain's supply and sinks. Without domains, all the sinks are one.
fn domains(setup: &Setup) -> Vec<(f64, Vec<u32>)> {
    let supplies =
        setup.design.domains.iter().map(|domain| domain.supply_v.unwrap_or(setup.clock_v));
    let mut domains: Vec<_> = supplies.map(|supply_v| (supply_v, Vec::new())).collect();
    domains.resize(domains.len().max(1), (setup.clock_v, Vec::new()));
    for (sink, index) in setup.design.sinks.iter().zip(0..) {
        domains[sink.domain.unwrap_or(0) as usize].1.push(index);
    }
    domains.retain(|(_, sinks)| !sinks.is_empty());
    domains
}

/// Looks at the first condition only, however many the job then judges it at.
fn build_for_one_corner(setup: &Setup, watch: &mut Watch) -> Result<Network> {
    let mut blinkered = setup.clone();
    blinkered.conditions.truncate(1);
    build(&blinkered, watch, Sizing::UpFromSmallest)
}

fn build(setup: &Setup, watch: &mut Watch, sizing: Sizing) -> Result<Network> {
    let mut densities = Vec::new();
    sign_off::until_met(setup, watch, |targets| {
        // Quicker stages drift apart less from one corner to another.
        let assembly = Assembly::new(setup, targets.with_sharper_edges(), sizing, &mut densities)?;
        Matcher::new(&assembly, targets.skew_ps).run(sizing)
    })
}

fn build_trees(setup: &Setup, watch: &mut Watch) -> Result<Network> {
    sign_off::until_met(setup, watch, |targets| {
        let (mut forest, sinks) = Forest::of_sinks(setup);
        let mut roots = Vec::new();
        for (supply_v, members) in domains(setup) {
            let own = Buffering::new(setup, &mut forest, targets, Supply::buffers(supply_v))?;
            let ids: Vec<Id> = members.iter().map(|&sink| sinks[sink as usize]).collect();
            let root = slects::nearest_first(&own, &mut forest, &ids);
            roots.push(own.buffer(&mut forest, root));
        }
        let top = Buffering::plain(setup, &mut forest, targets)?;
        let root = slects::nearest_first(&top, &mut forest, &roots);
        Ok(top.network(&mut forest, root))
    })
}
