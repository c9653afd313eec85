//! Runs decks in ngspice, for every kind of measurement.

use super::waves::Waves;
use crate::base::{Error, Result};
use crate::tech::circuit::{self, Transistor};
use crate::tech::file::{Corner, TechFile};

/// The files and the simulator, which the core does not touch itself.
pub trait Bench {
    /// The text of a netlist that the recipe names.
    fn read(&mut self, file: &str) -> Result<String, String>;
    /// The folder of the model cards, ending in a separator.
    fn card_folder(&self) -> String;
    /// Runs a deck in ngspice and returns its binary raw file.
    fn simulate(&mut self, deck: &str) -> Result<Vec<u8>, String>;
    /// Tells the user what is being measured.
    fn progress(&mut self, _doing: &str) {}
}

/// A technology in the making.
pub(super) struct Lab<'a> {
    pub bench: &'a mut dyn Bench,
    pub file: TechFile,
}

impl Lab<'_> {
    /// Simulates `circuit`, which ends in its analysis, at `corner`'s temperature.
    pub fn run(&mut self, corner: &Corner, circuit: &str) -> Result<Waves> {
        let folder = self.bench.card_folder();
        let cards: String = self.file.cards.iter().map(|card| card.line(&folder)).collect();
        let deck = format!("* Voltree\n{cards}.temp {}\n{circuit}.end\n", corner.temperature_c);
        self.bench.simulate(&deck).and_then(|raw| Waves::parse(&raw)).map_err(|problem| {
            let cure = "Check that ngspice is installed, and that it can read the model cards.";
            Error::input(format!("ngspice failed: {problem}"), cure)
        })
    }

    pub fn subcircuit(
        &self,
        name: &str,
        cell: &[Transistor],
        size: f64,
        corner: &Corner,
    ) -> String {
        let model = |device: u32| &self.file.devices[device as usize].model;
        circuit::subcircuit(name, cell, size, model, |_| corner.threshold_shift_v)
    }
}

/// Four significant digits are finer than any model, and keep the file small.
pub(super) fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}
