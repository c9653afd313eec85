//! The technologies that ship with Voltree.
//!
//! The native build holds them all. The browser's holds the default, and is handed the others.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use serde::Serialize;
use ts_rs::TS;

use super::Technology;
use super::file::TechFile;
use crate::error::{Error, Result};
use crate::job::catalog::{find_method, unknown};
use crate::job::{Input, Job, Tech};

pub(crate) const DEFAULT: &str = "45nm";
/// The preset that holds the ISPD contests' two inverters.
pub(crate) const CONTEST: &str = "ispd";

#[derive(Debug, Clone, Serialize, TS)]
pub struct PresetInfo {
    pub name: &'static str,
    pub title: &'static str,
    pub nominal_v: f64,
    pub min_v: f64,
    pub max_v: f64,
}

macro_rules! preset {
    ($name:literal, $title:literal, $nominal_v:literal, $min_v:literal, $max_v:literal) => {
        (
            PresetInfo {
                name: $name,
                title: $title,
                nominal_v: $nominal_v,
                min_v: $min_v,
                max_v: $max_v,
            },
            if cfg!(not(target_arch = "wasm32")) || matches!($name.as_bytes(), b"45nm") {
                Some(include_str!(concat!("../../presets/", $name, ".json")))
            } else {
                None
            },
        )
    };
}

const PRESETS: &[(PresetInfo, Option<&str>)] = &[
    preset!("45nm", "45 nm, high performance", 1.0, 0.5, 1.1),
    preset!("ispd", "ISPD contest inverters, 45 nm", 1.0, 0.55, 1.3),
];

static LOADED: Mutex<BTreeMap<&str, Technology>> = Mutex::new(BTreeMap::new());

pub(crate) fn presets() -> Vec<PresetInfo> {
    PRESETS.iter().map(|(info, _)| info.clone()).collect()
}

fn find(name: &str) -> Result<&'static (PresetInfo, Option<&'static str>)> {
    let found = PRESETS.iter().find(|(info, _)| info.name.eq_ignore_ascii_case(name));
    found.ok_or_else(|| unknown("technology", name, PRESETS.iter().map(|(info, _)| info.name)))
}

fn loaded(name: &str) -> Option<Technology> {
    LOADED.lock().unwrap_or_else(PoisonError::into_inner).get(name).cloned()
}

/// Hands over the text of `presets/NAME.json`.
pub(crate) fn install_preset(name: &str, text: &str) -> Result<Technology> {
    let name = find(name)?.0.name;
    let tech = Technology::new(TechFile::parse(text).map_err(|error| error.in_file(name))?);
    LOADED.lock().unwrap_or_else(PoisonError::into_inner).insert(name, tech.clone());
    Ok(tech)
}

pub(crate) fn preset(name: &str) -> Result<Technology> {
    let (info, text) = find(name)?;
    match (loaded(info.name), text) {
        (Some(tech), _) => Ok(tech),
        (None, Some(text)) => install_preset(name, text),
        (None, None) => Err(Error::setting(
            format!("the technology {name} has not been loaded"),
            "Check the connection and run again.",
        )),
    }
}

/// The presets that must be installed before `job` can run.
#[cfg_attr(not(target_arch = "wasm32"), allow(dead_code))]
pub(crate) fn missing_presets(job: &Job) -> Vec<&'static str> {
    let chosen = match &job.tech {
        Some(Tech::Preset(name)) => Some(name.as_str()),
        Some(Tech::File(_)) => None,
        None => find_method(job.command, job.algo.as_deref()).ok().and_then(|method| method.tech),
    };
    let has_buffers = matches!(&job.input, Input::File(file)
        if file.text.as_bytes().windows(6).any(|word| word.eq_ignore_ascii_case(b"buflib")));
    let mut missing: Vec<&str> = (chosen.into_iter().chain(has_buffers.then_some(CONTEST)))
        .filter_map(|name| find(name).ok())
        .filter(|(info, text)| text.is_none() && loaded(info.name).is_none())
        .map(|(info, _)| info.name)
        .collect();
    missing.dedup();
    missing
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_catalog_agrees_with_the_files() {
        for info in presets() {
            let tech = preset(info.name).unwrap();
            assert_eq!(
                (info.name, info.title, info.nominal_v, info.min_v, info.max_v),
                (&*tech.name, &*tech.file.title, tech.nominal_v, tech.min_v, tech.max_v)
            );
            assert_eq!(tech.corners, ["typical", "slow", "fast"]);
        }
    }
}
