//! Runs a whole-chip job.

use super::job::Job;
use super::listener::Listener;
use super::netlist::OpenNetlist;
use super::settings::Settings;
use crate::base::{Error, Report, Result, quoted};
use crate::flow::{AnyFlowMethod, FlowProblem, FlowResult};
use crate::model::netlist::Netlist;
use crate::read::attachments::Attachments;
use crate::read::def;
use crate::read::kind::FileKind;
use crate::schedule::netlist_paths::require_one_clock;
use crate::tech::Tech;
use crate::tech::presets::preset;

/// The one preset that has logic cells.
const PRESET: &str = "45nm";

pub(super) fn run<'a>(
    job: &'a Job,
    settings: &Settings<dyn AnyFlowMethod>,
    attachments: &mut Attachments<'a>,
    listener: &mut Listener,
) -> Result<Report<FlowResult>> {
    job.read_input(refuse_placement)?;
    let OpenNetlist { netlist, tech, mut notes, .. } = OpenNetlist::of(job, attachments, listener)?;
    job.read_input(|_| require_plain_clock(&netlist))?;
    if !netlist.details.instances.is_empty() {
        notes.push(format!("The flow takes only the cells' functions from Liberty, and builds them from the {PRESET} preset's gates."));
    }
    if tech.is_some_and(|tech| *tech != Tech::Preset(PRESET.to_owned())) {
        return Err(Error::setting(
            format!("the flow needs logic cells, and only the {PRESET} preset has them"),
            "Leave the technology unset.",
        ));
    }
    let def_file = attachments.take_last(FileKind::Def);
    let problem = FlowProblem { netlist: &netlist, tech: preset(PRESET)?, def_file };
    let mut report = settings.method.run(problem, &settings.values, listener)?;
    report.notes.splice(0..0, notes);
    Ok(report)
}

fn refuse_placement(text: &str) -> Result<()> {
    if def::recognises(text) {
        return Err(Error::input(
            "a DEF file places cells, but does not say what they compute",
            "Give the netlist as the input, and attach the DEF (--with).",
        ));
    }
    Ok(())
}

/// The flow builds the clock itself, for flip-flops that all act as it rises.
fn require_plain_clock(netlist: &Netlist) -> Result<()> {
    require_one_clock(netlist)?;
    let falling = netlist
        .flops()
        .find(|&(flop, _)| netlist.is_falling(flop))
        .map(|(flop, _)| (flop, "acts as the clock falls"));
    let gated =
        netlist.details.clock_gates.first().map(|gate| (gate.flops[0], "has a gate on its clock"));
    falling.or(gated).map_or(Ok(()), |(flop, why)| {
        let problem = format!(
            "the flip-flop {} {why}, and the flow builds a clock of its own",
            quoted(netlist.name(flop))
        );
        Err(Error::input(problem, "Use schedule or scale, which time such a clock as it is."))
    })
}
