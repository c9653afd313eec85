//! Turns the subtrees of a finished tree, in the order they were made, into steps.

use super::forest::Branch;
use super::narration::snake;
use super::{Forest, Id, Shape, Subtree};
use crate::geometry::TiltedRect;
use crate::model::ClockProblem;
use crate::model::steps::{Drawn, Mark, Step};

fn outline(region: &TiltedRect) -> Drawn {
    let corners = region.corners();
    let thin = corners[0].distance(corners[1]).min(corners[1].distance(corners[2])) < 1e-6;
    if thin { Mark::Segment.at([corners[0], corners[2]]) } else { Mark::Region.at(corners) }
}

fn pair(a: &Subtree, b: &Subtree) -> Drawn {
    let on_a = a.region.nearest_to(b.region.centre());
    Mark::Pair.at([on_a, b.region.nearest_to(on_a)])
}

impl Forest {
    /// The bottom-up half of the trace. Subtrees that were tried and dropped are left out.
    pub(super) fn story(&self, problem: &ClockProblem, root: Id) -> Vec<Step> {
        let mut used = vec![false; self.len()];
        used[root.index()] = true;
        for id in self.ids().rev() {
            if used[id.index()] {
                self.shape(id)
                    .branches()
                    .iter()
                    .for_each(|branch| used[branch.child.index()] = true);
            }
        }
        // Each subtree's first sink, and how many it has.
        let mut sinks: Vec<(Option<u32>, u32)> = Vec::new();
        let mut steps = Vec::new();
        for id in self.ids() {
            let below = self.shape(id).branches().iter().map(|branch| sinks[branch.child.index()]);
            sinks.push(match *self.shape(id) {
                Shape::Sink(sink) => (Some(sink), 1),
                _ => below.fold((None, 0), |all, one| (all.0.or(one.0), all.1 + one.1)),
            });
            let name = |id: Id| match sinks[id.index()] {
                (Some(sink), 1) => problem.design.sinks[sink as usize].name.clone(),
                (Some(sink), count) => {
                    format!("the {count} sinks round {}", problem.design.sinks[sink as usize].name)
                }
                (None, _) => "a branch".to_owned(),
            };
            steps.extend(used[id.index()].then(|| self.step(problem, id, &name)).flatten());
        }
        steps
    }

    fn was_led(&self, side: Branch) -> bool {
        side.length_um == 0.0 && self.lead(side).1 > 0.0
    }

    /// The subtree at the far end of a branch's plain wire, and that wire's whole length.
    fn lead(&self, Branch { mut child, mut length_um }: Branch) -> (Id, f64) {
        while let Shape::Wire(further) = self.shape(child) {
            (child, length_um) = (further.child, length_um + further.length_um);
        }
        (child, length_um)
    }

    fn step(&self, problem: &ClockProblem, id: Id, name: &dyn Fn(Id) -> String) -> Option<Step> {
        let made = &self[id];
        let (text, mut shapes) = match *self.shape(id) {
            // A side was led here before they met, as in a Steiner tree.
            Shape::Merge([a, b]) if self.was_led(a) || self.was_led(b) => {
                let [(first, first_um), (second, second_um)] = [a, b].map(|side| self.lead(side));
                let text = format!(
                    "Join {} ({:.1} fF) and {} ({:.1} fF) with {first_um:.1} and {second_um:.1} µm of wire, for a delay of {:.2} ps and a skew of {:.2} ps",
                    name(first),
                    self[first].load_ff,
                    name(second),
                    self[second].load_ff,
                    made.late_ps,
                    made.skew_ps()
                );
                let here = made.region.centre();
                let from = |id: Id| Mark::Pair.at([self[id].region.nearest_to(here), here]);
                (text, vec![from(first), from(second), outline(&made.region)])
            }
            Shape::Merge([a, b]) => {
                let (first, second) = (&self[a.child], &self[b.child]);
                let snake = snake(a.length_um + b.length_um, first.distance(second));
                let text = format!(
                    "Merge {} ({:.1} fF) and {} ({:.1} fF) with {:.1} and {:.1} µm of wire{snake}, for a delay of {:.2} ps and a skew of {:.2} ps",
                    name(a.child),
                    first.load_ff,
                    name(b.child),
                    second.load_ff,
                    a.length_um,
                    b.length_um,
                    made.late_ps,
                    made.skew_ps()
                );
                (text, vec![pair(first, second), outline(&made.region)])
            }
            Shape::Cell { driven, repeater, .. } => {
                let cell = &problem.tech.cell(self[repeater].stages.last()?.0).name;
                let stage = &self[driven.child];
                let added_ps = made.middle_ps() - stage.middle_ps();
                let text = format!(
                    "Put {cell} above {}, where it drives {:.1} fF and adds {added_ps:.1} ps",
                    name(id),
                    stage.load_ff
                );
                (text, vec![Drawn { keep: true, ..Mark::Buffer.at([made.region.centre()]) }])
            }
            _ => return None,
        };
        let remark = self.remarks.as_ref()?.get(&id).cloned().unwrap_or_default();
        shapes.extend(remark.shapes);
        Some(Step { text: format!("{text}{}.", remark.text), shapes })
    }
}
