//! Clock networks: read a design, build a network for it, and analyse that.

pub(crate) mod analysis;
pub(crate) mod design;
mod edits;
pub(crate) mod examples;
pub(crate) mod network;
pub(crate) mod setup;
pub(crate) mod steps;
pub(crate) mod synth;

pub(crate) use analysis::ClockResult;
pub(crate) use design::Design;
pub(crate) use examples::examples;
pub(crate) use network::Network;
pub(crate) use setup::Setup;
pub(crate) use synth::methods;

use crate::error::Result;
use crate::formats::{self, def};
use crate::job::{Input, Job, Observer, Report, Settings};
use crate::on_demand;

pub(crate) fn run(job: &Job, settings: &Settings, observer: &mut dyn Observer) -> Result<Report> {
    let mut setup = Setup::new(job, settings, read(job, settings)?)?;
    let starts_from_a_tree = ["existing", "resize"].contains(&settings.method.name);
    let network = match formats::circuit::ispd::attached_solution(&setup)? {
        Some(network) if !starts_from_a_tree => {
            setup.notes.push("The attached solution is analysed as it is; no method ran.".into());
            network
        }
        attached => {
            setup.design.existing = attached;
            if starts_from_a_tree && def::is_input_of(job) {
                setup.design.existing = on_demand(|| def::existing_tree(&mut setup))?;
            }
            synth::build(job, &mut setup, observer)?
        }
    };
    analysis::report(setup, network, observer)
}

pub(crate) fn read(job: &Job, settings: &Settings) -> Result<Design> {
    let mut design = match &job.input {
        _ if def::is_input_of(job) => on_demand(|| def::read(job, settings)),
        Input::Example { example, size, seed } => examples::generate(example, *size, *seed),
        Input::File(file) => {
            formats::sinks::read(&file.text, settings).map_err(|error| error.in_file(&file.name))
        }
    }?;
    edits::apply(&mut design, settings)?;
    Ok(design)
}
