//! Runs one scaling method on a netlist, and analyses its assignment.

use super::analysis::analyse;
use super::params::ScaleParams;
use super::problem::TOLERANCE_NS;
use super::result::ScaleResult;
use super::scale::{AnyScaleMethod, Run};
use super::scale_problem::{ScaleInput, ScaleProblem};
use super::trace::{MAX_GATES, Trace};
use crate::base::{Limit, Progress, Report, Result};
use crate::params::{Params, Values};

pub(crate) fn solve(
    input: &ScaleInput,
    method: &dyn AnyScaleMethod,
    values: &Values,
    progress: &mut dyn Progress,
) -> Result<Report<ScaleResult>> {
    let (params, options) = (ScaleParams::read(values), method.options(values));
    let task = ScaleProblem::new(input, &params, &options)?;
    let mut run = Run::new(&options, progress);
    let mut notes = Vec::new();
    if params.trace && input.netlist.gates().len() > MAX_GATES {
        notes.push(format!("Steps are recorded only for up to {MAX_GATES} gates."));
    } else if params.trace {
        run.trace = Trace::on(&task.problem);
    }
    let levels = method.assign(&task.problem, values, &mut run)?;
    run.trace.finish(&task.problem, &levels);
    let steps = std::mem::take(&mut run.trace.steps);
    if run.fell_back {
        notes.push("Some long paths could not be proved false within the SAT budget, and were taken as true. The result is safe; more effort may save more.".to_owned());
    }
    progress.report("Timing", 0.0);
    let result = ScaleResult { trace: steps, ..analyse(&task, levels, &options, &mut notes) };

    let (delay_ns, deadline_ns) = (result.metrics.delay_ns, task.deadline_ns);
    let met = delay_ns <= deadline_ns + 2.0 * TOLERANCE_NS;
    let fastest_ns = result.operating.delay_range_ns[0];
    if !met && fastest_ns > deadline_ns + 2.0 * TOLERANCE_NS {
        notes.push(format!("With every gate at {} V the longest path takes {fastest_ns:.3} ns. Give a later deadline_ns or a higher supply.", task.problem.supplies_v[0]));
    }
    notes.extend(method.caveat(&result).map(|caveat| format!("{} {caveat}", method.info().name)));
    let limits = vec![Limit { met, ..Limit::at_most("deadline", "ns", delay_ns, deadline_ns) }];
    Ok(Report { limits, notes, result })
}
