//! Sinks on the tiers of a 3-D stack. Six rows of settings come before them.

use super::list::{SinkList, source};
use super::rows::{Row, head, rows};
use crate::base::Result;
use crate::geometry::{Point, Rect};
use crate::model::design::{Design, Sink};
use crate::tech::WireType;

const SETTINGS: [&str; 6] = [
    "width height tiers",
    "wire_ohm wire_cap",
    "buffer_ohm buffer_cap buffer_delay",
    "via_ohm via_cap",
    "x y tier driver_ohm",
    "count",
];

/// No wire or pin has so few femtofarads, so a file with a smaller wire capacitance is in farads.
const LEAST_FF: f64 = 1e-9;

pub(super) fn recognises(text: &str) -> bool {
    let head = head(text, SETTINGS.len());
    head.len() == SETTINGS.len()
        && head
            .iter()
            .zip(SETTINGS)
            .all(|(row, shape)| row.is_all_numbers() && row.expect_shape(shape).is_ok())
}

pub(super) fn read(text: &str, unit_um: f64) -> Result<Design> {
    let mut rows = rows(text);
    let settings: Vec<Row> = rows.by_ref().take(SETTINGS.len()).collect();
    let [die, wire, _buffer, _via, root, count] = &settings[..] else {
        return Ok(Design::default());
    };
    let wire_cap = wire.positive(1, "the capacitance")?;
    let (unit_ff, unit) = if wire_cap < LEAST_FF { (1e15, "F") } else { (1.0, "fF") };
    let mut list = SinkList::default();
    for row in rows {
        row.expect_shape("x y tier cap")?;
        row.count(2)?;
        let (name, cap_ff) = (format!("s{}", list.len() + 1), row.number(3, "the load")? * unit_ff);
        list.push(Sink { name, at: row.point(0, unit_um)?, cap_ff, ..Sink::default() }, row.line)?;
    }
    list.expect(count.count(0)?, count.line)?;
    let wire = WireType {
        name: "file".to_owned(),
        ohm_per_um: wire.positive(0, "the resistance")? / unit_um,
        ff_per_um: wire_cap * unit_ff / unit_um,
    };
    let note = format!(
        "The stack's {} tiers are taken as one, and its capacitances are read in {unit}. Its vias, \
         buffer and driver are not used.",
        die.count(2)?
    );
    Ok(Design {
        format: "3-D stack",
        unit_um: Some(unit_um),
        sinks: list.finish()?,
        source: source("source", root.point(0, unit_um)?),
        die: Some(Rect::spanning(Point::default(), die.point(0, unit_um)?)),
        wires: vec![wire],
        notes: vec![note],
        ..Design::default()
    })
}
