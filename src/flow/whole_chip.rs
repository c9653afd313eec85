//! The whole-chip flow, which is Voltree's own.
//!
//! **Input.** A sequential netlist, and perhaps a DEF file that places it.
//!
//! **Steps.** Each of steps 2 to 5 is kept only if the design then meets timing with less power.
//! 1. Place the cells, and build a full-swing tree at zero skew. This is the original design.
//! 2. Add clock gates.
//! 3. Lower the clock's swing.
//! 4. Lower the supply of the gates that have slack.
//! 5. Schedule useful skew, then build the tree and scale the logic again.
//!
//! **Output.** The last design kept, and the power that each step saved.
//!
//! **Cost.** One clock tree for each swing and schedule tried, and one short annealing for each design.

use super::chip::Chip;
use super::given_placement::placement;
use super::method::{FlowMethod, FlowProblem};
use super::params::FlowParams;
use super::report::{self, History};
use super::result::{FlowResult, State, Step};
use super::steps::Design;
use crate::base::{Progress, Report, Result, on_demand};
use crate::params::{MethodInfo, Param};

pub(super) const METHOD: FlowMethod<FlowParams> = FlowMethod {
    info: MethodInfo {
        name: "whole-chip",
        title: "Whole chip",
        summary: "Schedules skew, builds a low-swing gated tree for it, and spends the slack that is left on a lower logic supply.",
        example: "pipeline",
        group: "Voltree",
        tech: Some("45nm"),
        ..MethodInfo::BLANK
    },
    run: |problem, params, progress| on_demand(|| run(problem, params, progress)),
};

/// The best design so far, and what each step did to it.
struct Waterfall {
    design: Design,
    steps: Vec<Step>,
}

impl Waterfall {
    /// `attempt` gives `None` if nothing that it tried met timing.
    fn step(
        &mut self,
        switch: Param,
        is_on: bool,
        attempt: impl FnOnce(&Design) -> Result<Option<Design>>,
    ) -> Result<()> {
        let before_uw = self.design.power.total_uw();
        let state = match is_on.then(|| attempt(&self.design)).transpose()? {
            None => State::Off,
            Some(Some(design)) if design.beats(&self.design) => {
                self.design = design;
                State::Kept
            }
            Some(Some(design)) if design.meets_timing() => State::NoGain,
            Some(_) => State::MissesTiming,
        };
        let (key, title) = (switch.key, switch.label);
        let power = self.design.power;
        self.steps.push(Step { key, title, state, saved_uw: before_uw - power.total_uw(), power });
        Ok(())
    }
}

fn run(
    problem: FlowProblem,
    params: &FlowParams,
    progress: &mut dyn Progress,
) -> Result<Report<FlowResult>> {
    let mut notes = Vec::new();
    let FlowProblem { netlist, tech, def_file } = problem;
    progress.report("Placing", 0.0);
    let (placement, placed_by) = placement(def_file, params.seed, netlist, &mut notes)?;
    let chip = Chip::new(netlist, params, tech, placement)?;

    progress.report("Building clock trees", 0.0);
    let original = chip.plain(false)?;
    let mut waterfall = Waterfall { design: original.clone(), steps: Vec::new() };
    waterfall.step(FlowParams::gating(), params.gating, |before| {
        if chip.banks.is_empty() { Ok(Some(before.clone())) } else { chip.plain(true).map(Some) }
    })?;
    waterfall.step(FlowParams::low_swing(), params.low_swing, |before| chip.low_swing(before))?;
    let clock_alone = waterfall.design.power;

    progress.report("Scaling the logic", 0.0);
    waterfall.step(FlowParams::logic_scaling(), params.logic_scaling, |before| {
        chip.scaled(before).map(Some)
    })?;
    let logic_alone =
        if params.logic_scaling { chip.scaled(&original)?.power } else { original.power };
    waterfall.step(FlowParams::useful_skew(), params.useful_skew, |before| {
        let skewed =
            chip.skewed(before, &mut |fraction| progress.report("Scheduling skew", fraction))?;
        Ok(skewed.or_else(|| Some(before.clone())))
    })?;

    if !original.meets_timing() {
        notes.push(format!("At this period the original design misses timing by {:.1} ps; its own period is {} ns.", -1e3 * original.worst_slack_ns, chip.original_period_ns));
    }
    let Waterfall { design, steps } = waterfall;
    let history =
        History { placement: placed_by, original: original.power, clock_alone, logic_alone, steps };
    report::report(&chip, &design, history, notes)
}
