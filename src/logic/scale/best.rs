//! Voltree's own method: anneal, and keep any other method's answer if it is better.

use super::anneal::anneal;
use super::long_paths::LongPaths;
use super::{Run, cfmv, cvs, gecvs, obmvs, pcvs, spend};
use crate::logic::problem::{Level, Problem};
use crate::logic::random::Random;
use crate::logic::sensitize::{Budget, Criterion, floating_delay};
use crate::logic::timing::Timer;

/// At an effort of 1: sweeps in a cooling, and gate visits in all, fewest and most.
const SWEEPS: f64 = 10_000.0;
const FEWEST_VISITS: f64 = 6e6;
const MOST_VISITS: f64 = 300e6;
const MOST_COOLINGS: f64 = 24.0;

pub(super) fn scale(problem: &Problem, run: &mut Run) -> Vec<Level> {
    let false_paths = std::mem::replace(&mut run.false_paths, false);
    let mut candidates = vec![
        annealed(problem, run, 1.0),
        cvs::scale(problem, cvs::Order::LargerLoad),
        gecvs::scale(problem),
        obmvs::scale(problem, run),
    ];
    if !problem.has_costed_converters() && problem.supplies_v.len() <= cfmv::MOST_LEVELS {
        candidates.push(cfmv::scale(problem));
    }
    let levels = problem.thriftiest(candidates);
    run.false_paths = false_paths;
    if !false_paths || problem.lowest() == 0 {
        return levels;
    }
    let candidates = [
        Some(levels),
        Some(pcvs::scale(problem, run)),
        Some(obmvs::scale(problem, run)),
        stretched(problem, run),
    ];
    // Those methods' fall-backs say nothing about this one's answer.
    run.fell_back = false;
    spend::false_path_slack(problem, problem.thriftiest(candidates.into_iter().flatten()), run)
}

/// The best of as many coolings as the effort allows: small circuits get several.
fn annealed(problem: &Problem, run: &mut Run, share: f64) -> Vec<Level> {
    let (gates, effort) = (problem.netlist.gates().len().max(1) as f64, run.effort * share);
    let sweeps = SWEEPS.min(MOST_VISITS / gates).min(100.0 * gates);
    let coolings = (FEWEST_VISITS / (sweeps * gates)).clamp(1.0, MOST_COOLINGS).round() as u32;
    let mut random = Random::new(run.seed);
    problem.thriftiest((0..coolings).map(|cooling| {
        let mut progress = |fraction: f64| {
            run.observer
                .progress("Annealing", (f64::from(cooling) + fraction) / f64::from(coolings))
        };
        anneal(problem, (effort * sweeps).ceil() as usize, &mut random, &mut progress)
    }))
}

/// Anneals as if every path were as false as the longest ones, then mends the paths that are not.
fn stretched(problem: &Problem, run: &mut Run) -> Option<Vec<Level>> {
    let timer = Timer::new(problem, problem.uniform(0));
    let longest_ns = timer.longest_ns();
    let floating_ns = floating_delay(
        problem,
        &timer.delays,
        longest_ns,
        &mut Budget::millions(30.0 * run.effort),
    )
    .at_most_ns;
    if floating_ns > 0.999 * longest_ns || floating_ns <= 0.0 {
        return None;
    }
    let mut loose = problem.clone();
    problem
        .netlist
        .endpoints()
        .for_each(|net| loose.set_due(net, problem.due_ns[net] * longest_ns / floating_ns));
    let mut levels = annealed(&loose, run, 0.5);
    let mut paths = LongPaths::new(Some(Criterion::Floating), 0.5 * run.effort);
    paths.shorten(problem, &mut levels, |levels, paths| {
        obmvs::raise_by_credit(problem, levels, paths)
    });
    Some(levels)
}
