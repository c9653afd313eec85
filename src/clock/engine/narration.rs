//! The steps that several methods share.

use super::subtree::{Rc, Subtree};
use crate::geometry::TiltedRect;
use crate::model::network::NodeId;
use crate::model::steps::{Action, Drawn, Equation, Mark, Side, Step};
use crate::model::{Design, Network};

/// Less extra wire than this would read as 0.0 µm.
const MIN_SNAKE_UM: f64 = 0.05;

/// The words for wire beyond the distance that it spans.
pub(crate) fn snake(length_um: f64, distance_um: f64) -> String {
    let extra_um = length_um - distance_um;
    if extra_um > MIN_SNAKE_UM {
        format!(" ({extra_um:.1} of them a snake)")
    } else {
        String::new()
    }
}

pub(crate) fn merge_or_snake(length_um: f64, distance_um: f64) -> Action {
    if length_um - distance_um > MIN_SNAKE_UM { Action::Snake } else { Action::Merge }
}

/// What a sentence calls the subtree of these sinks.
pub(crate) fn name(design: &Design, sinks: &[u32]) -> String {
    let of = |&sink: &u32| design.sinks[sink as usize].name.as_str();
    match sinks {
        [] => "a branch".to_owned(),
        [only] => of(only).to_owned(),
        [first, second] => format!("{{{}, {}}}", of(first), of(second)),
        [first, rest @ ..] => format!("{{{} and {} more}}", of(first), rest.len()),
    }
}

pub(crate) fn side(design: &Design, sinks: &[u32], subtree: &Subtree, length_um: f64) -> Side {
    Side {
        name: name(design, sinks),
        sinks: sinks.iter().map(|&sink| design.sinks[sink as usize].at).collect(),
        region: subtree.region.corners().into(),
        load_ff: subtree.load_ff,
        delay_ps: subtree.middle_ps(),
        length_um,
    }
}

pub(super) fn outline(region: &TiltedRect) -> Drawn {
    let corners = region.corners();
    let thin = corners[0].distance(corners[1]).min(corners[1].distance(corners[2])) < 1e-6;
    if thin { Mark::Segment.at([corners[0], corners[2]]) } else { Mark::Region.at(corners) }
}

/// The step that merges two subtrees by the wires of `sides`. Its sentence lacks the full stop.
pub(crate) fn merging(wire: Rc, [a, b]: [&Subtree; 2], sides: [Side; 2]) -> Step {
    let (lengths_um, distance_um) = ([sides[0].length_um, sides[1].length_um], a.distance(b));
    let (made, total_um) = (Subtree::merged(wire, a, b, lengths_um), lengths_um[0] + lengths_um[1]);
    let text = format!(
        "Merge {} ({:.1} fF) and {} ({:.1} fF) with {:.1} and {:.1} µm of wire{}, for a delay of {:.2} ps and a skew of {:.2} ps",
        sides[0].name,
        a.load_ff,
        sides[1].name,
        b.load_ff,
        lengths_um[0],
        lengths_um[1],
        snake(total_um, distance_um),
        made.late_ps,
        made.skew_ps()
    );
    let [to_a_ps, to_b_ps] = [a, b].map(|side| wire.delay_ps(distance_um, side.load_ff));
    let share = (b.middle_ps() - a.middle_ps() + to_b_ps) / (to_a_ps + to_b_ps);
    let on_a = a.region.nearest_to(b.region.centre());
    Step {
        text,
        shapes: vec![Mark::Pair.at([on_a, b.region.nearest_to(on_a)]), outline(&made.region)],
        action: merge_or_snake(total_um, distance_um),
        sides: Some(sides),
        equation: Some(Equation {
            distance_um,
            ohm_per_um: wire.kohm_per_um * 1e3,
            ff_per_um: wire.ff_per_um,
            share: Some(share).filter(|share| share.is_finite()),
        }),
    }
}

/// The step that starts the top-down pass. `region` is where the root was free to go.
pub(super) fn rooting(network: &Network, region: Drawn) -> Step {
    let at = network.at(network.source);
    let free = region.points.iter().any(|corner| corner.distance(at) > MIN_SNAKE_UM);
    let why = match free {
        true => "Any point of its merging segment would do, so take the middle",
        false => "It has no other place to go",
    };
    Step {
        text: format!("One tree is left. Place its root at ({:.1}, {:.1}). {why}.", at.x, at.y),
        shapes: vec![Drawn { keep: false, ..region }, Drawn { keep: true, ..Mark::Point.at([at]) }],
        action: Action::Root,
        ..Step::default()
    }
}

/// The top-down step that hangs `node` from `above`.
pub(crate) fn placing(
    design: &Design,
    network: &Network,
    above: NodeId,
    node: NodeId,
    length_um: f64,
) -> Step {
    let (from, at, sink) = (network.at(above), network.at(node), network.nodes[node.index()].sink);
    let what = match sink {
        Some(sink) => format!("reach {}", design.sinks[sink as usize].name),
        None => format!(
            "fix the next tapping point at ({:.1}, {:.1}), as near to its parent as it may be,",
            at.x, at.y
        ),
    };
    Step {
        text: format!(
            "Top-down: {what} with {length_um:.1} µm of wire{}.",
            snake(length_um, from.distance(at))
        ),
        shapes: vec![
            Mark::Wire.at([from, at]),
            Drawn { keep: sink.is_none(), ..Mark::Point.at([at]) },
        ],
        action: Action::Place,
        ..Step::default()
    }
}
