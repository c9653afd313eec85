//! What every step of the flow takes as given: the placed netlist, its cells and its period.

use ordered_float::OrderedFloat;

use super::params::FlowParams;
use super::place::Placement;
use crate::base::{Error, Result};
use crate::logic::cells::Cells;
use crate::logic::problem::Problem;
use crate::logic::timing::Timer;
use crate::model::netlist::{Net, Netlist};
use crate::schedule::extract::Clocked;
use crate::schedule::gating::{Bank, find_banks};
use crate::tech::flip_flop::FlipFlopFit;
use crate::tech::{Bias, CornerId, Role, Technology};

/// An enable must be early by this much, for the gate and the tree behind it.
pub(super) const LOCAL_TREE_NS: f64 = 0.15;
/// A gate pays for itself only if it stops about this many flip-flops' clocks in an average cycle.
const LEAST_STOPPED: f64 = 4.0;
/// A typical load on a level converter in fF, and slew at its input in ps.
const CONVERTER_AT: (f64, f64) = (2.0, 50.0);

pub(super) struct Chip<'a> {
    pub netlist: &'a Netlist,
    pub params: &'a FlowParams,
    pub tech: Technology,
    pub placement: Placement,
    pub period_ns: f64,
    pub original_period_ns: f64,
    /// The logic at both supplies, launched at time 0 with nothing due.
    pub logic: Problem<'a>,
    /// What the inputs and flip-flops spend on charging their nets.
    pub source_uw: f64,
    pub activities: Vec<f64>,
    /// The clock gates that are worth having.
    pub banks: Vec<Bank>,
}

impl<'a> Chip<'a> {
    pub fn new(
        netlist: &'a Netlist,
        params: &'a FlowParams,
        tech: Technology,
        placement: Placement,
    ) -> Result<Self> {
        let cells = Cells::load()?;
        let loads_ff =
            cells.loads_ff(netlist, |net| placement.wire_um(net) * tech.wires[0].ff_per_um);
        let supplies_v = [tech.nominal_v, params.logic_vdd];
        let slew_ps = params.slew_ps;
        let conventional = Clocked::of(&tech, "conventional", tech.nominal_v, slew_ps)?;
        let skew_ns = params.skew_ps / 1e3;
        let overhead_ns = conventional.clock_to_q_ns + conventional.setup_ns + skew_ns;

        let untimed = cells.problem(netlist, &supplies_v, &loads_ff, 1.0);
        let timer = Timer::new(&untimed, untimed.uniform(0));
        let original_period_ns = ((timer.longest_ns() + overhead_ns) * 1e3).ceil() / 1e3;
        let period_ns = params.period_ns.unwrap_or(original_period_ns);
        let early = |net: Net| {
            timer.arrival[net].iter().all(|at_ns| at_ns + overhead_ns + LOCAL_TREE_NS <= period_ns)
        };
        let mut banks = if params.gating { find_banks(netlist, early) } else { Vec::new() };
        banks.retain(|bank| (1.0 - bank.activity) * bank.flops.len() as f64 >= LEAST_STOPPED);

        let activities = netlist.activities();
        let mut logic = cells.problem(netlist, &supplies_v, &loads_ff, 1.0 / period_ns);
        let bias =
            Bias { supply_v: supplies_v[0], input_v: supplies_v[1], corner: CornerId::TYPICAL };
        let (load_ff, slew_ps) = CONVERTER_AT;
        let shifters =
            tech.cells_with(Role::LevelShifter).into_iter().map(|cell| tech.drive(cell, bias));
        let lowest_power = shifters
            .filter(|drive| !drive.fails)
            .min_by_key(|drive| OrderedFloat(drive.internal_fj.at(load_ff, slew_ps)));
        let drive = lowest_power.ok_or_else(|| {
            Error::setting(
                format!("no level shifter works from {} V", supplies_v[1]),
                "Raise logic_vdd.",
            )
        })?;
        let [high, low] = supplies_v.map(|supply_v| supply_v * supply_v);
        // The net's load moves to the high supply, and the gate drives the converter's pin instead.
        let cycle_fj = |net: Net| {
            drive.internal_fj.at(load_ff, slew_ps)
                + loads_ff[net] * (high - low)
                + drive.input_cap_ff * low
        };
        logic.cost_converters(drive.delay_ps.at(load_ff, slew_ps) / 1e3, |net| {
            activities[net] * cycle_fj(net) / 2.0 / period_ns + drive.leakage_uw
        });
        logic.converts_endpoints = true;
        let source_uw = (0..netlist.sources().len())
            .map(|net| activities[net] * loads_ff[net] * high / 2.0 / period_ns)
            .sum();
        Ok(Self {
            netlist,
            params,
            tech,
            placement,
            period_ns,
            original_period_ns,
            logic,
            source_uw,
            activities,
            banks,
        })
    }

    /// The flip-flop that goes with a clock of this swing.
    pub fn flip_flop(&self, swing_v: f64) -> &'static str {
        if swing_v < self.tech.nominal_v { "low-swing" } else { "conventional" }
    }

    pub fn flip_flop_fit(&self, swing_v: f64) -> FlipFlopFit {
        let table = self.tech.flip_flop(self.flip_flop(swing_v));
        table.map(|table| table.at(swing_v, CornerId::TYPICAL).0).unwrap_or_default()
    }

    pub fn clocked(&self, swing_v: f64, slew_ps: f64) -> Result<Clocked> {
        Clocked::of(&self.tech, self.flip_flop(swing_v), swing_v, slew_ps)
    }
}
