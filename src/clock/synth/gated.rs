//! Low-swing gated trees (Sitik, ch. 7): a local tree under each fixed gate, then one above them all.

use super::buffering::{Buffering, Supply, library};
use super::engine::{Forest, Id, Shape, Subtree};
use super::{Entry, Watch, buffered, groups, lazy, sign_off};
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::job::catalog::{Kind, Method, Param};
use crate::tech::Role;

pub(super) const ENTRY: Entry = Entry::new(
    Method {
        name: "gated",
        title: "Gated tree",
        summary: "Local trees under fixed clock gates, and delay inserted to match the ungated sinks.",
        citation: Some("C. Sitik, PhD thesis, Drexel University, 2015, ch. 7"),
        example: "gated",
        ..buffered!("Gates and supplies", groups::GATE_PARAMS, PARAMS)
    },
    lazy!(build),
)
.after(|_, setup| {
    groups::ignore_domains(setup);
    groups::settle_gates(setup)
});

const PARAMS: &[Param] = &[Param {
    key: "skew_factor",
    label: "Skew factor",
    unit: "",
    help: "A delay buffer is chosen if it brings the skew within this many times its limit.",
    kind: Kind::Number { min: 1.0, max: 10.0 },
    default: Some("1.4"),
}];

pub(crate) fn build(setup: &Setup, watch: &mut Watch) -> Result<Network> {
    let design = &setup.design;
    sign_off::until_met(setup, watch, |targets| {
        let (mut forest, sinks) = Forest::of_sinks(setup);
        let buffering = Buffering::plain(setup, &mut forest, targets)?;
        let mut top: Vec<Id> = Vec::new();
        let mut clusters = vec![Vec::new(); design.gates.len()];
        for (sink, id) in design.sinks.iter().zip(sinks) {
            sink.gate.map_or(&mut top, |gate| &mut clusters[gate as usize]).push(id);
        }
        if !clusters.is_empty() {
            let sizes = library::sizes(
                setup,
                Supply { role: Role::ClockGate, ..Supply::buffers(setup.clock_v) },
            )?;
            let gates = Buffering::of_sizes(setup, &mut forest, targets, sizes);
            let largest = gates.sizes[gates.sizes.len() - 1];
            // A gate under another joins that one's cluster, so it goes first.
            for (index, gate) in design.gates.iter().enumerate().rev() {
                let cluster = std::mem::take(&mut clusters[index]);
                let local = match cluster.is_empty() {
                    true => forest.add(Subtree::leaf(gate.at, 0.0, 0.0), Shape::Open),
                    false => buffering.merge_by_window(&mut forest, &cluster),
                };
                let led = buffering.lead_for(&mut forest, local, gate.at, largest);
                let size = gates.size_for(&forest, &forest[led]);
                let gated = buffering.put(&mut forest, led, size, Some(index as u32));
                gate.parent.map_or(&mut top, |parent| &mut clusters[parent as usize]).push(gated);
            }
        }
        let root = buffering.merge_by_window(&mut forest, &top);
        Ok(buffering.network(&mut forest, root))
    })
}
