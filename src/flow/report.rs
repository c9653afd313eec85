//! Every reported number, computed from the final tree and supplies.

use super::check::{Power, TOLERANCE_NS, Timed};
use super::chip::Chip;
use super::result::{Clocked, FlowResult, Gates, Metrics, Step};
use super::steps::Design;
use crate::analysis;
use crate::base::{Limit, Report, Result};

/// The designs on the way to the final one.
pub(super) struct History {
    pub placement: String,
    pub original: Power,
    pub clock_alone: Power,
    pub logic_alone: Power,
    pub steps: Vec<Step>,
}

fn gates(chip: &Chip, timed: &Timed, design: &Design) -> Gates {
    let (netlist, levels, at) = (chip.netlist, &design.levels, &chip.placement.at);
    let to_nanometres = |um: f64| ((um * 1e3).round() / 1e3) as f32;
    Gates {
        names: netlist.gates().map(|gate| netlist.name(gate).to_owned()).collect(),
        x_um: netlist.gates().map(|gate| to_nanometres(at[gate].x)).collect(),
        y_um: netlist.gates().map(|gate| to_nanometres(at[gate].y)).collect(),
        lowered: netlist.gates().map(|gate| levels[gate] > 0).collect(),
        converted: netlist
            .gates()
            .map(|gate| timed.problem.steps_up(levels, gate, levels[gate]))
            .collect(),
        delay_ps: netlist
            .gates()
            .map(|gate| timed.problem.cost_in(levels, gate).delay_ns.map(|ns| (1e3 * ns) as f32))
            .collect(),
    }
}

fn clocked(chip: &Chip, timed: &Timed, design: &Design) -> Vec<Clocked> {
    let (tree, slacks) = (&design.tree, timed.slacks(chip, &design.tree, &design.levels));
    let slack_ps =
        |ns: f64| ns.is_finite().then(|| 1e3 * if ns >= -TOLERANCE_NS { ns.max(0.0) } else { ns });
    let cells = timed.vertices.graph.names.iter().zip(&timed.clocked).enumerate().map(
        |(vertex, (name, own))| Clocked {
            name: name.clone(),
            enables: vertex
                .checked_sub(tree.plan.targets_ns.len())
                .iter()
                .flat_map(|&bank| &tree.plan.banks[bank].enables)
                .map(|&net| chip.netlist.name(net).to_owned())
                .collect(),
            arrival_ps: 1e3 * tree.arrival_ns[vertex],
            clock_to_q_ps: 1e3 * own.clock_to_q_ns,
            setup_ps: 1e3 * own.setup_ns,
            hold_ps: 1e3 * own.hold_ns,
            setup_slack_ps: slack_ps(slacks.setup_ns[vertex]),
            hold_slack_ps: slack_ps(slacks.hold_ns[vertex]),
        },
    );
    cells.collect()
}

fn metrics(
    chip: &Chip,
    design: &Design,
    history: &History,
    gates: &Gates,
    clocked: &[Clocked],
) -> Metrics {
    let (plan, flops) = (&design.tree.plan, &clocked[1..design.tree.plan.targets_ns.len()]);
    let least = |of: fn(&Clocked) -> Option<f64>| {
        clocked.iter().filter_map(of).fold(1e3 * chip.period_ns, f64::min)
    };
    let arrivals = || flops.iter().map(|flop| flop.arrival_ps);
    let count = |flags: &[bool]| flags.iter().filter(|&&flag| flag).count() as u32;
    Metrics {
        period_ns: chip.period_ns,
        original_period_ns: chip.original_period_ns,
        power_uw: design.power.total_uw(),
        original_power_uw: history.original.total_uw(),
        power_saving_pct: 100.0 * (1.0 - design.power.total_uw() / history.original.total_uw()),
        clock_alone_uw: history.clock_alone.total_uw(),
        logic_alone_uw: history.logic_alone.total_uw(),
        setup_slack_ps: least(|cell| cell.setup_slack_ps),
        hold_slack_ps: least(|cell| cell.hold_slack_ps),
        clock_v: plan.swing_v,
        high_logic_v: chip.logic.supplies_v[0],
        low_logic_v: chip.logic.supplies_v[1],
        skew_ps: arrivals().fold(0.0, f64::max) - arrivals().fold(f64::INFINITY, f64::min),
        flip_flops: flops.len() as u32,
        clock_gates: plan.banks.len() as u32,
        gated_flip_flops: plan.banks.iter().map(|bank| bank.flops.len() as u32).sum(),
        gates: gates.names.len() as u32,
        lowered_gates: count(&gates.lowered),
        converters: count(&gates.converted),
    }
}

pub(super) fn report(
    chip: &Chip,
    design: &Design,
    history: History,
    notes: Vec<String>,
) -> Result<Report<FlowResult>> {
    let timed = Timed::new(chip, &design.tree)?;
    let (gates, clocked) = (gates(chip, &timed, design), clocked(chip, &timed, design));
    let metrics = metrics(chip, design, &history, &gates, &clocked);
    let Report { limits: of_tree, result: clock, .. } =
        analysis::report(design.tree.problem.clone(), design.tree.network.clone(), true, &mut ())?;
    // Each is the worst violation, which must be nothing.
    let mut limits = vec![
        Limit::at_most("setup", "ps", (-metrics.setup_slack_ps).max(0.0), 0.0),
        Limit::at_most("hold", "ps", (-metrics.hold_slack_ps).max(0.0), 0.0),
    ];
    // The tree's skew matters only through setup and hold.
    limits.extend(of_tree.into_iter().filter(|limit| limit.name != "skew"));
    let sources = chip.logic.launch_ns.iter().enumerate();
    let load_delay_ps =
        sources.map(|(net, ns)| (chip.netlist.name(net).to_owned(), (1e3 * ns) as f32)).collect();
    let History { placement, original, steps, .. } = history;
    let result =
        FlowResult { metrics, placement, original, steps, gates, clocked, load_delay_ps, clock };
    Ok(Report { limits, notes, result })
}
