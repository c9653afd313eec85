//! Timed paths between clocked elements.

use serde::Serialize;
use ts_rs::TS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "VertexRole")]
pub(crate) enum Role {
    /// The world outside, which clocks the inputs and outputs together.
    Host,
    Register,
    ClockGate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum PathKind {
    Data,
    /// From a register to a clock gate's enable pin.
    Enable,
    /// From a clock gate, through its local tree, to a register.
    Clock,
}

/// The delays of a data or enable path include clock-to-Q, and setup or hold.
#[derive(Clone, Copy, Debug, Serialize, TS)]
pub(crate) struct TimedPath {
    pub from: usize,
    pub to: usize,
    pub kind: PathKind,
    pub min_ns: f64,
    pub max_ns: f64,
    /// Whether it starts at one edge of the clock and ends at the other, so that it has half a period.
    pub between_edges: bool,
}

#[derive(Clone, Debug, Default, Serialize, TS)]
#[ts(rename = "PathGraph")]
pub(crate) struct Paths {
    pub names: Vec<String>,
    pub roles: Vec<Role>,
    pub paths: Vec<TimedPath>,
}

impl Paths {
    pub fn add_vertex(&mut self, name: String, role: Role) -> usize {
        self.names.push(name);
        self.roles.push(role);
        self.names.len() - 1
    }

    pub fn of_kind(&self, kind: PathKind) -> impl Iterator<Item = &TimedPath> {
        self.paths.iter().filter(move |path| path.kind == kind)
    }
}
