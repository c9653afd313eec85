//! Reads cells from SPICE subcircuits of transistors.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::base::{Error, Result, quoted};
use crate::tech::checks::positive;
use crate::tech::circuit::{Model, Transistor};
use crate::tech::device::Device;
use crate::tech::file::TechFile;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Netlist {
    pub file: String,
    /// The unit of its widths and lengths, if that is not the metre.
    pub scale_um: Option<f64>,
    /// Multiplies the width of each PMOS.
    pub pmos_scale: Option<f64>,
}

/// A transistor as its netlist draws it.
#[derive(Debug)]
pub(super) struct Drawn {
    /// Drain, gate, source and body.
    nodes: [String; 4],
    model: String,
    length_um: f64,
    width_um: f64,
    sized: bool,
}

impl Drawn {
    /// Finds its device in `file`, or adds it there unmeasured.
    pub fn bind(&self, names: &BTreeMap<String, String>, file: &mut TechFile) -> Transistor {
        let [drain, gate, source, body] = self.nodes.clone();
        let name = names.get(&self.model).unwrap_or(&self.model).clone();
        let model = Model { name, pmos: body != "0", length_um: self.length_um, delvto: true };
        let device =
            file.devices.iter().position(|known| known.model == model).unwrap_or_else(|| {
                file.devices.push(Device {
                    model,
                    width_um: 0.0,
                    reach_v: 0.0,
                    corners: Vec::new(),
                });
                file.devices.len() - 1
            }) as u32;
        let Self { width_um, sized, .. } = *self;
        Transistor {
            drain,
            gate,
            source,
            body,
            device,
            width_um,
            sized,
            strength: 1.0,
            charge: None,
            gate_ohm: 0.0,
        }
    }
}

pub(super) fn read(text: &str, source: &Netlist) -> Result<BTreeMap<String, Vec<Drawn>>> {
    let mut cells = BTreeMap::new();
    let mut open: Option<(String, Vec<Drawn>)> = None;
    for (line, statement) in statements(text) {
        let words: Vec<&str> = statement.split_whitespace().collect();
        match (words.as_slice(), &mut open) {
            ([".subckt", name, ..], None) => open = Some(((*name).to_owned(), Vec::new())),
            ([".ends", ..], Some(_)) => cells.extend(open.take()),
            ([first, rest @ ..], Some((_, drawn))) if first.starts_with('m') => {
                drawn.push(transistor(rest, source).map_err(|error| error.at_line(line))?);
            }
            ([first, ..], Some(_)) => {
                let problem = format!("{} is not a transistor", quoted(first));
                let cure = "Flatten the subcircuit, so that it holds M lines alone.";
                return Err(Error::input(problem, cure).at_line(line));
            }
            _ => {}
        }
    }
    match open {
        Some((name, _)) => {
            let problem = format!("the subcircuit {} does not end", quoted(&name));
            Err(Error::input(problem, "Add .ends.").at_line(text.lines().count()))
        }
        None => Ok(cells),
    }
}

/// Lines in lower case, without comments, each with its continuations.
fn statements(text: &str) -> Vec<(usize, String)> {
    let mut statements: Vec<(usize, String)> = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let line = line.split([';', '$']).next().unwrap_or_default().trim().to_lowercase();
        let line = line.split('=').map(str::trim).collect::<Vec<_>>().join("=");
        match (line.strip_prefix('+'), statements.last_mut()) {
            (Some(more), Some((_, last))) => *last += &format!(" {more}"),
            _ if line.is_empty() || line.starts_with('*') => {}
            _ => statements.push((number, line)),
        }
    }
    statements
}

fn transistor(words: &[&str], source: &Netlist) -> Result<Drawn> {
    let malformed = |problem: &str| {
        Error::input(problem, "Write it as: mNAME drain gate source body MODEL l=LENGTH w=WIDTH.")
    };
    let [drain, gate, from, body, model, options @ ..] = words else {
        return Err(malformed("the transistor is cut short"));
    };
    let (mut length, mut width, mut sized) = (None, None, false);
    for option in options {
        match option.split_once('=') {
            Some(("l", value)) => length = number(value),
            Some(("w", value)) => width = number(value),
            Some(("m", "{size}" | "size")) => sized = true,
            Some(("m", "1")) => {}
            _ => return Err(malformed(&format!("the option {} is not supported", quoted(option)))),
        }
    }
    let nodes = [drain, gate, from, body]
        .map(|&node| if matches!(node, "gnd" | "vss") { "0" } else { node }.to_owned());
    let widen = source.pmos_scale.filter(|_| nodes[3] != "0").unwrap_or(1.0);
    let um = |value: Option<f64>, factor: f64| {
        let um = value
            .map(|value| (value * factor * source.scale_um.unwrap_or(1e6) * 1e4).round() / 1e4);
        um.filter(|&um| positive(um) && um < 1e4)
            .ok_or_else(|| malformed("its size is missing or absurd"))
    };
    let (length_um, width_um) = (um(length, 1.0)?, um(width, widen)?);
    Ok(Drawn { nodes, model: (*model).to_owned(), length_um, width_um, sized })
}

fn number(text: &str) -> Option<f64> {
    let suffixes = [("n", 1e-9), ("nm", 1e-9), ("u", 1e-6), ("um", 1e-6), ("", 1.0)];
    suffixes
        .iter()
        .find_map(|(end, unit)| Some(text.strip_suffix(end)?.parse::<f64>().ok()? * unit))
}

#[cfg(test)]
mod tests {
    use super::*;

    const METRES: Netlist = Netlist { file: String::new(), scale_um: None, pmos_scale: None };

    #[test]
    fn reads_units_continuations_and_any_case() {
        let text =
            ".SUBCKT Inv in out vdd\n* why\nM1 out in GND gnd N L = 45n\n+ W=1.5u m={size}\n.ENDS";
        let drawn = &read(text, &METRES).unwrap()["inv"][0];
        assert_eq!((drawn.length_um, drawn.width_um, drawn.sized), (0.045, 1.5, true));
        assert_eq!(drawn.nodes, ["out", "in", "0", "0"]);
    }

    #[test]
    fn a_bad_line_is_named() {
        for bad in
            ["r1 in out 5", "m1 out in 0 0 n l=1u", "m1 out in", "m1 a b 0 0 n l=1u w=1u nf=2"]
        {
            let error = read(&format!(".subckt a\n\n{bad}\n.ends"), &METRES).unwrap_err();
            assert_eq!(error.line, Some(3), "{bad}");
        }
    }
}
