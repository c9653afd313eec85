//! Turns the subtrees of a finished tree, in the order they were made, into steps.

use super::forest::{Branch, Forest, Id, Shape};
use super::narration::{self, outline};
use crate::model::ClockProblem;
use crate::model::steps::{Action, Drawn, Mark, Step};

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
        let mut sinks: Vec<Vec<u32>> = vec![Vec::new(); self.len()];
        let mut steps = Vec::new();
        for id in self.ids().filter(|id| used[id.index()]) {
            let below =
                self.shape(id).branches().iter().flat_map(|branch| &sinks[branch.child.index()]);
            let mut all: Vec<u32> = match *self.shape(id) {
                Shape::Sink(sink) => vec![sink],
                _ => below.copied().collect(),
            };
            all.sort_unstable();
            sinks[id.index()] = all;
            steps.extend(self.step(problem, id, &sinks));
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

    /// `sinks` holds those of each subtree.
    fn step(&self, problem: &ClockProblem, id: Id, sinks: &[Vec<u32>]) -> Option<Step> {
        let (made, design) = (&self[id], &problem.design);
        let side = |(id, length_um): (Id, f64)| {
            narration::side(design, &sinks[id.index()], &self[id], length_um)
        };
        let mut step = match *self.shape(id) {
            // A side was led here before they met, as in a Steiner tree.
            Shape::Merge([a, b]) if self.was_led(a) || self.was_led(b) => {
                let leads = [a, b].map(|branch| self.lead(branch));
                let [first, second] = leads.map(side);
                let text = format!(
                    "Join {} ({:.1} fF) and {} ({:.1} fF) with {:.1} and {:.1} µm of wire, for a delay of {:.2} ps and a skew of {:.2} ps",
                    first.name,
                    first.load_ff,
                    second.name,
                    second.load_ff,
                    first.length_um,
                    second.length_um,
                    made.late_ps,
                    made.skew_ps()
                );
                let here = made.region.centre();
                let [from_a, from_b] =
                    leads.map(|(id, _)| Mark::Pair.at([self[id].region.nearest_to(here), here]));
                let shapes = vec![from_a, from_b, outline(&made.region)];
                Step { text, shapes, sides: Some([first, second]), ..Step::default() }
            }
            Shape::Merge([a, b]) => {
                let sides = [a, b].map(|branch| side((branch.child, branch.length_um)));
                narration::merging(self.wire, [&self[a.child], &self[b.child]], sides)
            }
            Shape::Cell { driven, repeater, .. } => {
                let cell = &problem.tech.cell(self[repeater].stages.last()?.0).name;
                let stage = &self[driven.child];
                let added_ps = made.middle_ps() - stage.middle_ps();
                let text = format!(
                    "Put {cell} above {}, where it drives {:.1} fF and adds {added_ps:.1} ps",
                    narration::name(design, &sinks[id.index()]),
                    stage.load_ff
                );
                let shapes = vec![Drawn { keep: true, ..Mark::Buffer.at([made.region.centre()]) }];
                Step { text, shapes, action: Action::Buffer, ..Step::default() }
            }
            _ => return None,
        };
        let remark = self.remarks.as_ref()?.get(&id).cloned().unwrap_or_default();
        step.text = format!("{}{}.", step.text, remark.text);
        step.shapes.extend(remark.shapes);
        Some(step)
    }
}
