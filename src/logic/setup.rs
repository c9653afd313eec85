//! The model, supplies and deadline that a job asks for.

use super::library::{Library, Model, NOMINAL_V};
use super::netlist::Netlist;
use super::problem::Problem;
use super::scale::Structure;
use super::timing::Timer;
use crate::error::{Error, Result};
use crate::job::{Input, Job, Settings};

const MOST_SUPPLIES: usize = 32;

pub(super) struct Setup<'a> {
    pub model: Model,
    pub problem: Problem<'a>,
    /// Every gate at 5 V: what savings and the default deadline refer to.
    pub nominal: Problem<'a>,
    pub deadline_ns: f64,
    /// Each level's Vdd and Vss, where the supplies are close enough to need no converter.
    pub rails_v: Option<Vec<[f64; 2]>>,
}

impl<'a> Setup<'a> {
    pub fn new(job: &Job, settings: &Settings, netlist: &'a Netlist) -> Result<Self> {
        // The paper's worked example comes with the paper's assumptions.
        let worked = matches!(&job.input, Input::Example { example, .. } if example == "obmvs");
        let structure =
            (settings.method.name == "cfmv").then(|| Structure::named(settings.text("structure")));
        let mut supplies_v = match (settings.numbers("supplies"), structure) {
            (Some(given), _) => given.to_vec(),
            (None, Some(structure)) => {
                structure.default_swings_v(settings.integer("levels").unwrap_or(2))
            }
            (None, None) if worked => vec![5.0, 4.0, 3.0],
            (None, None) => vec![5.0, 3.0],
        };
        supplies_v.sort_by(|a, b| b.total_cmp(a));
        supplies_v.dedup();
        if supplies_v.len() > MOST_SUPPLIES {
            return Err(Error::setting(
                format!("there are {} supplies", supplies_v.len()),
                format!("Give at most {MOST_SUPPLIES}."),
            ));
        }
        let rails_v = structure.map(|structure| structure.rails_v(&supplies_v)).transpose()?;
        let library = job.tech.as_ref().map(Library::named).transpose()?;
        let model = Model {
            library: library.unwrap_or(if worked { Library::Worked } else { Library::Lp900 }),
            power_by_gates: settings.text("power").map_or(worked, |power| power == "gates"),
            costed_converters: rails_v.is_none()
                && settings.text("converters").map_or(!worked, |cost| cost == "costed"),
        };
        let nominal = model.problem(netlist, &[NOMINAL_V]);
        let deadline_ns = settings
            .number("deadline_ns")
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
