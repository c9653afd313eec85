//! The slew that a cell gives its stage.

use crate::analysis::{coupled_slew_ps, effective_share};
use crate::clock::engine::Subtree;
use crate::tech::Drive;

/// A stage's Elmore delay, averaged over its load, is about this share of its worst.
const MEAN_WIRE_SHARE: f64 = 0.75;

/// The slew at `wire_ps` of Elmore delay along a stage, as the estimate will find it.
pub(crate) fn slew_at_ps(drive: &Drive, stage: &Subtree, input_ps: f64, wire_ps: f64) -> f64 {
    let (driver_ps, by_load_ps) =
        (drive.slew_ps.at(stage.load_ff, input_ps), drive.slew_ps.per_ff * stage.load_ff);
    coupled_slew_ps(driver_ps, by_load_ps, wire_ps, MEAN_WIRE_SHARE * stage.wire_ps)
}

/// A cell's delay into a stage's effective capacitance.
pub(crate) fn cell_delay_ps(drive: &Drive, stage: &Subtree, input_ps: f64) -> f64 {
    let slew_ps = drive.slew_ps.at(stage.load_ff, input_ps);
    drive
        .delay_ps
        .at(stage.load_ff * effective_share(MEAN_WIRE_SHARE * stage.wire_ps, slew_ps), input_ps)
}

/// The lumped load that a cell drives within `slew_ps`, from an input as slow.
pub(crate) fn max_load_ff(drive: &Drive, slew_ps: f64) -> f64 {
    (slew_ps - drive.slew_ps.at(0.0, slew_ps)) / drive.slew_ps.per_ff.max(1e-9)
}
