//! A tree that a person or another program built. Nothing is synthesised: it is timed as written.
//!
//! It takes a tree file, which may be an unfinished forest. Without one, no sink is joined yet.

#[cfg(any(target_arch = "wasm32", test))]
pub(crate) mod balance;

use super::method::{ClockMethod, lazy};
use crate::analysis::ClockProgress;
use crate::base::{File, Result, on_demand};
use crate::model::clock_params::BufferParams;
use crate::model::network::WireUse;
use crate::model::{ClockProblem, Network};
use crate::params::MethodInfo;
use crate::read::tree;

pub(crate) const NAME: &str = "by-hand";

pub(super) const METHOD: ClockMethod = ClockMethod::buffered(
    MethodInfo {
        name: NAME,
        title: "By hand",
        summary: "You build the tree: join subtrees, move tapping points, snake wires and add buffers. It is timed as you go.",
        example: "teaching",
        group: "Your own",
        ..MethodInfo::BLANK
    },
    lazy!(synthesize),
)
.missing_because(crate::clock::advice::Reasons::GIVEN_TREE)
.prepared_by(|_, _| Ok(()));

/// Reads the tree into the problem, and drops the limits that do not apply to it.
pub(crate) fn load(
    problem: &mut ClockProblem,
    file: Option<&File>,
    params: &BufferParams,
) -> Result<()> {
    let (network, notes) = on_demand(|| match file {
        Some(file) => tree::read(problem, &file.text).map_err(|error| error.in_file(&file.name)),
        None => tree::unjoined(problem),
    })?;
    problem.notes.extend(notes);
    // As for the other trees of wire, the technology's slew limit holds only once there are buffers.
    if network.buffers.is_empty() && params.slew_ps.is_none() {
        problem.limits.slew_ps = problem.design.limits.slew_ps;
    }
    if network.wires.iter().any(|wire| wire.purpose == WireUse::Unjoined) {
        problem.limits.skew_ps = None;
        problem.notes.push(match file {
            Some(_) => "The tree is unfinished, so each subtree is timed from its own root.".into(),
            None => "No sinks are joined yet. Join them on the page, or add a tree file.".into(),
        });
    }
    problem.design.existing = Some(network);
    Ok(())
}

fn synthesize(problem: &ClockProblem, _: &(), _: &mut ClockProgress) -> Result<Network> {
    match &problem.design.existing {
        Some(network) => Ok(network.clone()),
        None => Ok(tree::unjoined(problem)?.0),
    }
}
