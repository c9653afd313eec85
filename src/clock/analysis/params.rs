//! The parameters that every clock method passes on to the analysis.

use serde::Serialize;
use ts_rs::TS;

use super::{Timing, estimate, simulate};
use crate::clock::setup::Condition;
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::job::catalog::{Kind, Param};

pub(crate) const TIMING: Param = Param {
    key: "timing",
    label: "Timing",
    unit: "",
    help: "The quick Elmore estimate, or a transient simulation of the transistors and wires.",
    kind: Kind::Choice { options: &["elmore", "transient"] },
    default: Some("elmore"),
};

pub(crate) const CORNERS: Param = Param {
    key: "corners",
    label: "Corners",
    unit: "",
    help: "Where the limits must hold. Slow and fast move thresholds, supply and temperature.",
    kind: Kind::Choice { options: &["typical", "slow", "fast", "all"] },
    default: Some("typical"),
};

pub(crate) const PARAMS: &[Param] = &[
    TIMING,
    CORNERS,
    Param {
        key: "flip_flop",
        label: "Flip-flop",
        unit: "",
        help: "The flip-flop behind each sink. Matched is the low-swing one where the clock is \
               below the logic's supply, and the conventional one elsewhere.",
        kind: Kind::Choice { options: &["matched", "conventional", "low-swing", "none"] },
        default: Some("matched"),
    },
    Param {
        key: "wire",
        label: "Wire model",
        unit: "",
        help: "One of the technology's wire models, such as sitik-2, or of the input's wire types.",
        kind: Kind::Text,
        default: None,
    },
    Param {
        key: "samples",
        label: "Monte Carlo samples",
        unit: "",
        help: "Transient runs with thresholds, supplies and wire widths varied. \
               By default none, or as many as an ISPD 2010 file asks for.",
        kind: Kind::Integer { min: 0, max: 100_000 },
        default: None,
    },
    Param {
        key: "vth_sigma_mv",
        label: "Threshold σ",
        unit: "mV",
        help: "The standard deviation of each transistor's threshold. By default, the technology's.",
        kind: Kind::Number { min: 0.0, max: 100.0 },
        default: None,
    },
    Param {
        key: "supply_spread_pct",
        label: "Supply spread",
        unit: "%",
        help: "The whole range over which each cell's supply varies, evenly. By default 5.",
        kind: Kind::Number { min: 0.0, max: 50.0 },
        default: None,
    },
    Param {
        key: "width_spread_pct",
        label: "Wire width spread",
        unit: "%",
        help: "The whole range over which each wire's width varies, evenly. By default 10.",
        kind: Kind::Number { min: 0.0, max: 100.0 },
        default: None,
    },
    Param {
        key: "logic_ps",
        label: "Logic delay",
        unit: "ps",
        help: "The longest path between flip-flops, for Fmax. \
               By default, half the technology's usual period.",
        kind: Kind::Number { min: 0.0, max: 1e9 },
        default: None,
    },
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "TimingEngine")]
pub(crate) enum Engine {
    Elmore,
    Transient,
}

impl Engine {
    /// Monte Carlo samples are transient runs, so the figures beside them are too.
    pub fn of(setup: &Setup) -> Self {
        let transient = setup.settings.text("timing") == Some("transient") || setup.samples() > 0;
        if transient { Self::Transient } else { Self::Elmore }
    }

    pub fn time(self, setup: &Setup, network: &Network, condition: &Condition) -> Result<Timing> {
        match self {
            Self::Elmore => estimate(setup, network, condition),
            Self::Transient => simulate(setup, network, condition),
        }
    }

    pub fn time_all(self, setup: &Setup, network: &Network) -> Result<Vec<Timing>> {
        setup.conditions.iter().map(|condition| self.time(setup, network, condition)).collect()
    }
}
