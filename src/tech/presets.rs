//! The technologies that ship with Voltree.
//!
//! The native build holds them all. The browser's holds the default, and fetches the others.

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use serde::Serialize;
use ts_rs::TS;

use super::Technology;
use super::file::TechFile;
use crate::base::{Error, Result, unknown};

pub(crate) const DEFAULT: &str = "45nm";
/// The preset that holds the ISPD contests' two inverters.
pub(crate) const CONTEST: &str = "ispd";

/// What the catalog says of a preset, without loading it.
#[derive(Debug, Clone, Serialize, TS)]
pub struct PresetInfo {
    /// What follows `--tech`.
    pub name: &'static str,
    /// What a menu calls it.
    pub title: &'static str,
    /// Its usual supply.
    pub nominal_v: f64,
    /// The lowest supply at which it has a model.
    pub min_v: f64,
    /// The highest.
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
    preset!("32nm", "32 nm, high performance", 0.9, 0.5, 1.05),
    preset!("90nm", "90 nm, 1.2 and 0.8 V", 1.2, 0.6, 1.32),
    preset!("250nm", "250 nm, 2.5 and 1.8 V", 2.5, 1.2, 2.75),
    preset!("45nm-lp", "45 nm, low power, near threshold", 0.55, 0.45, 0.8),
    preset!("finfet-20nm", "20 nm FinFET, from published figures", 0.9, 0.63, 0.99),
    preset!("ispd", "ISPD contest inverters, 45 nm", 1.0, 0.55, 1.3),
    preset!("pangjun", "250 nm, Pangjun and Sapatnekar's own model", 2.5, 1.8, 2.75),
    preset!("zhao", "45 nm near threshold, as Zhao et al. set it up", 0.55, 0.5, 0.6),
    preset!("zhao-130nm", "130 nm at 0.3 V, as Zhao et al. set it up", 0.3, 0.27, 0.33),
    preset!("liu", "45 nm, low threshold, as Liu and Sitik set it up", 1.0, 0.6, 1.0),
];

static LOADED: Mutex<BTreeMap<&str, Technology>> = Mutex::new(BTreeMap::new());

/// Answers the name of a file in `presets/` with its text, where presets are not built in.
pub(crate) static FETCH: OnceLock<fn(&str) -> Option<String>> = OnceLock::new();

/// If the page has yet to fetch the file, this fails, and the page fetches it and runs the job again.
fn fetched(name: &str) -> Result<String> {
    let file = format!("{name}.json");
    let text = FETCH.get().and_then(|fetch| fetch(&file));
    text.ok_or_else(|| Error::setting(format!("the preset {file} is not loaded"), NOT_LOADED_CURE))
}

const NOT_LOADED_CURE: &str = "Reload the page.";

/// Whether the job that gave this error would run once the page has fetched a preset.
pub(crate) fn is_not_loaded(error: &Error) -> bool {
    error.cure == NOT_LOADED_CURE
}

pub(crate) fn presets() -> Vec<PresetInfo> {
    PRESETS.iter().map(|(info, _)| info.clone()).collect()
}

/// The names of the presets that have a model at each of `supplies_v`.
pub(crate) fn with_supplies(supplies_v: &[f64]) -> Vec<&'static str> {
    let has_them = |info: &PresetInfo| {
        supplies_v.iter().all(|supply_v| (info.min_v..=info.max_v).contains(supply_v))
    };
    PRESETS.iter().filter(|(info, _)| has_them(info)).map(|(info, _)| info.name).collect()
}

pub(crate) fn preset(name: &str) -> Result<Technology> {
    let found = PRESETS.iter().find(|(info, _)| info.name.eq_ignore_ascii_case(name));
    let (info, built_in) = found
        .ok_or_else(|| unknown("technology", name, PRESETS.iter().map(|(info, _)| info.name)))?;
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(tech) = loaded.get(info.name) {
        return Ok(tech.clone());
    }
    let file = match built_in {
        Some(text) => TechFile::parse(text),
        None => TechFile::parse(&fetched(info.name)?),
    };
    let tech = Technology::new(file.map_err(|error| error.in_file(info.name))?);
    Ok(loaded.entry(info.name).or_insert(tech).clone())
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
            assert_eq!(tech.corners, ["typical", "slow", "fast"][..tech.corners.len()]);
        }
    }
}
