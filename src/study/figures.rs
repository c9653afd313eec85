//! Finds a study's figures in a result.

use serde_json::{Value, json};

use crate::api::Outcome;

/// A network with more cells than this is no chain, and its cells' delays are not listed.
const MAX_TIMED_CELLS: usize = 16;

pub(super) struct Figures(Value);

impl Figures {
    pub fn of(outcome: &Outcome) -> Self {
        let mut result = serde_json::to_value(outcome).unwrap_or_default();
        let (nodes, cells) = (&result["network"]["nodes"], result["network"]["buffers"].as_array());
        let (mut counts, mut delays_ps) = (json!({}), Vec::new());
        for cell in cells.into_iter().flatten() {
            let count = &mut counts[cell["role"].as_str().unwrap_or_default()];
            *count = (count.as_u64().unwrap_or(0) + 1).into();
            if delays_ps.len() < MAX_TIMED_CELLS {
                delays_ps.push(delay_ps(nodes, cell));
            }
        }
        result["cell_count"] = counts;
        result["cell_delay_ps"] = json!(delays_ps);
        Self(result)
    }

    /// `figure` is a metric's name or a path such as `power_uw.wire`, or a sum of these.
    pub fn get(&self, figure: &str) -> Option<f64> {
        let term = |name: &str| match name.trim() {
            name if name.contains('.') => {
                self.0.pointer(&format!("/{}", name.replace('.', "/")))?.as_f64()
            }
            name => self.0["metrics"][name].as_f64(),
        };
        figure.split('+').map(term).sum()
    }
}

/// The mean over the edges that were timed.
fn delay_ps(nodes: &Value, cell: &Value) -> Option<f64> {
    let [from, to] = ["from", "to"].map(|end| &nodes[cell[end].as_u64().unwrap_or(0) as usize]);
    let of_edge = |key: &str| Some(to[key].as_f64()? - from[key].as_f64()?);
    let rising_ps = of_edge("arrival_ps")?;
    Some(of_edge("fall_arrival_ps").map_or(rising_ps, |falling_ps| rising_ps.midpoint(falling_ps)))
}
