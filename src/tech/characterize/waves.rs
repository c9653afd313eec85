//! What ngspice simulated, and the measurements taken from it.

use std::collections::BTreeMap;

/// The columns of a raw file. The first is time, in ps, or the swept voltage. Currents are in mA,
/// so that their integrals are in fC.
pub(super) struct Waves {
    pub axis: Vec<f64>,
    columns: BTreeMap<String, Vec<f64>>,
}

impl Waves {
    /// A complex column holds its real and imaginary parts in turn.
    pub fn parse(raw: &[u8]) -> Result<Self, String> {
        let start =
            raw.windows(8).position(|word| word == b"Binary:\n").ok_or("it wrote no data")?;
        let header = String::from_utf8_lossy(&raw[..start]);
        let variables = header.split("\nVariables:\n").nth(1).unwrap_or_default();
        let names: Vec<&str> =
            variables.lines().filter_map(|l| l.split_whitespace().nth(1)).collect();
        let parts = if header.contains("Flags: complex") { 2 } else { 1 };
        let values: Vec<f64> =
            raw[start + 8..].as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect();
        if names.is_empty() || values.len() < names.len() * parts {
            return Err("it wrote no data".into());
        }
        let column = |index: usize| -> Vec<f64> {
            let name = names[index];
            let unit = if name == "time" {
                1e12
            } else if name.starts_with("i(") {
                1e3
            } else {
                1.0
            };
            let rows = values.chunks_exact(names.len() * parts);
            rows.flat_map(|row| &row[index * parts..][..parts]).map(|value| value * unit).collect()
        };
        let columns = names.iter().enumerate().map(|(i, name)| ((*name).to_owned(), column(i)));
        Ok(Self { axis: column(0), columns: columns.collect() })
    }

    /// Empty if the deck has no such signal.
    pub fn column(&self, name: &str) -> &[f64] {
        self.columns.get(name).map_or(&[], Vec::as_slice)
    }

    fn segments<'a>(
        &'a self,
        name: &str,
    ) -> impl Iterator<Item = (&'a [f64], &'a [f64])> + use<'a> {
        self.axis.windows(2).zip(self.column(name).windows(2))
    }

    pub fn at(&self, name: &str, when: f64) -> f64 {
        let found = self.segments(name).find(|(t, _)| t[1] >= when);
        let last = self.column(name).last().copied().unwrap_or(f64::NAN);
        found.map_or(last, |(t, v)| v[0] + (v[1] - v[0]) * (when - t[0]) / (t[1] - t[0]))
    }

    /// When `name` first passes `level` after `from`, in the direction given.
    pub fn crossing(&self, name: &str, level: f64, rising: bool, from: f64) -> Option<f64> {
        let (t, v) = self
            .segments(name)
            .find(|(t, v)| t[1] > from && (v[0] < level) == rising && (v[1] < level) != rising)?;
        Some(t[0] + (t[1] - t[0]) * (level - v[0]) / (v[1] - v[0]))
    }

    /// The charge that the voltage source `source` gives out between two times.
    pub fn charge_fc(&self, source: &str, from: f64, to: f64) -> f64 {
        let inside =
            self.segments(&format!("i({source})")).filter(|(t, _)| t[1] > from && t[0] < to);
        -inside
            .map(|(t, i)| {
                let (start, end) = (t[0].max(from), t[1].min(to));
                let middle = ((start + end) / 2.0 - t[0]) / (t[1] - t[0]);
                (i[0] + (i[1] - i[0]) * middle) * (end - start)
            })
            .sum::<f64>()
    }
}

/// An edge of a test signal: the time of its middle, its 10 to 90 % slew, and the level it goes to.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub at_ps: f64,
    pub slew_ps: f64,
    pub to_v: f64,
}

/// An edge lasts this many times its slew.
pub(super) const EDGE_SLEWS: f64 = 1.6;

/// A source's `pwl(...)`. Its edges are rounded at both ends, as a buffer's are.
pub(super) fn signal(mut level_v: f64, edges: &[Edge]) -> String {
    const SHAPE: [(f64, f64); 6] =
        [(-0.8, 0.0), (-0.5, 0.1), (-0.25, 0.27), (0.25, 0.73), (0.5, 0.9), (0.8, 1.0)];
    let mut text = format!("pwl(0 {level_v}");
    for edge in edges {
        for (slews, share) in SHAPE {
            let v = level_v + (edge.to_v - level_v) * share;
            text += &format!(" {:.4}p {v:.6}", edge.at_ps + slews * edge.slew_ps);
        }
        level_v = edge.to_v;
    }
    text + ")"
}
