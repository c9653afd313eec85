//! Puts the tables' own timing, and the design's own names, in a scaling result.

use ordered_float::OrderedFloat;

use super::design::MappedDesign;
use super::repair::time;
use crate::logic::problem::{Level, Problem};
use crate::logic::result::{CriticalPath, ScaleResult};

pub(crate) fn restate(
    result: &mut ScaleResult,
    design: &MappedDesign,
    problem: &Problem,
    deadline_ns: f64,
) {
    let nodes = design.graph.net_count();
    let by_node = |of_net: &dyn Fn(usize) -> f64| {
        let mut least = vec![f64::INFINITY; nodes];
        design.node_of.iter().enumerate().for_each(|(net, node)| {
            node.iter().for_each(|&node| least[node] = least[node].min(of_net(net)))
        });
        least
            .into_iter()
            .map(|time_ps| time_ps.is_finite().then(|| (time_ps * 10.0).round() / 1e4 + 0.0))
    };
    let timed = |levels: &[Level]| time(design, problem, levels);
    let (sta, highest) = (timed(&result.circuit.levels), timed(&problem.uniform(0)));
    let [slacks, before] = [&sta, &highest].map(|sta| sta.slacks(1e3 * deadline_ns));
    let circuit = &mut result.circuit;
    circuit.slack_ns = by_node(&|net| slacks.slack_ps[net]).collect();
    circuit.slack_before_ns = by_node(&|net| before.slack_ps[net]).collect();
    let negated = by_node(&|net| -slacks.arrival_ps[net][0].max(slacks.arrival_ps[net][1]));
    circuit.arrival_ns = negated.map(|time_ns| 0.0 - time_ns.unwrap_or(0.0)).collect();
    for cell in &design.cells {
        cell.node.iter().for_each(|&node| circuit.kinds[node] = cell.cell.to_owned());
    }

    let delay_ns = sta.period_ns();
    (result.metrics.delay_ns, result.metrics.longest_path_ns) = (delay_ns, delay_ns);
    let worst = design
        .endpoints
        .iter()
        .zip(&slacks.endpoints_ps)
        .max_by_key(|(_, (_, needed_ps))| OrderedFloat(*needed_ps));
    if let Some((endpoint, _)) = worst {
        let path = sta.path_to(endpoint, &slacks, &sta.causes(&slacks));
        let (nets, values): (Vec<u32>, _) = path
            .iter()
            .rev()
            .filter_map(|&(net, edge)| Some((design.node_of[net]? as u32, edge == 1)))
            .unzip();
        if !nets.is_empty() {
            result.critical_path = CriticalPath { nets, values, delay_ns, vector: None };
        }
    }
    let supply_v = |node: Option<usize>| {
        design.supplies_v[node.map_or(0, |node| result.circuit.levels[node].into())]
    };
    result.instance_supply_v =
        Some(design.cells.iter().map(|cell| (cell.name.to_owned(), supply_v(cell.node))).collect());
}
