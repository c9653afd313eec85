//! Makes a technology file from a recipe, by running ngspice on its model cards and cells.

mod cells;
mod devices;
mod flip_flops;
mod lab;
mod netlist;
mod sigma;
mod waves;

use std::collections::BTreeMap;

pub use lab::Bench;
use lab::Lab;
use netlist::Netlist;
use serde::Deserialize;

use super::checks::{positive, require};
use super::circuit::{self, Transistor};
use super::file::{TechFile, from_json};
use crate::base::{Error, Result, quoted};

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
