//! The buffer library of an ISPD input.

use std::sync::Arc;

use super::file::Family;
use super::fit::{Fit, Linear};
use super::presets::{CONTEST, preset};
use super::{Bias, Cell, CornerId, Role, Technology};
use crate::base::Result;

/// A row of an ISPD buffer library.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct FileBuffer {
    pub name: String,
    pub subcircuit: String,
    pub inverts: bool,
    pub input_cap_ff: f64,
    pub output_cap_ff: f64,
    pub output_ohm: f64,
}

/// The contests' inverters, with the capacitances and resistance by which their inputs list them.
const CONTEST_CELLS: [(&str, [f64; 3]); 2] =
    [("inv0", [35.0, 80.0, 61.2]), ("inv1", [4.2, 6.1, 440.0])];

fn contest_cell(buffer: &FileBuffer) -> Option<&'static str> {
    let figures = [buffer.input_cap_ff, buffer.output_cap_ff, buffer.output_ohm];
    let same = |listed: &[f64; 3]| listed.iter().zip(figures).all(|(a, b)| (a - b).abs() < 1e-6);
    CONTEST_CELLS.iter().find(|(_, listed)| buffer.inverts && same(listed)).map(|(name, _)| *name)
}

pub(crate) fn are_the_contests(buffers: &[FileBuffer]) -> bool {
    !buffers.is_empty() && buffers.iter().all(|buffer| contest_cell(buffer).is_some())
}

/// `base` with `buffers` in place of its own buffers and inverters.
pub(crate) fn apply(
    base: Technology,
    chosen: bool,
    buffers: &[FileBuffer],
    notes: &mut Vec<String>,
) -> Result<Technology> {
    let all_known = are_the_contests(buffers);
    if all_known && chosen && base.name != CONTEST {
        notes.push(format!(
            "The input's buffers are the ISPD contest's inverters, so the {CONTEST} technology \
             stands in for {}.",
            base.name
        ));
    }
    let mut tech = if all_known { preset(CONTEST)? } else { base };
    if !all_known {
        notes.push(format!(
            "The input's buffers are not the ISPD contest's two inverters. Each is modelled by \
             the resistance and capacitances in its row, and slows with the supply as {} does.",
            tech.name
        ));
    }
    let mut listed: Vec<&FileBuffer> = buffers.iter().collect();
    listed.sort_by(|a, b| b.output_ohm.total_cmp(&a.output_ohm));
    let cells = listed.into_iter().map(|buffer| {
        let known = contest_cell(buffer).filter(|_| all_known).and_then(|n| tech.cell_named(n));
        let cell = known.map_or_else(|| resistor(&tech, buffer), |id| tech.cell(id).clone());
        let listed_cap_ff = Some(buffer.input_cap_ff + buffer.output_cap_ff);
        Cell { name: buffer.name.clone(), listed_cap_ff, ..cell }
    });
    let others =
        tech.cells.iter().filter(|cell| !matches!(cell.role, Role::Buffer | Role::Inverter));
    tech.cells = cells.chain(others.cloned()).collect();
    Ok(tech)
}

/// A switch behind a resistance, which is the listed one at the nominal supply.
fn resistor(tech: &Technology, buffer: &FileBuffer) -> Cell {
    let like = [Role::Inverter, Role::Buffer].into_iter().flat_map(|r| tech.cells_with(r)).next();
    let per_ff = |bias| like.map_or(1.0, |id| tech.drive(id, bias).delay_ps.per_ff);
    let nominal = per_ff(Bias::matched(tech.nominal_v, CornerId::TYPICAL));
    let fits = tech.file.corners.iter().zip(0..).flat_map(|(at, corner)| {
        tech.file.supplies_v.iter().map(move |supply_v| {
            let supply_v = supply_v * at.supply_scale;
            let slower = per_ff(Bias::matched(supply_v, CornerId(corner))) / nominal;
            let ps_per_ff = 1e-3 * buffer.output_ohm.max(1e-3) * slower;
            let line = |time_constants: f64| {
                Linear::from([buffer.output_cap_ff, 1.0, 0.0])
                    .map(|ff| ff * ps_per_ff * time_constants)
            };
            Fit {
                corner,
                supply_v,
                input_v: supply_v,
                input_cap_ff: buffer.input_cap_ff,
                output_cap_ff: buffer.output_cap_ff,
                delay_ps: line(std::f64::consts::LN_2),
                slew_ps: line(libm::log(9.0)),
                internal_fj: [buffer.output_cap_ff * supply_v * supply_v, 0.0, 0.0].into(),
                ..Fit::default()
            }
        })
    });
    let family = Family {
        name: buffer.name.clone(),
        role: if buffer.inverts { Role::Inverter } else { Role::Buffer },
        sizes: vec![1.0],
        transistors: Vec::new(),
        // Input capacitance is the only measure of size in the row; this is a 45 nm gate's.
        area_um2: Some(0.13 * buffer.input_cap_ff),
        fits: fits.collect(),
        library: None,
    };
    Cell::new(&tech.file, &Arc::new(family), 1.0)
}
