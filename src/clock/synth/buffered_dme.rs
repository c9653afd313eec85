//! The skew-driven way: settle a zero-skew topology first, and buffer it afterwards.

use super::buffering::Buffering;
use super::engine::{Forest, Id, Shape};
use super::sign_off::Targets;
use super::{Entry, Watch, buffered, greedy_dme, lazy, sign_off};
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::job::catalog::Method;

pub(super) const ENTRY: Entry = Entry::new(
    Method {
        name: "buffered-dme",
        title: "Buffered DME",
        summary: "Takes greedy DME's topology and adds a sized buffer wherever slew or skew needs one.",
        example: "uniform",
        ..buffered!("Buffered trees")
    },
    lazy!(build),
);

fn build(setup: &Setup, watch: &mut Watch) -> Result<Network> {
    let (mut wires, sinks) = Forest::of_sinks(setup);
    greedy_dme::merge(&mut wires, &sinks, |fraction| watch.progress("merging", fraction));
    sign_off::until_met(setup, watch, |targets| rebuild(setup, &wires, targets))
}

/// Makes the merges of `wires` again, in their order, each within the targets.
fn rebuild(setup: &Setup, wires: &Forest, targets: Targets) -> Result<Network> {
    let (mut forest, mut twins): (_, Vec<Id>) = Forest::of_sinks(setup);
    let buffering = Buffering::plain(setup, &mut forest, targets)?;
    for shape in wires.shapes() {
        if let Shape::Merge([a, b]) = shape {
            twins.push(buffering.connect(
                &mut forest,
                twins[a.child.index()],
                twins[b.child.index()],
            ));
        }
    }
    Ok(buffering.network(&mut forest, twins[twins.len() - 1]))
}
