//! Runs one scaling method on a netlist, and analyses its assignment.

use super::analysis::analyse;
use super::mapped;
use super::options::Options;
use super::params::{Converters, ScaleParams};
use super::problem::{Level, TOLERANCE_NS};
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
    let (params, options) = (ScaleParams::read(values), input.allow(method.options(values)));
    let task = ScaleProblem::new(input, &params, &options)?;
    let repair = |levels: &mut [Level]| _ = task.repair(levels);
    let mut run = Run::new(&options, progress);
    run.repair = task.mapped.map(|_| &repair as _);
    let mut notes = Vec::new();
    if params.trace && task.problem.netlist.gates().len() > MAX_GATES {
        notes.push(format!("Steps are recorded only for up to {MAX_GATES} gates."));
    } else if params.trace {
        run.trace = Trace::on(&task.problem);
    }
    let mut levels = method.assign(&task.problem, values, &mut run)?;
    if task.mapped.is_some() {
        // An assignment by hand is timed as it is.
        let raised = if options.searches { task.repair(&mut levels) } else { 0 };
        notes.extend(liberty_notes(&task, &params, method.options(values), raised));
    }
    run.trace.finish(&task.problem, &levels);
    let steps = std::mem::take(&mut run.trace.steps);
    if run.fell_back {
        notes.push("Some long paths could not be proved false within the SAT budget, and were taken as true. The result is safe; more effort may save more.".to_owned());
    }
    progress.report("Timing", 0.0);
    let mut result = ScaleResult { trace: steps, ..analyse(&task, levels, &options, &mut notes) };
    if let Some(design) = task.mapped {
        mapped::restate(&mut result, design, &task.problem, task.deadline_ns);
    }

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

fn liberty_notes(
    task: &ScaleProblem,
    params: &ScaleParams,
    asked: Options,
    raised: usize,
) -> Vec<String> {
    let has_choice = task.problem.lowest() > 0;
    let is_costed = asked.converter_free.is_none() && asked.converters != Some(Converters::Free);
    let notes = [
        (!has_choice, "There is one supply, so nothing can be lowered. Add the same library at a lower supply.".to_owned()),
        (has_choice, "Power is that of the logic cells. Flip-flops and the clock stay on the highest supply, and are not counted.".to_owned()),
        (has_choice && is_costed && task.shifter.is_none(), "The libraries have no level shifter and no buffer, so converters count as free.".to_owned()),
        (has_choice && asked.converter_free.is_some(), "Liberty does not give the thresholds. If a step between supplies is larger than the PMOS threshold, a static current flows, which is not counted.".to_owned()),
        (asked.false_paths, "With Liberty every path counts as true, but for those that an SDC file calls false.".to_owned()),
        (has_choice && task.target_ns < task.deadline_ns, format!("Timers differ in what they make of a wire-load model, so the method aims for {:.4} ns and keeps the rest of the deadline in hand.", task.target_ns)),
        (params.power.is_some(), "The power model is not used: Liberty gives the power.".to_owned()),
        (raised > 0, format!("The tables showed the method's own estimate to be late, so {raised} of its lowered cells were raised again.")),
    ];
    let shifter = task.shifter.as_ref().map(|shifter| shifter.note.clone());
    notes.into_iter().filter_map(|(holds, note)| holds.then_some(note)).chain(shifter).collect()
}
