//! One merge: both legs and the meeting point, chosen together for equal delay and polarity at the least cost.

use super::leg::{Leg, Load, Prices};
use crate::geometry::Point;

/// Meeting points tried between the two subtrees.
const STOPS: u32 = 6;
/// How many of the roughly balanced pairs of legs are balanced exactly.
const FINALISTS: usize = 30;
const BINS: usize = 160;

#[derive(Clone, Copy)]
pub(super) struct Root {
    pub at: Point,
    pub load: Load,
    /// How far it is from where a cell may stand.
    pub escape_um: f64,
}

/// The legs' lengths when they meet `along_um` from the first subtree. Beyond either end, one is snaked.
pub(super) fn lengths_um(along_um: f64, apart_um: f64) -> [f64; 2] {
    [along_um.max(0.0), (apart_um - along_um).max(0.0)]
}

pub(super) struct MergePoint<'a> {
    pub prices: Prices<'a>,
    pub sides: [Root; 2],
    pub apart_um: f64,
}

impl MergePoint<'_> {
    fn tops(&self, legs: &[Leg; 2], along_um: f64) -> [Load; 2] {
        let lengths_um = lengths_um(along_um, self.apart_um);
        [0, 1].map(|i| {
            self.prices.along(self.sides[i].load, &legs[i], lengths_um[i], self.sides[i].escape_um)
        })
    }

    /// Points between the subtrees, then snakes for the faster one; each with the distance to the next.
    fn stops_um(&self) -> Vec<(f64, f64)> {
        let (span_um, step_um) = (self.prices.model.span_um, self.apart_um / f64::from(STOPS));
        let count = if step_um < 0.01 * span_um { 2 } else { STOPS };
        let step_um = self.apart_um / f64::from(count);
        let mut stops: Vec<_> =
            (0..=count).map(|stop| (step_um * f64::from(stop), step_um)).collect();
        let lead_ps = self.sides[1].load.delay_ps - self.sides[0].load.delay_ps;
        let most_um = span_um * (0.2 + lead_ps.abs() / (0.3 * self.prices.slew_ps)) - self.apart_um;
        let snakes = std::iter::successors(Some(0.1 * span_um), |snake_um| Some(1.7 * snake_um));
        for snake_um in snakes.take_while(|&snake_um| snake_um < 1.7 * most_um).take(20) {
            stops.push((
                if lead_ps > 0.0 { self.apart_um + snake_um } else { -snake_um },
                0.5 * snake_um,
            ));
        }
        stops
    }

    /// Pairs of legs whose delays a short slide would equal, each with its rough cost.
    fn candidates(&self) -> Vec<(f64, [Leg; 2])> {
        let floor_ps = self.sides[0].load.delay_ps.max(self.sides[1].load.delay_ps);
        let ps_per_um = self.prices.slew_ps / self.prices.model.span_um;
        let [a, b] = self.sides.map(|side| side.load);
        let pulls = a.pulls(&b, 4.0 * self.prices.softness_ps());
        let emphasis = [0, 1].map(|i| {
            pulls[i] / (pulls[0] + pulls[1]) * (a.weight + b.weight) / self.sides[i].load.weight
        });
        let mut found = Vec::new();
        for (along_um, step_um) in self.stops_um() {
            let width_ps = (0.5 * step_um * ps_per_um).max(0.02 * self.prices.slew_ps);
            // By side, delay and polarity: the cheapest leg.
            let mut bins = [[[(f64::INFINITY, Leg::default()); 2]; BINS]; 2];
            for (index, (side, bins)) in self.sides.iter().zip(&mut bins).enumerate() {
                let length_um = lengths_um(along_um, self.apart_um)[index];
                let prices = Prices { per_spread_ps: emphasis[index], ..self.prices };
                prices.legs(side.load, length_um, side.escape_um, |leg, top| {
                    let bin = ((top.delay_ps - floor_ps) / width_ps + 1.0).floor();
                    let Some(bin) = bins.get_mut(bin as usize).filter(|_| bin >= 0.0) else {
                        return;
                    };
                    let kept = &mut bin[usize::from(top.inverted)];
                    if prices.cost(&top) < kept.0 {
                        let cost = prices.cost_driven(&top);
                        *kept = if cost < kept.0 { (cost, leg) } else { *kept };
                    }
                });
            }
            for (bin, polarity) in (0..BINS).flat_map(|bin| [(bin, 0), (bin, 1)]) {
                let (cost, leg) = bins[0][bin][polarity];
                let near = bins[1][bin.saturating_sub(1)..(bin + 2).min(BINS)]
                    .iter()
                    .map(|other| other[polarity]);
                found.extend(
                    near.map(|other| (cost + other.0, [leg, other.1]))
                        .filter(|pair| pair.0.is_finite()),
                );
            }
        }
        found
    }

    /// Where the legs' delays are equal.
    fn balance_um(&self, legs: &[Leg; 2]) -> f64 {
        let lag_ps = |along_um: f64| {
            let [a, b] = self.tops(legs, along_um);
            a.delay_ps - b.delay_ps
        };
        let reach_um = self.prices.model.span_um * f64::from(1 + legs[0].cells.max(legs[1].cells));
        let (mut low_um, mut high_um) = (-reach_um, self.apart_um + reach_um);
        for _ in 0..22 {
            let middle_um = (low_um + high_um) / 2.0;
            if lag_ps(middle_um) < 0.0 { low_um = middle_um } else { high_um = middle_um }
        }
        high_um
    }

    /// The cost of `legs` once their delays are equal, and then as [`Self::settle`].
    pub fn balanced(&self, legs: [Leg; 2]) -> (f64, ([Leg; 2], f64, Load)) {
        let along_um = self.balance_um(&legs);
        let [a, b] = self.tops(&legs, along_um);
        let joined = a.joined(&b, self.prices.softness_ps());
        (
            self.prices.cost_driven(&joined) + (a.delay_ps - b.delay_ps).abs(),
            (legs, along_um, joined),
        )
    }

    /// The legs, where they meet, and the load there.
    pub fn settle(&self) -> ([Leg; 2], f64, Load) {
        let mut candidates = self.candidates();
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Whatever happens, a cell on each side, and one more to match polarity, joins the two.
        let (strongest, unlike) = (
            self.prices.model.sizes.len() - 1,
            self.sides[0].load.inverted != self.sides[1].load.inverted,
        );
        let last_resort = [1, 1 + u32::from(unlike)].map(|cells| Leg {
            cells,
            first: strongest,
            rest: strongest,
            ..Leg::default()
        });
        let mut best = self.balanced(last_resort);
        let clean = self.sides[0].load.excess + self.sides[1].load.excess;
        for (tried, (_, legs)) in candidates.into_iter().take(8 * FINALISTS).enumerate() {
            if tried >= FINALISTS
                && self.prices.driven(best.1.2, &self.prices.model.sizes[strongest]).excess <= clean
            {
                break;
            }
            let other = self.balanced(legs);
            best = if other.0 < best.0 { other } else { best };
        }
        best.1
    }
}
