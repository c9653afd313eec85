//! Voltree's own buffered synthesis, for the least power or the least latency range.

mod clr;
mod links;
mod power;
mod sizing;
#[cfg(test)]
mod tests;
mod tune;

use super::shortest::EFFORT;
use super::{Entry, Watch, buffered, groups};
use crate::clock::analysis::params::TIMING;
use crate::clock::analysis::{self, Engine, Measures};
use crate::clock::{Network, Setup};
use crate::error::Result;
use crate::job::Job;
use crate::job::catalog::{Kind, Method, Param};

pub(super) const ENTRY: Entry = Entry::new(
    Method {
        name: "best",
        title: "Best",
        summary: "The least power, or the least latency range, closed against the transient solver.",
        example: "banks",
        ..buffered!("Buffered trees", PARAMS, groups::GATE_PARAMS)
    },
    build,
)
.after(prepare);

const PARAMS: &[Param] = &[
    Param {
        key: "objective",
        label: "Objective",
        unit: "",
        help: "The least power within the skew and slew limits, at a supply of its own choice \
               unless one is given; or the least latency range within the capacitance limit.",
        kind: Kind::Choice { options: &["power", "clr"] },
        default: Some("power"),
    },
    Param {
        key: "max_fanout",
        label: "Fan-out limit",
        unit: "",
        help: "The most sinks and cells that one net may feed.",
        kind: Kind::Integer { min: 2, max: 1_000_000 },
        default: None,
    },
    Param { default: Some("transient"), ..TIMING },
    EFFORT,
];

fn wants_least_range(setup: &Setup) -> bool {
    setup.settings.text("objective") == Some("clr")
}

fn prepare(_: &Job, setup: &mut Setup) -> Result<()> {
    groups::ignore_domains(setup);
    if !setup.design.gates.is_empty() || !setup.settings.regions("gate_regions").is_empty() {
        groups::settle_gates(setup)?;
    }
    if !wants_least_range(setup) {
        power::choose_supply(setup);
    }
    Ok(())
}

fn build(setup: &Setup, watch: &mut Watch) -> Result<Network> {
    if !wants_least_range(setup) {
        return power::build(setup, watch);
    }
    let why = match setup
        .design
        .gates
        .is_empty()
        .then(|| crate::on_demand(|| clr::build(setup, watch)))
    {
        Some(Ok(network)) => return Ok(network),
        Some(Err(error)) => error.problem,
        None => "the input has clock gates".into(),
    };
    watch.note(format!("As {why}, the tree is built for power and then tuned for skew."));
    Ok(tune::tuned(setup, power::build(setup, watch)?, None)?.network)
}

/// The most pins that a net may feed.
fn most_pins(setup: &Setup) -> u32 {
    setup.settings.integer("max_fanout").unwrap_or(u32::MAX)
}

/// A network and what the analysis says of it.
struct Judged {
    network: Network,
    measures: Measures,
}

impl Judged {
    /// One that does not switch in simulation has the quick estimate's figures.
    fn new(setup: &Setup, network: Network) -> Result<Self> {
        let stuck = |_| {
            Engine::Elmore
                .time_all(setup, &network)
                .map(|at| Measures { works: false, ..Measures::of(&at) })
        };
        Ok(Self { measures: analysis::measure(setup, &network).or_else(stuck)?, network })
    }

    /// Whether the cells are so far from the slew limit that more search would only take time.
    fn is_hopeless(&self, setup: &Setup) -> bool {
        let swollen = self.network.buffers.len() > 5000 + 10 * setup.design.sinks.len();
        swollen
            || setup
                .limits
                .slew_ps
                .is_some_and(|limit_ps| self.measures.max_slew_ps > 1.5 * limit_ps)
    }

    /// One if it meets every limit, and otherwise more, by how many it misses and how far.
    fn miss(&self, setup: &Setup) -> f64 {
        let (at, limits) = (&self.measures, &setup.limits);
        let shares = [
            (at.skew_ps, limits.skew_ps),
            (at.max_slew_ps, limits.slew_ps),
            (at.cap_ff, limits.cap_ff),
            (f64::from(at.max_fanout), Some(f64::from(most_pins(setup)))),
        ];
        let share = |(value, limit): (f64, Option<f64>)| match limit {
            Some(limit) if value > limit => 1.5 * value / limit.max(1e-3).min(value),
            _ => 1.0,
        };
        shares.into_iter().map(share).product::<f64>() * if at.works { 1.0 } else { 100.0 }
    }

    /// The one that misses its limits less, or else is better by the job's objective.
    fn better(self, other: Self, setup: &Setup) -> Self {
        if other.rank(setup) < self.rank(setup) { other } else { self }
    }

    fn rank(&self, setup: &Setup) -> (f64, f64) {
        (
            self.miss(setup),
            if wants_least_range(setup) { self.measures.clr_ps } else { self.measures.power_uw },
        )
    }
}
