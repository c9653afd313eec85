//! The method of means and medians (Jackson, Srinivasan and Kuh, DAC 1990).
//!
//! It takes the sinks' places alone, and works top-down:
//! 1. Find the centre of mass of the sinks.
//! 2. Split them at their median, by x and by y in turn.
//! 3. Wire that centre to the centre of each half, and repeat for each half.
//!
//! Out comes a tree of wires with no promise about its skew, in O(n log² n). Departure: the
//! paper's look-ahead, which chooses the direction of each cut by the skew that follows, is left out.

use super::advice::Reasons;
use super::engine::{Subtree, narration};
use super::method::{ClockMethod, WIRES_ONLY, lazy};
use crate::analysis::ClockProgress;
use crate::base::Result;
use crate::geometry::{Point, Rect};
use crate::model::network::NodeId;
use crate::model::steps::{Action, Drawn, Mark, Step};
use crate::model::{ClockProblem, Design, Network};
use crate::params::MethodInfo;

pub(super) const METHOD: ClockMethod = ClockMethod::unbuffered(
    MethodInfo {
        name: "mmm",
        title: "Means and medians",
        summary: "Halves the sinks at their median, and wires centre of mass to centre of mass. It ignores delay, so some skew remains.",
        citation: Some(
            "M. A. B. Jackson, A. Srinivasan and E. S. Kuh, Clock routing for high-performance ICs, DAC 1990",
        ),
        example: "teaching",
        ..WIRES_ONLY
    },
    lazy!(synthesize),
).missing_because(Reasons { skew: "joining centres of mass does not make the paths equally long. Use mmm-dme, which embeds the same topology with zero skew, or loosen skew_ps.", ..Reasons::WIRES_ONLY });

fn synthesize(problem: &ClockProblem, _: &(), _: &mut ClockProgress) -> Result<Network> {
    let (design, mut network) = (&problem.design, Network::default());
    let mut sinks: Vec<u32> = (0..design.sinks.len() as u32).collect();
    let root = add_centre(design, &mut network, &sinks);
    let (centre, source) = (network.at(root), design.source.as_ref().map(|source| source.at));
    network.source = root;
    if source.is_some() || sinks.len() == 1 {
        network.source = network.add_node(source.unwrap_or(centre), None);
        network.add_wire(network.source, root, 0.0);
    }
    if problem.is_traced() {
        network.steps.push(root_step(centre, source));
    }
    // One level at a time, as textbooks draw it.
    let (mut level, mut by_x) = (vec![(&mut sinks[..], root)], true);
    while !level.is_empty() {
        let mut next = Vec::new();
        for (part, above) in level.into_iter().filter(|(part, _)| part.len() > 1) {
            let halves = split(design, part, by_x);
            let nodes = [0, 1].map(|half| add_centre(design, &mut network, halves[half]));
            for node in nodes {
                network.add_wire(above, node, 0.0);
            }
            if problem.is_traced() {
                let centres = [above, nodes[0], nodes[1]].map(|node| network.at(node));
                network.steps.push(split_step(design, [halves[0], halves[1]], by_x, centres));
            }
            next.extend(halves.into_iter().zip(nodes));
        }
        (level, by_x) = (next, !by_x);
    }
    Ok(network)
}

/// Adds the node at the centre of mass of some sinks. That of one sink is the sink itself.
fn add_centre(design: &Design, network: &mut Network, sinks: &[u32]) -> NodeId {
    let mean = |of: fn(Point) -> f64| {
        sinks.iter().map(|&sink| of(design.sinks[sink as usize].at)).sum::<f64>()
            / sinks.len() as f64
    };
    let at = Point::new(mean(|at| at.x), mean(|at| at.y));
    network.add_node(at, Some(sinks[0]).filter(|_| sinks.len() == 1))
}

fn split<'a>(design: &Design, sinks: &'a mut [u32], by_x: bool) -> [&'a mut [u32]; 2] {
    let key = |sink: u32| {
        let at = design.sinks[sink as usize].at;
        if by_x { (at.x, at.y) } else { (at.y, at.x) }
    };
    // A full sort, so that the sums of the centres have one order on every machine.
    sinks.sort_unstable_by(|&a, &b| {
        key(a).0.total_cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)).then(a.cmp(&b))
    });
    sinks.split_at_mut(sinks.len() / 2).into()
}

fn root_step(centre: Point, source: Option<Point>) -> Step {
    let mut shapes = Vec::from_iter(source.map(|at| Mark::Wire.at([at, centre])));
    shapes.push(Drawn { keep: true, ..Mark::Point.at([centre]) });
    let text = format!(
        "The root is the centre of mass of all the sinks: the mean of their places, ({:.1}, {:.1}).",
        centre.x, centre.y
    );
    Step { text, shapes, action: Action::Root, ..Step::default() }
}

fn split_step(design: &Design, halves: [&[u32]; 2], by_x: bool, [above, a, b]: [Point; 3]) -> Step {
    let [low, high] =
        halves.map(|half| Rect::around(half.iter().map(|&sink| design.sinks[sink as usize].at)));
    let (both, median) = (low.union(high), low.max.towards(high.min, 0.5));
    let both = both.grown(0.1 * both.width().max(both.height()));
    let (axis, median_um, cut) = match by_x {
        true => ('x', median.x, [both.min.y, both.max.y].map(|y| Point::new(median.x, y))),
        false => ('y', median.y, [both.min.x, both.max.x].map(|x| Point::new(x, median.y))),
    };
    let side = |half: &[u32], centre: Point| {
        let load_ff = half.iter().map(|&sink| design.sinks[sink as usize].cap_ff).sum();
        narration::side(design, half, &Subtree::leaf(centre, load_ff, 0.0), above.distance(centre))
    };
    let mut shapes = vec![Mark::Cut.at(cut), Mark::Wire.at([above, a]), Mark::Wire.at([above, b])];
    let branches = [a, b].into_iter().zip(halves).filter(|(_, half)| half.len() > 1);
    shapes.extend(branches.map(|(centre, _)| Drawn { keep: true, ..Mark::Point.at([centre]) }));
    Step {
        text: format!(
            "Split {} sinks at their median, {axis} = {median_um:.1}. Wire their centre to those of the halves, ({:.1}, {:.1}) and ({:.1}, {:.1}).",
            halves[0].len() + halves[1].len(),
            a.x,
            a.y,
            b.x,
            b.y
        ),
        shapes,
        action: Action::Split,
        sides: Some([side(halves[0], a), side(halves[1], b)]),
        equation: None,
    }
}
