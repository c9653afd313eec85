//! A tree with the same number of buffers above every sink, and no snakes (Sitik, Algorithm 4).

use super::buffering::{Buffering, most_load_ff};
use super::engine::{Branch, Forest, Id, Metric, Pairing, Shape, Subtree};
use super::{Entry, Watch, buffered, lazy, sign_off};
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::job::catalog::{Kind, Method, Param};

pub(super) const ENTRY: Entry = Entry::new(
    Method {
        name: "equal-depth",
        title: "Equal depth",
        summary: "Merges the lightest pair up to a load limit, then buffers all: every path is as deep.",
        citation: Some("C. Sitik, PhD thesis, Drexel University, 2015, ch. 5"),
        example: "flip-flops",
        tech: Some("finfet-20nm"),
        ..buffered!("Buffered trees", PARAMS)
    },
    lazy!(build),
);

const PARAMS: &[Param] = &[Param {
    key: "max_cap_ff",
    label: "Load limit",
    unit: "fF",
    help: "The most that one buffer drives. By default, what it drives within the slew limit.",
    kind: Kind::Number { min: 0.1, max: 1e6 },
    default: None,
}];

fn build(setup: &Setup, watch: &mut Watch) -> Result<Network> {
    sign_off::until_met(setup, watch, |targets| {
        let (mut forest, sinks) = Forest::of_sinks(setup);
        let buffering = Buffering::plain(setup, &mut forest, targets)?.with_one_size(&forest);
        // Unequal loads are the only source of skew, so the load limit is the only cure for it.
        let usual_ff = most_load_ff(&buffering.strongest, buffering.slew_ps) * targets.skew_share;
        let limit_ff = setup.settings.number("max_cap_ff").unwrap_or(usual_ff);
        let limit_ff = limit_ff.max(2.9 * buffering.strongest.input_cap_ff);
        let merge = |forest: &mut Forest, ids: &[Id]| {
            let lightest_ff = ids.iter().map(|&id| forest[id].load_ff).fold(f64::MAX, f64::min);
            let metric = TotalLoad { buffering: &buffering, limit_ff, lightest_ff };
            Pairing::merge_all(forest, ids, &metric, |forest, a, b| join(&buffering, forest, a, b))
        };
        let root = buffering.by_levels(&mut forest, &sinks, merge, Buffering::buffer_all);
        Ok(buffering.network(&mut forest, root))
    })
}

/// Where zero skew would need a snake, the merge sits on the slower side and carries the mean delay.
fn join(buffering: &Buffering, forest: &mut Forest, a: Id, b: Id) -> Id {
    let ([to_a, to_b], merged) = buffering.straight(&forest[a], &forest[b]);
    let arrival = |id: Id, length_um| forest[id].extended(buffering.wire, length_um).middle_ps();
    let mean_ps = 0.5 * (arrival(a, to_a) + arrival(b, to_b));
    let branches = [Branch { child: a, length_um: to_a }, Branch { child: b, length_um: to_b }];
    forest.add(Subtree { early_ps: mean_ps, late_ps: mean_ps, ..merged }, Shape::Merge(branches))
}

/// The capacitance of both subtrees and the wire between, as a length of wire.
struct TotalLoad<'a> {
    buffering: &'a Buffering<'a>,
    limit_ff: f64,
    lightest_ff: f64,
}

impl Metric for TotalLoad<'_> {
    fn cost_um(&self, a: &Subtree, b: &Subtree, _: f64) -> Option<f64> {
        let (_, merged) = self.buffering.straight(a, b);
        let feasible = merged.load_ff <= self.limit_ff && self.buffering.fits(&merged);
        feasible.then(|| merged.load_ff / self.buffering.wire.ff_per_um)
    }

    fn reach_um(&self, a: &Subtree) -> f64 {
        let spare_um = self.limit_ff / self.buffering.wire.ff_per_um - self.floor_um(a);
        self.buffering.reach_um(a).min(spare_um + 1e-6)
    }

    fn floor_um(&self, a: &Subtree) -> f64 {
        (a.load_ff + self.lightest_ff) / self.buffering.wire.ff_per_um
    }
}
