//! A cell's model for the Elmore estimate: straight-line fits at measured supplies, and what lies between them.

use serde::{Deserialize, Serialize};

use super::Bias;
use super::checks::positive;

/// The linear model of one cell at one [`Bias`]. Slews run from 10 to 90 %.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Drive {
    pub input_cap_ff: f64,
    /// Counts towards the network's capacitance; the delay and energy below already hold it.
    pub output_cap_ff: f64,
    /// The swing at its output. A cycle draws load × swing × supply.
    pub swing_v: f64,
    /// The level its output swings from: zero but for a reduced swing.
    pub low_v: f64,
    pub delay_ps: Linear,
    pub slew_ps: Linear,
    /// Energy a cycle, beyond charging the load.
    pub internal_fj: Linear,
    /// A clock gate's energy in a cycle that it blocks.
    pub idle_fj: f64,
    pub leakage_uw: f64,
    /// The standard deviation of the delay under threshold variation.
    pub delay_sigma_ps: Linear,
    /// It did not switch this low when it was characterised, so the figures are too hopeful.
    pub fails: bool,
}

/// A figure that is linear in the load and the input slew (Sitik, eqs. 4.1 and 4.2).
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 3]", into = "[f64; 3]")]
pub(crate) struct Linear {
    pub base: f64,
    pub per_ff: f64,
    pub per_slew_ps: f64,
}

impl From<[f64; 3]> for Linear {
    fn from([base, per_ff, per_slew_ps]: [f64; 3]) -> Self {
        Self { base, per_ff, per_slew_ps }
    }
}

impl From<Linear> for [f64; 3] {
    fn from(linear: Linear) -> Self {
        [linear.base, linear.per_ff, linear.per_slew_ps]
    }
}

impl Linear {
    pub fn at(&self, load_ff: f64, input_slew_ps: f64) -> f64 {
        self.base + self.per_ff * load_ff + self.per_slew_ps * input_slew_ps
    }

    /// The least-squares plane through `values[load][slew]`.
    pub fn through(loads_ff: [f64; 2], slews_ps: [f64; 2], values: [[f64; 2]; 2]) -> Self {
        let [[a, b], [c, d]] = values;
        let per_ff = (c + d - a - b) / 2.0 / (loads_ff[1] - loads_ff[0]);
        let per_slew_ps = (b + d - a - c) / 2.0 / (slews_ps[1] - slews_ps[0]);
        let middle = |pair: [f64; 2]| (pair[0] + pair[1]) / 2.0;
        let base =
            (a + b + c + d) / 4.0 - per_ff * middle(loads_ff) - per_slew_ps * middle(slews_ps);
        Self { base, per_ff, per_slew_ps }
    }

    pub fn map(self, f: impl Fn(f64) -> f64) -> Self {
        <[f64; 3]>::from(self).map(f).into()
    }

    pub fn blend(self, other: Self, share: f64) -> Self {
        Self {
            base: blend(self.base, other.base, share),
            per_ff: blend(self.per_ff, other.per_ff, share),
            per_slew_ps: blend(self.per_slew_ps, other.per_slew_ps, share),
        }
    }

    pub fn is_sound(self) -> bool {
        <[f64; 3]>::from(self).iter().all(|value| value.abs() <= 1e9)
    }
}

/// Geometric where it can be: near threshold, delay and leakage are exponential in the supply.
pub(crate) fn blend(from: f64, to: f64, share: f64) -> f64 {
    if from * to > 0.0 { from * libm::pow(to / from, share) } else { from + (to - from) * share }
}

/// The rows on either side of `wanted`, and the second's share. `rows` is sorted and not empty.
pub(crate) fn bracket<T>(rows: &[T], key: impl Fn(&T) -> f64, wanted: f64) -> (&T, &T, f64) {
    let above = rows.partition_point(|row| key(row) < wanted - 1e-9).min(rows.len() - 1);
    let (low, high) = (&rows[above.saturating_sub(1)], &rows[above]);
    if above == 0 || key(high) <= wanted + 1e-9 {
        return (high, high, 0.0);
    }
    (low, high, (wanted - key(low)) / (key(high) - key(low)))
}

/// The rows of `corner`, or the typical ones if it has none.
pub(crate) fn of_corner<T>(rows: &[T], key: impl Fn(&T) -> u32, corner: u32) -> &[T] {
    let mut groups = rows.chunk_by(|a, b| key(a) == key(b));
    let typical = groups.clone().next().unwrap_or(rows);
    groups.find(|group| key(&group[0]) == corner).unwrap_or(typical)
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Fit {
    pub corner: u32,
    pub supply_v: f64,
    pub input_v: f64,
    /// The output's low and high levels, where they are not the rails.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub levels_v: Option<[f64; 2]>,
    pub input_cap_ff: f64,
    pub output_cap_ff: f64,
    /// The mean of the two edges.
    pub delay_ps: Linear,
    /// The slower of the two edges.
    pub slew_ps: Linear,
    pub internal_fj: Linear,
    pub leakage_uw: f64,
    /// The delay's standard deviation for each volt of threshold deviation.
    #[serde(default)]
    pub sigma_ps_per_v: Linear,
    /// The input capacitance and energy a cycle of the transistors that do not grow with size.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fixed: Option<[f64; 2]>,
}

impl Fit {
    pub fn is_sound(&self) -> bool {
        let lines = [self.delay_ps, self.slew_ps, self.internal_fj, self.sigma_ps_per_v];
        let [fixed_ff, fixed_fj] = self.fixed.unwrap_or_default();
        let amounts = [self.output_cap_ff, self.leakage_uw, fixed_ff, fixed_fj];
        [self.supply_v, self.input_v, self.input_cap_ff, self.delay_ps.per_ff, self.slew_ps.per_ff]
            .into_iter()
            .all(positive)
            && lines.into_iter().all(Linear::is_sound)
            && amounts.iter().all(|amount| (0.0..=1e9).contains(amount))
            && self.levels_v.is_none_or(|[low, high]| low >= 0.0 && positive(high - low))
    }

    fn blend(&self, other: &Self, share: f64) -> Self {
        if share == 0.0 {
            return *self;
        }
        let mix = |of: fn(&Self) -> f64| blend(of(self), of(other), share);
        let pair = |a: Option<[f64; 2]>, b: Option<[f64; 2]>| {
            a.zip(b).map(|(a, b)| [0, 1].map(|i| a[i] + (b[i] - a[i]) * share))
        };
        Self {
            levels_v: pair(self.levels_v, other.levels_v),
            input_cap_ff: mix(|fit| fit.input_cap_ff),
            output_cap_ff: mix(|fit| fit.output_cap_ff),
            delay_ps: self.delay_ps.blend(other.delay_ps, share),
            slew_ps: self.slew_ps.blend(other.slew_ps, share),
            internal_fj: self.internal_fj.blend(other.internal_fj, share),
            leakage_uw: mix(|fit| fit.leakage_uw),
            sigma_ps_per_v: self.sigma_ps_per_v.blend(other.sigma_ps_per_v, share),
            fixed: pair(self.fixed, other.fixed),
            ..*self
        }
    }
}

/// The model of a cell of `size` at `bias`, from its family's `fits`.
pub(crate) fn drive(fits: &[Fit], size: f64, bias: Bias, threshold_sigma_v: f64) -> Drive {
    let rows = of_corner(fits, |fit| fit.corner, bias.corner.0);
    let at_supply = |supply_v: f64| {
        let start = rows.partition_point(|fit| fit.supply_v < supply_v);
        let group = &rows[start..rows.partition_point(|fit| fit.supply_v <= supply_v)];
        let (low, high, share) = bracket(group, |fit| fit.input_v, bias.input_v);
        (low.blend(high, share), group.len() > 1 && bias.input_v < group[0].input_v - 1e-6)
    };
    let (low, high, share) = bracket(rows, |fit| fit.supply_v, bias.supply_v);
    let ((low, too_weak), (high, _)) = (at_supply(low.supply_v), at_supply(high.supply_v));
    let fit = low.blend(&high, share);
    let [fixed_ff, fixed_fj] = fit.fixed.unwrap_or_default();
    let timing = |line: Linear| Linear { per_ff: line.per_ff / size, ..line };
    let [low_v, high_v] = fit.levels_v.unwrap_or([0.0, bias.supply_v]);
    Drive {
        input_cap_ff: fixed_ff + (fit.input_cap_ff - fixed_ff) * size,
        output_cap_ff: fit.output_cap_ff * size,
        swing_v: high_v - low_v,
        low_v,
        delay_ps: timing(fit.delay_ps),
        slew_ps: timing(fit.slew_ps),
        internal_fj: Linear {
            base: fixed_fj + (fit.internal_fj.base - fixed_fj) * size,
            per_ff: fit.internal_fj.per_ff,
            per_slew_ps: fit.internal_fj.per_slew_ps * size,
        },
        idle_fj: fixed_fj,
        leakage_uw: fit.leakage_uw * size,
        delay_sigma_ps: timing(fit.sigma_ps_per_v).map(|per_v| per_v * threshold_sigma_v),
        fails: too_weak || bias.supply_v < 0.85 * rows[0].supply_v,
    }
}
