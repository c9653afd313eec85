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

mod clock;
mod error;
mod flow;
mod formats;
mod geometry;
mod job;
mod logic;
mod on_demand;
mod plot;
mod schedule;
mod tech;
#[cfg(target_arch = "wasm32")]
mod wasm;

pub use error::{Error, ErrorKind};
pub use job::{Command, File, Input, Job, Limit, Observer, Outcome, Tech, Value, run, run_with};
pub(crate) use on_demand::on_demand;

/// What the `voltree` binary and the build tasks need beyond the public API. It may change in any release.
#[doc(hidden)]
pub mod unstable {
    pub use crate::job::catalog::{Catalog, Example, Kind, Method, Param, catalog};
    pub use crate::plot::unstable::*;
    pub use crate::tech::unstable::*;
}
