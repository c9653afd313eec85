//! Circuit files: SPICE decks, ISPD solutions and Liberty.

pub(crate) mod ispd;
pub(crate) mod liberty;
pub(crate) mod spice;

use crate::clock::ClockResult;

/// Each sink's timing, as CSV.
pub(crate) fn sink_table(result: &ClockResult) -> String {
    let mut text = String::from(
        "sink,node,x_um,y_um,cap_ff,swing_v,arrival_ps,slew_ps,fall_arrival_ps,fall_slew_ps\n",
    );
    let mut caps_ff = vec![0.0; result.network.nodes.len()];
    result.design.sinks.iter().for_each(|sink| caps_ff[sink.node as usize] = sink.cap_ff);
    for (index, node) in result.network.nodes.iter().enumerate() {
        let Some(name) = &node.sink else { continue };
        // A spreadsheet would run a name that starts like a formula.
        let guard = if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
        let times =
            [Some(node.arrival_ps), Some(node.slew_ps), node.fall_arrival_ps, node.fall_slew_ps];
        let times = times.map(|time| time.map_or(String::new(), |ps| format!("{ps:.3}"))).join(",");
        let name = name.replace('"', "\"\"");
        text += &format!(
            "\"{guard}{name}\",{index},{},{},{},{},{times}\n",
            node.x_um, node.y_um, caps_ff[index], node.swing_v
        );
    }
    text
}
