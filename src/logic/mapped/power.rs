//! A cell's power by its tables: switching, internal and leakage.

use super::design::{MappedCell, MappedDesign};
use super::sta::Sta;
use crate::model::netlist::Source;

/// Each net's chance of changing in a cycle, 2p(1 − p), from independent inputs and states at p = 0.5.
pub(super) fn activities(design: &MappedDesign) -> Vec<f64> {
    let mut one = vec![0.5; design.fixed_ff.len()];
    for (net, source) in design.netlist.sources().iter().enumerate() {
        if let Source::Constant(value) = *source {
            one[net] = f64::from(value);
        }
    }
    for cell in design.cells.iter().filter(|cell| cell.state.is_none()) {
        let chances: Vec<f64> =
            cell.inputs.iter().map(|net| net.map_or(0.5, |net| one[net])).collect();
        let chance = |row: usize| {
            chances
                .iter()
                .enumerate()
                .map(|(pin, p)| if row >> pin & 1 == 1 { *p } else { 1.0 - p })
                .product::<f64>()
        };
        for (net, (_, function)) in cell.outputs.iter().zip(&cell.logic.outputs) {
            let rows =
                (0..1 << chances.len()).filter(|row| function.evaluate(&|pin| row >> pin & 1 == 1));
            net.iter().for_each(|&net| one[net] = rows.clone().map(chance).sum());
        }
    }
    one.iter().map(|p| 2.0 * p * (1.0 - p)).collect()
}

/// In µW, with the loads and slews of `sta`.
pub(super) fn power_uw(
    cell: &MappedCell,
    level: usize,
    sta: &Sta,
    activities: &[f64],
    frequency_ghz: f64,
) -> f64 {
    let (tables, supply_v) =
        (cell.tables[level], sta.design.supplies_v[if cell.pinned { 0 } else { level }]);
    let mean = |[fall, rise]: [f64; 2]| fall.midpoint(rise);
    let slews = || cell.inputs.iter().flatten().map(|&net| mean(sta.slew_ps[net]));
    let slew_ps = slews().sum::<f64>() / slews().count().max(1) as f64;
    let inputs = cell.inputs.iter().zip(&tables.input_fj).filter_map(|(&net, energy)| {
        Some(activities[net?] * energy.at(0.0, mean(sta.slew_ps[net?])))
    });
    let outputs = cell.outputs.iter().zip(&tables.output_fj).filter_map(|(&net, energy)| {
        let load_ff = mean(sta.load_ff[net?]);
        Some(activities[net?] * (load_ff * supply_v * supply_v + energy.at(load_ff, slew_ps)))
    });
    // Each energy is that of a rise and a fall, which are two changes.
    (0.5 * inputs.chain(outputs).sum::<f64>()).max(0.0) * frequency_ghz + tables.leakage_uw
}
