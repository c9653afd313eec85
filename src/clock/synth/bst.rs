//! Bounded-skew deferred-merge embedding, with merging regions and a greedy topology.

use super::engine::{Bound, Bounded, BoundedForest, Id, Metric, Pairing, Rc};
use super::greedy_dme::HELD_WIRE_SHARE;
use super::{Entry, Watch, wires_only};
use crate::clock::setup::SKEW;
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::job::catalog::{Method, Param};

pub(super) const ENTRY: Entry = Entry::new(
    Method {
        name: "bst",
        title: "Bounded-skew DME",
        summary: "Widens merging segments into regions, and spends the skew limit on a shorter tree.",
        citation: Some(
            "J. Cong, A. B. Kahng, C.-K. Koh and C.-W. A. Tsao, Bounded-skew clock and Steiner routing, ACM TODAES 3(3), 1998",
        ),
        example: "uniform",
        ..wires_only!(&[Param { default: Some("10"), ..SKEW }])
    },
    build,
);

fn build(setup: &Setup, _: &mut Watch) -> Result<Network> {
    let design = &setup.design;
    let bound =
        Bound::new(design, Rc::of(&setup.tech.wires[0]), setup.limits.skew_ps.unwrap_or(0.0));
    let mut forest = BoundedForest::new(design, bound, &[]);
    let sinks: Vec<Id> = (0..design.sinks.len()).map(Id::nth).collect();
    Pairing::merge_all(&mut forest, &sinks, &bound, BoundedForest::merge);
    Ok(forest.network(design))
}

/// Greedy DME's cost, with the wire of a bounded-skew merge.
impl Metric<Bounded> for Bound {
    fn cost_um(&self, a: &Bounded, b: &Bounded, _: f64) -> Option<f64> {
        let added_um = self.merge(a, b).length_um - a.length_um - b.length_um;
        Some(added_um + self.floor_um(a) + self.floor_um(b))
    }

    fn floor_um(&self, a: &Bounded) -> f64 {
        HELD_WIRE_SHARE * a.length_um
    }
}
