//! The technology file. docs/technologies.md describes each field.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::checks::{plain, positive, require};
use super::circuit::Transistor;
use super::device::Device;
use super::fit::Fit;
use super::flip_flop::FlipFlop;
use super::library::LibraryCell;
use super::{Role, WireType};
use crate::base::{Error, Result, quoted};

const FORMAT: &str = "voltree-technology";
const VERSION: u32 = 1;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct TechFile {
    format: String,
    version: u32,
    pub name: String,
    pub title: String,
    /// Where its figures come from.
    pub source: String,
    pub nominal_v: f64,
    /// The supplies at which cells were measured, rising.
    pub supplies_v: Vec<f64>,
    pub frequency_mhz: f64,
    pub skew_ps: f64,
    pub slew_ps: f64,
    pub sink_cap_ff: f64,
    pub threshold_sigma_v: f64,
    pub wires: Vec<WireType>,
    pub corners: Vec<Corner>,
    #[serde(default)]
    pub cards: Vec<Card>,
    #[serde(default)]
    pub cells: Vec<Family>,
    #[serde(default)]
    pub flip_flops: Vec<FlipFlop>,
    #[serde(default)]
    pub devices: Vec<Device>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Corner {
    pub name: String,
    pub temperature_c: f64,
    /// Multiplies every supply.
    pub supply_scale: f64,
    /// Moves both thresholds away from zero.
    pub threshold_shift_v: f64,
}

/// A SPICE model card that decks include.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Card {
    pub file: String,
    /// The `.lib` section, if the file has sections.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub section: Option<String>,
}

impl Card {
    pub fn line(&self, folder: &str) -> String {
        match &self.section {
            Some(section) => format!(".lib \"{folder}{}\" {section}\n", self.file),
            None => format!(".include \"{folder}{}\"\n", self.file),
        }
    }
}

/// One circuit in each of its sizes.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Family {
    pub name: String,
    pub role: Role,
    pub sizes: Vec<f64>,
    /// Empty for a cell known only by its figures.
    #[serde(default)]
    pub transistors: Vec<Transistor>,
    /// The area at size 1, for a cell without transistors.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub area_um2: Option<f64>,
    /// At size 1, sorted by corner, supply and input swing.
    #[serde(default)]
    pub fits: Vec<Fit>,
    /// The tables and pins of a cell from a Liberty file.
    #[serde(skip)]
    pub library: Option<Arc<LibraryCell>>,
}

pub(crate) fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    let cure = "Compare it with the format in the manual, or make it with `voltree characterize`.";
    crate::base::json::read(text, "technology", cure)
}

impl TechFile {
    pub fn parse(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Envelope {
            format: Option<String>,
            version: Option<u32>,
        }
        let file = from_json::<Self>(text);
        let envelope = match &file {
            Ok(file) => Envelope { format: Some(file.format.clone()), version: Some(file.version) },
            Err(_) => from_json(text)?,
        };
        if envelope.format.as_deref() != Some(FORMAT) {
            return Err(Error::input(
                "this JSON is not a Voltree technology",
                format!("A technology starts with {{\"format\": \"{FORMAT}\"."),
            ));
        }
        if envelope.version > Some(VERSION) {
            let problem = "the technology was made by a later release";
            return Err(Error::input(problem, "Open it in the latest Voltree."));
        }
        let file = file?;
        file.check_header()?;
        file.devices.iter().try_for_each(|device| device.check(file.corners.len()))?;
        file.cells.iter().try_for_each(|family| file.check_family(family))?;
        file.flip_flops.iter().try_for_each(|flip_flop| flip_flop.check(file.corners.len()))?;
        Ok(file)
    }

    pub fn check_header(&self) -> Result<()> {
        for (name, value) in [
            ("nominal_v", self.nominal_v),
            ("frequency_mhz", self.frequency_mhz),
            ("skew_ps", self.skew_ps),
            ("slew_ps", self.slew_ps),
            ("sink_cap_ff", self.sink_cap_ff),
        ] {
            require(positive(value), || format!("{name} is not a positive number"))?;
        }
        let supplies = &self.supplies_v;
        let rising = supplies.is_sorted_by(|a, b| a < b) && supplies.iter().all(|&v| positive(v));
        require(rising && supplies.contains(&self.nominal_v), || {
            "supplies_v must rise and hold nominal_v".into()
        })?;
        require((0.0..=1.0).contains(&self.threshold_sigma_v), || {
            "threshold_sigma_v is not between 0 and 1".into()
        })?;
        let wire = |wire: &WireType| positive(wire.ohm_per_um) && positive(wire.ff_per_um);
        require(!self.wires.is_empty() && self.wires.iter().all(wire), || {
            "wires must list at least one wire, each with resistance and capacitance".into()
        })?;
        let corner = |corner: &Corner| (0.1..=10.0).contains(&corner.supply_scale);
        require((1..=16).contains(&self.corners.len()) && self.corners.iter().all(corner), || {
            "corners must list 1 to 16 corners, each with a supply_scale from 0.1 to 10".into()
        })?;
        self.cards.iter().try_for_each(|card| {
            require(plain(&card.file) && card.section.as_deref().is_none_or(plain), || {
                format!("the card {} is not a plain file name", quoted(&card.file))
            })
        })
    }

    fn check_family(&self, family: &Family) -> Result<()> {
        let name = quoted(&family.name);
        let sizes = &family.sizes;
        require((1..=64).contains(&sizes.len()) && sizes.iter().all(|&s| positive(s)), || {
            format!("the cell {name} needs 1 to 64 positive sizes")
        })?;
        let key = |fit: &Fit| (fit.corner, fit.supply_v, fit.input_v);
        let sorted = family.fits.is_sorted_by(|a, b| key(a) < key(b));
        let typical = family.fits.first().is_some_and(|fit| fit.corner == 0);
        require(sorted && typical && family.fits.iter().all(Fit::is_sound), || {
            format!("the fits of {name} are missing, out of order or out of range")
        })?;
        super::circuit::check(&family.transistors, self.devices.len())
            .or_else(|problem| require(false, || format!("the cell {name} {problem}")))
    }

    /// Compact, with a line for each object so that two files can be compared.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn to_json(&self) -> String {
        let json = serde_json::to_string(self).unwrap_or_default();
        json.replace(",{\"", ",\n{\"").replace("[{\"", "[\n{\"") + "\n"
    }
}
