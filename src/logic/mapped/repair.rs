//! Raises cells until the tables, and not only a method's estimate, say that the deadline is met.

use ordered_float::OrderedFloat;

use super::design::MappedDesign;
use super::sta::Sta;
use crate::logic::problem::{Level, Problem};
use crate::model::netlist::Net;

/// Rounding, which is no miss.
const NOISE_PS: f64 = 1e-4;
/// After this many rounds, all that lies behind a late endpoint is raised.
const GENTLE_ROUNDS: usize = 60;

/// The delays of `levels`, with any converters.
pub(super) fn time<'a>(
    design: &'a MappedDesign<'a>,
    problem: &Problem,
    levels: &[Level],
) -> Sta<'a> {
    Sta::late(design, levels, |gate| {
        if problem.steps_up(levels, gate, levels[gate]) { 1e3 * problem.converter_ns } else { 0.0 }
    })
}

/// Returns how many cells it raised. An assignment in which supplies only fall, or only rise, along every path stays so.
pub(crate) fn repair(
    design: &MappedDesign,
    problem: &Problem,
    deadline_ns: f64,
    levels: &mut [Level],
) -> usize {
    let (graph, before) = (&design.graph, levels.to_vec());
    design
        .cells
        .iter()
        .filter(|cell| cell.pinned)
        .filter_map(|cell| cell.node)
        .for_each(|node| levels[node] = 0);
    let all_arcs = |holds: fn(Level, Level) -> bool| {
        graph.gates().all(|gate| {
            graph.readers(gate).iter().all(|&reader| holds(before[gate], before[reader]))
        })
    };
    let (only_falls, only_rises) =
        (all_arcs(|from, to| from <= to), all_arcs(|from, to| from >= to));
    // An endpoint that is late on the highest supply may get no later.
    let floors = time(design, problem, &problem.uniform(0)).slacks(1e3 * deadline_ns).endpoints_ps;
    for round in 0.. {
        let sta = time(design, problem, levels);
        let slacks = sta.slacks(1e3 * deadline_ns);
        let shortfall = |index: usize| floors[index].0.min(0.0) - slacks.endpoints_ps[index].0;
        let mut late: Vec<usize> =
            (0..floors.len()).filter(|&index| shortfall(index) > NOISE_PS).collect();
        if late.is_empty() || levels.iter().all(|&level| level == 0) {
            break;
        }
        late.sort_by_key(|&index| OrderedFloat(-shortfall(index)));
        let (causes, mut is_raised) = (sta.causes(&slacks), vec![false; levels.len()]);
        for index in late {
            let path = sta.path_to(&design.endpoints[index], &slacks, &causes);
            let path: Vec<Net> = path.iter().filter_map(|&(net, _)| design.node_of[net]).collect();
            if round < GENTLE_ROUNDS && path.iter().any(|&node| is_raised[node]) {
                continue;
            }
            let mut lowered: Vec<Net> =
                path.iter().copied().filter(|&node| levels[node] > 0).collect();
            let chosen = match (only_falls, only_rises) {
                _ if round >= GENTLE_ROUNDS => None,
                (true, _) => lowered.pop(),
                (_, true) => lowered.first().copied(),
                _ => lowered
                    .into_iter()
                    .max_by_key(|&node| OrderedFloat(worth(problem, node, levels[node]))),
            };
            let chosen = chosen.map_or_else(
                || nearest_lowered(problem, levels, &path, round >= GENTLE_ROUNDS),
                |node| vec![node],
            );
            chosen.into_iter().for_each(|node| is_raised[node] = true);
        }
        if !is_raised.contains(&true) {
            is_raised.fill(true);
        }
        levels
            .iter_mut()
            .zip(is_raised)
            .for_each(|(level, raised)| *level = level.saturating_sub(raised.into()));
        if only_falls {
            graph.gates().rev().for_each(|gate| {
                graph
                    .readers(gate)
                    .iter()
                    .for_each(|&reader| levels[gate] = levels[gate].min(levels[reader]))
            });
        } else if only_rises {
            graph.gates().for_each(|gate| {
                graph
                    .readers(gate)
                    .iter()
                    .for_each(|&reader| levels[reader] = levels[reader].min(levels[gate]))
            });
        }
    }
    before.iter().zip(levels).filter(|(before, after)| **before != **after).count()
}

/// The time gained for the power spent, by raising a cell one level.
fn worth(problem: &Problem, node: Net, level: Level) -> f64 {
    let [low, high] = [level, level - 1].map(|level| problem.cost(node, level, false));
    (low.delay_ns[0] + low.delay_ns[1] - high.delay_ns[0] - high.delay_ns[1])
        / (high.power - low.power).max(1e-9)
}

/// A path with no lowered cell is late through the slews of its side inputs, or the loads of its side readers.
/// These are the nearest lowered cells that can be the cause, or `all` of them.
fn nearest_lowered(problem: &Problem, levels: &[Level], path: &[Net], all: bool) -> Vec<Net> {
    let graph = problem.netlist;
    let (mut layer, mut seen, mut found) = (path.to_vec(), vec![false; levels.len()], Vec::new());
    while !layer.is_empty() && (all || found.is_empty()) {
        let drivers = layer.iter().flat_map(|&node| graph.drivers(node)).copied();
        let next: Vec<Net> =
            drivers.filter(|&node| !std::mem::replace(&mut seen[node], true)).collect();
        found.extend(layer.iter().chain(&next).filter(|&&node| levels[node] > 0));
        if all || found.is_empty() {
            found.extend(
                layer
                    .iter()
                    .flat_map(|&node| graph.readers(node))
                    .filter(|&&node| levels[node] > 0),
            );
        }
        layer = next;
    }
    found
}
