//! The problem that a scaling method gets: one delay for each edge of each cell at each supply.
//!
//! On the highest supply the delays are those that give the true arrival times. On a lower one a cell takes its
//! slowest arc, and what its slower edge adds to the cells that it drives. [`super::repair`] mends what this misses.

use super::design::{MappedCell, MappedDesign};
use super::power::{activities, power_uw};
use super::shifter::Shifter;
use super::sta::Sta;
use crate::logic::problem::{Cost, Edges, Level, Problem, on_tick};
use crate::logic::timing::{Timer, plus, ready};

/// So long that no method lowers the cell if it reaches an endpoint.
const BARRED_NS: f64 = 1e6;

/// For each net, the most that its slew in `slow` costs a cell that reads it, against its slew in `fast`.
fn slew_penalties_ps(design: &MappedDesign, level: usize, fast: &Sta, slow: &Sta) -> Vec<Edges> {
    let mut penalties = vec![[0.0f64; 2]; fast.slew_ps.len()];
    for cell in design.cells.iter().filter(|cell| cell.state.is_none()) {
        for arc in &cell.tables[level].arcs {
            let (Some(from), Some(to)) = (cell.start_of(arc), cell.outputs[arc.output]) else {
                continue;
            };
            for edge in (0..2).filter(|&edge| arc.causes[edge]) {
                let [before, after] = [fast, slow].map(|sta| {
                    arc.delay_ps
                        .at(fast.load_ff[to][usize::from(arc.rises)], sta.slew_ps[from][edge])
                });
                penalties[from][edge] = penalties[from][edge].max(after - before);
            }
        }
    }
    for endpoint in &design.endpoints {
        let (before, after) = (fast.margin_ps(endpoint), slow.margin_ps(endpoint));
        (0..2).for_each(|edge| {
            penalties[endpoint.net][edge] =
                penalties[endpoint.net][edge].max(after[edge] - before[edge])
        });
    }
    penalties
}

fn slowest_ns(cell: &MappedCell, level: usize, fast: &Sta, penalties_ps: &[Edges]) -> Edges {
    let mut slowest = [0.0f64; 2];
    for arc in &cell.tables[level].arcs {
        let (Some(from), Some(to), edge) =
            (cell.start_of(arc), cell.outputs[arc.output], usize::from(arc.rises))
        else {
            continue;
        };
        for cause in (0..2).filter(|&cause| arc.causes[cause]) {
            let delay_ps = cell.tables[level]
                .input_ff
                .get(arc.input)
                .map_or(0.0, |pin_ff| fast.design.wire_ps(from, pin_ff[1][cause]))
                + arc.delay_ps.at(fast.load_ff[to][edge], fast.slew_ps[from][cause])
                + penalties_ps[to][edge];
            slowest[edge] = slowest[edge].max(delay_ps / 1e3);
        }
    }
    slowest
}

/// Power is in µW, at one cycle in each `deadline_ns`. The shifter is there if converters are `costed`.
pub(crate) fn problem<'a>(
    design: &'a MappedDesign<'a>,
    deadline_ns: f64,
    costed: bool,
) -> (Problem<'a>, Option<Shifter>) {
    let (graph, supplies_v, frequency_ghz) =
        (&design.graph, &design.supplies_v, 1.0 / deadline_ns.max(1e-3));
    let uniform = |level: usize| {
        Vec::from_iter(
            (0..graph.net_count()).map(|net| if graph.is_gate(net) { level as Level } else { 0 }),
        )
    };
    let stas: Vec<Sta> =
        (0..supplies_v.len()).map(|level| Sta::late(design, &uniform(level), |_| 0.0)).collect();
    let (slacks, activities) = (stas[0].slacks(1e3 * deadline_ns), activities(design));
    let penalties: Vec<_> = stas
        .iter()
        .enumerate()
        .map(|(level, slow)| slew_penalties_ps(design, level, &stas[0], slow))
        .collect();

    let mut true_ns = vec![[0.0f64; 2]; graph.net_count()];
    for (net, node) in
        design.node_of.iter().enumerate().filter_map(|(net, node)| Some((net, (*node)?)))
    {
        true_ns[node] =
            [0, 1].map(|edge| true_ns[node][edge].max(slacks.arrival_ps[net][edge] / 1e3));
    }
    let launch_ns: Vec<f64> = true_ns[..graph.sources().len()]
        .iter()
        .map(|[fall, rise]| on_tick(fall.max(*rise)))
        .collect();
    let (mut arrival, mut highest_ns): (Vec<Edges>, _) =
        (launch_ns.iter().map(|&launch| [launch; 2]).collect(), vec![[0.0; 2]; graph.net_count()]);
    for gate in graph.gates() {
        let start = ready(graph, &arrival, gate);
        highest_ns[gate] = [0, 1].map(|edge| (true_ns[gate][edge] - start[edge]).max(0.0));
        arrival.push(plus(start, highest_ns[gate]));
    }
    let mut problem = Problem::new(graph, supplies_v, |gate, supply_v| {
        let level = supplies_v.iter().position(|&volts| volts == supply_v).unwrap_or(0);
        let Some(cell) = design.cell_of[gate].map(|index| &design.cells[index]) else {
            return Cost::default();
        };
        let lowered_ns = if cell.pinned {
            [BARRED_NS; 2]
        } else {
            slowest_ns(cell, level, &stas[0], &penalties[level])
        };
        let delay_ns = [0, 1].map(|edge| {
            highest_ns[gate][edge].max(if level == 0 { 0.0 } else { lowered_ns[edge] })
        });
        Cost { delay_ns, power: power_uw(cell, level, &stas[level], &activities, frequency_ghz) }
    });
    problem.launch_ns = launch_ns;

    let arrival = Timer::new(&problem, problem.uniform(0)).arrival;
    let mut due_ns = vec![BARRED_NS / 2.0; graph.net_count()];
    for (endpoint, (slack_ps, _)) in design.endpoints.iter().zip(&slacks.endpoints_ps) {
        let Some(node) = design.node_of[endpoint.net] else { continue };
        due_ns[node] = due_ns[node].min(arrival[node][0].max(arrival[node][1]) + slack_ps / 1e3);
    }
    graph.endpoints().for_each(|node| problem.set_due(node, due_ns[node]));

    let slews = &stas[stas.len() - 1].slew_ps;
    let driven = || design.cells.iter().flat_map(|cell| cell.driven());
    let typical_ps = driven().map(|net| slews[net][0].midpoint(slews[net][1])).sum::<f64>()
        / driven().count().max(1) as f64;
    let shifter =
        (costed && supplies_v.len() > 1).then(|| Shifter::of(design, typical_ps)).flatten();
    if let Some(shifter) = &shifter {
        let changes = |gate: usize| {
            design.cell_of[gate]
                .map_or(0.0, |index| design.cells[index].driven().map(|net| activities[net]).sum())
        };
        problem.cost_converters(shifter.delay_ps / 1e3, |gate| {
            changes(gate) * shifter.energy_fj * frequency_ghz + shifter.leakage_uw
        });
        problem.converts_endpoints = true;
    }
    (problem, shifter)
}
