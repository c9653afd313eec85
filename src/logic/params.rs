//! The parameters that scaling methods share.

use crate::params::{choices, params};

params! {
    /// What every scaling method takes.
    pub(crate) struct ScaleParams {
        /// The supplies that a gate may use; 5,3 unless an example or the Liberty files have their own.
        #[param(label = "Supplies", unit = "V", range = 1.0..=10.0)]
        supplies: Option<Vec<f64>>,
        /// When every output must settle; by default the SDC's period, or the longest path on the highest supply.
        #[param(label = "Deadline", unit = "ns", range = 0.001..=1e6)]
        deadline_ns: Option<f64>,
        /// The deadline as Jou and Chou give it: 0 is the true delay on the highest supply, and 100
        /// that on the lowest. A deadline in ns comes first.
        #[param(label = "Deadline increment", unit = "%", range = 0.0..=100.0)]
        deadline_increment_pct: Option<f64>,
        /// Weigh each gate by its activity and load (switching, the default), or count all alike.
        #[param(label = "Power model")]
        power: Option<PowerModel>,
        /// Record what the method does, one sentence a step, for up to 1,000 gates.
        #[param(label = "Record steps", default = "false")]
        trace: bool,
        /// Methods, joined by commas, to run at eleven deadlines for a saving-against-deadline
        /// curve.
        #[param(label = "Curve")]
        curve: Option<String>,
        /// With Liberty, a net's wire for each pin that it drives. By default, the library's
        /// wire-load model, or none.
        #[param(label = "Wire for each pin", unit = "fF", range = 0.0..=1000.0)]
        wire_ff_per_pin: Option<f64>,
    }
}

params! {
    /// For the methods that may need level converters.
    pub(crate) struct ConverterParams {
        /// Whether a gate that drives a higher supply pays for a level converter in delay and
        /// power; costed by default.
        #[param(label = "Converters")]
        converters: Option<Converters>,
    }
}

params! {
    /// For the methods that can let false paths be late.
    pub(crate) struct FalsePathParams {
        /// Let paths that no input can exercise miss the deadline, and prove the result by SAT.
        #[param(label = "Spend false paths", default = "false")]
        false_paths: bool,
        /// Scales the search and the SAT budgets.
        #[param(label = "Effort", range = 0.01..=100.0, default = "1")]
        effort: f64,
    }
}

choices! {
    /// How gates are weighed in the power.
    pub(crate) enum PowerModel {
        Switching = "switching",
        Gates = "gates",
    }
}

choices! {
    /// Whether level converters take time and power.
    pub(crate) enum Converters {
        Costed = "costed",
        Free = "free",
    }
}
