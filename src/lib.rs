//! Clock trees, clock meshes and supply assignment for low-voltage chips.
//!
//! Describe a run as a [`Job`], hand it to [`run`], and read the [`Outcome`]:
//!
//! ```
//! use voltree::{Command, Input, Job};
//!
//! let sinks = Input::file("sinks.csv", b"name,x,y\na,0,0\nb,100,40\n")?;
//! let outcome = voltree::run(&Job::new(Command::Clock, sinks).algo("greedy-dme"))?;
//! assert!(outcome.limits_met);
//! assert_eq!(outcome.metric("wirelength_um"), Some(140.0));
//! # Ok::<(), voltree::Error>(())
//! ```

#![warn(missing_docs)]

// `tests/layers.rs` gives the order in which these may import each other.
mod analysis;
mod api;
mod base;
mod clock;
mod flow;
mod geometry;
mod homework;
mod logic;
mod model;
mod params;
mod read;
mod schedule;
mod study;
mod tech;
#[cfg(target_arch = "wasm32")]
mod wasm;
mod write;

pub use api::{Command, Input, Job, Observer, Outcome, run, run_with};
pub use base::{Error, ErrorKind, File, Limit};
pub use params::Value;
pub use tech::Tech;

/// What the `voltree` binary and the build tasks need beyond the public API. It may change in any release.
#[doc(hidden)]
pub mod unstable {
    pub use crate::api::catalog::{Catalog, Example, Method, catalog};
    pub use crate::api::run_for_export;
    pub use crate::base::Remark;
    pub use crate::homework::{Assignment, Entry, Gradebook, MAX_ARCHIVE_BYTES, Mark, Marker};
    #[cfg(not(target_arch = "wasm32"))]
    pub use crate::homework::{assignment_names, built_in_assignment};
    pub use crate::params::{Kind, Param};
    pub use crate::study::{Study, StudyResult};
    #[cfg(not(target_arch = "wasm32"))]
    pub use crate::study::{StudyInfo, built_in_study, studies};
    pub use crate::tech::PresetInfo;
    #[cfg(not(target_arch = "wasm32"))]
    pub use crate::tech::characterize::{Bench, characterize};
    pub use crate::write::plot::sweep::{Point as SweepPoint, sweep_svg};
}
