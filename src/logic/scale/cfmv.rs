//! Converter-free multiple-voltage scaling (Yeh, Kuo and Jou).
//!
//! The swing rises along every path, one safe step at a time, so no gate needs a converter.

use super::trace::{Trace, standing};
use crate::error::{Error, Result};
use crate::logic::netlist::Net;
use crate::logic::problem::{Level, Problem};
use crate::logic::timing::{Timer, plus, ready, slack};

/// The paper finds 0.6 V safe for a 0.9 V PMOS threshold; its 0.75 V NMOS gets the same margin.
const SAFE_VDD_STEP_V: f64 = 0.6;
const SAFE_VSS_STEP_V: f64 = 0.45;
pub(super) const MOST_LEVELS: usize = 4;

/// Which rails move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Structure {
    PType,
    NType,
    TwoWay,
}

impl Structure {
    pub fn named(name: Option<&str>) -> Self {
        match name {
            Some("p-type") => Self::PType,
            Some("n-type") => Self::NType,
            _ => Self::TwoWay,
        }
    }

    /// How far Vdd may fall, and Vss rise, from one level to the next.
    fn safe_steps_v(self) -> (f64, f64) {
        match self {
            Self::PType => (SAFE_VDD_STEP_V, 0.0),
            Self::NType => (0.0, SAFE_VSS_STEP_V),
            Self::TwoWay => (SAFE_VDD_STEP_V, SAFE_VSS_STEP_V),
        }
    }

    /// Swings from 5 V down, in the largest safe steps of whole tenths of a volt.
    pub fn default_swings_v(self, levels: u32) -> Vec<f64> {
        let (vdd_v, vss_v) = self.safe_steps_v();
        let tenths = (10.0 * (vdd_v + vss_v) + 1e-9).floor();
        (0..levels).map(|level| (50.0 - tenths * f64::from(level)) / 10.0).collect()
    }

    /// Each level's Vdd and Vss. Refuses swings that would need a converter.
    pub fn rails_v(self, swings_v: &[f64]) -> Result<Vec<[f64; 2]>> {
        if !(2..=MOST_LEVELS).contains(&swings_v.len()) {
            return Err(Error::setting(
                format!("cfmv takes two to four supplies, not {}", swings_v.len()),
                "Give supplies such as 5,4,3.",
            ));
        }
        let (vdd_v, vss_v) = self.safe_steps_v();
        if let Some(pair) =
            swings_v.windows(2).find(|pair| pair[0] - pair[1] > vdd_v + vss_v + 1e-9)
        {
            return Err(Error::setting(
                format!(
                    "{} V and {} V are more than a safe step apart, so static current would flow between them",
                    pair[0], pair[1]
                ),
                format!(
                    "Keep neighbouring supplies within {:.2} V for this structure, add a supply between them, or use a method with converters.",
                    vdd_v + vss_v
                ),
            ));
        }
        let rails = |&swing_v: &f64| {
            let vss = (swings_v[0] - swing_v) * vss_v / (vdd_v + vss_v);
            [vss + swing_v, vss]
        };
        Ok(swings_v.iter().map(rails).collect())
    }
}

pub(super) fn scale(problem: &Problem, trace: &mut Trace) -> Vec<Level> {
    search(problem, problem.uniform(0), 0, trace)
}

/// Fig. 6: the best of the cuts from the furthest one back, a layer at a time, with the levels
/// below chosen afresh for each. It recurses once a level.
fn search(problem: &Problem, levels: Vec<Level>, level: Level, trace: &mut Trace) -> Vec<Level> {
    if level == problem.lowest() {
        return levels;
    }
    let mut levels = furthest_cut(problem, levels, level, trace);
    let mut best = search(problem, levels.clone(), level + 1, trace);
    // With no level below, the furthest cut is the best.
    while level + 1 < problem.lowest() && give_back_one_layer(problem, &mut levels, level) {
        let next = search(problem, levels.clone(), level + 1, &mut Trace::default());
        trace.say(&next, &[], || {
            format!(
                "One layer goes back to {} V, and the lower supplies are cut afresh: {}.",
                problem.supplies_v[usize::from(level)],
                standing(problem, &next)
            )
        });
        best = problem.thriftiest([best, next]);
    }
    best
}

/// Fig. 4: moves as much of the cluster at `level` one level down as timing allows, from the inputs on.
fn furthest_cut(
    problem: &Problem,
    levels: Vec<Level>,
    level: Level,
    trace: &mut Trace,
) -> Vec<Level> {
    let netlist = problem.netlist;
    let mut timer = Timer::new(problem, levels);
    for gate in netlist.gates() {
        let ready = ready(netlist, &timer.arrival, gate);
        let lowered = plus(ready, problem.cost(gate, level + 1, false).delay_ns);
        // A proper directed cut leaves the endpoints and the cluster's boundary where they are.
        let inside = timer.levels[gate] == level
            && !netlist.is_endpoint(gate)
            && !problem.steps_up(&timer.levels, gate, level);
        let fed_from_below = netlist
            .drivers(gate)
            .iter()
            .all(|&driver| !netlist.is_gate(driver) || timer.levels[driver] > level);
        let slack_ns = (inside && fed_from_below).then(|| slack(lowered, timer.required(gate)));
        if slack_ns >= Some(0.0) {
            (timer.levels[gate], timer.arrival[gate]) = (level + 1, lowered);
        } else {
            timer.arrival[gate] = plus(ready, timer.delays[gate]);
        }
        if let Some(slack_ns) = slack_ns {
            trace.tried(problem, &timer.levels, gate, level + 1, slack_ns);
        }
    }
    timer.levels
}

/// Theorem 5: returns to `level` each lower gate whose readers are all at or above it.
fn give_back_one_layer(problem: &Problem, levels: &mut [Level], level: Level) -> bool {
    let netlist = problem.netlist;
    let layer: Vec<Net> = (netlist.gates())
        .filter(|&gate| {
            levels[gate] > level
                && netlist.readers(gate).iter().all(|&reader| levels[reader] <= level)
        })
        .collect();
    layer.iter().for_each(|&gate| levels[gate] = level);
    !layer.is_empty()
}
