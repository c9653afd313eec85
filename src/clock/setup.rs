//! A clock job with every default settled: the preset, then the file, then the job's parameters.

use std::sync::Arc;

use super::design::{Design, Limits};
use crate::error::{Error, Result};
use crate::job::catalog::{Kind, Param};
use crate::job::{Job, Settings};
use crate::tech::{Bias, CellId, CornerId, Technology};

pub(crate) const SKEW: Param = Param {
    key: "skew_ps",
    label: "Skew limit",
    unit: "ps",
    help: "The most by which two sinks' arrivals may differ.",
    kind: Kind::Number { min: 0.0, max: 1e9 },
    default: None,
};

/// Parameters of every clock method.
pub(crate) const WIRES: &[Param] = &[
    SKEW,
    Param {
        key: "unit_um",
        label: "Coordinate unit",
        unit: "µm",
        help: "The length of one coordinate unit, where the file gives none.",
        kind: Kind::Number { min: 1e-6, max: 1e4 },
        default: Some("1"),
    },
    Param {
        key: "clock_vdd",
        label: "Clock supply",
        unit: "V",
        help: "The supply of the clock network. By default, the technology's nominal supply.",
        kind: Kind::Number { min: 0.05, max: 10.0 },
        default: None,
    },
    Param {
        key: "frequency_mhz",
        label: "Frequency",
        unit: "MHz",
        help: "The clock frequency, which sets the power.",
        kind: Kind::Number { min: 1e-3, max: 1e5 },
        default: None,
    },
    Param {
        key: "seed",
        label: "Seed",
        unit: "",
        help: "Seeds searches and Monte Carlo samples.",
        kind: Kind::Integer { min: 0, max: u32::MAX },
        default: Some("1"),
    },
];

/// Further parameters of the methods that place buffers.
pub(crate) const BUFFERED: &[Param] = &[Param {
    key: "slew_ps",
    label: "Slew limit",
    unit: "ps",
    help: "The slowest 10 to 90 % edge allowed at a sink or a buffer's input.",
    kind: Kind::Number { min: 0.1, max: 1e9 },
    default: None,
}];

/// One supply and corner at which the limits must hold.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Condition {
    pub corner: CornerId,
    /// Multiplies every supply in the network.
    pub supply_scale: f64,
}

impl Condition {
    pub fn bias(&self, supply_v: f64, input_v: f64) -> Bias {
        let scale = self.supply_scale;
        Bias { supply_v: supply_v * scale, input_v: input_v * scale, corner: self.corner }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Setup {
    pub job: Arc<Job>,
    pub design: Design,
    pub tech: Technology,
    pub settings: Settings,
    pub clock_v: f64,
    pub frequency_mhz: f64,
    pub limits: Limits,
    /// Never empty. Power and the per-node figures are taken at the first.
    pub conditions: Vec<Condition>,
    /// The source buffer that the input names.
    pub source_cell: Option<CellId>,
    /// The 10 to 90 % slew of the ideal source.
    pub source_slew_ps: f64,
    pub notes: Vec<String>,
}

impl Setup {
    pub fn new(job: &Job, settings: &Settings, mut design: Design) -> Result<Self> {
        let mut notes = std::mem::take(&mut design.notes);
        let mut tech = Technology::of_job(job, settings.method.tech, &design, &mut notes)?;
        if let Some(name) = settings.text("wire").filter(|name| !name.is_empty()) {
            tech.choose_wire(name, &design)?;
        }
        for sink in design.sinks.iter_mut().filter(|sink| sink.cap_ff.is_nan()) {
            sink.cap_ff = tech.sink_cap_ff;
        }
        let supplies_v = supplies(settings, &design, &tech)?;
        let clock_v = supplies_v[0];
        let limits = limits(settings, &design, &tech);
        let source_buffer = design.source.as_ref().and_then(|source| source.buffer.as_deref());
        Ok(Self {
            clock_v,
            frequency_mhz: settings.number("frequency_mhz").unwrap_or(tech.frequency_mhz),
            job: Arc::new(job.clone()),
            limits,
            source_slew_ps: match source_buffer {
                Some(_) => CONTEST_SOURCE_SLEW_PS,
                None => limits.slew_ps.unwrap_or(tech.slew_ps).min(tech.slew_ps) / 5.0,
            },
            conditions: conditions(settings, &tech, &supplies_v, &mut notes),
            source_cell: source_buffer.and_then(|name| tech.cell_named(name)),
            settings: settings.clone(),
            design,
            tech,
            notes,
        })
    }

    /// A condition in words, such as `0.9 V, slow`.
    pub fn describe(&self, condition: &Condition) -> String {
        let supply_v = (self.clock_v * condition.supply_scale * 1e4).round() / 1e4;
        match self.conditions.iter().all(|at| at.corner == CornerId::TYPICAL) {
            true => format!("{supply_v} V"),
            false => format!("{supply_v} V, {}", self.tech.corners[condition.corner.0 as usize]),
        }
    }

    /// How many Monte Carlo samples to draw.
    pub fn samples(&self) -> u32 {
        let in_file = self.design.variation.samples.map(|samples| samples.min(100_000));
        self.settings.integer("samples").or(in_file).unwrap_or(0)
    }
}

/// The ISPD contests drive the source buffer with a 125 ps ramp.
const CONTEST_SOURCE_SLEW_PS: f64 = 100.0;

/// Each of the job's corners at each supply.
fn conditions(
    settings: &Settings,
    tech: &Technology,
    supplies_v: &[f64],
    notes: &mut Vec<String>,
) -> Vec<Condition> {
    let wanted = settings.text("corners").unwrap_or("typical");
    let mut corners: Vec<usize> = (0..tech.corners.len())
        .filter(|&id| wanted == "all" || tech.corners[id] == wanted)
        .collect();
    if wanted != "typical" && corners.iter().all(|&id| id == 0) {
        notes.push(format!("{} has only its {} corner here.", tech.name, tech.corners[0]));
    }
    if corners.is_empty() {
        corners.push(0);
    }
    let condition = |id: usize, supply_v: f64| {
        let corner = &tech.file.corners[id];
        let supply_scale = corner.supply_scale * supply_v / supplies_v[0];
        Condition { corner: CornerId(id as u32), supply_scale }
    };
    corners.iter().flat_map(|&id| supplies_v.iter().map(move |&v| condition(id, v))).collect()
}

/// The supplies to check, lowest first.
fn supplies(settings: &Settings, design: &Design, tech: &Technology) -> Result<Vec<f64>> {
    let mut supplies_v = match settings.number("clock_vdd") {
        Some(supply_v) => vec![supply_v],
        None if design.supplies_v.is_empty() => vec![tech.nominal_v],
        None => design.supplies_v.clone(),
    };
    supplies_v.sort_by(f64::total_cmp);
    supplies_v.dedup();
    supplies_v.iter().try_for_each(|&supply_v| check_supply(tech, supply_v))?;
    Ok(supplies_v)
}

pub(crate) fn check_supply(tech: &Technology, supply_v: f64) -> Result<()> {
    if (tech.min_v - 1e-9..=tech.max_v + 1e-9).contains(&supply_v) {
        return Ok(());
    }
    Err(Error::setting(
        format!("{} has no model at {supply_v} V", tech.name),
        format!("Give a supply from {} to {} V, or another technology.", tech.min_v, tech.max_v),
    ))
}

fn limits(settings: &Settings, design: &Design, tech: &Technology) -> Limits {
    // Wires alone cannot sharpen an edge, so the preset's slew limit is not held against them.
    let buffered = settings.method.all_params().iter().any(|param| param.key == "slew_ps");
    let file = design.limits;
    Limits {
        skew_ps: settings.number("skew_ps").or(file.skew_ps).or(Some(tech.skew_ps)),
        slew_ps: settings.number("slew_ps").or(file.slew_ps).or(buffered.then_some(tech.slew_ps)),
        tts_ps: settings.number("tts_ps"),
        ..file
    }
}
