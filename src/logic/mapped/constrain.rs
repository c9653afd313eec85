//! What lies round a design's cells: wires, ports, and the times that its endpoints must meet.

use super::design::{Capture, Endpoint, Launch, MappedCell, MappedDesign};
use crate::base::{Error, Result, quoted};
use crate::model::constraints::{Constraints, fits, values_for};
use crate::model::netlist::{Kind, Net, Netlist, Source};
use crate::tech::cell_logic::CellKind;
use crate::tech::cell_set::{CellSet, WireLoad};

/// Whether a net is where an integrated clock gate's enable and test pins meet, which the file does not name.
pub(super) fn is_inside_a_gate(netlist: &Netlist, net: Net) -> bool {
    netlist.is_gate(net)
        && netlist.name(net).contains('$')
        && netlist.readers(net).is_empty()
        && matches!(netlist.kind(net), Kind::Or | Kind::Nor | Kind::Not)
        && netlist.details.clock_gates.iter().any(|gate| gate.enables.contains(&net))
}

impl MappedDesign<'_> {
    pub(super) fn add_wires(
        &mut self,
        set: &CellSet,
        ff_per_pin: Option<f64>,
        joined: &[Net],
        notes: &mut Vec<String>,
    ) {
        let mut fanouts = vec![0.0; joined.len()];
        let ports = self.netlist.outputs().iter().map(|&net| joined[net]);
        self.cells
            .iter()
            .flat_map(|cell| cell.inputs.iter().flatten().copied())
            .chain(ports)
            .for_each(|net| fanouts[net] += 1.0);
        for (net, fanout) in fanouts.into_iter().enumerate().filter(|&(_, fanout)| fanout > 0.0) {
            let (kohm, ff) = match (ff_per_pin, &set.wire_load) {
                (None, Some(model)) => {
                    let length = model.length.at(fanout, 0.0);
                    (length * model.kohm_per_length, length * model.ff_per_length)
                }
                _ => (0.0, fanout * ff_per_pin.unwrap_or(0.0)),
            };
            (self.fixed_ff[net], self.branches[net]) = (ff, (kohm / fanout, ff / fanout));
        }
        notes.extend(ff_per_pin.is_none().then(|| match &set.wire_load {
            Some(WireLoad { name, .. }) => format!("Wires follow the library's default wire-load model, {}. Set wire_ff_per_pin for another.", quoted(name)),
            None => "The netlist has no wires. Set wire_ff_per_pin to give them a load.".to_owned(),
        }));
    }

    pub(super) fn constrain(
        &mut self,
        sdc: Constraints,
        set: &CellSet,
        joined: &[Net],
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let netlist = self.netlist;
        if let Some((other, _)) = sdc.clocks.iter().find(|clock| clock.1 != sdc.clocks[0].1) {
            let problem = format!(
                "the clocks {} and {} have different periods, and only one clock can be timed",
                quoted(&sdc.clocks[0].0),
                quoted(other)
            );
            return Err(Error::setting(
                problem,
                "Load one clock's block at a time, or leave the SDC file out.",
            ));
        }
        self.period_ns = sdc.clocks.first().map(|&(_, period)| period * set.unit_ps / 1e3);
        self.clock_slew_ps = sdc.clock_transition.max(0.0) * set.unit_slew_ps;
        self.has_input_delays = !sdc.input_delays.is_empty();
        let in_ps = |times: [f64; 2]| times.map(|time| time * set.unit_ps);
        let margin_ps = in_ps(sdc.uncertainty);
        let is_listed =
            |list: &[String], name: &str| list.iter().any(|pattern| fits(pattern, name));
        let is_false_pin = |list: &[String], cell: &MappedCell, input: usize| {
            !list.is_empty()
                && (is_listed(list, cell.name)
                    || is_listed(list, &format!("{}/{}", cell.name, cell.logic.inputs[input])))
        };
        for net in
            (0..netlist.sources().len()).filter(|&net| netlist.sources()[net] == Source::Input)
        {
            let name = netlist.name(net);
            self.is_false_start[net] = is_listed(&sdc.false_from, name);
            let slew_ps = values_for(&sdc.input_transitions, name)
                .map(|time| time.max(0.0) * set.unit_slew_ps);
            self.inputs.push(Launch {
                net,
                arrival_ps: in_ps(values_for(&sdc.input_delays, name)),
                slew_ps,
            });
        }
        for &port in netlist.outputs() {
            let (name, net) = (netlist.name(port), joined[port]);
            self.fixed_ff[net] += values_for(&sdc.loads, name)[1].max(0.0) * set.unit_ff;
            let [early_ps, late_ps] = in_ps(values_for(&sdc.output_delays, name));
            let margin_ps = [margin_ps[0] - early_ps, margin_ps[1] + late_ps];
            self.endpoints.extend((!is_listed(&sdc.false_to, name)).then_some(Endpoint {
                net,
                capture: Capture::Host,
                pin: None,
                margin_ps,
                falling: false,
            }));
        }
        for (index, cell) in self.cells.iter().enumerate() {
            let (Some(state), CellKind::FlipFlop { clock, .. }) = (cell.state, &cell.logic.kind)
            else {
                continue;
            };
            cell.driven().for_each(|net| {
                self.is_false_start[net] = is_false_pin(&sdc.false_from, cell, *clock)
            });
            let timed =
                cell.inputs.iter().enumerate().filter(|&(input, _)| {
                    input != *clock && !is_false_pin(&sdc.false_to, cell, input)
                });
            self.endpoints.extend(timed.filter_map(|(input, &net)| {
                Some(Endpoint {
                    net: net?,
                    capture: Capture::Flop(state),
                    pin: Some((index, input)),
                    margin_ps,
                    falling: netlist.is_falling(state),
                })
            }));
        }
        let gate_cells: Vec<usize> = (0..self.cells.len())
            .filter(|&index| matches!(self.cells[index].logic.kind, CellKind::ClockGate { .. }))
            .collect();
        for (index, gate) in netlist.details.clock_gates.iter().enumerate() {
            let enables = gate.enables.iter().flat_map(|net| {
                if is_inside_a_gate(netlist, *net) {
                    netlist.pins(*net)
                } else {
                    std::slice::from_ref(net)
                }
            });
            for net in enables.map(|&net| joined[net]) {
                let pin = gate_cells.iter().find_map(|&cell| {
                    Some((cell, self.cells[cell].inputs.iter().position(|&own| own == Some(net))?))
                });
                self.endpoints.push(Endpoint {
                    net,
                    capture: Capture::ClockGate(index),
                    pin,
                    margin_ps,
                    falling: netlist.is_falling(gate.flops[0]),
                });
            }
        }
        notes.extend(sdc.notes);
        Ok(())
    }
}
