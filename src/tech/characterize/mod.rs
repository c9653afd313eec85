//! Makes a technology file from a recipe, by running ngspice on its model cards and cells.

mod cells;
mod devices;
mod flip_flops;
mod netlist;
mod sigma;
mod waves;

use std::collections::BTreeMap;

use serde::Deserialize;

use super::circuit::{self, Transistor};
use super::file::{Corner, TechFile, from_json, positive, require};
use crate::error::{Error, Result, quoted};
use waves::Waves;

/// The files and the simulator, which the core does not touch itself.
pub trait Bench {
    /// The text of a netlist that the recipe names.
    fn read(&mut self, file: &str) -> Result<String, String>;
    /// The folder of the model cards, ending in a separator.
    fn card_folder(&self) -> String;
    /// Runs a deck in ngspice and returns its binary raw file.
    fn simulate(&mut self, deck: &str) -> Result<Vec<u8>, String>;
    fn progress(&mut self, _doing: &str) {}
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Recipe {
    netlists: Vec<Netlist>,
    /// The cards' names for the netlists' `nmos` and `pmos`.
    #[serde(default)]
    models: BTreeMap<String, String>,
    /// Each flip-flop's subcircuit, by the flip-flop's name.
    #[serde(default)]
    flip_flops: BTreeMap<String, String>,
    technology: TechFile,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Netlist {
    file: String,
    /// The unit of its widths and lengths, if that is not the metre.
    scale_um: Option<f64>,
    /// Multiplies the width of each PMOS.
    pmos_scale: Option<f64>,
}

/// A technology in the making.
struct Lab<'a> {
    bench: &'a mut dyn Bench,
    file: TechFile,
}

impl Lab<'_> {
    /// Simulates `circuit`, which ends in its analysis, at `corner`'s temperature.
    fn run(&mut self, corner: &Corner, circuit: &str) -> Result<Waves> {
        let folder = self.bench.card_folder();
        let cards: String = self.file.cards.iter().map(|card| card.line(&folder)).collect();
        let deck = format!("* Voltree\n{cards}.temp {}\n{circuit}.end\n", corner.temperature_c);
        self.bench.simulate(&deck).and_then(|raw| Waves::parse(&raw)).map_err(|problem| {
            let cure = "Check that ngspice is installed, and that it can read the model cards.";
            Error::input(format!("ngspice failed: {problem}"), cure)
        })
    }

    fn subcircuit(&self, name: &str, cell: &[Transistor], size: f64, corner: &Corner) -> String {
        let model = |device: u32| &self.file.devices[device as usize].model;
        circuit::subcircuit(name, cell, size, model, |_| corner.threshold_shift_v)
    }
}

/// Four significant digits are finer than any model, and keep the file small.
fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

/// The text of the technology file that `recipe` describes.
pub fn characterize(recipe: &str, bench: &mut dyn Bench) -> Result<String> {
    let recipe: Recipe = from_json(recipe)?;
    recipe.technology.check_header()?;
    let mut lab = Lab { bench, file: recipe.technology.clone() };
    lab.file.devices.clear();
    let mut circuits = read_circuits(&recipe, &mut lab)?;
    devices::measure(&mut lab, &mut circuits)?;
    for index in 0..lab.file.cells.len() {
        lab.file.cells[index].transistors = circuits[&lab.file.cells[index].name].clone();
        lab.file.cells[index].fits = cells::measure(&mut lab, index)?;
    }
    for (name, subcircuit) in &recipe.flip_flops {
        let flip_flop = flip_flops::measure(&mut lab, name, &circuits[subcircuit])?;
        lab.file.flip_flops.push(flip_flop);
    }
    sigma::fill(&mut lab.file);
    let text = lab.file.to_json();
    TechFile::parse(&text)?;
    Ok(text)
}

/// The subcircuits that the recipe uses, by name. Their devices go into the technology.
fn read_circuits(recipe: &Recipe, lab: &mut Lab) -> Result<BTreeMap<String, Vec<Transistor>>> {
    let mut found = BTreeMap::new();
    for source in &recipe.netlists {
        let scales = [source.scale_um, source.pmos_scale];
        require(scales.into_iter().flatten().all(positive), || "a scale is not positive".into())?;
        let text = (lab.bench.read(&source.file))
            .map_err(|problem| Error::input(problem, "Put it beside the recipe or the cards."))?;
        found.extend(netlist::read(&text, source).map_err(|error| error.in_file(&source.file))?);
    }
    let cells = recipe.technology.cells.iter().map(|family| &family.name);
    let mut circuits = BTreeMap::new();
    for name in cells.chain(recipe.flip_flops.values()) {
        let drawn = found.get(&name.to_lowercase()).ok_or_else(|| {
            let problem = format!("no netlist has a subcircuit {}", quoted(name));
            Error::input(problem, "Name each cell of the recipe after its subcircuit.")
        })?;
        let transistors: Vec<Transistor> =
            drawn.iter().map(|drawn| drawn.bind(&recipe.models, &mut lab.file)).collect();
        circuit::check(&transistors, lab.file.devices.len()).map_err(|problem| {
            Error::input(format!("the cell {} {problem}", quoted(name)), "Correct its subcircuit.")
        })?;
        circuits.insert(name.clone(), transistors);
    }
    Ok(circuits)
}
