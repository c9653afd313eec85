//! The flow's placement: that of a DEF file if there is one, and otherwise its own.

use std::collections::HashMap;

use super::place::Placement;
use crate::base::{Error, File, Result, quoted};
use crate::geometry::{Point, Rect};
use crate::model::netlist::Netlist;
use crate::read::def::Def;

const OUTPUT_PINS: [&str; 11] = ["Y", "Z", "ZN", "X", "O", "Q", "QN", "Q_N", "CO", "COUT", "SUM"];

/// For each net, where the cell that drives it stands, or else the component of its name.
fn places(def: &Def, netlist: &Netlist) -> Vec<Option<Point>> {
    // DEF escapes the brackets of names that Verilog escapes whole.
    let plain = |name: &str| name.replace('\\', "");
    let components: HashMap<String, Point> = def
        .components
        .iter()
        .filter_map(|component| Some((plain(component.name), component.at?)))
        .collect();
    let driven = def.nets.iter().filter_map(|net| {
        let is_output =
            |pin: &str| OUTPUT_PINS.iter().any(|output| output.eq_ignore_ascii_case(pin));
        let mut drivers = net.pins.iter().filter(|(_, pin)| is_output(pin));
        Some((
            plain(net.name),
            drivers.find_map(|(component, _)| components.get(&plain(component)).copied())?,
        ))
    });
    let nets: HashMap<String, Point> = driven.collect();
    let find = |name: &str| nets.get(name).or_else(|| components.get(name)).copied();
    // The inner gates of a compound cell are named after its output.
    let place =
        |net| find(netlist.name(net)).or_else(|| find(netlist.name(net).rsplit_once('$')?.0));
    (0..netlist.net_count()).map(place).collect()
}

/// The placement, and where it came from.
pub(super) fn placement(
    def_file: Option<&File>,
    seed: u32,
    netlist: &Netlist,
    notes: &mut Vec<String>,
) -> Result<(Placement, String)> {
    let Some(file) = def_file else {
        notes.push("The cells were placed by a quick connectivity-driven placer, so wire lengths are estimates. Attach a DEF file to use a real placement.".to_owned());
        return Ok((
            Placement::new(netlist, &vec![None; netlist.net_count()], None, seed),
            "quick".to_owned(),
        ));
    };
    let def = Def::parse(&file.text).map_err(|error| error.in_file(&file.name))?;
    let given = places(&def, netlist);
    let cells: Vec<_> = netlist.flops().map(|(flop, _)| flop).chain(netlist.gates()).collect();
    let unplaced: Vec<_> = cells.iter().filter(|&&cell| given[cell].is_none()).collect();
    if 2 * unplaced.len() > cells.len() {
        let problem = format!(
            "it places only {} of the netlist's {} cells, and not {}",
            cells.len() - unplaced.len(),
            cells.len(),
            quoted(netlist.name(*unplaced[0]))
        );
        return Err(Error::input(
            problem,
            "Attach the placed DEF of this netlist, with the same net names.",
        )
        .in_file(&file.name));
    } else if !unplaced.is_empty() {
        notes.push(format!(
            "{} does not place {} cells, so they were put among their neighbours.",
            file.name,
            unplaced.len()
        ));
    }
    let used = Rect::around(given.iter().flatten().copied());
    let die = def.die.map_or(used.grown(1.0), |die| die.union(used));
    Ok((Placement::new(netlist, &given, Some(die), seed), file.name.clone()))
}
