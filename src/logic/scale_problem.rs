//! The model, supplies and deadline that a scaling method works with.

use super::library::{Library, Model, NOMINAL_V};
use super::options::Options;
use super::params::{Converters, PowerModel, ScaleParams};
use super::problem::Problem;
use super::sensitize::{Budget, floating_delay};
use super::timing::Timer;
use crate::base::{Error, Result};
use crate::model::netlist::Netlist;

const MAX_SUPPLIES: usize = 32;

pub(crate) struct ScaleInput<'a> {
    pub netlist: &'a Netlist,
    pub library: Option<Library>,
    /// Yeh and Kuo's worked example comes with its paper's assumptions as the defaults.
    pub is_worked_example: bool,
}

pub(crate) struct ScaleProblem<'a> {
    pub model: Model,
    pub problem: Problem<'a>,
    /// Every gate at 5 V: what savings and the default deadline refer to.
    pub nominal: Problem<'a>,
    pub deadline_ns: f64,
    /// Each level's Vdd and Vss, where the supplies are close enough to need no converter.
    pub rails_v: Option<Vec<[f64; 2]>>,
}

impl<'a> ScaleProblem<'a> {
    pub fn new(input: &ScaleInput<'a>, params: &ScaleParams, options: &Options) -> Result<Self> {
        let (netlist, worked) = (input.netlist, input.is_worked_example);
        let mut supplies_v = match (&params.supplies, options.converter_free) {
            (Some(given), _) => given.to_vec(),
            (None, Some((structure, levels))) => structure.default_swings_v(levels),
            (None, None) if worked => vec![5.0, 4.0, 3.0],
            (None, None) => vec![5.0, 3.0],
        };
        supplies_v.sort_by(|a, b| b.total_cmp(a));
        supplies_v.dedup();
        if supplies_v.len() > MAX_SUPPLIES {
            return Err(Error::setting(
                format!("there are {} supplies", supplies_v.len()),
                format!("Give at most {MAX_SUPPLIES}."),
            ));
        }
        let rails_v = options
            .converter_free
            .map(|(structure, _)| structure.rails_v(&supplies_v))
            .transpose()?;
        let model = Model {
            library: input.library.unwrap_or(if worked { Library::Worked } else { Library::Lp900 }),
            power_by_gates: params.power.map_or(worked, |power| power == PowerModel::Gates),
            costed_converters: rails_v.is_none()
                && options.converters.map_or(!worked, |cost| cost == Converters::Costed),
        };
        let nominal = model.problem(netlist, &[NOMINAL_V]);
        let deadline_ns = params
            .deadline_ns
            .or_else(|| {
                params
                    .deadline_increment_pct
                    .map(|pct| between_supplies_ns(&model.problem(netlist, &supplies_v), pct))
            })
            .unwrap_or_else(|| Timer::new(&nominal, nominal.uniform(0)).longest_ns());
        let problem = model.problem(netlist, &supplies_v).with_deadline(deadline_ns);
        Ok(Self {
            model,
            problem,
            nominal: nominal.with_deadline(deadline_ns),
            deadline_ns,
            rails_v,
        })
    }

    /// The longest path with every gate on the highest supply, and on the lowest.
    pub fn delay_range_ns(&self) -> [f64; 2] {
        [0, self.problem.lowest()]
            .map(|level| Timer::new(&self.problem, self.problem.uniform(level)).longest_ns())
    }

    pub fn nominal_power(&self) -> f64 {
        self.nominal.power(&self.nominal.uniform(0))
    }

    pub fn saving_pct(&self, power: f64) -> f64 {
        let nominal = self.nominal_power();
        if nominal > 0.0 { 100.0 * (1.0 - power / nominal) } else { 0.0 }
    }
}

/// The time that lies `pct` of the way from the floating-mode delay on the highest supply to that on the lowest.
fn between_supplies_ns(problem: &Problem, pct: f64) -> f64 {
    /// Millions of SAT steps. If they run out, the delay is a safe bound.
    const BUDGET: f64 = 150.0;
    let [high, low] =
        [0, problem.lowest()].map(|level| Timer::new(problem, problem.uniform(level)));
    let true_ns =
        floating_delay(problem, &high.delays, high.longest_ns(), &mut Budget::millions(BUDGET))
            .at_most_ns;
    // One supply slows every gate alike.
    let slowdown = low.longest_ns() / high.longest_ns().max(f64::MIN_POSITIVE);
    true_ns * (1.0 + pct / 100.0 * (slowdown - 1.0).max(0.0))
}
