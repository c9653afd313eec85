//! The flow's parameters.

use crate::params::params;

params! {
    pub(crate) struct FlowParams {
        /// Stop the clock of flip-flops that an enable keeps from changing.
        #[param(label = "Clock gating", default = "true")]
        gating: bool,
        /// Run the clock tree on a lower supply, with low-swing flip-flops.
        #[param(label = "Low-swing clock", default = "true")]
        low_swing: bool,
        /// Move gates with slack to a lower supply.
        #[param(label = "Lower logic supply", default = "true")]
        logic_scaling: bool,
        /// Schedule clock arrivals, to afford a lower swing and more low gates.
        #[param(label = "Useful skew", default = "true")]
        useful_skew: bool,
        /// By default the original period: the longest path at zero skew, plus the skew tolerance.
        #[param(label = "Period", unit = "ns", range = 0.01..=1e4)]
        period_ns: Option<f64>,
        /// By default, the lowest of 0.7, 0.75, 0.8 and 0.9 V that meets timing.
        #[param(label = "Clock supply", unit = "V", range = 0.6..=1.0)]
        clock_vdd: Option<f64>,
        /// The supply of the gates that are lowered.
        #[param(label = "Low logic supply", unit = "V", range = 0.6..=0.95, default = "0.65")]
        logic_vdd: f64,
        /// How far the tree may stray from the schedule. It is halved if timing fails.
        #[param(label = "Skew tolerance", unit = "ps", range = 1.0..=200.0, default = "20")]
        skew_ps: f64,
        /// The slowest clock edge allowed.
        #[param(label = "Slew limit", unit = "ps", range = 30.0..=300.0, default = "120")]
        slew_ps: f64,
        /// Scales the search for logic supplies.
        #[param(label = "Effort", range = 0.01..=100.0, default = "1")]
        effort: f64,
        /// Seeds the placement and the search.
        #[param(label = "Seed", integer = 0..=u32::MAX, default = "1")]
        seed: u32,
    }
}
