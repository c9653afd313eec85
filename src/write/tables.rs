//! Each result's main table, as CSV in which a user's names stay text.

use crate::analysis::ClockResult;
use crate::analysis::waveforms::Waveform;
use crate::base::Result;
use crate::flow::FlowResult;
use crate::logic::ScaleResult;
use crate::model::paths::Role;
use crate::schedule::ScheduleResult;

struct Table(csv::Writer<Vec<u8>>);

impl Table {
    fn empty() -> Self {
        // Naming the semicolon as the comment mark gets any cell that holds one quoted, so that a
        // spreadsheet which splits at semicolons leaves the cell whole.
        Self(csv::WriterBuilder::new().comment(Some(b';')).from_writer(Vec::new()))
    }

    fn new(header: &str) -> Self {
        let mut table = Self::empty();
        table.row(header.split(',').map(str::to_owned));
        table
    }

    fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        // Writing to memory cannot fail.
        let _ = self.0.write_record(cells);
    }

    fn finish(self) -> String {
        String::from_utf8_lossy(&self.0.into_inner().unwrap_or_default()).into_owned()
    }
}

/// The first row is the header.
pub(crate) fn of_rows(rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut table = Table::empty();
    rows.for_each(|row| table.row(row));
    table.finish()
}

/// A spreadsheet would run a name that starts like a formula.
pub(crate) fn as_text(name: &str) -> String {
    let guard = if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    format!("{guard}{name}")
}

/// Each sink's timing.
pub(crate) fn sinks(result: &ClockResult) -> String {
    let mut table = Table::new(
        "sink,node,x_um,y_um,cap_ff,swing_v,arrival_ps,slew_ps,fall_arrival_ps,fall_slew_ps",
    );
    for sink in &result.design.sinks {
        let node = &result.network.nodes[sink.node as usize];
        let name = as_text(node.sink.as_deref().unwrap_or_default());
        let given = [f64::from(sink.node), node.x_um, node.y_um, sink.cap_ff, node.swing_v];
        let times =
            [Some(node.arrival_ps), Some(node.slew_ps), node.fall_arrival_ps, node.fall_slew_ps];
        let times = times.map(|time| time.map(|ps| format!("{ps:.3}")).unwrap_or_default());
        table.row([name].into_iter().chain(given.map(|value| value.to_string())).chain(times));
    }
    table.finish()
}

/// Every sink's waveform, a point to a row.
pub(crate) fn waveforms(result: &ClockResult) -> Result<String> {
    let sinks: Vec<u32> = result.design.sinks.iter().map(|sink| sink.node).collect();
    let mut table = Table::new("node,edge,time_ps,voltage_v");
    for Waveform { node, rising, falling } in result.waveforms(&sinks)? {
        for (edge, points) in [("rising", rising), ("falling", falling)] {
            for (ps, volts) in points {
                table.row([
                    node.to_string(),
                    edge.into(),
                    format!("{ps:.3}"),
                    format!("{volts:.5}"),
                ]);
            }
        }
    }
    Ok(table.finish())
}

/// Each gate's supply and slack.
pub(crate) fn assignment(result: &ScaleResult) -> String {
    let circuit = &result.circuit;
    let time = |time_ns: Option<f64>| time_ns.map(|ns| ns.to_string()).unwrap_or_default();
    let mut table = Table::new("gate,kind,supply_v,converter,arrival_ns,slack_ns,slack_before_ns");
    for gate in circuit.sources as usize..circuit.names.len() {
        table.row([
            as_text(&circuit.names[gate]),
            as_text(&circuit.kinds[gate]),
            result.operating.supplies_v[usize::from(circuit.levels[gate])].to_string(),
            circuit.converted[gate].to_string(),
            circuit.arrival_ns[gate].to_string(),
            time(circuit.slack_ns[gate]),
            time(circuit.slack_before_ns[gate]),
        ]);
    }
    table.finish()
}

/// When each register and clock gate gets its clock.
pub(crate) fn arrivals(result: &ScheduleResult) -> String {
    let mut table = Table::new("name,role,arrival_ns");
    for (name, role) in result.graph.names.iter().zip(&result.graph.roles) {
        let role = match role {
            Role::Host => "host",
            Role::Register => "register",
            Role::ClockGate => "clock-gate",
        };
        table.row([as_text(name), role.to_owned(), result.arrival_ns[name].to_string()]);
    }
    table.finish()
}

/// Each logic gate's place and supply.
pub(crate) fn placed_gates(result: &FlowResult) -> String {
    let (gates, metrics) = (&result.gates, &result.metrics);
    let mut table = Table::new("gate,x_um,y_um,supply_v,converter");
    for (gate, name) in gates.names.iter().enumerate() {
        let supply_v = if gates.lowered[gate] { metrics.low_logic_v } else { metrics.high_logic_v };
        table.row([
            as_text(name),
            gates.x_um[gate].to_string(),
            gates.y_um[gate].to_string(),
            supply_v.to_string(),
            gates.converted[gate].to_string(),
        ]);
    }
    table.finish()
}
