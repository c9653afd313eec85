//! The scaling methods. Each returns a level for every gate, and reports nothing else.

mod anneal;
mod best;
mod catalog;
mod cfmv;
mod cvs;
mod gecvs;
mod long_paths;
mod manual;
mod obmvs;
mod pcvs;
mod spend;
#[cfg(test)]
mod tests;
pub(crate) mod trace;

pub(crate) use best::within_slack;
pub(crate) use catalog::methods;
pub(crate) use cfmv::Structure;
pub(crate) use obmvs::lowest_feasible;

use super::problem::{Level, Problem};
use super::sensitize::Criterion;
use super::timing::Path;
use crate::error::Result;
use crate::job::{Observer, Settings};
use long_paths::LongPaths;
use trace::Trace;

/// What the methods share beyond the problem.
pub(crate) struct Run<'a> {
    false_paths: bool,
    effort: f64,
    seed: u32,
    observer: &'a mut dyn Observer,
    /// Whether a SAT budget ran out, so that some paths were taken as true without proof.
    pub fell_back: bool,
    pub trace: Trace,
}

impl<'a> Run<'a> {
    pub fn new(settings: &Settings, observer: &'a mut dyn Observer) -> Self {
        let (effort, seed) =
            (settings.number("effort").unwrap_or(1.0), settings.integer("seed").unwrap_or(1));
        Self {
            false_paths: settings.flag("false_paths"),
            effort,
            seed,
            observer,
            fell_back: false,
            trace: Trace::default(),
        }
    }

    /// The papers' path selection: by Brand and Iyengar's criterion if false paths may be spent.
    fn shorten_long_paths(
        &mut self,
        problem: &Problem,
        levels: &mut [Level],
        mut raise: impl FnMut(&mut [Level], &[Path], &mut Trace),
    ) {
        self.observer.progress("Shortening long paths", 0.0);
        let mut paths =
            LongPaths::new(self.false_paths.then_some(Criterion::BrandIyengar), self.effort);
        paths.shorten(problem, levels, |levels, paths| raise(levels, paths, &mut self.trace));
        self.fell_back |= paths.fell_back;
    }
}

pub(crate) fn assign(problem: &Problem, settings: &Settings, run: &mut Run) -> Result<Vec<Level>> {
    Ok(match settings.method.name {
        "cvs" => {
            let order = if settings.text("order") == Some("slack") {
                cvs::Order::LargerSlack
            } else {
                cvs::Order::LargerLoad
            };
            if settings.text("edges") == Some("slower") {
                cvs::scale(&problem.clone().with_slower_edges(), order, &mut run.trace)
            } else {
                cvs::scale(problem, order, &mut run.trace)
            }
        }
        "pcvs" => pcvs::scale(problem, run),
        "cfmv" => cfmv::scale(problem, &mut run.trace),
        "obmvs" => obmvs::scale(problem, run),
        "gecvs" => gecvs::scale(problem, &mut run.trace),
        "manual" => manual::read(problem, settings.text("assignment").unwrap_or_default())?,
        _ => best::scale(problem, run),
    })
}
