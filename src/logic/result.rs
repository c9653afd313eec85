//! A scaling result as it is written to JSON, CSV and the terminal.

use std::collections::BTreeMap;

use serde::Serialize;
use ts_rs::TS;

use super::trace::Step;

#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "ScaleMetrics")]
pub(crate) struct Metrics {
    pub power_saving_pct: f64,
    /// Yeh and Kuo's lower bound on power, as a saving. Only false paths can pass it.
    pub saving_bound_pct: f64,
    /// Only where the model gives power in µW.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub power_saved_uw: Option<f64>,
    /// The longest path; with false paths, the floating-mode delay or a safe bound on it.
    pub delay_ns: f64,
    pub longest_path_ns: f64,
    pub deadline_ns: f64,
    pub gates: u32,
    pub lowered_gates: u32,
    pub converters: u32,
}

/// The values that the run settled on.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "ScaleOperating")]
pub(crate) struct Operating {
    pub tech: &'static str,
    pub supplies_v: Vec<f64>,
    /// Each swing's Vdd and Vss, for `cfmv`.
    pub rails_v: Option<Vec<[f64; 2]>>,
    pub costed_converters: bool,
    pub power_by_gates: bool,
    pub false_paths: bool,
    /// The longest path with every gate on the highest supply, and on the lowest.
    pub delay_range_ns: [f64; 2],
}

/// Each list has an entry for each net: the sources, then the gates.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "LogicCircuit")]
pub(crate) struct Circuit {
    pub sources: u32,
    /// The nets that are outputs or flip-flop data.
    pub endpoints: Vec<u32>,
    pub names: Vec<String>,
    /// With Liberty, the names are the instances', and the kinds their cells.
    pub kinds: Vec<String>,
    pub pins: Vec<Vec<u32>>,
    pub columns: Vec<u32>,
    /// From 0 at the top to 1.
    pub rows: Vec<f32>,
    /// Indices into the supplies.
    pub levels: Vec<u8>,
    pub converted: Vec<bool>,
    pub arrival_ns: Vec<f64>,
    /// Over all paths, false ones too. Null for a net that reaches no endpoint.
    pub slack_ns: Vec<Option<f64>>,
    pub slack_before_ns: Vec<Option<f64>>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct CriticalPath {
    pub nets: Vec<u32>,
    /// What each net settles to.
    pub values: Vec<bool>,
    pub delay_ns: f64,
    /// With false paths: the sources' values that prove this path true.
    pub vector: Option<Vec<bool>>,
}

/// `net` must be `value` for an edge to pass `gate`.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "PathNeed")]
pub(crate) struct ResultSideInput {
    pub net: u32,
    pub value: bool,
    pub gate: u32,
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct FalsePath {
    pub nets: Vec<u32>,
    pub values: Vec<bool>,
    pub delay_ns: f64,
    /// Needs of the path that no vector meets together.
    pub contradiction: Vec<ResultSideInput>,
}

/// One method's savings, at the deadlines that it met.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "SavingSeries")]
pub(crate) struct Series {
    pub method: String,
    pub deadline_ns: Vec<f64>,
    pub saving_pct: Vec<f64>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct ScaleResult {
    pub supply_v: BTreeMap<String, f64>,
    /// With Liberty: every cell's supply, by its instance's name.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub instance_supply_v: Option<BTreeMap<String, f64>>,
    pub metrics: Metrics,
    pub operating: Operating,
    pub critical_path: CriticalPath,
    pub false_path: Option<FalsePath>,
    pub circuit: Circuit,
    pub curve: Vec<Series>,
    pub trace: Vec<Step>,
}

impl ScaleResult {
    fn name(&self, net: u32) -> &str {
        &self.circuit.names[net as usize]
    }

    fn route(&self, nets: &[u32], delay_ns: f64) -> String {
        let (first, last) = (self.name(nets[0]), self.name(nets[nets.len() - 1]));
        format!("{first} to {last} through {} gates, {delay_ns:.3} ns", nets.len() - 1)
    }

    fn path_rows(&self) -> Vec<(&'static str, String)> {
        let critical = &self.critical_path;
        let mut rows = vec![("Critical path", self.route(&critical.nets, critical.delay_ns))];
        if let Some(vector) = &critical.vector {
            let ones: Vec<&str> =
                (0..).zip(vector).filter(|&(_, &one)| one).map(|(net, _)| self.name(net)).collect();
            let more = if ones.len() > 12 {
                format!(" and {} more (see --json)", ones.len() - 12)
            } else {
                String::new()
            };
            let shown = ones[..ones.len().min(12)].join(", ");
            rows.push((
                "  true when",
                if ones.is_empty() {
                    "every input is 0".to_owned()
                } else {
                    format!("only these inputs are 1: {shown}{more}")
                },
            ));
        }
        if let Some(path) = &self.false_path {
            let describe = |condition: &ResultSideInput| {
                format!(
                    "{} = {} at {}",
                    self.name(condition.net),
                    u8::from(condition.value),
                    self.name(condition.gate)
                )
            };
            let conditions: Vec<String> = path.contradiction.iter().map(describe).collect();
            rows.push(("False path", self.route(&path.nets, path.delay_ns)));
            rows.push(("  because", format!("no input gives {}", conditions.join(" and "))));
        }
        rows
    }

    pub fn summary(&self) -> Vec<(String, String)> {
        let (metrics, at) = (&self.metrics, &self.operating);
        let gate_levels = &self.circuit.levels[self.circuit.sources as usize..];
        let on_supply = at.supplies_v.iter().zip(0..).map(|(supply_v, level)| {
            let rails = at.rails_v.as_ref().map(|rails| rails[usize::from(level)]);
            let rails =
                rails.map_or_else(String::new, |[vdd, vss]| format!(" ({vss:.2} to {vdd:.2})"));
            format!(
                "{} at {supply_v} V{rails}",
                gate_levels.iter().filter(|&&own| own == level).count()
            )
        });
        let saved = metrics.power_saved_uw.map_or_else(String::new, |saved_uw| {
            format!(" ({} µW)", (saved_uw * 100.0).round() / 100.0)
        });
        let cost = if at.rails_v.is_some() {
            "none needed"
        } else if at.costed_converters {
            "costed"
        } else {
            "free"
        };
        let mut rows = vec![
            (
                "Model",
                format!(
                    "{}, power by {}",
                    at.tech,
                    if at.power_by_gates { "gates" } else { "switching" }
                ),
            ),
            ("Gates", format!("{}: {}", metrics.gates, on_supply.collect::<Vec<_>>().join(", "))),
            ("Converters", format!("{} ({cost})", metrics.converters)),
            ("Power saved", format!("{:.2} %{saved}", metrics.power_saving_pct)),
            (
                "Ideal saving",
                format!("{:.2} %, were each gate alone on its paths", metrics.saving_bound_pct),
            ),
            ("Delay", format!("{:.3} ns of {:.3} ns", metrics.delay_ns, metrics.deadline_ns)),
        ];
        rows.extend(self.path_rows());
        let curve = self.curve.iter().map(|series| {
            let savings: Vec<String> =
                series.saving_pct.iter().map(|saving| format!("{saving:5.1}")).collect();
            (format!("Curve: {}", series.method), format!("{} %", savings.join(" ")))
        });
        rows.into_iter().map(|(label, text)| (label.to_owned(), text)).chain(curve).collect()
    }
}
