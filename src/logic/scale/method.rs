//! What a scaling method's file declares.

use super::run::Run;
use crate::base::Result;
use crate::logic::options::Options;
use crate::logic::params::ScaleParams;
use crate::logic::problem::{Level, Problem};
use crate::logic::result::ScaleResult;
use crate::params::{Listed, MethodInfo, Param, Params, Values};

pub(super) const OUR_OWN: MethodInfo =
    MethodInfo { group: "Voltree", tech: Some("lp900"), ..MethodInfo::BLANK };
pub(super) const FROM_A_PAPER: MethodInfo = MethodInfo { group: "From the papers", ..OUR_OWN };

/// A scaling method whose own parameters are `P`.
pub(crate) struct ScaleMethod<P> {
    pub info: MethodInfo,
    pub options: fn(&P) -> Options,
    /// Returns a level for every gate, and reports nothing else.
    pub assign: fn(&Problem, &P, &mut Run) -> Result<Vec<Level>>,
    /// What a reader of this result should know of the method. The method's name goes before it.
    pub caveat: fn(&ScaleResult) -> Option<&'static str>,
}

/// A [`ScaleMethod`] with the type of its parameters hidden, so that one list holds them all.
pub(crate) trait AnyScaleMethod: Listed {
    fn options(&self, values: &Values) -> Options;
    fn assign(&self, problem: &Problem, values: &Values, run: &mut Run) -> Result<Vec<Level>>;
    fn caveat(&self, result: &ScaleResult) -> Option<&'static str>;
}

impl<P: Params> Listed for ScaleMethod<P> {
    fn info(&self) -> &MethodInfo {
        &self.info
    }

    fn own_params(&self) -> Vec<Param> {
        P::schema()
    }

    fn params(&self) -> Vec<Param> {
        self.info.with_overrides([ScaleParams::schema(), P::schema()].concat())
    }
}

impl<P: Params> AnyScaleMethod for ScaleMethod<P> {
    fn options(&self, values: &Values) -> Options {
        (self.options)(&P::read(values))
    }

    fn assign(&self, problem: &Problem, values: &Values, run: &mut Run) -> Result<Vec<Level>> {
        (self.assign)(problem, &P::read(values), run)
    }

    fn caveat(&self, result: &ScaleResult) -> Option<&'static str> {
        (self.caveat)(result)
    }
}
