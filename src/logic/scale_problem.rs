//! The model, supplies and deadline that a scaling method works with.

use super::library::{Library, Model, NOMINAL_V};
use super::mapped::{self, MappedDesign, Shifter, Sta};
use super::options::Options;
use super::params::{Converters, PowerModel, ScaleParams};
use super::problem::{Level, Problem};
use super::rails::MAX_LEVELS;
use super::sensitize::{Budget, floating_delay};
use super::timing::Timer;
use crate::base::{Error, Result};
use crate::model::netlist::Netlist;

const MAX_SUPPLIES: usize = 32;
/// Timers differ by about this much in what they make of a wire-load model, so it is kept in hand.
const WIRE_LOAD_GUARD: f64 = 1.015;

pub(crate) struct ScaleInput<'a> {
    pub netlist: &'a Netlist,
    /// The netlist's cells, if Liberty times them.
    pub mapped: Option<&'a MappedDesign<'a>>,
    pub library: Option<Library>,
    /// Yeh and Kuo's worked example comes with its paper's assumptions as the defaults.
    pub is_worked_example: bool,
}

impl ScaleInput<'_> {
    /// A method's options, as far as they apply. Liberty's arcs say nothing of which paths are false.
    pub fn allow(&self, options: Options) -> Options {
        Options { false_paths: options.false_paths && self.mapped.is_none(), ..options }
    }
}

pub(crate) struct ScaleProblem<'a> {
    pub model: Model,
    pub mapped: Option<&'a MappedDesign<'a>>,
    /// What a converter is, where Liberty costs it.
    pub shifter: Option<Shifter>,
    pub problem: Problem<'a>,
    /// Every gate at 5 V, or on Liberty's highest supply: what savings and the default deadline refer to.
    pub nominal: Problem<'a>,
    pub deadline_ns: f64,
    /// What a method aims for: the deadline, less any guard.
    pub target_ns: f64,
    /// Each level's Vdd and Vss, where the supplies are close enough to need no converter.
    pub rails_v: Option<Vec<[f64; 2]>>,
}

impl<'a> ScaleProblem<'a> {
    pub fn new(input: &ScaleInput<'a>, params: &ScaleParams, options: &Options) -> Result<Self> {
        if let Some(design) = input.mapped {
            return Self::of_cells(design, params, options);
        }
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
            mapped: None,
            shifter: None,
            problem,
            nominal: nominal.with_deadline(deadline_ns),
            deadline_ns,
            target_ns: deadline_ns,
            rails_v,
        })
    }

    fn of_cells(
        design: &'a MappedDesign<'a>,
        params: &ScaleParams,
        options: &Options,
    ) -> Result<Self> {
        if options.converter_free.is_some() && design.supplies_v.len() > MAX_LEVELS {
            return Err(Error::setting(
                format!("cfmv takes at most {MAX_LEVELS} supplies"),
                "Set supplies to some of the libraries' supplies.",
            ));
        }
        let range_ns = periods_ns(design);
        let between_ns = params
            .deadline_increment_pct
            .map(|pct| range_ns[0] + pct / 100.0 * (range_ns[1] - range_ns[0]).max(0.0));
        let guard = if design.has_wire_load_model() { WIRE_LOAD_GUARD } else { 1.0 };
        let deadline_ns = params
            .deadline_ns
            .or(between_ns.map(|ns| guard * ns))
            .or(design.period_ns)
            .unwrap_or(guard * range_ns[0]);
        let target_ns = deadline_ns / guard;
        let costed =
            options.converter_free.is_none() && options.converters != Some(Converters::Free);
        let (problem, shifter) = mapped::problem(design, target_ns, costed);
        Ok(Self {
            model: Model {
                library: Library::Lp900,
                power_by_gates: false,
                costed_converters: shifter.is_some(),
            },
            mapped: Some(design),
            shifter,
            nominal: problem.clone(),
            problem,
            deadline_ns,
            target_ns,
            // Tables are measured from ground, so only Vdd can move.
            rails_v: options
                .converter_free
                .map(|_| design.supplies_v.iter().map(|&supply_v| [supply_v, 0.0]).collect()),
        })
    }

    /// The longest path with every gate on the highest supply, and on the lowest.
    pub fn delay_range_ns(&self) -> [f64; 2] {
        if let Some(design) = self.mapped {
            return periods_ns(design);
        }
        [0, self.problem.lowest()]
            .map(|level| Timer::new(&self.problem, self.problem.uniform(level)).longest_ns())
    }

    /// Makes an assignment meet the target by Liberty's tables, if they time it. Returns how many cells it raised.
    pub fn repair(&self, levels: &mut [Level]) -> usize {
        self.mapped
            .map_or(0, |design| mapped::repair(design, &self.problem, self.target_ns, levels))
    }

    pub fn nominal_power(&self) -> f64 {
        self.nominal.power(&self.nominal.uniform(0))
    }

    pub fn saving_pct(&self, power: f64) -> f64 {
        let nominal = self.nominal_power();
        if nominal > 0.0 { 100.0 * (1.0 - power / nominal) } else { 0.0 }
    }
}

/// The least period with all logic on the highest supply, and on the lowest.
fn periods_ns(design: &MappedDesign) -> [f64; 2] {
    [0, design.supplies_v.len() as Level - 1].map(|level| {
        let levels: Vec<Level> = (0..design.graph.net_count())
            .map(|net| if design.graph.is_gate(net) { level } else { 0 })
            .collect();
        Sta::late(design, &levels, |_| 0.0).period_ns()
    })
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
