//! Lowers an existing tree's swing, and repairs its skew by sizing buffers in place (Sitik, ch. 3).

mod sizing;

use sizing::Sizer;

use super::{Entry, Watch, buffered, groups, lazy, slew_aware};
use crate::clock::analysis::params::CORNERS;
use crate::clock::{Network, Setup, analysis};
use crate::error::Result;
use crate::job::Job;
use crate::job::catalog::{Kind, Method, Param};

pub(super) const ENTRY: Entry = Entry::new(
    Method {
        name: "resize",
        title: "Resize for low swing",
        summary: "Lowers an existing tree's swing, and repairs the skew by sizing its buffers in place.",
        citation: Some("C. Sitik, PhD thesis, Drexel University, 2015, ch. 3"),
        example: "placed",
        tech: Some("90nm"),
        ..buffered!("Gates and supplies", PARAMS)
    },
    lazy!(build),
)
.after(lazy!(prepare));

const PARAMS: &[Param] = &[
    Param { default: Some("all"), ..CORNERS },
    Param {
        key: "tts_ps",
        label: "Time-to-switch limit",
        unit: "ps",
        help: "The longest that a sink's clock may take to reach half the logic's supply. By default, the slew limit.",
        kind: Kind::Number { min: 0.1, max: 1e9 },
        default: None,
    },
    Param {
        key: "skew_margin_pct",
        label: "Skew margin",
        unit: "%",
        help: "How much more skew than the full-swing tree's is allowed, where no skew limit is set.",
        kind: Kind::Number { min: 0.0, max: 1000.0 },
        default: Some("10"),
    },
    Param {
        key: "size_steps",
        label: "Size steps (N)",
        unit: "",
        help: "How many sizes up or down a buffer may go. With none, the tree is only lowered.",
        kind: Kind::Integer { min: 0, max: 20 },
        default: Some("2"),
    },
];

/// Finds or builds the full-swing tree, and takes the limits from it.
fn prepare(job: &Job, setup: &mut Setup) -> Result<()> {
    let full_v =
        setup.design.supplies_v.iter().copied().reduce(f64::min).unwrap_or(setup.tech.nominal_v);
    if setup.settings.number("clock_vdd").is_none() {
        setup.clock_v = ((85.0 * full_v).round() / 100.0).max(setup.tech.min_v);
    }
    let found = setup.design.existing.take();
    if found.is_none() {
        groups::ignore_all(job, setup)?;
        setup.notes.push(
            "The input has no clock tree, so slew-aware first builds one at full swing.".into(),
        );
    }
    let full = Setup { clock_v: full_v, ..setup.clone() };
    let mut legacy = match found {
        Some(network) => network,
        None => slew_aware::build(&full, &mut Watch { job, observer: &mut (), notes: Vec::new() })?,
    };
    legacy.buffers.iter_mut().for_each(|buffer| buffer.supply_v = full_v);
    let before = analysis::measure(&full, &legacy)?;
    setup.notes.push(format!(
        "At {full_v} V the tree had {:.1} ps of skew and took {:.1} µW.",
        before.skew_ps, before.power_uw
    ));
    let margin = 1.0 + setup.settings.number("skew_margin_pct").unwrap_or(0.0) / 100.0;
    let limits = &mut setup.limits;
    limits.skew_ps = setup.settings.number("skew_ps").or(Some(margin * before.skew_ps));
    // Edges get slower by design here, so the time-to-switch stands in for the slew.
    limits.tts_ps = limits.tts_ps.or(limits.slew_ps.take());
    limits.slew_ps = None;
    legacy.buffers.iter_mut().for_each(|buffer| buffer.supply_v = setup.clock_v);
    setup.design.existing = Some(legacy);
    Ok(())
}

fn build(setup: &Setup, watch: &mut Watch) -> Result<Network> {
    Sizer::new(setup, setup.design.existing.clone().unwrap_or_default())?.run(watch)
}
