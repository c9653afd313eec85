//! Selective low swing (Liu, ch. 4): chosen sinks go back to full swing through level shifters.

use std::collections::BTreeSet;

use super::buffering::{Buffering, Supply};
use super::converters::SHIFTER;
use super::engine::{Forest, Pairing, Subtree};
use super::{Entry, Watch, buffered, groups, lazy, sign_off};
use crate::clock::{Network, Setup};
use crate::error::{Error, Result, quoted};
use crate::job::Job;
use crate::job::catalog::{Kind, Method, Param};
use crate::tech::Role;

pub(super) const ENTRY: Entry = Entry::new(
    Method {
        name: "selective",
        title: "Selective low swing",
        summary: "A low-swing tree whose critical sinks get the full swing back through level shifters.",
        citation: Some("W. Liu, PhD thesis, Stony Brook University, 2018, ch. 4"),
        example: "flip-flops",
        ..buffered!("Gates and supplies", PARAMS)
    },
    lazy!(build),
)
.after(lazy!(prepare));

const PARAMS: &[Param] = &[
    Param {
        key: "full_swing_regions",
        label: "Full-swing regions",
        unit: "µm",
        help: "Rectangles whose sinks get the full swing, in place of those that the input marks critical.",
        kind: Kind::Regions,
        default: None,
    },
    Param {
        key: "full_swing_sinks",
        label: "Full-swing sinks",
        unit: "",
        help: "Names of sinks that get the full swing, joined by commas.",
        kind: Kind::Text,
        default: None,
    },
    SHIFTER,
];

fn prepare(job: &Job, setup: &mut Setup) -> Result<()> {
    groups::ignore_all(job, setup)?;
    groups::default_to_low_swing(setup, 0.7);
    let regions = setup.settings.regions("full_swing_regions");
    let listed = setup.settings.text("full_swing_sinks").unwrap_or_default();
    let mut names: BTreeSet<&str> =
        listed.split(',').map(str::trim).filter(|name| !name.is_empty()).collect();
    let centre = setup.design.sink_box().centre();
    let sinks = &mut setup.design.sinks;
    if !regions.is_empty() || !names.is_empty() {
        for sink in sinks {
            sink.critical = names.remove(&*sink.name)
                || regions.iter().any(|(region, _)| region.contains(sink.at));
        }
    } else if !sinks.iter().any(|sink| sink.critical) {
        let mut distances: Vec<f64> = sinks.iter().map(|sink| sink.at.distance(centre)).collect();
        distances.sort_by(f64::total_cmp);
        let radius_um = distances[(distances.len() - 1) / 10];
        sinks.iter_mut().for_each(|sink| sink.critical = sink.at.distance(centre) <= radius_um);
        setup.notes.push(
            "No sink is marked critical, so the tenth nearest the centre get the full swing."
                .into(),
        );
    }
    match names.first() {
        Some(name) => Err(Error::setting(
            format!("full_swing_sinks names {}, which is not a sink", quoted(name)),
            "Spell each name as the input does.",
        )),
        None => Ok(()),
    }
}

fn build(setup: &Setup, watch: &mut Watch) -> Result<Network> {
    let high_v = setup.tech.nominal_v.max(setup.clock_v);
    sign_off::until_met(setup, watch, |targets| {
        let (mut forest, sinks) = Forest::of_sinks(setup);
        let low = Buffering::plain(setup, &mut forest, targets)?;
        let kind = Supply { role: Role::LevelShifter, supply_v: high_v, input_v: setup.clock_v };
        let shifters = Buffering::new(setup, &mut forest, targets, kind)?;
        let (critical, mut rest): (Vec<_>, Vec<_>) =
            sinks.into_iter().partition(|id| setup.design.sinks[id.index()].critical);
        // Critical sinks share a shifter as far as one can drive them.
        let shared = shifters.within_reach(|a: &Subtree, b: &Subtree, distance_um| {
            let (lengths_um, merged) = shifters.planned(a, b);
            (shifters.snaked_side(a, b, lengths_um).is_none() && shifters.fits(&merged))
                .then_some(distance_um)
        });
        let clusters = Pairing::merge_all(&mut forest, &critical, &shared, |forest, a, b| {
            forest.merge(a, b, shifters.planned(&forest[a], &forest[b]).0)
        });
        rest.extend(clusters.into_iter().map(|id| shifters.buffer(&mut forest, id)));
        let root = low.merge_by_window(&mut forest, &rest);
        Ok(low.network(&mut forest, root))
    })
}
