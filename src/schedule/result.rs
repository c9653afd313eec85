//! A schedule as it is written to JSON, CSV and the terminal.

use std::collections::BTreeMap;

use serde::Serialize;
use ts_rs::TS;

use super::constraints::Constraint;
use crate::model::paths::Paths;

#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "ScheduleMetrics")]
pub(crate) struct Metrics {
    /// The period of this schedule.
    pub period_ns: f64,
    /// Null where no period meets the constraints.
    pub shortest_period_ns: Option<f64>,
    pub zero_skew_period_ns: Option<f64>,
    pub period_gain_pct: Option<f64>,
    /// Between the registers, the host included.
    pub skew_ns: f64,
    /// The mean time from a clock gate to its registers.
    pub enable_slack_ns: Option<f64>,
    /// The most that this can be at zero skew and the same period. Only `enable-slack` gives it.
    pub zero_skew_enable_slack_ns: Option<f64>,
    pub enable_slack_gain_pct: Option<f64>,
    pub registers: u32,
    pub clock_gates: u32,
    pub gated_registers: u32,
    pub paths: u32,
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct ScheduleResult {
    pub arrival_ns: BTreeMap<String, f64>,
    pub metrics: Metrics,
    /// The cycle that sets the shortest period, or that forbids any. The vertex after the last
    /// named one is the start of the period.
    pub cycle: Vec<Constraint>,
    pub graph: Paths,
}

/// A cycle as its vertices' names.
pub(super) fn describe(paths: &Paths, cycle: &[Constraint]) -> String {
    const MAX_NAMED: usize = 12;
    let name = |edge: &Constraint| {
        paths.names.get(edge.from).map_or("(start of the period)", String::as_str)
    };
    let mut names: Vec<&str> = cycle.iter().take(MAX_NAMED).map(name).collect();
    names.extend((cycle.len() > MAX_NAMED).then_some("…"));
    names.extend(cycle.first().map(name));
    names.join(" → ")
}

impl ScheduleResult {
    /// In the order of the graph's vertices.
    pub fn arrivals_ns(&self) -> Vec<f64> {
        self.graph.names.iter().map(|name| self.arrival_ns[name]).collect()
    }

    pub fn summary(&self) -> Vec<(String, String)> {
        let metrics = &self.metrics;
        let against = |zero_skew_ns: Option<f64>, gain_pct: Option<f64>, way: &str| match (
            zero_skew_ns,
            gain_pct,
        ) {
            (Some(zero_skew_ns), Some(gain_pct)) if gain_pct > 0.005 => {
                format!(", {gain_pct:.2} % {way} than {zero_skew_ns:.4} ns at zero skew")
            }
            (Some(zero_skew_ns), _) => format!("; {zero_skew_ns:.4} ns at zero skew"),
            (None, _) => String::new(),
        };
        let period = against(metrics.zero_skew_period_ns, metrics.period_gain_pct, "less");
        let enable =
            against(metrics.zero_skew_enable_slack_ns, metrics.enable_slack_gain_pct, "more");
        let rows = [
            (
                "Registers",
                Some(format!("{}, joined by {} paths", metrics.registers, metrics.paths)),
            ),
            (
                "Clock gates",
                Some(format!(
                    "{}, over {} registers",
                    metrics.clock_gates, metrics.gated_registers
                )),
            ),
            (
                "Period",
                Some(metrics.shortest_period_ns.map_or("none will do".to_owned(), |_| {
                    format!("{:.4} ns{period}", metrics.period_ns)
                })),
            ),
            ("Skew", Some(format!("{:.4} ns", metrics.skew_ns))),
            (
                "Enable slack",
                metrics.enable_slack_ns.map(|slack_ns| format!("{slack_ns:.4} ns{enable}")),
            ),
            (
                "Critical cycle",
                (!self.cycle.is_empty()).then(|| describe(&self.graph, &self.cycle)),
            ),
        ];
        rows.into_iter().filter_map(|(label, text)| Some((label.to_owned(), text?))).collect()
    }
}
