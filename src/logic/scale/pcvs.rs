//! Path-oriented clustered voltage scaling (Jou and Chou 1998).
//!
//! **Input.** A netlist, a high and a low supply, and a deadline.
//!
//! **Steps.**
//! 1. Start with every gate low.
//! 2. Select the long paths that can be sensitised by Brand and Iyengar's criterion.
//! 3. Raise each path's gates, from its input on, until it is on time (Fig. 4).
//! 4. Raise every gate that drives a high gate (Fig. 5).
//!
//! **Output.** A supply for each gate, such that no low gate drives a high one.
//!
//! **Cost.** Linear in the total length of the long paths, plus the SAT steps that select them.
//!
//! **Departures.** SAT takes the place of the D-algorithm. A gate's inputs are ordered by depth, which
//! the paper leaves open. Beyond 2,000 long paths, they are found in batches by simulation and SAT.

use super::Run;
use super::cvs::two_supplies_only;
use super::method::{FROM_A_PAPER, ScaleMethod};
use crate::base::on_demand;
use crate::logic::options::Options;
use crate::logic::params::{ConverterParams, FalsePathParams};
use crate::logic::problem::{Level, Problem};
use crate::logic::timing::{Path, excess_ns};
use crate::logic::trace::Trace;
use crate::params::{MethodInfo, params};

pub(super) const METHOD: ScaleMethod<PcvsParams> = ScaleMethod {
    info: MethodInfo {
        name: "pcvs",
        title: "Path-oriented clustered (PCVS)",
        summary: "Starts with every gate low, and raises the front of each long path that an input can exercise.",
        citation: Some("J.-Y. Jou and D.-S. Chou, IEE Proc. Comput. Digit. Tech. 145(4), 1998"),
        example: "carry-skip",
        overrides: &[FalsePathParams::false_paths().default("true")],
        ..FROM_A_PAPER
    },
    options: |params| Options::with_converters(&params.converters).with_false_paths(&params.paths),
    assign: |problem, _, run| on_demand(|| Ok(scale(problem, run))),
    caveat: two_supplies_only,
};

params! {
    pub(crate) struct PcvsParams {
        ..converters: ConverterParams,
        ..paths: FalsePathParams,
    }
}

/// Uses the highest supply and the one other that saves most.
pub(super) fn scale(problem: &Problem, run: &mut Run) -> Vec<Level> {
    problem.lowest_power((1..=problem.lowest()).map(|low| {
        let mut levels = problem.uniform(low);
        run.trace.say(&levels, &[], || {
            format!("Every gate starts at {} V.", problem.supplies_v[usize::from(low)])
        });
        run.shorten_long_paths(problem, &mut levels, |levels, paths, trace| {
            paths.iter().for_each(|path| raise_from_input(problem, levels, path, trace));
            cluster(problem, levels);
            trace.say(levels, &[], || "Whatever drives a high gate goes high too.".to_owned());
        });
        levels
    }))
}

/// Fig. 4: raises a path's gates, first to last, until it is on time.
fn raise_from_input(problem: &Problem, levels: &mut [Level], path: &Path, trace: &mut Trace) {
    let delay_ns =
        |gate, level| problem.cost(gate, level, problem.ends_above(gate, level)).delay_ns;
    let mut excess_ns = excess_ns(problem, path, |gate| delay_ns(gate, levels[gate]));
    let (late_ns, mut raised) = (excess_ns, 0);
    for &(gate, value) in &path[1..] {
        if excess_ns <= 0.0 {
            break;
        }
        excess_ns -= delay_ns(gate, levels[gate])[usize::from(value)]
            - delay_ns(gate, 0)[usize::from(value)];
        raised += usize::from(std::mem::take(&mut levels[gate]) > 0);
    }
    if raised > 0 {
        let [from, to] = [0, path.len() - 1].map(|end| problem.netlist.name(path[end].0));
        trace.say_of_path(levels, path, || format!("The path from {from} to {to} is {late_ns:.2} ns late. From its input on, {raised} more of its gates must go high."));
    }
}

/// Fig. 5: whatever drives a high gate is high.
fn cluster(problem: &Problem, levels: &mut [Level]) {
    for gate in problem.netlist.gates().rev() {
        if problem.netlist.readers(gate).iter().any(|&reader| levels[reader] < levels[gate]) {
            levels[gate] = 0;
        }
    }
}
