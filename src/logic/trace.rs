//! What a method did, one sentence a step, for the page to play back.

use serde::Serialize;
use ts_rs::TS;

use crate::logic::problem::{Level, Problem};
use crate::logic::timing::Path;
use crate::model::netlist::Net;

pub(crate) const MAX_GATES: usize = 1_000;
const MAX_STEPS: usize = 3_000;

#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "ScaleStep")]
pub(crate) struct Step {
    pub text: String,
    /// The gate or the path that it speaks of.
    pub nets: Vec<u32>,
    /// Each gate whose level has changed since the step before, and its new level.
    pub changes: Vec<(u32, Level)>,
}

/// Costs nothing unless it is switched on.
#[derive(Default)]
pub(crate) struct Trace {
    pub steps: Vec<Step>,
    /// The levels as of the last step; empty while switched off.
    shown: Vec<Level>,
}

impl Trace {
    pub fn on(problem: &Problem) -> Self {
        let mut trace = Self { steps: Vec::new(), shown: problem.uniform(0) };
        trace.say(&problem.uniform(0), &[], || {
            format!("Every gate is at {} V.", problem.supplies_v[0])
        });
        trace
    }

    pub fn is_on(&self) -> bool {
        !self.shown.is_empty()
    }

    pub fn say(&mut self, levels: &[Level], nets: &[Net], text: impl FnOnce() -> String) {
        if self.is_on() && self.steps.len() < MAX_STEPS {
            self.push(levels, nets, text());
        }
    }

    pub fn say_of_path(&mut self, levels: &[Level], path: &Path, text: impl FnOnce() -> String) {
        if self.is_on() {
            self.say(levels, &path.iter().map(|&(net, _)| net).collect::<Vec<_>>(), text);
        }
    }

    /// A gate that was tried at `level`, where it would have `slack_ns`.
    pub fn tried(
        &mut self,
        problem: &Problem,
        levels: &[Level],
        gate: Net,
        level: Level,
        slack_ns: f64,
    ) {
        let (name, volts) =
            (problem.netlist.name(gate), |level: Level| problem.supplies_v[usize::from(level)]);
        self.say(levels, &[gate], || match slack_ns {
            f64::INFINITY => format!("{name} drops to {} V: it reaches no output.", volts(level)),
            0.0.. => {
                format!("{name} drops to {} V, with {slack_ns:.2} ns of slack left.", volts(level))
            }
            _ => format!(
                "{name} stays at {} V: at {} V it would be {:.2} ns late.",
                volts(levels[gate]),
                volts(level),
                -slack_ns
            ),
        });
    }

    /// Ends on the method's answer, however many steps were left out.
    pub fn finish(&mut self, problem: &Problem, levels: &[Level]) {
        if self.is_on() {
            let skipped = if self.steps.len() >= MAX_STEPS {
                "The remaining steps are left out. "
            } else {
                ""
            };
            self.push(levels, &[], format!("{skipped}The result: {}.", figures(problem, levels)));
        }
    }

    fn push(&mut self, levels: &[Level], nets: &[Net], text: String) {
        let changed = (0..)
            .zip(self.shown.iter_mut().zip(levels))
            .filter(|(_, (shown, level))| **shown != **level);
        let changes = changed.map(|(gate, (shown, &level))| {
            *shown = level;
            (gate, level)
        });
        self.steps.push(Step {
            text,
            nets: nets.iter().map(|&net| net as u32).collect(),
            changes: changes.collect(),
        });
    }
}

/// A power as a share of that with every gate on the highest supply.
pub(super) fn per_cent(problem: &Problem, power: f64) -> String {
    format!("{:.2} %", 100.0 * power / problem.power(&problem.uniform(0)).max(f64::MIN_POSITIVE))
}

pub(super) fn figures(problem: &Problem, levels: &[Level]) -> String {
    let saved = problem.power(&problem.uniform(0)) - problem.power(levels);
    format!(
        "{} gates lowered, {} of the power saved",
        levels.iter().filter(|&&level| level > 0).count(),
        per_cent(problem, saved)
    )
}
