//! Settles a technology: the preset or file that is chosen, then Liberty libraries, then the input.

use crate::base::text::refuse_web_page;
use crate::base::{Error, File, Result, json, on_demand};
use crate::model::Design;
use crate::tech::file::TechFile;
use crate::tech::library::Library;
use crate::tech::{Tech, Technology, file_buffers, liberty, presets};

/// `usual` is the method's preset, for a job that chooses none. Notes go to `design`.
pub(crate) fn settle(
    chosen: Option<&Tech>,
    usual: Option<&str>,
    library: Option<&Library>,
    design: &mut Design,
) -> Result<Technology> {
    let mut tech = match chosen {
        Some(Tech::Preset(name)) => presets::preset(name)?,
        Some(Tech::File(file)) if !liberty::is_liberty(&file.text) => from_file(file)?,
        _ => presets::preset(usual.unwrap_or(presets::DEFAULT))?,
    };
    if let Some(library) = library {
        if design.wires.is_empty() {
            design
                .notes
                .push(format!("A Liberty file has no wires, so they are those of {}.", tech.name));
        }
        tech = on_demand(|| library.technology(&tech))?;
    }
    if !design.buffers.is_empty() {
        tech = file_buffers::apply(tech, chosen.is_some(), &design.buffers, &mut design.notes)?;
    }
    if !design.wires.is_empty() {
        tech.wires.clone_from(&design.wires);
    }
    if tech.file.devices.is_empty() && !tech.file.source.is_empty() {
        design.notes.push(tech.file.source.clone());
    }
    Ok(tech)
}

pub(crate) fn from_file(file: &File) -> Result<Technology> {
    let parsed = refuse_web_page(&file.text).and_then(|()| match json::recognises(&file.text) {
        true => TechFile::parse(&file.text),
        false => Err(Error::input(
            "this is neither a Voltree technology nor a Liberty library",
            "Turn a SPICE model card into a technology with `voltree characterize`.",
        )),
    });
    parsed.map(Technology::new).map_err(|error| error.in_file(&file.name))
}

/// `usual`, or another preset if only that has a model at the supplies that the input names.
pub(crate) fn with_the_inputs_supplies(
    usual: Option<&'static str>,
    design: &mut Design,
) -> Option<&'static str> {
    let suited = presets::with_supplies(&design.supplies_v);
    let usual_name = usual.unwrap_or(presets::DEFAULT);
    if suited.contains(&usual_name) || file_buffers::are_the_contests(&design.buffers) {
        return usual;
    }
    let name = suited.iter().find(|&&name| name == presets::CONTEST).or(suited.first()).copied();
    design.notes.extend(name.map(|name| {
        format!("{usual_name} has no model at the input's supplies, so the technology is {name}.")
    }));
    name.or(usual)
}
