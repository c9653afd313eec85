//! Settles a job's technology: the preset or file it names, then its libraries, then its input.

use super::file::TechFile;
use super::{Technology, file_buffers, presets};
use crate::clock::Design;
use crate::error::{Error, Result};
use crate::formats::circuit::liberty;
use crate::formats::text::refuse_web_page;
use crate::job::{File, Job, Tech};
use crate::on_demand;

impl Technology {
    /// `usual` is the method's preset, for a job that names none.
    pub fn of_job(
        job: &Job,
        usual: Option<&str>,
        design: &Design,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut tech = match &job.tech {
            Some(Tech::Preset(name)) => presets::preset(name)?,
            Some(Tech::File(file)) if !liberty::is_liberty(&file.text) => Self::read(file)?,
            _ => presets::preset(usual.unwrap_or(presets::DEFAULT))?,
        };
        if let Some(library) = liberty::of_job(job)? {
            if design.wires.is_empty() {
                notes.push(format!(
                    "A Liberty file has no wires, so they are those of {}.",
                    tech.name
                ));
            }
            tech = on_demand(|| library.technology(&tech))?;
        }
        if !design.buffers.is_empty() {
            tech = file_buffers::apply(tech, job.tech.is_some(), &design.buffers, notes)?;
        }
        if !design.wires.is_empty() {
            tech.wires.clone_from(&design.wires);
        }
        if tech.file.devices.is_empty() && !tech.file.source.is_empty() {
            notes.push(tech.file.source.clone());
        }
        Ok(tech)
    }

    pub(super) fn read(file: &File) -> Result<Self> {
        let parsed = refuse_web_page(&file.text).and_then(|()| {
            match crate::formats::json::recognises(&file.text) {
                true => TechFile::parse(&file.text),
                false => Err(Error::input(
                    "this is neither a Voltree technology nor a Liberty library",
                    "Turn a SPICE model card into a technology with `voltree characterize`.",
                )),
            }
        });
        parsed.map(Self::new).map_err(|error| error.in_file(&file.name))
    }
}
