//! What one transient run learns for the next.

use super::model::Model;
use super::wave::Wave;
use crate::tech::current_source::Rest;

/// What one run passes to the next. It suits any network with the same cells in the same order,
/// so a search that only moves wires and sizes need not repeat the rough pass.
#[derive(Debug, Clone, Default)]
pub(crate) struct WarmStart {
    /// By bank, for a falling and a rising source.
    pub(super) kicks: Vec<[Wave; 2]>,
    /// By bank, with its input low and high.
    pub(super) rests: Vec<[Rest; 2]>,
    /// By stage.
    pub(super) levels_v: Vec<[f64; 2]>,
    /// By stage: when it begins to move, for a falling and a rising source.
    pub(super) starts_ps: Vec<[f64; 2]>,
}

impl WarmStart {
    /// How long a stage that starts at `start_ps` has until its other edge starts.
    pub(super) fn lasts_ps(&self, model: &Model, stage: usize, side: usize, start_ps: f64) -> f64 {
        let (half_ps, later_ps) =
            (5e5 / model.problem.frequency_mhz, self.starts_ps[stage][1 - side] - start_ps);
        if later_ps.abs() < half_ps / 2.0 { half_ps + later_ps } else { half_ps }
    }
}
