//! Draws one Monte Carlo sample, and times the network under it.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::analysis::local_skew::Neighbourhoods;
use crate::analysis::timing::span_ps;
use crate::analysis::transient::{Simulator, Variation, WarmStart};
use crate::base::Result;
use crate::model::{ClockProblem, Network};

/// What varies, and by how much.
#[derive(Debug, Clone, Copy, Serialize, Deserialize, TS)]
pub(crate) struct Amounts {
    pub vth_sigma_mv: f64,
    /// Whole ranges, centred on the nominal value.
    pub supply_spread_pct: f64,
    pub width_spread_pct: f64,
}

impl Amounts {
    pub fn of(problem: &ClockProblem) -> Self {
        let (params, file) = (&problem.params, problem.design.variation);
        let percent = |given: Option<f64>, share: Option<f64>, usual: f64, most: f64| {
            given.or(share.map(|share| (100.0 * share).clamp(0.0, most))).unwrap_or(usual)
        };
        // A file that says what varies leaves the thresholds alone.
        let stated = file.supply.or(file.wire).is_some();
        let usual_mv = if stated { 0.0 } else { 1e3 * problem.tech.threshold_sigma_v };
        Self {
            vth_sigma_mv: params.vth_sigma_mv.unwrap_or(usual_mv),
            supply_spread_pct: percent(params.supply_spread_pct, file.supply, 5.0, 50.0),
            width_spread_pct: percent(params.width_spread_pct, file.wire, 10.0, 100.0),
        }
    }
}

/// Skews and slew are the worse edge's.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, TS)]
pub(crate) struct Sample {
    pub index: u32,
    /// If not, its figures are zero and count in no statistic.
    pub switched: bool,
    pub skew_ps: f64,
    pub slew_ps: f64,
    /// The latest sink's, on the rising edge.
    pub latency_ps: f64,
    /// Between sinks within the input's local distance.
    pub local_skew_ps: Option<f64>,
}

struct Draws {
    random: ChaCha8Rng,
    amounts: Amounts,
    spare_normal: Option<f64>,
}

impl Draws {
    fn even(&mut self, spread_pct: f64) -> f64 {
        1.0 + (self.random.random::<f64>() - 0.5) * spread_pct / 100.0
    }

    /// Marsaglia's polar method, which yields two at a time.
    fn normal(&mut self) -> f64 {
        loop {
            if let Some(normal) = self.spare_normal.take() {
                return normal;
            }
            let [x, y] = [(); 2].map(|()| 2.0 * self.random.random::<f64>() - 1.0);
            let square = x * x + y * y;
            if square > 0.0 && square < 1.0 {
                let scale = (-2.0 * libm::log(square) / square).sqrt();
                self.spare_normal = Some(y * scale);
                return x * scale;
            }
        }
    }
}

impl Variation for Draws {
    fn width(&mut self) -> f64 {
        self.even(self.amounts.width_spread_pct)
    }

    fn supply(&mut self) -> f64 {
        self.even(self.amounts.supply_spread_pct)
    }

    fn threshold_v(&mut self) -> f64 {
        1e-3 * self.amounts.vth_sigma_mv * self.normal()
    }
}

/// Draws samples at the first operating corner.
pub(crate) struct Sampler<'a> {
    simulator: Simulator<'a>,
    neighbourhoods: Option<Neighbourhoods>,
}

impl<'a> Sampler<'a> {
    pub fn new(problem: &'a ClockProblem, network: &'a Network) -> Result<Self> {
        let simulator =
            Simulator::new(problem, network, &problem.corners[0], WarmStart::default())?;
        Ok(Self { simulator, neighbourhoods: Neighbourhoods::new(problem, network) })
    }

    pub fn sample(&mut self, index: u32) -> Sample {
        let (problem, network) = (self.simulator.model.problem, self.simulator.model.network);
        let mut random = ChaCha8Rng::seed_from_u64(problem.params.seed.into());
        // Stream 0 is the methods'.
        random.set_stream(u64::from(index) + 1);
        let mut draws = Draws { random, amounts: Amounts::of(problem), spare_normal: None };
        let Ok(edges) = self.simulator.sample(&mut draws) else {
            return Sample { index, ..Sample::default() };
        };
        let [rising, falling] =
            edges.each_ref().map(|edge| span_ps(problem, network, &edge.arrival_ps));
        // Only sinks and cells' inputs were timed, and `max` passes over the others' NaN.
        let slews = edges.iter().flat_map(|edge| edge.slew_ps.iter().enumerate());
        let slews = slews.filter(|(node, _)| *node != network.source.index()).map(|(_, &ps)| ps);
        let local = |near: &mut Neighbourhoods| {
            near.skew_ps(&edges[0].arrival_ps).max(near.skew_ps(&edges[1].arrival_ps))
        };
        Sample {
            index,
            switched: true,
            skew_ps: (rising.1 - rising.0).max(falling.1 - falling.0),
            slew_ps: slews.fold(0.0, f64::max),
            latency_ps: rising.1,
            local_skew_ps: self.neighbourhoods.as_mut().map(local),
        }
    }
}
