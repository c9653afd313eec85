//! Dynamic programming with deferred-merge embedding, for near-threshold supplies (Zhao et al.).

mod solutions;

use solutions::Table;

use super::buffering::{Buffering, most_load_ff};
use super::engine::Forest;
use super::{Entry, Watch, buffered, groups, lazy, mmm_dme, sign_off};
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::job::catalog::{Kind, Method, Param};

const SHARED: Method = Method {
    citation: Some(
        "X. Zhao, J. R. Tolbert, S. Mukhopadhyay and S. K. Lim, Variation-aware clock network design methodology for ultralow voltage circuits, IEEE TCAD 31(8), 2012",
    ),
    example: "flip-flops",
    tech: Some("45nm-lp"),
    ..buffered!("Near threshold", PARAMS)
};

pub(super) const DETERMINISTIC: Entry = Entry::new(
    Method {
        name: "dp-dme",
        title: "DP+DME",
        summary: "Keeps the cheapest solutions for each slew at each node, so that delays are known exactly.",
        ..SHARED
    },
    lazy!(build, 0.0),
);

pub(super) const STATISTICAL: Entry = Entry::new(
    Method {
        name: "dp-dme-statistical",
        title: "Statistical DP+DME",
        summary: "DP+DME that holds the skew plus two standard deviations of delay within the limit.",
        ..SHARED
    },
    lazy!(build, 2.0),
);

pub(super) const LOOSE_SKEW: Entry = Entry::new(
    Method {
        name: "lshs",
        title: "Low slew, high skew",
        summary: "The baseline for DP+DME: the least energy within the slew limit, whatever the skew.",
        ..SHARED
    },
    lazy!(build, 0.0),
)
.after(|job, setup| {
    setup.limits.skew_ps = setup.settings.number("skew_ps");
    groups::ignore_all(job, setup)
});

const PARAMS: &[Param] = &[
    Param {
        key: "solutions",
        label: "Solutions kept (K)",
        unit: "",
        help: "How many solutions a node keeps for each slew.",
        kind: Kind::Integer { min: 1, max: 40 },
        default: Some("10"),
    },
    Param {
        key: "slew_step_ps",
        label: "Slew step (g)",
        unit: "ps",
        help: "The gap between the slews that are tried; at most 24 are. By default, a tenth of the limit.",
        kind: Kind::Number { min: 0.01, max: 1e9 },
        default: None,
    },
];

/// The paper builds with one buffer, six times the smallest.
const PAPER_SIZE: f64 = 6.0;

fn build(setup: &Setup, watch: &mut Watch, sigmas: f64) -> Result<Network> {
    if !setup.design.blockages.is_empty() {
        let note = "This method moves its buffers off blockages only at the end, which can miss the limits.";
        watch.note(format!("{note} slects and best plan round them."));
    }
    let topology = mmm_dme::topology(&setup.design.sinks);
    sign_off::until_met(setup, watch, |targets| {
        let (mut forest, sinks) = Forest::of_sinks(setup);
        let mut buffering = Buffering::plain(setup, &mut forest, targets)?;
        // Some slew must be left to choose from, and some load for wire.
        let heaviest_ff =
            3.0 * setup.design.sinks.iter().map(|sink| sink.cap_ff).fold(0.0, f64::max);
        let like_the_papers = buffering.sizes.iter().position(|&size| {
            let (cell, _) = forest[size].stages[0];
            setup.tech.cell(cell).size >= PAPER_SIZE
                && most_load_ff(&forest[size].drive, buffering.slew_ps) >= heaviest_ff
        });
        if let Some(size) = like_the_papers.filter(|_| setup.settings.text("buffer").is_none()) {
            buffering.sizes.truncate(size + 1);
        }
        let buffering = buffering.with_one_size(&forest);
        let mut table = Table::new(&buffering, sigmas);
        let mut sets: Vec<_> = sinks.iter().map(|&id| table.sink(id, forest[id])).collect();
        for &[a, b] in &topology {
            let children = [a, b].map(|child| std::mem::take(&mut sets[child]));
            sets.push(table.merge(children));
        }
        let root = table.grow_best(&sets[sets.len() - 1], &mut forest);
        let mut network = buffering.network(&mut forest, root);
        buffering.sites.move_buffers_off_blockages(&mut network);
        Ok(network)
    })
}
