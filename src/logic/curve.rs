//! Saving against deadline (Jou and Chou's Fig. 6).

use super::analysis::proved_delay_ns;
use super::params::ScaleParams;
use super::problem::TOLERANCE_NS;
use super::result::Series;
use super::scale::{AnyScaleMethod, Run};
use super::scale_problem::{ScaleInput, ScaleProblem};
use super::timing::Timer;
use crate::base::{Progress, Result};
use crate::params::{Params, Values};

const SECTIONS: u32 = 10;

/// Runs `method` at deadlines across `range_ns`, and keeps those that it meets.
pub(crate) fn saving_curve(
    input: &ScaleInput,
    method: &dyn AnyScaleMethod,
    values: &Values,
    range_ns: [f64; 2],
    progress: &mut dyn Progress,
) -> Result<Series> {
    let (name, options) = (method.info().name, input.allow(method.options(values)));
    let mut series =
        Series { method: name.to_owned(), deadline_ns: Vec::new(), saving_pct: Vec::new() };
    for section in 0..=SECTIONS {
        let fraction = f64::from(section) / f64::from(SECTIONS);
        progress.report(&format!("Curve of {name}"), fraction);
        let deadline_ns = (range_ns[0] + fraction * (range_ns[1] - range_ns[0])).max(0.001);
        let params = ScaleParams { deadline_ns: Some(deadline_ns), ..ScaleParams::read(values) };
        let task = ScaleProblem::new(input, &params, &options)?;
        let mut levels = method.assign(&task.problem, values, &mut Run::new(&options, &mut ()))?;
        // No deadline of the range is too early for the highest supply, so a repair always meets it.
        task.repair(&mut levels);
        let timer = Timer::new(&task.problem, levels);
        if task.mapped.is_some()
            || proved_delay_ns(&task, &timer, &options) <= deadline_ns + 2.0 * TOLERANCE_NS
        {
            series.deadline_ns.push(deadline_ns);
            series.saving_pct.push(task.saving_pct(task.problem.power(&timer.levels)));
        }
    }
    Ok(series)
}
