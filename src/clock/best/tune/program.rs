//! The convex program behind one round of tuning, and an interior-point solver for it.
//!
//! Each stage has a few controls, and each control delays everything below the stage by its own
//! amount in every scenario (an edge at a corner). The program finds the cheapest controls that put
//! all sinks of each scenario in one window. The stages form a tree, so a Newton step is one pass up
//! it and one pass down, as in a Riccati recursion.

pub(super) const CONTROLS: usize = 3;
type Controls = [f64; CONTROLS];

const MAX_ITERATIONS: usize = 60;
/// Each step aims to shrink the duality gap to this share, or to the second after a short step.
const CENTRING: [f64; 2] = [0.12, 0.5];
/// A step goes at most this share of the way to a constraint.
const TO_BOUNDARY: f64 = 0.98;

pub(super) struct Stage {
    /// An earlier stage, or none for one that the source feeds.
    pub parent: Option<usize>,
    /// By scenario: the delay that a unit of each control adds.
    pub delays_ps: Vec<Controls>,
    /// By scenario: the earliest and the latest of its own sinks with all controls as they are now.
    /// Empty if it has none.
    pub arrivals_ps: Vec<[f64; 2]>,
    /// How far each control may move down from where it is, and the last one up. The others are
    /// bounded by the slew alone.
    pub least: Controls,
    pub last_at_most: f64,
    /// The slew that a unit of each control adds, and the slew that there is to spare. There must be
    /// some to spare with every control at its least.
    pub slews_ps: Controls,
    pub spare_slew_ps: f64,
    /// Whether that is all that the limit leaves, and not eased to make room.
    pub holds_slew: bool,
    /// A move by x costs `linear · x + quadratic · x² / 2`.
    pub linear: Controls,
    pub quadratic: Controls,
}

pub(super) struct Program {
    pub stages: Vec<Stage>,
    pub scenarios: usize,
    /// The window may be wider than this, at `widening_cost` for each picosecond.
    pub window_ps: f64,
    pub widening_cost: f64,
}

pub(super) struct Solution {
    /// By stage.
    pub moves: Vec<Controls>,
    pub window_ps: f64,
}

/// The constraints on one stage's controls: three lower bounds, an upper bound, and the slew.
const OWN_ROWS: usize = CONTROLS + 2;

/// A value for every variable. The state of a stage is its delay in each scenario, counted from the
/// middle of that scenario's window, and then half the window's width, which is the same everywhere.
#[derive(Clone)]
struct Point {
    root: Vec<f64>,
    controls: Vec<Controls>,
}

fn dot(a: &Controls, b: &Controls) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

impl Program {
    /// Solves until the cost is within `tolerance` of the least.
    pub fn solve(&self, tolerance: f64) -> Solution {
        let mut point = self.start();
        let (mut slacks, mut growths) = (Vec::new(), Vec::new());
        self.slacks(&point, 1.0, &mut slacks);
        let count = slacks.len() as f64;
        let mut mean_gap = self.widening_cost * point.root[self.scenarios] / count;
        let mut duals: Vec<f64> = slacks.iter().map(|slack| mean_gap / slack).collect();
        let mut centring = CENTRING[1];
        for _ in 0..MAX_ITERATIONS {
            let target = centring * mean_gap;
            let step = self.newton_step(&point, &slacks, &duals, target);
            self.slacks(&step, 0.0, &mut growths);
            let dual_step =
                |row: usize| (target - duals[row] * growths[row]) / slacks[row] - duals[row];
            let dual_steps: Vec<f64> = (0..slacks.len()).map(dual_step).collect();
            let [primal, dual] =
                [longest_step(&slacks, &growths), longest_step(&duals, &dual_steps)];
            if !growths.iter().sum::<f64>().is_finite() {
                break;
            }
            add(&mut point.root, &step.root, primal);
            add(point.controls.as_flattened_mut(), step.controls.as_flattened(), primal);
            add(&mut slacks, &growths, primal);
            add(&mut duals, &dual_steps, dual);
            mean_gap =
                slacks.iter().zip(&duals).map(|(slack, dual)| slack * dual).sum::<f64>() / count;
            let long = primal.min(dual) > 0.3;
            if long && mean_gap * count < tolerance {
                break;
            }
            centring = CENTRING[usize::from(!long)];
        }
        Solution { moves: point.controls, window_ps: 2.0 * point.root[self.scenarios] }
    }

    /// A point well inside every constraint.
    fn start(&self) -> Point {
        let inside = |stage: &Stage| {
            let spare_ps = (stage.spare_slew_ps - dot(&stage.slews_ps, &stage.least))
                .min(self.window_ps * 20.0);
            let mut controls: Controls =
                std::array::from_fn(|k| stage.least[k] + 0.2 * spare_ps / stage.slews_ps[k]);
            controls[CONTROLS - 1] =
                controls[CONTROLS - 1].min(0.5 * (stage.least[CONTROLS - 1] + stage.last_at_most));
            controls
        };
        let mut point = Point {
            root: vec![0.0; self.scenarios + 1],
            controls: self.stages.iter().map(inside).collect(),
        };
        let delays_ps = self.delays_ps(&point);
        let mut half_ps = self.window_ps;
        for scenario in 0..self.scenarios {
            let (mut earliest_ps, mut latest_ps) = (f64::MAX, f64::MIN);
            for (stage, delays_ps) in self.stages.iter().zip(delays_ps.chunks(self.scenarios)) {
                if let Some([early_ps, late_ps]) = stage.arrivals_ps.get(scenario) {
                    earliest_ps = earliest_ps.min(early_ps + delays_ps[scenario]);
                    latest_ps = latest_ps.max(late_ps + delays_ps[scenario]);
                }
            }
            point.root[scenario] = -0.5 * (earliest_ps + latest_ps);
            half_ps = half_ps.max(latest_ps - earliest_ps);
        }
        point.root[self.scenarios] = half_ps;
        point
    }

    /// By stage, then by scenario.
    fn delays_ps(&self, point: &Point) -> Vec<f64> {
        let mut all = Vec::with_capacity(self.stages.len() * self.scenarios);
        for (stage, controls) in self.stages.iter().zip(&point.controls) {
            for (scenario, delays_ps) in stage.delays_ps.iter().enumerate() {
                let above_ps = stage
                    .parent
                    .map_or(point.root[scenario], |parent| all[parent * self.scenarios + scenario]);
                all.push(above_ps + dot(delays_ps, controls));
            }
        }
        all
    }

    /// How far inside each constraint a point is. With `constants` at 0, how a step changes that.
    fn slacks(&self, point: &Point, constants: f64, slacks: &mut Vec<f64>) {
        let (half_ps, delays_ps) = (point.root[self.scenarios], self.delays_ps(point));
        slacks.clear();
        for ((stage, controls), delays_ps) in
            self.stages.iter().zip(&point.controls).zip(delays_ps.chunks(self.scenarios))
        {
            slacks.extend((0..CONTROLS).map(|k| controls[k] - constants * stage.least[k]));
            slacks.push(constants * stage.last_at_most - controls[CONTROLS - 1]);
            slacks.push(constants * stage.spare_slew_ps - dot(&stage.slews_ps, controls));
            for ([early_ps, late_ps], delay_ps) in stage.arrivals_ps.iter().zip(delays_ps) {
                slacks.push(half_ps + constants * early_ps + delay_ps);
                slacks.push(half_ps - constants * late_ps - delay_ps);
            }
        }
        slacks.push(half_ps - constants * 0.5 * self.window_ps);
    }

    /// The Newton step towards the point where every slack times its dual is `target`.
    fn newton_step(&self, point: &Point, slacks: &[f64], duals: &[f64], target: f64) -> Point {
        // By stage, and last for the root: the cost of all below as a quadratic in its state. Each
        // row holds that of the Hessian, and then the gradient.
        let (size, half) = (self.scenarios + 1, self.scenarios);
        let (width, area) = (size + 1, size * (size + 1));
        let mut costs = vec![0.0; (self.stages.len() + 1) * area];
        // By stage: its controls' step as a linear function of the state above it, and a constant.
        let mut gains = vec![[0.0; CONTROLS]; self.stages.len() * width];
        let barrier = |row: usize| (duals[row] / slacks[row], target / slacks[row]);
        let mut row = slacks.len() - 1;
        let mut coupled = vec![[0.0; CONTROLS]; width];
        let mut cost = vec![0.0; area];
        for (index, stage) in self.stages.iter().enumerate().rev() {
            row -= OWN_ROWS + 2 * stage.arrivals_ps.len();
            cost.copy_from_slice(&costs[index * area..][..area]);
            for scenario in 0..stage.arrivals_ps.len() {
                let [early, late] =
                    [0, 1].map(|side| barrier(row + OWN_ROWS + 2 * scenario + side));
                cost[scenario * width + scenario] += early.0 + late.0;
                cost[scenario * width + half] += early.0 - late.0;
                cost[half * width + scenario] += early.0 - late.0;
                cost[half * width + half] += early.0 + late.0;
                cost[scenario * width + size] += late.1 - early.1;
                cost[half * width + size] -= late.1 + early.1;
            }
            for (column, coupled) in coupled.iter_mut().enumerate() {
                *coupled = [0.0; CONTROLS];
                for (scenario, delays_ps) in stage.delays_ps.iter().enumerate() {
                    add(coupled, delays_ps, cost[scenario * width + column]);
                }
            }
            let (upper, slew) = (barrier(row + CONTROLS), barrier(row + CONTROLS + 1));
            let mut hessian = [[0.0; CONTROLS]; CONTROLS];
            for (k, hessian) in hessian.iter_mut().enumerate() {
                let lower = barrier(row + k);
                add(hessian, &stage.slews_ps, slew.0 * stage.slews_ps[k]);
                for (delays_ps, coupled) in stage.delays_ps.iter().zip(&coupled) {
                    add(hessian, coupled, delays_ps[k]);
                }
                hessian[k] += stage.quadratic[k] + lower.0;
                coupled[size][k] += stage.linear[k] + stage.quadratic[k] * point.controls[index][k]
                    - lower.1
                    + slew.1 * stage.slews_ps[k];
            }
            hessian[CONTROLS - 1][CONTROLS - 1] += upper.0;
            coupled[size][CONTROLS - 1] += upper.1;
            let (inverse, gains) = (inverted(&hessian), &mut gains[index * width..][..width]);
            for (gain, coupled) in gains.iter_mut().zip(&coupled) {
                *gain = [
                    -dot(&inverse[0], coupled),
                    -dot(&inverse[1], coupled),
                    -dot(&inverse[2], coupled),
                ];
            }
            let above = &mut costs[stage.parent.unwrap_or(self.stages.len()) * area..][..area];
            for ((above, cost), coupled) in
                above.chunks_mut(width).zip(cost.chunks(width)).zip(&coupled)
            {
                for ((above, cost), gain) in above.iter_mut().zip(cost).zip(gains.iter()) {
                    *above += cost + dot(coupled, gain);
                }
            }
        }
        let (root, narrowest) = (&mut costs[self.stages.len() * area..], barrier(slacks.len() - 1));
        root[half * width + half] += narrowest.0;
        root[half * width + size] += 2.0 * self.widening_cost - narrowest.1;
        let mut step =
            Point { root: minimum(root, size), controls: Vec::with_capacity(self.stages.len()) };
        let mut states: Vec<f64> = Vec::with_capacity(self.stages.len() * size);
        for (stage, gains) in self.stages.iter().zip(gains.chunks(width)) {
            match stage.parent {
                Some(parent) => states.extend_from_within(parent * size..(parent + 1) * size),
                None => states.extend(&step.root),
            }
            let (start, mut controls) = (states.len() - size, gains[size]);
            gains
                .iter()
                .zip(&states[start..])
                .for_each(|(gain, &above)| add(&mut controls, gain, above));
            for (state, delays_ps) in states[start..].iter_mut().zip(&stage.delays_ps) {
                *state += dot(delays_ps, &controls);
            }
            step.controls.push(controls);
        }
        step
    }
}

#[inline]
fn add(values: &mut [f64], steps: &[f64], share: f64) {
    values.iter_mut().zip(steps).for_each(|(value, step)| *value += share * step);
}

/// The share of `steps`, at most all, that keeps every value positive.
fn longest_step(values: &[f64], steps: &[f64]) -> f64 {
    let blocked = values.iter().zip(steps);
    blocked.fold(1.0, |share, (value, step)| {
        if -share * step > TO_BOUNDARY * value { -TO_BOUNDARY * value / step } else { share }
    })
}

/// Of a symmetric, positive definite matrix, by Gauss-Jordan elimination in place.
fn inverted(matrix: &[Controls; CONTROLS]) -> [Controls; CONTROLS] {
    let mut rows = *matrix;
    for pivot in 0..CONTROLS {
        let inverse = 1.0 / rows[pivot][pivot].max(1e-13 * matrix[pivot][pivot]);
        rows[pivot][pivot] = 1.0;
        let scaled = rows[pivot].map(|entry| entry * inverse);
        for row in &mut rows {
            let factor = std::mem::take(&mut row[pivot]);
            add(row, &scaled, -factor);
        }
        rows[pivot] = scaled;
    }
    rows
}

/// Where a quadratic is least. Each of its `size` rows holds the Hessian's, and then the gradient.
fn minimum(rows: &mut [f64], size: usize) -> Vec<f64> {
    let width = size + 1;
    for pivot in 0..size {
        let source = rows[pivot * width..][..width].to_vec();
        for (_, row) in rows.chunks_mut(width).enumerate().filter(|(row, _)| *row != pivot) {
            let factor = row[pivot] / source[pivot];
            add(row, &source, -factor);
        }
    }
    rows.chunks(width).enumerate().map(|(pivot, row)| -row[size] / row[pivot]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first control delays both scenarios alike, and the second one twice as much as the other.
    fn stage(parent: Option<usize>, arrivals_ps: &[f64]) -> Stage {
        Stage {
            parent,
            delays_ps: vec![[1.0, 1.0, 1.0], [1.0, 2.0, 2.0]],
            arrivals_ps: arrivals_ps.iter().map(|&ps| [ps; 2]).collect(),
            least: [0.0, 0.0, -1e-6],
            last_at_most: 1e-6,
            slews_ps: [1.0; 3],
            spare_slew_ps: 100.0,
            holds_slew: true,
            linear: [1.0; 3],
            quadratic: [0.0; 3],
        }
    }

    fn program(stages: Vec<Stage>) -> Program {
        Program { stages, scenarios: 2, window_ps: 1e-2, widening_cost: 100.0 }
    }

    #[test]
    fn a_shared_delay_goes_on_the_shared_stage_in_the_mix_that_suits_both_scenarios() {
        let early = || stage(Some(1), &[70.0, 150.0]);
        let found = program(vec![stage(None, &[100.0, 200.0]), stage(None, &[]), early(), early()])
            .solve(1e-4);
        let wanted = [[0.0, 0.0], [10.0, 20.0], [0.0, 0.0], [0.0, 0.0]];
        for (found, wanted) in found.moves.iter().zip(wanted) {
            assert!((found[0] - wanted[0]).abs() + (found[1] - wanted[1]).abs() < 0.1, "{found:?}");
        }
    }

    #[test]
    fn the_window_widens_by_what_the_slew_leaves_undone() {
        let early = Stage { spare_slew_ps: 4.0, ..stage(None, &[90.0, 90.0]) };
        let found = program(vec![stage(None, &[100.0, 100.0]), early]).solve(1e-4);
        assert!((found.window_ps - 6.0).abs() < 0.01, "{}", found.window_ps);
    }
}
