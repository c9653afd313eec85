//! Runs a whole-chip job.

use super::job::Job;
use super::listener::Listener;
use super::settings::Settings;
use crate::base::{Error, Report, Result};
use crate::flow::{AnyFlowMethod, FlowProblem, FlowResult};
use crate::model::netlist::Netlist;
use crate::read::attachments::Attachments;
use crate::read::kind::FileKind;
use crate::read::{def, netlist};
use crate::schedule::netlist_paths::require_flops;
use crate::tech::Tech;
use crate::tech::presets::preset;

/// The one preset that has logic cells.
const PRESET: &str = "45nm";

pub(super) fn run(
    job: &Job,
    settings: &Settings<dyn AnyFlowMethod>,
    attachments: &mut Attachments,
    listener: &mut Listener,
) -> Result<Report<FlowResult>> {
    let netlist = job.read_input(sequential_netlist)?;
    if job.tech.as_ref().is_some_and(|tech| *tech != Tech::Preset(PRESET.to_owned())) {
        return Err(Error::setting(
            format!("the flow needs logic cells, and only the {PRESET} preset has them"),
            "Leave the technology unset.",
        ));
    }
    let def_file = attachments.take_last(FileKind::Def);
    let problem = FlowProblem { netlist: &netlist, tech: preset(PRESET)?, def_file };
    settings.method.run(problem, &settings.values, listener)
}

fn sequential_netlist(text: &str) -> Result<Netlist> {
    if def::recognises(text) {
        return Err(Error::input(
            "a DEF file places cells, but does not say what they compute",
            "Give the netlist as the input, and attach the DEF (--with).",
        ));
    }
    let netlist = netlist::read(text)?;
    require_flops(&netlist)?;
    Ok(netlist)
}
