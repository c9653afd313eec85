//! The clock methods: one file and one entry each.

mod best;
mod bst;
mod buffered_dme;
mod buffered_h_tree;
pub(crate) mod buffering;
mod converters;
mod dp_dme;
pub(crate) mod engine;
mod equal_depth;
mod existing;
mod gated;
mod greedy_dme;
pub(crate) mod groups;
mod h_tree;
mod mesh;
mod mmm_dme;
mod resize;
mod selective;
mod shortest;
mod sign_off;
mod slects;
mod slew_aware;

use super::setup::SKEW;
use super::{Network, Setup, analysis, steps};
use crate::error::Result;
use crate::job::catalog::{self, Method, Param};
use crate::job::{Job, Observer, Outcome};

/// The first is the default.
const ENTRIES: &[Entry] = &[
    best::ENTRY,
    slew_aware::ENTRY,
    slects::ENTRY,
    buffered_dme::ENTRY,
    equal_depth::ENTRY,
    buffered_h_tree::ENTRY,
    existing::ENTRY,
    greedy_dme::ENTRY,
    mmm_dme::ENTRY,
    h_tree::ENTRY,
    bst::ENTRY,
    shortest::ENTRY,
    gated::ENTRY,
    resize::ENTRY,
    selective::ENTRY,
    converters::DUAL_VDD,
    converters::REDUCED_SWING,
    dp_dme::DETERMINISTIC,
    dp_dme::STATISTICAL,
    dp_dme::LOOSE_SKEW,
    buffered_h_tree::ONE_DRIVER,
    mesh::ONE_CORNER,
    mesh::ALL_CORNERS,
    mesh::ONE_SUPPLY,
    mesh::TREES,
];

pub(crate) struct Entry {
    method: Method,
    /// Settles what the method takes as given, such as its gates, domains or usual supply.
    prepare: fn(&Job, &mut Setup) -> Result<()>,
    build: fn(&Setup, &mut Watch) -> Result<Network>,
}

impl Entry {
    pub const fn new(method: Method, build: fn(&Setup, &mut Watch) -> Result<Network>) -> Self {
        Self { method, prepare: groups::ignore_all, build }
    }

    pub const fn after(self, prepare: fn(&Job, &mut Setup) -> Result<()>) -> Self {
        Self { prepare, ..self }
    }
}

const ZERO_SKEW: &[Param] = &[Param { default: Some("0"), ..SKEW }];

/// The parts of a catalog entry that methods without buffers share, with further groups of parameters.
macro_rules! wires_only {
    ($($params:expr),*) => {
        Method {
            command: crate::job::Command::Clock,
            name: "",
            title: "",
            group: "Wires only",
            summary: "",
            citation: None,
            example: "uniform",
            tech: None,
            params: &[
                crate::clock::setup::WIRES,
                crate::clock::analysis::PARAMS,
                crate::formats::sinks::PARAMS,
                crate::formats::def::PARAMS,
                crate::clock::edits::PARAMS,
                crate::clock::steps::PARAMS,
                $($params),*
            ],
        }
    };
}
use wires_only;

/// The same for methods that place buffers.
macro_rules! buffered {
    ($group:literal $(, $params:expr)*) => {
        Method {
            group: $group,
            ..crate::clock::synth::wires_only!(
                crate::clock::setup::BUFFERED,
                crate::clock::synth::buffering::PARAMS
                $(, $params)*
            )
        }
    };
}
use buffered;

/// A method's function, left out of the page's first load.
macro_rules! lazy {
    ($function:expr $(, $more:expr)*) => {
        |first, second| crate::on_demand(|| $function(first, second $(, $more)*))
    };
}
use lazy;

pub(crate) fn methods() -> Vec<Method> {
    ENTRIES.iter().map(|entry| entry.method).collect()
}

/// A method's line to the user while it runs.
pub(crate) struct Watch<'a> {
    job: &'a Job,
    observer: &'a mut dyn Observer,
    notes: Vec<String>,
}

impl Watch<'_> {
    pub fn progress(&mut self, stage: &str, fraction: f64) {
        self.observer.progress(stage, fraction);
    }

    pub fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub fn wants_preview(&mut self) -> bool {
        self.observer.wants_preview()
    }

    /// Shows the best network so far. It costs an analysis, so ask [`Self::wants_preview`] first.
    pub fn preview(&mut self, setup: &Setup, network: Network) {
        if let Ok(report) = analysis::report::preview(setup.clone(), network) {
            self.observer.preview(Outcome::new(self.job, &setup.settings, report));
        }
    }
}

pub(crate) fn build(job: &Job, setup: &mut Setup, observer: &mut dyn Observer) -> Result<Network> {
    let name = setup.settings.method.name;
    let Some(entry) = ENTRIES.iter().find(|entry| entry.method.name == name) else {
        return Err(catalog::unknown(
            "method",
            name,
            ENTRIES.iter().map(|entry| entry.method.name),
        ));
    };
    (entry.prepare)(job, setup)?;
    let mut watch = Watch { job, observer, notes: Vec::new() };
    let network = (entry.build)(setup, &mut watch)?;
    setup.notes.extend(watch.notes);
    if network.buffers.is_empty() && analysis::Engine::of(setup) == analysis::Engine::Transient {
        let note =
            "This method balances Elmore delays, so transient timing finds a little more skew.";
        setup.notes.push(note.into());
    }
    if setup.settings.flag("trace") && !steps::wanted(setup) {
        setup.notes.push(format!("Steps are recorded for at most {} sinks.", steps::MOST_SINKS));
    }
    Ok(network)
}
