//! The statistics of Monte Carlo samples.

use serde::Serialize;
use ts_rs::TS;

use super::{Amounts, Sample};
use crate::model::design::Limits;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, TS)]
pub(crate) struct Spread {
    pub mean: f64,
    pub sigma: f64,
    pub mean_plus_2_sigma: f64,
    /// The least value that 95 % of the samples do not exceed.
    pub p95: f64,
    pub max: f64,
}

impl Spread {
    pub fn of(values: impl Iterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        let (max, count) = (*values.last()?, values.len() as f64);
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
        let sigma = (squares / (count - 1.0).max(1.0)).sqrt();
        let p95 = values[(95 * values.len()).div_ceil(100) - 1];
        Some(Self { mean, sigma, mean_plus_2_sigma: mean + 2.0 * sigma, p95, max })
    }
}

#[derive(Debug, Clone, Serialize, TS)]
pub(crate) struct VariationResult {
    /// More than `samples` holds while they are still arriving.
    pub wanted: u32,
    pub amounts: Amounts,
    pub skew_ps: Option<Spread>,
    pub slew_ps: Option<Spread>,
    pub latency_ps: Option<Spread>,
    pub local_skew_ps: Option<Spread>,
    /// The share of the samples that meet the skew limit, the slew limit, and both.
    pub skew_yield_pct: Option<f64>,
    pub slew_yield_pct: Option<f64>,
    pub yield_pct: Option<f64>,
    /// In order of index.
    pub samples: Vec<Sample>,
}

impl VariationResult {
    pub fn new(wanted: u32, amounts: Amounts, limits: &Limits, mut samples: Vec<Sample>) -> Self {
        samples.sort_by_key(|sample| sample.index);
        samples.dedup_by_key(|sample| sample.index);
        let spread = |of: fn(&Sample) -> Option<f64>| {
            Spread::of(samples.iter().filter(|sample| sample.switched).filter_map(of))
        };
        let pct = |meets: fn(&Sample, &Limits) -> bool| {
            let met = samples.iter().filter(|sample| meets(sample, limits)).count();
            (!samples.is_empty()).then(|| 100.0 * met as f64 / samples.len() as f64)
        };
        Self {
            skew_yield_pct: pct(Sample::meets_skew),
            slew_yield_pct: pct(Sample::meets_slew),
            yield_pct: pct(Sample::meets),
            wanted,
            amounts,
            skew_ps: spread(|sample| Some(sample.skew_ps)),
            slew_ps: spread(|sample| Some(sample.slew_ps)),
            latency_ps: spread(|sample| Some(sample.latency_ps)),
            local_skew_ps: spread(|sample| sample.local_skew_ps),
            samples,
        }
    }
}
