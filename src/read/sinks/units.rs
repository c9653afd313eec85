//! Doubts a design whose figures no chip has, and says which unit the file is probably in.

use super::table::{Field, SINKS};
use crate::base::table::Layout;
use crate::base::table::units::{LENGTHS_UM, LOADS_FF, Unit};
use crate::base::{Fix, RemarkCode};
use crate::model::Design;

const WIDEST_CHIP_UM: f64 = 40_000.0;
/// No flip-flop is this small, so sinks that all lie closer together are not in µm.
const SMALLEST_CELL_UM: f64 = 0.05;
const LIGHTEST_PIN_FF: f64 = 0.02;
/// Wires on a chip have about this capacitance in every technology.
const USUAL_WIRE_FF_PER_UM: f64 = 0.2;

/// Adds a remark for each doubt.
pub(crate) fn doubt_units(design: &mut Design) {
    let area = design.sink_box();
    let span_um = area.width().max(area.height());
    let doubt = if span_um > WIDEST_CHIP_UM {
        Some(format!("The sinks span {:.0} mm, more than a chip.", span_um / 1e3))
    } else {
        (span_um > 0.0 && span_um < SMALLEST_CELL_UM)
            .then(|| format!("The sinks span {span_um:.0e} µm, less than one flip-flop."))
    };
    if let Some(doubt) = doubt {
        add(design, RemarkCode::UnlikelySpan, &doubt, length_fix(design, span_um));
    }
    let heaviest_ff = design.sinks.iter().map(|sink| sink.cap_ff).fold(0.0, f64::max);
    if heaviest_ff > 0.0 && heaviest_ff < LIGHTEST_PIN_FF {
        let doubt = format!("The heaviest load is {heaviest_ff:.0e} fF, less than any pin.");
        let (name, shown) = if heaviest_ff < 1e-9 { ("f", "F") } else { ("pf", "pF") };
        let fix = columns_fix(
            design,
            &[Field::Cap],
            named(LOADS_FF, name),
            format!("Read loads in {shown}"),
        );
        add(design, RemarkCode::UnlikelyLoad, &doubt, fix);
    }
}

fn add(design: &mut Design, code: RemarkCode, doubt: &str, fix: Option<Fix>) {
    let setting = fix.as_ref().and_then(|fix| Some((fix, fix.set.first_key_value()?)));
    let cure = match setting {
        Some((fix, (key, value))) => format!("To r{}, set {key}={value}.", &fix.label[1..]),
        None => "Check the units in the file.".to_owned(),
    };
    design.remark(code, format!("{doubt} {cure}"), fix);
}

fn named(units: &[Unit], name: &str) -> Option<Unit> {
    units.iter().copied().find(|unit| unit.0 == name)
}

fn layout(design: &Design) -> Option<Layout<Field>> {
    Layout::from_list(&SINKS, design.columns.as_deref()?).ok()
}

/// Gives `unit` to a table's columns for `fields`.
fn columns_fix(
    design: &Design,
    fields: &[Field],
    unit: Option<Unit>,
    label: String,
) -> Option<Fix> {
    let mut layout = layout(design)?;
    let columns = layout.0.iter_mut().flatten();
    columns
        .filter(|column| fields.contains(&column.heading.field))
        .for_each(|column| column.unit = unit);
    let list = layout.describe();
    (Some(&list) != design.columns.as_ref()).then(|| Fix { label, set: [("columns", list)].into() })
}

fn length_fix(design: &Design, span_um: f64) -> Option<Fix> {
    let named_unit = layout(design).and_then(|layout| layout.find(Field::X)?.1.unit);
    let unit_um = named_unit.map(|unit| unit.1).or(design.unit_um)?;
    let span = span_um / unit_um;
    // A wire given for each coordinate unit shows how long that unit is.
    let by_wire = design
        .wires
        .first()
        .map(|wire| libm::log10(wire.ff_per_um * unit_um / USUAL_WIRE_FF_PER_UM).round() as i32);
    let fits = |&power: &i32| (1.0..=WIDEST_CHIP_UM).contains(&(span * libm::exp10(power.into())));
    let power = by_wire.into_iter().chain([0, -3, -4, -6, 6]).find(fits)?;
    let likely_um: f64 = format!("1e{power}").parse().ok()?;
    let unit = LENGTHS_UM.iter().copied().find(|unit| unit.1 == likely_um);
    let label = match unit {
        Some((name, _)) => format!("Read x and y in {}", name.replace('u', "µ")),
        None => format!("Read x and y in units of {likely_um} µm"),
    };
    if named_unit.is_none() && (-6..=4).contains(&power) {
        return Some(Fix { label, set: [("unit_um", likely_um.to_string())].into() });
    }
    columns_fix(design, &[Field::X, Field::Y, Field::GateX, Field::GateY], Some(unit?), label)
}
