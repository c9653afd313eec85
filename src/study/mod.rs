//! A study: a set of jobs, with the figures that a paper gives for them.

#[cfg(not(target_arch = "wasm32"))]
mod built_in;
mod chart;
mod claims;
mod export;
mod figures;
mod file;
mod jobs;
mod points;
mod result;
mod run;
mod scatter;

#[cfg(not(target_arch = "wasm32"))]
pub use built_in::{StudyInfo, built_in_study, studies};
pub use file::Study;
pub use result::StudyResult;
