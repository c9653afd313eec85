//! Assignments, and the marking of students' submissions. `docs/homework.md` describes the formats.

mod assignment;
#[cfg(not(target_arch = "wasm32"))]
mod built_in;
mod collect;
mod goal;
mod gradebook;
mod links;
mod marker;
mod question;
mod rules;
mod submission;
mod tree;

pub use assignment::Assignment;
#[cfg(not(target_arch = "wasm32"))]
pub use built_in::{assignment_names, built_in_assignment};
pub use collect::{Entry, MAX_ARCHIVE_BYTES};
pub use gradebook::Gradebook;
pub use marker::{Mark, Marker};
#[cfg(target_arch = "wasm32")]
pub(crate) use submission::Submission;
