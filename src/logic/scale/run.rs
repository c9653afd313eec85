//! The state of one run of a scaling method.

use super::long_paths::LongPaths;
use crate::base::Progress;
use crate::logic::options::Options;
use crate::logic::problem::{Level, Problem};
use crate::logic::sensitize::Criterion;
use crate::logic::timing::Path;
use crate::logic::trace::Trace;

/// What the methods share beyond the problem.
pub(crate) struct Run<'a> {
    pub false_paths: bool,
    pub effort: f64,
    pub progress: &'a mut dyn Progress,
    /// Whether a SAT budget ran out, so that some paths were taken as true without proof.
    pub fell_back: bool,
    pub trace: Trace,
    /// Where the problem's delays are only an estimate: raises gates until the true ones meet the deadline.
    pub repair: Option<Repair<'a>>,
}

pub(crate) type Repair<'a> = &'a dyn Fn(&mut [Level]);

impl<'a> Run<'a> {
    pub fn new(options: &Options, progress: &'a mut dyn Progress) -> Self {
        let Options { false_paths, effort, .. } = *options;
        Self {
            false_paths,
            effort,
            progress,
            fell_back: false,
            trace: Trace::default(),
            repair: None,
        }
    }

    /// The papers' path selection: by Brand and Iyengar's criterion if false paths may be spent.
    pub fn shorten_long_paths(
        &mut self,
        problem: &Problem,
        levels: &mut [Level],
        mut raise: impl FnMut(&mut [Level], &[Path], &mut Trace),
    ) {
        self.progress.report("Shortening long paths", 0.0);
        let mut paths =
            LongPaths::new(self.false_paths.then_some(Criterion::BrandIyengar), self.effort);
        paths.shorten(problem, levels, |levels, paths| raise(levels, paths, &mut self.trace));
        self.fell_back |= paths.fell_back;
    }
}
