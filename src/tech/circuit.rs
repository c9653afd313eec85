//! A cell's transistors, as the technology file holds them.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::checks::{plain, positive};

pub(crate) const MAX_INNER_NODES: usize = 14;

/// The ports a cell may have, in the order that decks list them.
pub(crate) const PORTS: [&str; 6] = ["in", "en", "d", "out", "vdd", "vddin"];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Transistor {
    pub drain: String,
    pub gate: String,
    pub source: String,
    /// Always a rail: `0`, `vdd` or `vddin`.
    pub body: String,
    /// Index into the file's devices.
    pub device: u32,
    pub width_um: f64,
    /// Whether a cell of size n holds n of these, or one.
    pub sized: bool,
    /// Its current, as a multiple of its device's tables.
    pub strength: f64,
    /// The same for its charges, if that differs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub charge: Option<f64>,
    /// The gate's series resistance, where that delays it measurably.
    pub gate_ohm: f64,
}

impl Transistor {
    fn terminals(&self) -> [&str; 4] {
        [&self.drain, &self.gate, &self.source, &self.body]
    }

    pub(crate) fn count(&self, size: f64) -> f64 {
        if self.sized { size } else { 1.0 }
    }
}

/// The ports that `transistors` use, in deck order.
pub(crate) fn ports(transistors: &[Transistor]) -> Vec<&'static str> {
    let used = |port: &&str| transistors.iter().any(|t| t.terminals().contains(port));
    PORTS.into_iter().filter(used).collect()
}

/// Says what is wrong with a cell's transistors, as the end of a sentence about the cell.
pub(crate) fn check(transistors: &[Transistor], devices: usize) -> Result<(), String> {
    let mut nodes: Vec<&str> = transistors.iter().flat_map(Transistor::terminals).collect();
    nodes.sort_unstable();
    nodes.dedup();
    let inner = nodes.iter().filter(|node| **node != "0" && !PORTS.contains(node)).count()
        + transistors.iter().filter(|t| t.gate_ohm > 0.0).count();
    let sound = |t: &Transistor| {
        (t.device as usize) < devices
            && positive(t.width_um)
            && positive(t.strength)
            && t.charge.is_none_or(positive)
            && (t.gate_ohm == 0.0 || positive(t.gate_ohm))
    };
    if transistors.is_empty() {
        Ok(())
    } else if transistors.len() > 64 || inner > MAX_INNER_NODES {
        Err(format!("has more than 64 transistors or {MAX_INNER_NODES} inner nodes"))
    } else if !["in", "out", "vdd"].iter().all(|port| nodes.contains(port)) {
        Err("lacks one of the ports in, out and vdd".into())
    } else if !transistors.iter().all(|t| ["0", "vdd", "vddin"].contains(&t.body.as_str())) {
        Err("has a transistor whose body is not on 0, vdd or vddin".into())
    } else if !transistors.iter().all(sound) || !nodes.iter().all(|node| plain(node)) {
        Err("has a transistor with an unknown device, an odd node name or no size".into())
    } else {
        Ok(())
    }
}

/// What a deck needs to know of a device to write its transistors.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Model {
    /// Its name in the model card.
    pub name: String,
    pub pmos: bool,
    pub length_um: f64,
    /// Whether the model takes a threshold shift as `delvto`. If not, decks put
    /// a voltage source in series with the gate.
    pub delvto: bool,
}

impl Model {
    /// One transistor's lines, with its threshold `shift_v` further from zero.
    pub(crate) fn instance(&self, name: &str, t: &Transistor, count: f64, shift_v: f64) -> String {
        let signed_v = if self.pmos { -shift_v } else { shift_v };
        let (mut text, mut gate, mut extra) = (String::new(), t.gate.clone(), String::new());
        if shift_v != 0.0 && self.delvto {
            extra = format!(" delvto={signed_v:.6}");
        } else if shift_v != 0.0 {
            gate = format!("shifted{name}");
            let _ = writeln!(text, "v{name} {} {gate} {signed_v:.6}", t.gate);
        }
        let Transistor { drain, source, body, width_um, .. } = t;
        if !self.delvto {
            // Without a perimeter, ngspice's BSIM 3.1 takes junction charge from another transistor.
            extra = format!(" pd={width_um}u ps={width_um}u");
        }
        let Self { name: model, length_um, .. } = self;
        let _ = writeln!(
            text,
            "m{name} {drain} {gate} {source} {body} {model} l={length_um}u w={width_um}u m={count}{extra}"
        );
        text
    }
}

/// A `.subckt` of one size of a cell. `shift_v` gives each transistor's threshold shift.
pub(crate) fn subcircuit<'a>(
    name: &str,
    transistors: &[Transistor],
    size: f64,
    model: impl Fn(u32) -> &'a Model,
    shift_v: impl Fn(usize) -> f64,
) -> String {
    let mut text = format!(".subckt {name} {}\n", ports(transistors).join(" "));
    for (i, t) in transistors.iter().enumerate().filter(|(_, t)| t.count(size) > 0.0) {
        text += &model(t.device).instance(&i.to_string(), t, t.count(size), shift_v(i));
    }
    text + ".ends\n"
}
