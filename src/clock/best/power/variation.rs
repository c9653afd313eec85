//! The least power at which a share of sampled chips meets the limits.
//!
//! Variation adds skew and slew to the nominal figures. So at each supply, from the lowest, a tree
//! is built to nominal limits that leave room for what its own samples showed. Where variation
//! alone takes the whole skew limit, sharper edges are tried, and then the next supply.

use super::search;
use crate::analysis::ClockProgress;
use crate::analysis::variation::{Sample, Sampler};
use crate::base::Result;
use crate::clock::best::evaluated::EvaluatedTree;
use crate::model::ClockProblem;
use crate::model::clock_problem::YIELD_SAMPLES;
use crate::model::design::Limits;

const ATTEMPTS_AT_A_SUPPLY: usize = 4;
/// Samples are drawn this many at a time, until too many have failed.
const BATCH: u32 = 50;
/// The samples must pass the wanted share by this many standard errors, so that fresh ones do too.
const STANDARD_ERRORS: f64 = 1.0;
/// A nominal limit is tightened by this many times what the samples were over. Skew from variation
/// and nominal skew add up to less than their sum, so it takes more.
const SKEW_STEP: f64 = 1.5;
const SLEW_STEP: f64 = 1.3;
/// The nominal skew limit stays above this share of the real one. Then edges sharpen by this share.
const MIN_SKEW_SHARE: f64 = 0.2;
const SHARPER: f64 = 0.8;
const MIN_SLEW_SHARE: f64 = 0.5;
/// A step takes at least this share off a limit.
const MIN_STEP: f64 = 0.015;
/// Of the samples that may fail, the shares that are planned to fail by skew, and by slew.
const FAILING_SHARES: [f64; 2] = [0.6, 0.2];
/// A supply is given up if, at the tightest nominal skew, the samples need this many times the limit.
const OUT_OF_REACH: f64 = 1.35;

/// The samples of one tree.
struct Trial {
    samples: Vec<Sample>,
    failed: usize,
}

impl Trial {
    fn new(problem: &ClockProblem, tree: &EvaluatedTree, max_failed: usize) -> Result<Self> {
        let mut sampler = Sampler::new(problem, &tree.network);
        let mut trial = Self { samples: Vec::new(), failed: 0 };
        for start in (0..YIELD_SAMPLES).step_by(BATCH as usize) {
            let batch = sampler.samples(start..start + BATCH)?;
            trial.failed += batch.iter().filter(|sample| !sample.meets(&problem.limits)).count();
            trial.samples.extend(batch);
            // So far above the rate allowed, the rest would not make up for it.
            let expected =
                max_failed as f64 * trial.samples.len() as f64 / f64::from(YIELD_SAMPLES);
            if trial.failed > max_failed
                || trial.failed as f64 > expected + 3.0 * (expected + 1.0).sqrt()
            {
                break;
            }
        }
        Ok(trial)
    }

    fn failing_share(&self) -> f64 {
        self.failed as f64 / self.samples.len() as f64
    }

    /// The value that all but `share` of the samples stay within.
    fn quantile(&self, share: f64, of: fn(&Sample) -> f64) -> f64 {
        let mut values: Vec<f64> = self.samples.iter().map(of).collect();
        values.sort_by(|a, b| b.total_cmp(a));
        values[(share * values.len() as f64) as usize]
    }
}

/// `supplies_v` rises, and is not empty. If no tree has the yield, the one that comes nearest.
pub(super) fn least_power(
    given: &ClockProblem,
    supplies_v: &[f64],
    effort: f64,
    progress: &mut ClockProgress,
) -> Result<EvaluatedTree> {
    let (limits, count) = (given.limits, f64::from(YIELD_SAMPLES));
    let wanted = 1.0 - limits.yield_pct.unwrap_or(0.0) / 100.0;
    let allowed =
        (wanted - STANDARD_ERRORS * (wanted * (1.0 - wanted) / count).sqrt()).clamp(0.0, 0.99);
    let max_failed = (allowed * count) as usize;
    let (skew_ps, slew_ps) =
        (limits.skew_ps.unwrap_or(f64::MAX), limits.slew_ps.unwrap_or(f64::MAX));
    // By how it misses the nominal limits, then the yield, and then by its power.
    let mut best: Option<((f64, f64, f64), EvaluatedTree)> = None;
    'supplies: for (done, &clock_v) in supplies_v.iter().enumerate() {
        progress.report("sampling", done as f64 / supplies_v.len() as f64);
        let problem = ClockProblem { clock_v, ..given.clone() };
        let mut nominal_ps = [skew_ps, slew_ps];
        for attempt in 0..ATTEMPTS_AT_A_SUPPLY {
            let [skew, slew] = nominal_ps.map(Some);
            let tighter = ClockProblem {
                limits: Limits { skew_ps: skew, slew_ps: slew, ..limits },
                ..problem.clone()
            };
            let tree = search::least_power(&tighter, effort, false, &mut ())?;
            let power_uw = tree.measures.power_uw;
            if best.as_ref().is_some_and(|(rank, _)| *rank <= (1.0, 0.0, power_uw)) {
                if attempt == 0 {
                    break 'supplies;
                }
                break;
            }
            let trial = match tree.measures.works {
                true => Trial::new(&problem, &tree, max_failed)?,
                false => Trial { samples: vec![Sample::default()], failed: 1 },
            };
            let passes =
                trial.failed <= max_failed && trial.samples.len() == YIELD_SAMPLES as usize;
            let (rank, at) = (
                (tree.miss(&problem), if passes { 0.0 } else { trial.failing_share() }, power_uw),
                tree.measures,
            );
            if best.as_ref().is_none_or(|best| rank < best.0) {
                best = Some((rank, tree));
            }
            let skew_over_ps =
                trial.quantile(FAILING_SHARES[0] * allowed, |sample| sample.skew_ps) - skew_ps;
            let slew_over_ps =
                trial.quantile(FAILING_SHARES[1] * allowed, |sample| sample.slew_ps) - slew_ps;
            let tightest = nominal_ps[0] <= MIN_SKEW_SHARE * skew_ps;
            if passes || rank.0 > 1.0 || tightest && skew_over_ps > (OUT_OF_REACH - 1.0) * skew_ps {
                break;
            }
            if skew_over_ps > 0.0 {
                nominal_ps[0] =
                    (at.skew_ps.min(nominal_ps[0]) - SKEW_STEP * skew_over_ps - MIN_STEP * skew_ps)
                        .max(MIN_SKEW_SHARE * skew_ps);
                nominal_ps[1] *= if tightest { SHARPER } else { 1.0 };
            }
            if slew_over_ps > 0.0 {
                nominal_ps[1] = nominal_ps[1]
                    .min(at.max_slew_ps - SLEW_STEP * slew_over_ps - MIN_STEP * slew_ps)
                    .max(MIN_SLEW_SHARE * slew_ps);
            }
        }
    }
    Ok(best.expect("there is a supply to try").1)
}
