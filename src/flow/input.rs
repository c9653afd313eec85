//! The flow's netlist, technology and placement.

use super::catalog::examples;
use super::place::Placement;
use crate::error::{Error, Result};
use crate::formats;
use crate::job::{Input, Job, Settings, Tech};
use crate::logic::examples::sized;
use crate::logic::netlist::Netlist;
use crate::logic::random::Random;
use crate::schedule::examples::pipeline;
use crate::schedule::input::require_flops;
use crate::tech::Technology;
use crate::tech::presets::preset;

pub(super) fn netlist(input: &Input) -> Result<Netlist> {
    let sequential = |text: &str| {
        formats::netlist::read(text).and_then(|netlist| require_flops(&netlist).map(|()| netlist))
    };
    match input {
        Input::Example { example, size, seed } => {
            let bits = sized(&examples(), example, *size, 2, 2_000)?;
            sequential(&pipeline(bits, &mut Random::new(seed.unwrap_or(1))))
        }
        Input::File(file) => sequential(&file.text).map_err(|error| error.in_file(&file.name)),
    }
}

pub(super) fn technology(job: &Job) -> Result<Technology> {
    match &job.tech {
        Some(tech) if *tech != Tech::Preset("45nm".to_owned()) => Err(Error::setting(
            "the flow needs logic cells, and only the 45nm preset has them",
            "Leave the technology unset.",
        )),
        _ => preset("45nm"),
    }
}

/// The placement, and where it came from.
pub(super) fn placement(
    _job: &Job,
    settings: &Settings,
    netlist: &Netlist,
    notes: &mut Vec<String>,
) -> Result<(Placement, String)> {
    let seed = settings.integer("seed").unwrap_or(1);
    notes.push("The cells were placed by a quick connectivity-driven placer, so wire lengths are estimates. Attach a DEF file to use a real placement.".to_owned());
    Ok((Placement::new(netlist, &vec![None; netlist.net_count()], None, seed), "quick".to_owned()))
}
