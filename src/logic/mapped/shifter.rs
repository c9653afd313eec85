//! What a level converter costs in a library.

use super::design::MappedDesign;
use crate::tech::cell_set::{CellSet, CellTables, SetCell};

/// It is timed as driving this many of its own inputs.
const FANOUT: f64 = 4.0;

#[derive(Debug, Clone)]
pub(crate) struct Shifter {
    pub delay_ps: f64,
    /// Of one change of its output.
    pub energy_fj: f64,
    pub leakage_uw: f64,
    /// Says where the figures come from.
    pub note: String,
}

/// The smallest cell that passes its one input on, and that `is_wanted`.
fn smallest(set: &CellSet, is_wanted: impl Fn(&SetCell) -> bool) -> Option<(&String, &CellTables)> {
    let is_buffer = |cell: &SetCell| {
        cell.logic.inputs.len() == 1
            && matches!(&cell.logic.outputs[..], [(_, function)] if function.literal() == Some((0, false)))
    };
    let cells = set
        .cells
        .iter()
        .filter(|(_, cell)| is_wanted(cell) && is_buffer(cell) && cell.tables.is_some());
    let (name, cell) = cells.min_by(|a, b| a.1.area.total_cmp(&b.1.area).then(a.0.cmp(b.0)))?;
    Some((name, cell.tables.as_ref()?))
}

impl Shifter {
    /// The kit's own, or else a stand-in. `slew_ps` is that of a typical net on the lowest supply.
    pub fn of(design: &MappedDesign, slew_ps: f64) -> Option<Self> {
        let (high_v, low_v) = (*design.supplies_v.first()?, *design.supplies_v.last()?);
        let set_at = |volts: f64| design.sets.iter().find(|set| set.supply_v == volts);
        let alone = |set: &CellSet, tables: &CellTables, note: String| {
            let load_ff = FANOUT * tables.input_ff[0][1][1];
            let cycle_fj = tables.input_fj[0].at(0.0, slew_ps)
                + tables.output_fj[0].at(load_ff, slew_ps)
                + tables.input_ff[0][1][1] * set.supply_v * set.supply_v;
            let delay_ps =
                tables.arcs.iter().map(|arc| arc.delay_ps.at(load_ff, slew_ps)).fold(1.0, f64::max);
            Self {
                delay_ps,
                energy_fj: 0.5 * cycle_fj.max(0.0),
                leakage_uw: tables.leakage_uw,
                note,
            }
        };
        let (high, low) = (set_at(high_v)?, set_at(low_v)?);
        if let Some((name, tables)) = smallest(high, |cell| cell.shifts_up) {
            let note = format!(
                "Converters are {name}. Its tables are those of the {high_v} V library, which do not cover an input at {low_v} V, so a real crossing may be slower."
            );
            return Some(alone(high, tables, note));
        }
        let ((name, slow), (_, fast)) =
            (smallest(low, |cell| !cell.shifts_up)?, smallest(high, |cell| !cell.shifts_up)?);
        let note = format!(
            "The libraries have no level shifter for {high_v} V. A converter is costed as {name} at {low_v} V followed by the same at {high_v} V."
        );
        let (first, second) = (alone(low, slow, String::new()), alone(high, fast, note));
        Some(Self {
            delay_ps: first.delay_ps + second.delay_ps,
            energy_fj: first.energy_fj + second.energy_fj,
            leakage_uw: first.leakage_uw + second.leakage_uw,
            ..second
        })
    }
}
