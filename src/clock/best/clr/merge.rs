//! One merge: both edges and the merge point, chosen together for equal delay and polarity at the least cost.

use super::edge::{BufferedEdge, Load, Multipliers};
use crate::geometry::Point;

/// Merge points tried between the two subtrees.
const STOPS: u32 = 6;
/// How many of the roughly balanced pairs of edges are balanced exactly.
const FINALISTS: usize = 30;
/// If all of those miss a limit, this many times as many are tried.
const EXTRA_FINALISTS: usize = 8;
/// Edges are sorted by delay into this many bins, each at least this share of the slew target wide.
const BINS: usize = 160;
const MIN_BIN_WIDTH: f64 = 0.02;
/// Merge points closer together than this share of a span are not told apart.
const MIN_STOP_GAP: f64 = 0.01;
/// Snakes are tried from this share of a span up, each this many times as long as the last.
const FIRST_SNAKE: f64 = 0.1;
const SNAKE_GROWTH: f64 = 1.7;
const MAX_SNAKES: usize = 20;
/// A span of buffered wire delays by at least this share of the slew, which bounds a useful snake.
const MIN_SPAN_DELAY: f64 = 0.3;
/// Snakes are tried this share of a span beyond that bound.
const SNAKE_MARGIN: f64 = 0.2;
/// Candidates are ranked by a softer maximum than finalists, so that neither side is neglected.
const CANDIDATE_SOFTNESS: f64 = 4.0;
const BISECTIONS: u32 = 22;

#[derive(Clone, Copy)]
pub(super) struct Root {
    pub at: Point,
    pub load: Load,
    /// How far it is from where a cell may stand.
    pub escape_um: f64,
}

/// The edges' lengths when they meet `along_um` from the first subtree. Beyond either end, one is snaked.
pub(super) fn lengths_um(along_um: f64, apart_um: f64) -> [f64; 2] {
    [along_um.max(0.0), (apart_um - along_um).max(0.0)]
}

pub(super) struct Merge<'a> {
    pub multipliers: Multipliers<'a>,
    pub sides: [Root; 2],
    pub apart_um: f64,
}

impl Merge<'_> {
    fn tops(&self, edges: &[BufferedEdge; 2], along_um: f64) -> [Load; 2] {
        let lengths_um = lengths_um(along_um, self.apart_um);
        [0, 1].map(|i| {
            self.multipliers.along(
                self.sides[i].load,
                &edges[i],
                lengths_um[i],
                self.sides[i].escape_um,
            )
        })
    }

    /// Points between the subtrees, then snakes for the faster one; each with the distance to the next.
    fn stops_um(&self) -> Vec<(f64, f64)> {
        let (span_um, step_um) = (self.multipliers.model.span_um, self.apart_um / f64::from(STOPS));
        let count = if step_um < MIN_STOP_GAP * span_um { 2 } else { STOPS };
        let step_um = self.apart_um / f64::from(count);
        let mut stops: Vec<_> =
            (0..=count).map(|stop| (step_um * f64::from(stop), step_um)).collect();
        let lead_ps = self.sides[1].load.delay_ps - self.sides[0].load.delay_ps;
        let max_um = span_um
            * (SNAKE_MARGIN + lead_ps.abs() / (MIN_SPAN_DELAY * self.multipliers.slew_ps))
            - self.apart_um;
        let snakes = std::iter::successors(Some(FIRST_SNAKE * span_um), |snake_um| {
            Some(SNAKE_GROWTH * snake_um)
        });
        for snake_um in
            snakes.take_while(|&snake_um| snake_um < SNAKE_GROWTH * max_um).take(MAX_SNAKES)
        {
            stops.push((
                if lead_ps > 0.0 { self.apart_um + snake_um } else { -snake_um },
                0.5 * snake_um,
            ));
        }
        stops
    }

    /// Pairs of edges whose delays a short slide would equal, each with its rough cost.
    fn candidates(&self) -> Vec<(f64, [BufferedEdge; 2])> {
        let floor_ps = self.sides[0].load.delay_ps.max(self.sides[1].load.delay_ps);
        let ps_per_um = self.multipliers.slew_ps / self.multipliers.model.span_um;
        let [a, b] = self.sides.map(|side| side.load);
        let soft_weights = a.soft_weights(&b, CANDIDATE_SOFTNESS * self.multipliers.softness_ps());
        let emphasis = [0, 1].map(|i| {
            soft_weights[i] / (soft_weights[0] + soft_weights[1]) * (a.weight + b.weight)
                / self.sides[i].load.weight
        });
        let mut found = Vec::new();
        for (along_um, step_um) in self.stops_um() {
            let width_ps =
                (0.5 * step_um * ps_per_um).max(MIN_BIN_WIDTH * self.multipliers.slew_ps);
            // By side, delay and polarity: the cheapest edge.
            let mut bins = [[[(f64::INFINITY, BufferedEdge::default()); 2]; BINS]; 2];
            for (index, (side, bins)) in self.sides.iter().zip(&mut bins).enumerate() {
                let length_um = lengths_um(along_um, self.apart_um)[index];
                let multipliers =
                    Multipliers { per_spread_ps: emphasis[index], ..self.multipliers };
                multipliers.edges(side.load, length_um, side.escape_um, |edge, top| {
                    let bin = ((top.delay_ps - floor_ps) / width_ps + 1.0).floor();
                    let Some(bin) = bins.get_mut(bin as usize).filter(|_| bin >= 0.0) else {
                        return;
                    };
                    let kept = &mut bin[usize::from(top.inverted)];
                    if multipliers.cost(&top) < kept.0 {
                        let cost = multipliers.cost_driven(&top);
                        *kept = if cost < kept.0 { (cost, edge) } else { *kept };
                    }
                });
            }
            for (bin, polarity) in (0..BINS).flat_map(|bin| [(bin, 0), (bin, 1)]) {
                let (cost, edge) = bins[0][bin][polarity];
                let near = bins[1][bin.saturating_sub(1)..(bin + 2).min(BINS)]
                    .iter()
                    .map(|other| other[polarity]);
                found.extend(
                    near.map(|other| (cost + other.0, [edge, other.1]))
                        .filter(|pair| pair.0.is_finite()),
                );
            }
        }
        found
    }

    /// Where the edges' delays are equal.
    fn balance_um(&self, edges: &[BufferedEdge; 2]) -> f64 {
        let lag_ps = |along_um: f64| {
            let [a, b] = self.tops(edges, along_um);
            a.delay_ps - b.delay_ps
        };
        let reach_um =
            self.multipliers.model.span_um * f64::from(1 + edges[0].cells.max(edges[1].cells));
        let (mut low_um, mut high_um) = (-reach_um, self.apart_um + reach_um);
        for _ in 0..BISECTIONS {
            let middle_um = (low_um + high_um) / 2.0;
            if lag_ps(middle_um) < 0.0 { low_um = middle_um } else { high_um = middle_um }
        }
        high_um
    }

    /// The cost of `edges` once their delays are equal, and then as [`Self::settle`].
    pub fn balanced(&self, edges: [BufferedEdge; 2]) -> (f64, ([BufferedEdge; 2], f64, Load)) {
        let along_um = self.balance_um(&edges);
        let [a, b] = self.tops(&edges, along_um);
        let joined = a.joined(&b, self.multipliers.softness_ps());
        (
            self.multipliers.cost_driven(&joined) + (a.delay_ps - b.delay_ps).abs(),
            (edges, along_um, joined),
        )
    }

    /// The edges, where they meet, and the load there.
    pub fn settle(&self) -> ([BufferedEdge; 2], f64, Load) {
        let mut candidates = self.candidates();
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Whatever happens, a cell on each side, and one more to match polarity, joins the two.
        let (strongest, unlike) = (
            self.multipliers.model.sizes.len() - 1,
            self.sides[0].load.inverted != self.sides[1].load.inverted,
        );
        let last_resort = [1, 1 + u32::from(unlike)].map(|cells| BufferedEdge {
            cells,
            first: strongest,
            rest: strongest,
            ..BufferedEdge::default()
        });
        let mut best = self.balanced(last_resort);
        let clean = self.sides[0].load.excess + self.sides[1].load.excess;
        for (tried, (_, edges)) in
            candidates.into_iter().take(EXTRA_FINALISTS * FINALISTS).enumerate()
        {
            if tried >= FINALISTS
                && self
                    .multipliers
                    .driven(best.1.2, &self.multipliers.model.sizes[strongest])
                    .excess
                    <= clean
            {
                break;
            }
            let other = self.balanced(edges);
            best = if other.0 < best.0 { other } else { best };
        }
        best.1
    }
}
