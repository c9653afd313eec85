//! The wires of the Verilog module, as resistors and grounded capacitors (IEEE 1481).

use std::collections::BTreeMap;

use super::change::{Change, Net, plain};
use crate::analysis::stages::{Stage, wire_rc};

/// Joins a pin to its node, and stands for a wire of no length.
const SHORT_OHM: f64 = 1e-3;

fn identifier(name: &str) -> String {
    let escaped = |c: char| {
        if c.is_ascii_alphanumeric() || c == '_' { c.to_string() } else { format!("\\{c}") }
    };
    plain(name).chars().map(escaped).collect()
}

pub(super) fn write(change: &Change) -> String {
    let design = plain(change.layout.def.name).replace('"', "_");
    let (version, port) = (env!("CARGO_PKG_VERSION"), identifier(&change.nets[0].name));
    let nets = change
        .live_nets()
        .map(|(stage, net)| net_entry(change, &change.cut.stages[stage], net, stage == 0));
    format!(
        "*SPEF \"IEEE 1481-1999\"\n*DESIGN \"{design}_clock\"\n*DATE \"\"\n*VENDOR \"Voltree\"\n*PROGRAM \"Voltree\"\n\
         *VERSION \"{version}\"\n*DESIGN_FLOW \"PIN_CAP NONE\"\n*DIVIDER /\n*DELIMITER :\n*BUS_DELIMITER [ ]\n\
         *T_UNIT 1 PS\n*C_UNIT 1 FF\n*R_UNIT 1 OHM\n*L_UNIT 1 HENRY\n\n*PORTS\n{port} I\n{}",
        nets.collect::<String>()
    )
}

fn net_entry(change: &Change, stage: &Stage, net: &Net, is_root: bool) -> String {
    let name = identifier(&net.name);
    let node = |local: usize| format!("{name}:{}", local + 1);
    let locals: BTreeMap<u32, usize> = stage.nodes.iter().copied().zip(0..).collect();
    let (mut connections, mut resistors) = (Vec::new(), Vec::new());
    let mut join = |kind: &str, pin: String, direction: &str, at: u32| {
        connections.push(format!("*{kind} {pin} {direction}\n"));
        resistors
            .push(format!("{pin} {} {SHORT_OHM}", node(locals.get(&at).copied().unwrap_or(0))));
    };
    if is_root {
        join("P", name.clone(), "I", change.network.source.0);
    }
    for pin in net.pins.iter().filter(|pin| !is_root || !pin.drives) {
        if let Some((owner, _)) = &pin.owner {
            join(
                "I",
                format!("{}:{}", identifier(owner), identifier(pin.name)),
                if pin.drives { "O" } else { "I" },
                pin.node.0,
            );
        }
    }
    let mut caps_ff = vec![0.0; stage.nodes.len()];
    for segment in &stage.segments {
        let ((ohm, ff), pieces) =
            (wire_rc(change.problem, change.network, segment.wire), f64::from(segment.pieces));
        let [a, b] = segment.ends.map(|end| end as usize);
        caps_ff[a] += ff / pieces / 2.0;
        caps_ff[b] += ff / pieces / 2.0;
        resistors.extend(
            (a != b)
                .then(|| format!("{} {} {:.6}", node(a), node(b), (ohm / pieces).max(SHORT_OHM))),
        );
    }
    let numbered = |entries: Vec<String>| {
        entries
            .iter()
            .zip(1..)
            .map(|(entry, index)| format!("{index} {entry}\n"))
            .collect::<String>()
    };
    format!(
        "\n*D_NET {name} {:.6}\n*CONN\n{}*CAP\n{}*RES\n{}*END\n",
        caps_ff.iter().sum::<f64>(),
        connections.concat(),
        numbered(
            caps_ff
                .iter()
                .enumerate()
                .map(|(local, ff)| format!("{} {ff:.6}", node(local)))
                .collect()
        ),
        numbered(resistors)
    )
}
