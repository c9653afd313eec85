//! How a program follows a run.

use super::outcome::Outcome;
use crate::base::Remark;

/// Follows a run. It cannot change the [`Outcome`].
pub trait Observer {
    /// `fraction` runs from 0 to 1 within each `stage`.
    fn progress(&mut self, _stage: &str, _fraction: f64) {}

    /// Asked whenever a search has a better answer; a preview costs one analysis.
    fn wants_preview(&mut self) -> bool {
        false
    }

    /// Receives that answer, if it was wanted.
    fn preview(&mut self, _best_so_far: Outcome) {}

    /// Hears of a doubt about the input as soon as that is read, before anything is built.
    #[doc(hidden)]
    fn remark(&mut self, _remark: &Remark) {}

    /// Whether it will have the Monte Carlo samples drawn elsewhere, and merge them in itself.
    #[doc(hidden)]
    fn draws_samples(&mut self) -> bool {
        false
    }
}

impl Observer for () {}
