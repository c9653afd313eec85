//! The flow's result as it is written to JSON, CSV and the terminal.

use serde::Serialize;
use ts_rs::TS;

use super::check::Power;
use crate::analysis::ClockResult;

#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "FlowMetrics")]
pub(crate) struct Metrics {
    pub period_ns: f64,
    pub original_period_ns: f64,
    pub power_uw: f64,
    pub original_power_uw: f64,
    pub power_saving_pct: f64,
    /// The gated low-swing tree at zero skew, with all logic high.
    pub clock_alone_uw: f64,
    /// The original tree, with the logic scaled.
    pub logic_alone_uw: f64,
    pub setup_slack_ps: f64,
    pub hold_slack_ps: f64,
    pub clock_v: f64,
    pub high_logic_v: f64,
    pub low_logic_v: f64,
    /// From the earliest flip-flop's clock to the latest's.
    pub skew_ps: f64,
    pub flip_flops: u32,
    pub clock_gates: u32,
    pub gated_flip_flops: u32,
    pub gates: u32,
    pub lowered_gates: u32,
    pub converters: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "StepState")]
pub(crate) enum State {
    Kept,
    Off,
    /// It found nothing, or nothing that saves power.
    NoGain,
    MissesTiming,
}

/// A bar of the waterfall: the whole chip's power once this step has had its turn.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "FlowStep")]
pub(crate) struct Step {
    /// The parameter that switches it.
    pub key: &'static str,
    pub title: &'static str,
    pub state: State,
    pub saved_uw: f64,
    pub power: Power,
}

/// The logic gates. Each list has an entry for each.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "PlacedGates")]
pub(crate) struct Gates {
    pub names: Vec<String>,
    pub x_um: Vec<f32>,
    pub y_um: Vec<f32>,
    pub lowered: Vec<bool>,
    pub converted: Vec<bool>,
    /// Falling, then rising, with the converter.
    pub delay_ps: Vec<[f32; 2]>,
}

/// The host, a flip-flop or a clock gate.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "ClockedCell")]
pub(crate) struct Clocked {
    pub name: String,
    /// For a clock gate, the nets that enable it.
    pub enables: Vec<String>,
    pub arrival_ps: f64,
    pub clock_to_q_ps: f64,
    pub setup_ps: f64,
    pub hold_ps: f64,
    /// Null where no path ends.
    pub setup_slack_ps: Option<f64>,
    pub hold_slack_ps: Option<f64>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct FlowResult {
    pub metrics: Metrics,
    /// `quick`, or the name of the DEF file.
    pub placement: String,
    pub original: Power,
    pub steps: Vec<Step>,
    pub gates: Gates,
    /// The host first.
    pub clocked: Vec<Clocked>,
    /// What the load on each input and flip-flop adds to its clock-to-Q.
    pub load_delay_ps: std::collections::BTreeMap<String, f32>,
    pub clock: ClockResult,
}

impl FlowResult {
    pub fn summary(&self) -> Vec<(String, String)> {
        let metrics = &self.metrics;
        let parts = |power: &Power| {
            let Power { clock_tree_uw, flip_flops_uw, logic_uw, converters_uw } = power;
            format!(
                "{:.1} µW (tree {clock_tree_uw:.1}, flip-flops {flip_flops_uw:.1}, logic {logic_uw:.1}, converters {converters_uw:.1})",
                power.total_uw()
            )
        };
        let mut rows = vec![
            ("Period", format!("{} ns", metrics.period_ns)),
            (
                "Clock",
                format!(
                    "{} V to {} flip-flops, {} of them behind {} gates; {:.0} ps of skew",
                    metrics.clock_v,
                    metrics.flip_flops,
                    metrics.gated_flip_flops,
                    metrics.clock_gates,
                    metrics.skew_ps
                ),
            ),
            (
                "Logic",
                format!(
                    "{} of {} gates at {} V, with {} converters",
                    metrics.lowered_gates, metrics.gates, metrics.low_logic_v, metrics.converters
                ),
            ),
            ("Original power", parts(&self.original)),
        ];
        rows.extend(self.steps.iter().map(|step| {
            let verdict = match step.state {
                State::Kept if step.saved_uw < 0.0 => {
                    format!("costs {:.1} µW, and meets timing", -step.saved_uw)
                }
                State::Kept => format!(
                    "saves {:.1} µW, {:.1} %",
                    step.saved_uw,
                    100.0 * step.saved_uw / metrics.original_power_uw
                ),
                State::Off => "off".to_owned(),
                State::NoGain => "left out: it saves nothing here".to_owned(),
                State::MissesTiming => "left out: it misses timing".to_owned(),
            };
            (step.title, verdict)
        }));
        rows.extend([
            ("Final power", parts(self.steps.last().map_or(&self.original, |step| &step.power))),
            ("Power saved", format!("{:.2} %", metrics.power_saving_pct)),
            (
                "Either alone",
                format!(
                    "clock {:.1} µW, logic {:.1} µW",
                    metrics.clock_alone_uw, metrics.logic_alone_uw
                ),
            ),
            (
                "Least slack",
                format!(
                    "setup {:.2} ps, hold {:.2} ps",
                    metrics.setup_slack_ps, metrics.hold_slack_ps
                ),
            ),
        ]);
        rows.into_iter().map(|(label, text)| (label.to_owned(), text)).collect()
    }
}
