//! The quick estimate: Elmore delay on wires, PERI slew, and the cells' linear models.

use super::result::Breakdown;
use crate::clock::setup::Condition;
use crate::clock::{Network, Setup};
use crate::tech::Drive;

/// An RC step response takes ln 9 time constants from 10 to 90 %.
pub(crate) const LN_9: f64 = 2.197_224_577_336_219_6;

pub(crate) struct Timing {
    /// By node.
    pub arrival_ps: Vec<f64>,
    pub slew_ps: Vec<f64>,
    pub swing_v: Vec<f64>,
    /// Over the sinks, with their own delays added.
    pub earliest_ps: f64,
    pub latest_ps: f64,
    /// Over the sinks and the buffers' inputs.
    pub max_slew_ps: f64,
    pub cap_ff: Breakdown,
    pub power_uw: Breakdown,
}

#[derive(Clone, Copy)]
enum Link {
    Wire(usize),
    Buffer(usize),
}

pub(crate) fn time(setup: &Setup, network: &Network, condition: &Condition) -> Timing {
    let count = network.nodes.len();
    let mut below = vec![Vec::new(); count];
    for (index, wire) in network.wires.iter().enumerate() {
        below[wire.from.index()].push((wire.to.index(), Link::Wire(index)));
    }
    for (index, buffer) in network.buffers.iter().enumerate() {
        below[buffer.from.index()].push((buffer.to.index(), Link::Buffer(index)));
    }
    let mut order: Vec<_> = below[network.source.index()]
        .iter()
        .map(|&(to, link)| (network.source.index(), to, link))
        .collect();
    let mut next = 0;
    while let Some(&(_, from, _)) = order.get(next) {
        order.extend(below[from].iter().map(|&(to, link)| (from, to, link)));
        next += 1;
    }
    let mut swing_v = vec![setup.clock_v * condition.supply_scale; count];
    let mut drives = vec![Drive::default(); network.buffers.len()];
    for &(from, to, link) in &order {
        swing_v[to] = swing_v[from];
        if let Link::Buffer(index) = link {
            let buffer = &network.buffers[index];
            let bias = condition.bias(buffer.supply_v, swing_v[from] / condition.supply_scale);
            drives[index] = setup.tech.drive(buffer.cell, bias);
            swing_v[to] = drives[index].swing_v;
        }
    }
    let rc = |index: usize| {
        let wire = &network.wires[index];
        let kind = &setup.tech.wires[usize::from(wire.kind)];
        (kind.ohm_per_um * wire.length_um, kind.ff_per_um * wire.length_um)
    };
    let sink_at = |node: usize| network.nodes[node].sink.map(|s| &setup.design.sinks[s as usize]);
    let mut load_ff: Vec<f64> = (0..count).map(|n| sink_at(n).map_or(0.0, |s| s.cap_ff)).collect();
    for &(from, to, link) in order.iter().rev() {
        load_ff[from] += match link {
            Link::Wire(index) => rc(index).1 + load_ff[to],
            Link::Buffer(index) => drives[index].input_cap_ff,
        };
    }
    let uw_per_fj = setup.frequency_mhz * 1e-3;
    let (mut cap_ff, mut power_uw) = (Breakdown::default(), Breakdown::default());
    let (mut arrival_ps, mut slew_ps) = (vec![0.0; count], vec![0.0; count]);
    let (mut driver_slew_ps, mut elmore_ps) = (vec![0.0; count], vec![0.0; count]);
    let mut max_slew_ps: f64 = 0.0;
    for &(from, to, link) in &order {
        let uw_per_ff = swing_v[from] * swing_v[from] * uw_per_fj;
        match link {
            Link::Wire(index) => {
                let (ohm, ff) = rc(index);
                let delay_ps = 1e-3 * ohm * (ff / 2.0 + load_ff[to]);
                arrival_ps[to] = arrival_ps[from] + delay_ps;
                elmore_ps[to] = elmore_ps[from] + delay_ps;
                driver_slew_ps[to] = driver_slew_ps[from];
                cap_ff.wire += ff;
                power_uw.wire += ff * uw_per_ff;
            }
            Link::Buffer(index) => {
                let drive = &drives[index];
                arrival_ps[to] = arrival_ps[from] + drive.delay_ps.at(load_ff[to], slew_ps[from]);
                driver_slew_ps[to] = drive.slew_ps.at(load_ff[to], slew_ps[from]);
                max_slew_ps = max_slew_ps.max(slew_ps[from]);
                cap_ff.buffer += drive.input_cap_ff + drive.output_cap_ff;
                power_uw.buffer += drive.input_cap_ff * uw_per_ff
                    + drive.internal_fj.at(load_ff[to], slew_ps[from]) * uw_per_fj
                    + drive.leakage_uw;
            }
        }
        slew_ps[to] = libm::hypot(driver_slew_ps[to], LN_9 * elmore_ps[to]);
    }
    let (mut earliest_ps, mut latest_ps) = (f64::INFINITY, f64::NEG_INFINITY);
    for (node, sink) in (0..count).filter_map(|node| Some((node, sink_at(node)?))) {
        earliest_ps = earliest_ps.min(arrival_ps[node] + sink.delay_ps);
        latest_ps = latest_ps.max(arrival_ps[node] + sink.delay_ps);
        max_slew_ps = max_slew_ps.max(slew_ps[node]);
        cap_ff.sink += sink.cap_ff;
        power_uw.sink += sink.cap_ff * swing_v[node] * swing_v[node] * uw_per_fj;
    }
    Timing { arrival_ps, slew_ps, swing_v, earliest_ps, latest_ps, max_slew_ps, cap_ff, power_uw }
}
