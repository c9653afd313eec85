//! What a flow's file declares.

use super::result::FlowResult;
use crate::base::{File, Progress, Report, Result};
use crate::model::netlist::Netlist;
use crate::params::{Listed, MethodInfo, Param, Params, Values};
use crate::tech::Technology;

pub(crate) struct FlowProblem<'a> {
    /// It has at least one flip-flop.
    pub netlist: &'a Netlist,
    pub tech: Technology,
    /// The DEF file that places the netlist, if there is one.
    pub def_file: Option<&'a File>,
}

/// A flow whose parameters are `P`.
pub(crate) struct FlowMethod<P> {
    pub info: MethodInfo,
    pub run: fn(FlowProblem, &P, &mut dyn Progress) -> Result<Report<FlowResult>>,
}

/// A [`FlowMethod`] with the type of its parameters hidden, so that one list holds them all.
pub(crate) trait AnyFlowMethod: Listed {
    fn run(
        &self,
        problem: FlowProblem,
        values: &Values,
        progress: &mut dyn Progress,
    ) -> Result<Report<FlowResult>>;
}

impl<P: Params> Listed for FlowMethod<P> {
    fn info(&self) -> &MethodInfo {
        &self.info
    }

    fn own_params(&self) -> Vec<Param> {
        P::schema()
    }

    fn params(&self) -> Vec<Param> {
        P::schema()
    }
}

impl<P: Params> AnyFlowMethod for FlowMethod<P> {
    fn run(
        &self,
        problem: FlowProblem,
        values: &Values,
        progress: &mut dyn Progress,
    ) -> Result<Report<FlowResult>> {
        (self.run)(problem, &P::read(values), progress)
    }
}
