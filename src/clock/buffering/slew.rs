//! The slew that a cell gives its stage.

use crate::tech::Drive;

/// An RC step response takes ln 9 time constants from 10 to 90 %.
pub(crate) const LN_9: f64 = 2.197_224_577_336_219_6;

/// A slew after wire with `wire_ps` of Elmore delay.
pub(crate) fn peri(slew_ps: f64, wire_ps: f64) -> f64 {
    (slew_ps * slew_ps + LN_9 * LN_9 * wire_ps * wire_ps).sqrt()
}

/// The lumped load that a cell drives within `slew_ps`, from an input as slow.
pub(crate) fn max_load_ff(drive: &Drive, slew_ps: f64) -> f64 {
    (slew_ps - drive.slew_ps.at(0.0, slew_ps)) / drive.slew_ps.per_ff.max(1e-9)
}
