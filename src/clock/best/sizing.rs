//! Gives each buffer the lowest-power size that holds its slew and keeps its sinks in the window.

use super::links::Links;
use crate::analysis::Timing;
use crate::model::Network;
use crate::tech::{CellId, Drive, Role};

/// A window that is too narrow leaves this share of the excess on the early side. The rest is on
/// the late side, where a larger buffer always helps.
const EARLY_EXCESS: f64 = 0.3;
/// Sizes aim at this share of the slew limit.
const SLEW_SHARE: f64 = 0.98;
/// This share of a change in a driver's slew reaches the far end of its net.
const SLEW_PASSED_ON: f64 = 0.9;
/// Added load slows the net above by this many times its Elmore delay.
const SLEW_PER_ELMORE: f64 = 2.0;
/// Slowing the net above counts this many times less, as its own driver can still grow.
const UPSTREAM_DISCOUNT: f64 = 4.0;
/// Missing the slew limit, or the window, by 1 % costs this many per cent of the stage's load.
const SLEW_PENALTY: f64 = 30.0;
const SKEW_PENALTY: f64 = 3.0;

/// One round, from the source down. Returns whether any size changed.
pub(super) fn resize(
    links: &Links,
    network: &mut Network,
    timings: &[Timing],
    window_ps: f64,
) -> bool {
    let problem = links.problem;
    let below = links.below(network, timings, &vec![0.0; network.nodes.len()]);
    let window_ps = links.narrowed_ps(network, timings, window_ps).max(1e-3);
    let whole = below[network.source.index()];
    let slack_ps = window_ps - (whole.latest_ps - whole.earliest_ps);
    let opens_ps = whole.earliest_ps - slack_ps * if slack_ps > 0.0 { 0.5 } else { EARLY_EXCESS };
    let limit_ps = SLEW_SHARE * problem.limits.slew_ps.unwrap_or(f64::INFINITY);
    let sizes = |role| -> Vec<(CellId, Drive)> {
        problem
            .tech
            .cells_with(role)
            .into_iter()
            .map(|cell| (cell, links.drive(cell, problem.clock_v)))
            .collect()
    };
    let (buffers, gates) = (sizes(Role::Buffer), sizes(Role::ClockGate));
    let largest = problem.largest_buffer.as_deref().and_then(|name| problem.tech.cell_named(name));
    let buffers = &buffers[..buffers
        .iter()
        .position(|size| Some(size.0) == largest)
        .map_or(buffers.len(), |at| at + 1)];
    let (mut moved_ps, mut changed) = (vec![0.0; network.nodes.len()], false);
    for link in &links.downwards {
        moved_ps[link.to] = moved_ps[link.from];
        let [cell] = &mut network.buffers[link.cells.clone()] else { continue };
        let choices = match problem.tech.cell(cell.cell).role {
            Role::Buffer if link.cells.start > 0 || problem.source_cell.is_none() => buffers,
            Role::ClockGate => &gates,
            _ => continue,
        };
        let (now, under) = (links.drive(cell.cell, cell.supply_v), below[link.to]);
        let (load_ff, input_ps) = (links.loads_ff[link.to], timings[0].worst_slew_ps(link.from));
        let later_ps = |drive: &Drive| {
            let slower_ps = drive.slew_ps.at(load_ff, input_ps) - now.slew_ps.at(load_ff, input_ps);
            let passed_on_ps = if under.has_cells { links.per_slew_ps * slower_ps } else { 0.0 };
            drive.delay_ps.at(load_ff, input_ps) - now.delay_ps.at(load_ff, input_ps) + passed_on_ps
        };
        let cost_ff = |drive: &Drive| {
            let slew_ps = under.slew_ps
                + SLEW_PASSED_ON
                    * (drive.slew_ps.at(load_ff, input_ps) - now.slew_ps.at(load_ff, input_ps));
            let upstream_ps = SLEW_PER_ELMORE
                * links.above_kohm[link.from]
                * (drive.input_cap_ff - now.input_cap_ff);
            let too_slow_ps = (slew_ps - limit_ps).max(0.0)
                + (input_ps + upstream_ps - limit_ps.max(input_ps)).max(0.0) / UPSTREAM_DISCOUNT;
            let shift_ps = moved_ps[link.from] + later_ps(drive);
            let outside_ps = (opens_ps - under.earliest_ps - shift_ps).max(0.0)
                + (under.latest_ps + shift_ps - opens_ps - window_ps).max(0.0);
            let own_ff = drive.input_cap_ff
                + drive.internal_fj.at(load_ff, input_ps) / (cell.supply_v * cell.supply_v);
            own_ff
                + load_ff
                    * (SLEW_PENALTY * too_slow_ps / limit_ps
                        + SKEW_PENALTY * outside_ps / window_ps)
        };
        let cheapest = choices.iter().min_by(|a, b| cost_ff(&a.1).total_cmp(&cost_ff(&b.1)));
        if let Some((size, drive)) = cheapest.filter(|best| cost_ff(&best.1) < cost_ff(&now) - 1e-9)
        {
            moved_ps[link.to] += later_ps(drive);
            (cell.cell, changed) = (*size, true);
        }
    }
    changed
}
