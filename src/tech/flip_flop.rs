//! Flip-flops, tabulated against the swing of their clock.

use serde::{Deserialize, Serialize};

use super::CornerId;
use super::checks::{positive, require};
use super::fit::{Linear, blend, bracket, of_corner};
use crate::base::{Result, quoted};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FlipFlop {
    pub name: String,
    /// Sorted by corner and swing. Swings at which it does not latch have no row.
    #[serde(default)]
    pub fits: Vec<FlipFlopFit>,
}

/// A flip-flop whose data is at the nominal supply. Times are linear in the clock's slew alone.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FlipFlopFit {
    pub corner: u32,
    pub swing_v: f64,
    pub pin_ff: f64,
    /// Each is the worse of rising and falling data.
    pub clock_to_q_ps: Linear,
    pub setup_ps: Linear,
    pub hold_ps: Linear,
    /// Energy a clock cycle while the data stands still, beyond charging the pin.
    pub clock_fj: Linear,
    /// Further energy each time the output changes.
    pub toggle_fj: f64,
    /// The mean of the clock's two levels. A clock that leaves a PMOS half on shows here.
    pub static_uw: f64,
}

impl FlipFlop {
    /// Its figures, and whether it latches. If it does not, they are those of its lowest swing.
    pub fn at(&self, swing_v: f64, corner: CornerId) -> (FlipFlopFit, bool) {
        let rows = of_corner(&self.fits, |fit| fit.corner, corner.0);
        let (low, high, share) = bracket(rows, |fit| fit.swing_v, swing_v);
        let fit = FlipFlopFit {
            corner: low.corner,
            swing_v,
            pin_ff: blend(low.pin_ff, high.pin_ff, share),
            clock_to_q_ps: low.clock_to_q_ps.blend(high.clock_to_q_ps, share),
            setup_ps: low.setup_ps.blend(high.setup_ps, share),
            hold_ps: low.hold_ps.blend(high.hold_ps, share),
            clock_fj: low.clock_fj.blend(high.clock_fj, share),
            toggle_fj: blend(low.toggle_fj, high.toggle_fj, share),
            static_uw: blend(low.static_uw, high.static_uw, share),
        };
        (fit, swing_v >= rows[0].swing_v - 1e-6)
    }

    pub fn check(&self, corners: usize) -> Result<()> {
        let sound = |fit: &FlipFlopFit| {
            let lines = [fit.clock_to_q_ps, fit.setup_ps, fit.hold_ps, fit.clock_fj];
            (fit.corner as usize) < corners
                && positive(fit.swing_v)
                && positive(fit.pin_ff)
                && lines.into_iter().all(Linear::is_sound)
                && [fit.toggle_fj, fit.static_uw].iter().all(|value| value.abs() <= 1e9)
        };
        let sorted = self.fits.is_sorted_by(|a, b| (a.corner, a.swing_v) < (b.corner, b.swing_v));
        require(!self.fits.is_empty() && sorted && self.fits.iter().all(sound), || {
            format!("the fits of {} are missing, out of order or out of range", quoted(&self.name))
        })
    }
}
