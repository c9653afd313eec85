//! Monte Carlo over thresholds, supplies and wire widths.
//!
//! Each sample draws from a stream of its own, so it is the same whoever computes it, and in
//! whatever order.

mod spread;
#[cfg(any(test, target_arch = "wasm32"))]
pub(crate) mod task;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

pub(crate) use spread::{Spread, VariationResult};

use super::local_skew::Neighbourhoods;
use super::timing::span_ps;
use super::transient::{Memory, Simulator, Variation};
use crate::clock::{Network, Setup};
use crate::error::Result;

/// What varies, and by how much.
#[derive(Debug, Clone, Copy, Serialize, Deserialize, TS)]
pub(crate) struct Amounts {
    pub vth_sigma_mv: f64,
    /// Whole ranges, centred on the nominal value.
    pub supply_spread_pct: f64,
    pub width_spread_pct: f64,
}

impl Amounts {
    pub fn of(setup: &Setup) -> Self {
        let (settings, file) = (&setup.settings, setup.design.variation);
        let percent = |key: &str, share: Option<f64>, usual: f64, most: f64| {
            settings
                .number(key)
                .or(share.map(|share| (100.0 * share).clamp(0.0, most)))
                .unwrap_or(usual)
        };
        // A file that says what varies leaves the thresholds alone.
        let stated = file.supply.or(file.wire).is_some();
        let usual_mv = if stated { 0.0 } else { 1e3 * setup.tech.threshold_sigma_v };
        Self {
            vth_sigma_mv: settings.number("vth_sigma_mv").unwrap_or(usual_mv),
            supply_spread_pct: percent("supply_spread_pct", file.supply, 5.0, 50.0),
            width_spread_pct: percent("width_spread_pct", file.wire, 10.0, 100.0),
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

/// Draws samples at the first condition.
pub(crate) struct Sampler<'a> {
    simulator: Simulator<'a>,
    neighbourhoods: Option<Neighbourhoods>,
}

impl<'a> Sampler<'a> {
    pub fn new(setup: &'a Setup, network: &'a Network) -> Result<Self> {
        let simulator = Simulator::new(setup, network, &setup.conditions[0], Memory::default())?;
        Ok(Self { simulator, neighbourhoods: Neighbourhoods::new(setup, network) })
    }

    pub fn sample(&mut self, index: u32) -> Sample {
        let (setup, network) = (self.simulator.model.setup, self.simulator.model.network);
        let mut random =
            ChaCha8Rng::seed_from_u64(setup.settings.integer("seed").unwrap_or(1).into());
        // Stream 0 is the methods'.
        random.set_stream(u64::from(index) + 1);
        let mut draws = Draws { random, amounts: Amounts::of(setup), spare_normal: None };
        let Ok(edges) = self.simulator.sample(&mut draws) else {
            return Sample { index, ..Sample::default() };
        };
        let [rising, falling] =
            edges.each_ref().map(|edge| span_ps(setup, network, &edge.arrival_ps));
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
