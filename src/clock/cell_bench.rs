//! A test bench for cells: what a paper simulates when it compares shifters, buffers or flip-flops.
//!
//! **In:** sinks, which are the load; a list of cells; and the slew and swing of the source.
//!
//! 1. Join the sinks by a zero-skew tree. One sink needs no wire.
//! 2. Put the cells in a row between the source and that tree.
//!
//! **Out:** that network, whatever its slews. **Cost:** that of `greedy_dme`.

use std::sync::Arc;

use super::engine::Forest;
use super::method::{ClockMethod, lazy};
use super::{greedy_dme, groups};
use crate::analysis::ClockProgress;
use crate::base::{Error, Result, quoted, unknown};
use crate::model::clock_params::FlipFlopChoice;
use crate::model::clock_problem::check_supply;
use crate::model::{ClockProblem, Network};
use crate::params::{MethodInfo, params};
use crate::tech::CellId;
use crate::tech::flip_flop::FlipFlop;

const MAX_CELLS: usize = 64;

pub(super) const METHOD: ClockMethod<BenchParams> = ClockMethod::unbuffered(
    MethodInfo {
        name: "cell-bench",
        title: "Cell test bench",
        summary: "Drives the sinks through a row of cells that you name, to compare circuits.",
        example: "teaching",
        group: "Gates and supplies",
        ..MethodInfo::BLANK
    },
    lazy!(synthesize),
)
.prepared_by(prepare);

params! {
    pub(crate) struct BenchParams {
        /// The cells from the source on, each with its supply if that is not the clock's, such as
        /// buf_x2 shift_liu_x1@1.0.
        #[param(label = "Cells")]
        cells: Option<String>,
        /// Any of the technology's flip-flops, by name.
        #[param(label = "Flip-flop cell")]
        flip_flop_cell: Option<String>,
    }
}

fn prepare(problem: &mut ClockProblem, params: &BenchParams) -> Result<()> {
    if let Some(name) = params.flip_flop_cell.as_deref().filter(|name| !name.is_empty()) {
        let tech = &mut problem.tech;
        let known = tech.file.flip_flops.iter().map(|flip_flop| &*flip_flop.name);
        let chosen = tech
            .flip_flop(name)
            .ok_or_else(|| unknown("flip-flop", name, known).of_param("flip_flop_cell"))?;
        // The analysis knows a conventional and a low-swing flip-flop, so the chosen one takes one of those parts.
        let part = if name == "conventional" {
            FlipFlopChoice::Conventional
        } else {
            FlipFlopChoice::LowSwing
        };
        let renamed =
            FlipFlop { name: part.name().unwrap_or_default().to_owned(), ..chosen.clone() };
        Arc::make_mut(&mut tech.file).flip_flops = vec![renamed];
        problem.params.flip_flop = part;
    }
    groups::ignore_all(problem)
}

fn synthesize(
    problem: &ClockProblem,
    params: &BenchParams,
    _: &mut ClockProgress,
) -> Result<Network> {
    let cells = read_cells(problem, params.cells.as_deref().unwrap_or_default())
        .map_err(|error| error.of_param("cells"))?;
    let (mut forest, sinks) = Forest::of_sinks(problem);
    let root = greedy_dme::merge(&mut forest, &sinks);
    let mut network = forest.wire_network(problem, root);
    if cells.is_empty() {
        return Ok(network);
    }
    if !network.buffers.is_empty() {
        return Err(Error::setting(
            "the input has a source buffer of its own",
            "Give a table of sinks, or no cells.",
        ));
    }
    let load = network.source;
    network.source = network.add_node(network.at(load), None);
    let mut end = network.source;
    for (cell, supply_v) in cells {
        let output = network.add_buffers(end, cell, supply_v, 1);
        end = network.add_node(network.at(output), None);
        network.add_wire(output, end, 0.0);
    }
    network.add_wire(end, load, 0.0);
    Ok(network)
}

fn read_cells(problem: &ClockProblem, list: &str) -> Result<Vec<(CellId, f64)>> {
    let tech = &problem.tech;
    let read = |word: &str| {
        let (name, supply) =
            word.split_once('@').map_or((word, None), |(name, supply)| (name, Some(supply)));
        let cell = tech
            .cell_named(name)
            .ok_or_else(|| unknown("cell", name, tech.cells.iter().map(|cell| &*cell.name)))?;
        let supply_v = supply.map_or(Ok(problem.clock_v), str::parse).map_err(|_| {
            Error::setting(
                format!("{} has no supply after its @", quoted(word)),
                "Write it in volts, as in buf_x2@0.8.",
            )
        })?;
        check_supply(tech, supply_v).map(|()| (cell, supply_v))
    };
    let words = || list.split([' ', ',']).filter(|word| !word.is_empty());
    if words().count() > MAX_CELLS {
        return Err(Error::setting(
            "there are too many cells",
            format!("Give at most {MAX_CELLS}."),
        ));
    }
    words().map(read).collect()
}
