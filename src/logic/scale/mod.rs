//! The scaling methods: one file and one entry of [`METHODS`] each.

mod anneal;
mod best;
mod cfmv;
mod cvs;
mod gecvs;
mod long_paths;
mod manual;
mod method;
mod obmvs;
mod pcvs;
mod run;
mod spend;
#[cfg(test)]
mod tests;

pub(crate) use best::within_slack;
pub(crate) use method::AnyScaleMethod;
pub(crate) use obmvs::lowest_feasible;
pub(crate) use run::Run;

/// The first is the default.
pub(crate) const METHODS: &[&dyn AnyScaleMethod] = &[
    &best::METHOD,
    &manual::METHOD,
    &cvs::METHOD,
    &pcvs::METHOD,
    &cfmv::METHOD,
    &obmvs::METHOD,
    &gecvs::METHOD,
];
