//! What a scheduling method's file declares.

use super::constraints::{Graph, Schedule};
use crate::base::{Progress, Result};
use crate::model::paths::Paths;
use crate::params::{Listed, MethodInfo, Param, Params, Values, params};

params! {
    /// What every scheduling method takes.
    pub(crate) struct ScheduleParams {
        /// The period that must be reached. enable-slack works at it, and by default at that of
        /// zero skew.
        #[param(label = "Period", unit = "ns", range = 0.0..=1e6)]
        period_ns: Option<f64>,
        /// Give a netlist a clock gate wherever one or two nets keep four or more flip-flops from
        /// changing; failing that, gates that compare inputs with outputs. A netlist that has gates of its
        /// own, or that Liberty times, gets none.
        #[param(label = "Add clock gates", default = "true")]
        gating: bool,
        /// From a netlist's clock gate to its flip-flops, at least; by default the gate's own
        /// delay.
        #[param(label = "Least gate delay", unit = "ns", range = 0.0..=1e6)]
        propagation_min_ns: Option<f64>,
        /// From a netlist's clock gate to its flip-flops, at most; by default four times the least,
        /// and unlimited for enable-slack.
        #[param(label = "Greatest gate delay", unit = "ns", range = 0.0..=1e6)]
        propagation_max_ns: Option<f64>,
        /// With Liberty, a net's wire for each pin that it drives. By default, the library's
        /// wire-load model, or none.
        #[param(label = "Wire for each pin", unit = "fF", range = 0.0..=1000.0)]
        wire_ff_per_pin: Option<f64>,
    }
}

pub(super) const FROM_LIU: MethodInfo = MethodInfo {
    group: "Shortest period",
    citation: Some(
        "W. Liu, Low Voltage Clocking Methodologies for Nanoscale ICs, Stony Brook, 2018, ch. 5",
    ),
    example: "pipeline",
    tech: Some("45nm"),
    ..MethodInfo::BLANK
};

pub(crate) struct ScheduleProblem<'a> {
    pub paths: &'a Paths,
    /// The constraints of `paths`.
    pub graph: &'a Graph,
    /// The period that the user asks for.
    pub period_ns: Option<f64>,
}

/// What a method makes as good as it can.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    ShortestPeriod,
    WidestEnableSlack,
}

/// A scheduling method whose own parameters are `P`.
pub(crate) struct ScheduleMethod<P = ()> {
    pub info: MethodInfo,
    pub goal: Goal,
    /// Returns `None` if no period meets the constraints.
    pub schedule: fn(&ScheduleProblem, &P, &mut dyn Progress) -> Result<Option<Schedule>>,
}

/// A [`ScheduleMethod`] with the type of its parameters hidden, so that one list holds them all.
pub(crate) trait AnyScheduleMethod: Listed {
    fn goal(&self) -> Goal;
    fn schedule(
        &self,
        problem: &ScheduleProblem,
        values: &Values,
        progress: &mut dyn Progress,
    ) -> Result<Option<Schedule>>;
}

impl<P: Params> Listed for ScheduleMethod<P> {
    fn info(&self) -> &MethodInfo {
        &self.info
    }

    fn own_params(&self) -> Vec<Param> {
        P::schema()
    }

    fn params(&self) -> Vec<Param> {
        self.info.with_overrides([ScheduleParams::schema(), P::schema()].concat())
    }
}

impl<P: Params> AnyScheduleMethod for ScheduleMethod<P> {
    fn goal(&self) -> Goal {
        self.goal
    }

    fn schedule(
        &self,
        problem: &ScheduleProblem,
        values: &Values,
        progress: &mut dyn Progress,
    ) -> Result<Option<Schedule>> {
        (self.schedule)(problem, &P::read(values), progress)
    }
}
