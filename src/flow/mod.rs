//! The whole chip: from one sequential netlist to a low-swing gated clock and two logic supplies.

mod catalog;
mod check;
mod chip;
pub(crate) mod input;
mod place;
mod report;
pub(crate) mod result;
mod skew;
mod steps;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use catalog::{examples, methods};
pub(crate) use result::FlowResult;

use crate::error::Result;
use crate::job::{Job, Observer, Report, Settings};
use chip::Chip;
use report::History;
use result::{State, Step};
use steps::Design;

/// The best design so far, and what each step did to it.
struct Waterfall<'a> {
    settings: &'a Settings,
    design: Design,
    steps: Vec<Step>,
}

impl Waterfall<'_> {
    /// `attempt` gives `None` if nothing that it tried met timing.
    fn step(
        &mut self,
        key: &'static str,
        attempt: impl FnOnce(&Design) -> Result<Option<Design>>,
    ) -> Result<()> {
        let before_uw = self.design.power.total_uw();
        let state = match self.settings.flag(key).then(|| attempt(&self.design)).transpose()? {
            None => State::Off,
            Some(Some(design)) if design.beats(&self.design) => {
                self.design = design;
                State::Kept
            }
            Some(Some(design)) if design.meets_timing() => State::NoGain,
            Some(_) => State::MissesTiming,
        };
        let title = self
            .settings
            .method
            .all_params()
            .iter()
            .find(|param| param.key == key)
            .map_or(key, |param| param.label);
        let power = self.design.power;
        self.steps.push(Step { key, title, state, saved_uw: before_uw - power.total_uw(), power });
        Ok(())
    }
}

pub(crate) fn run(job: &Job, settings: &Settings, observer: &mut dyn Observer) -> Result<Report> {
    let mut notes = Vec::new();
    let (netlist, tech) = (input::netlist(&job.input)?, input::technology(job)?);
    observer.progress("Placing", 0.0);
    let (placement, placed_by) = input::placement(job, settings, &netlist, &mut notes)?;
    let chip = Chip::new(&netlist, settings, tech, placement)?;

    observer.progress("Building clock trees", 0.0);
    let original = chip.plain(false)?;
    let mut waterfall = Waterfall { settings, design: original.clone(), steps: Vec::new() };
    waterfall.step("gating", |before| {
        if chip.banks.is_empty() { Ok(Some(before.clone())) } else { chip.plain(true).map(Some) }
    })?;
    waterfall.step("low_swing", |before| chip.low_swing(before))?;
    let clock_alone = waterfall.design.power;

    observer.progress("Scaling the logic", 0.0);
    waterfall.step("logic_scaling", |before| chip.scaled(before).map(Some))?;
    let logic_alone =
        if settings.flag("logic_scaling") { chip.scaled(&original)?.power } else { original.power };
    waterfall.step("useful_skew", |before| {
        let skewed =
            chip.skewed(before, &mut |fraction| observer.progress("Scheduling skew", fraction))?;
        Ok(skewed.or_else(|| Some(before.clone())))
    })?;

    if !original.meets_timing() {
        notes.push(format!("At this period the original design misses timing by {:.1} ps; its own period is {} ns.", -1e3 * original.worst_slack_ns, chip.original_period_ns));
    }
    let Waterfall { design, steps, .. } = waterfall;
    let history =
        History { placement: placed_by, original: original.power, clock_alone, logic_alone, steps };
    report::report(&chip, &design, history, notes)
}
