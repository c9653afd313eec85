//! Follows each flip-flop's clock back to where it starts, and takes that network out of the logic.

use std::collections::{BTreeMap, BTreeSet};

use super::netlist::{Kind, Net, Netlist, Source};
use super::netlist_details::ClockGate;

/// How a net carries a clock.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Carried {
    root: Net,
    inverted: bool,
    /// The nearest gate above that can stop it.
    gate: Option<Net>,
}

/// The net behind any buffers and inverters.
fn driver_of(netlist: &Netlist, mut net: Net) -> Net {
    while let [only] = netlist.drivers(net) {
        net = *only;
    }
    net
}

/// The sources that the logic in front of `net` reads, but for constants.
fn sources_behind(netlist: &Netlist, net: Net, seen: &mut [bool]) -> Vec<Net> {
    let (mut waiting, mut found) = (vec![net], Vec::new());
    while let Some(net) = waiting.pop() {
        match netlist.sources().get(net) {
            _ if std::mem::replace(&mut seen[net], true) => {}
            None => waiting.extend(netlist.drivers(net)),
            Some(Source::Constant(_)) => {}
            Some(_) => found.push(net),
        }
    }
    found
}

/// The sources that clock a cell through buffers alone. If every clock is gated, one is chosen by its name.
fn roots(netlist: &Netlist, notes: &mut Vec<String>) -> BTreeSet<Net> {
    let details = &netlist.details;
    let pins = details
        .registers
        .iter()
        .filter_map(|register| register.clock)
        .chain(details.gate_clocks.iter().copied());
    let (gated, mut roots): (BTreeSet<Net>, BTreeSet<Net>) =
        pins.map(|pin| driver_of(netlist, pin)).partition(|&net| netlist.is_gate(net));
    roots.retain(|&net| !matches!(netlist.sources()[net], Source::Constant(_)));
    if roots.is_empty() {
        let mut seen = vec![false; netlist.net_count()];
        let behind = gated.into_iter().flat_map(|net| sources_behind(netlist, net, &mut seen));
        let inputs: Vec<Net> =
            behind.filter(|&net| netlist.sources()[net] == Source::Input).collect();
        let is_named_so = |net: &&Net| {
            let name = netlist.name(**net).to_ascii_lowercase();
            (name == "ck" || name.contains("clk") || name.contains("clock")) && !name.contains("en")
        };
        roots.extend(if inputs.len() == 1 {
            inputs.clone()
        } else {
            inputs.iter().filter(is_named_so).copied().collect()
        });
        if inputs.len() > 1 {
            notes.extend(roots.iter().map(|&net| {
                format!(
                    "Every clock is gated, so {} is taken as a clock by its name.",
                    netlist.name(net)
                )
            }));
        }
    }
    roots
}

/// For each net, the one clock that it carries with one polarity, if any.
fn carried(netlist: &Netlist, roots: &BTreeSet<Net>) -> Vec<Option<Carried>> {
    let mut carried = vec![None; netlist.net_count()];
    for &root in roots {
        carried[root] = Some(Carried { root, inverted: false, gate: None });
    }
    for gate in netlist.gates() {
        let (kind, pins) = (netlist.kind(gate), netlist.drivers(gate));
        let mut clocks = pins.iter().filter_map(|&pin| carried[pin]);
        if let (Some(clock), None, false) =
            (clocks.next(), clocks.next(), matches!(kind, Kind::Xor | Kind::Xnor))
        {
            let stops_at = (pins.len() > 1).then_some(gate).or(clock.gate);
            carried[gate] = Some(Carried {
                inverted: clock.inverted != kind.inverts(),
                gate: stops_at,
                ..clock
            });
        }
    }
    carried
}

/// The nets that can stop the clock at `gate` or above it.
fn enables(netlist: &Netlist, carried: &[Option<Carried>], gate: Net) -> Vec<Net> {
    let (mut enables, mut next) = (Vec::new(), Some(gate));
    while let Some(gate) = next {
        let pins = netlist.drivers(gate).iter().copied();
        enables.extend(pins.clone().filter(|&pin| carried[pin].is_none()));
        next = pins.filter_map(|pin| carried[pin]).find_map(|clock| clock.gate);
    }
    enables
}

/// Each register's clock becomes the net that it starts from. Behind a multiplexer or a divider, that is a clock of its own.
pub(super) fn separate(mut netlist: Netlist) -> Netlist {
    if netlist.details.registers.is_empty() {
        return netlist;
    }
    let mut notes = Vec::new();
    let carried = carried(&netlist, &roots(&netlist, &mut notes));
    let mut details = std::mem::take(&mut netlist.details);
    let mut gated: BTreeMap<Net, Vec<Net>> = BTreeMap::new();
    for register in &mut details.registers {
        let Some(pin) = register.clock else { continue };
        let own = Carried { root: driver_of(&netlist, pin), inverted: false, gate: None };
        let clock = carried[pin].unwrap_or(own);
        register.clock = Some(clock.root)
            .filter(|&root| !matches!(netlist.sources().get(root), Some(Source::Constant(_))));
        register.falling ^= clock.inverted;
        clock
            .gate
            .into_iter()
            .for_each(|gate| gated.entry(gate).or_default().push(register.output));
    }
    details.clock_gates = gated
        .into_iter()
        .map(|(gate, flops)| ClockGate { enables: enables(&netlist, &carried, gate), flops })
        .collect();

    let mut is_kept: Vec<bool> = (0..netlist.net_count())
        .map(|net| netlist.is_endpoint(net) || carried[net].is_none() || !netlist.is_gate(net))
        .collect();
    let needed = details.clock_gates.iter().flat_map(|gate| gate.enables.iter().copied());
    needed
        .chain(details.registers.iter().filter_map(|register| register.clock))
        .for_each(|net| is_kept[net] = true);
    for gate in netlist.gates().rev() {
        if is_kept[gate] {
            netlist.drivers(gate).iter().for_each(|&pin| is_kept[pin] = true);
        }
    }
    match is_kept.iter().filter(|&&kept| !kept).count() {
        0 => {}
        count => notes.push(format!(
            "The clock's own buffers and gates, {count} in all, do not count as logic."
        )),
    }
    details.notes.extend(notes);
    netlist.keeping(&is_kept, details)
}
