//! Where two subtrees meet.

use super::{Rc, Subtree};
use crate::geometry::{larger, smaller};
use crate::params::choices;

choices! {
    /// Which point of the permissible window a merge takes.
    pub(crate) enum MergePoint {
        /// Nearest to where the two subtrees' worst slews are equal.
        LeastSlew = "least-slew",
        /// Nearest to where their delays are equal.
        ZeroSkew = "zero-skew",
    }
}

/// How much more delay `a` may gain than `b`, least and most, if the two are to stay within the bound.
#[inline]
pub(crate) fn lag_window(a: &Subtree, b: &Subtree, bound_ps: f64) -> (f64, f64) {
    let bound_ps = larger(bound_ps, larger(a.skew_ps(), b.skew_ps()));
    let least = b.late_ps - a.early_ps - bound_ps;
    (least, larger(least, b.early_ps - a.late_ps + bound_ps))
}

/// The wire to each side. It is snaked only as far as the bound needs, so a bound of zero gives
/// Tsay's exact zero-skew merge, and an infinite one never snakes.
#[inline]
pub(crate) fn plan(wire: Rc, a: &Subtree, b: &Subtree, bound_ps: f64, at: MergePoint) -> [f64; 2] {
    let distance = a.distance(b);
    // The lag of `a` behind `b` is linear in the merge point: the squares cancel.
    let lag_at_a = -wire.delay_ps(distance, b.load_ff);
    let lag_at_b = wire.delay_ps(distance, a.load_ff);
    let (least, most) = lag_window(a, b, bound_ps);
    if least >= lag_at_b {
        return [larger(distance, wire.length_um(least, a.load_ff)), 0.0];
    }
    if most <= lag_at_a {
        return [0.0, larger(distance, wire.length_um(-most, b.load_ff))];
    }
    if lag_at_b <= lag_at_a {
        return [distance, 0.0];
    }
    let wanted = match at {
        MergePoint::ZeroSkew => b.middle_ps() - a.middle_ps(),
        MergePoint::LeastSlew => b.wire_ps - a.wire_ps,
    };
    let lag = smaller(larger(wanted, larger(least, lag_at_a)), smaller(most, lag_at_b));
    let to_a = distance * ((lag - lag_at_a) / (lag_at_b - lag_at_a));
    [to_a, distance - to_a]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Point;

    const WIRE: Rc = Rc { kohm_per_um: 1e-3, ff_per_um: 0.2 };

    fn leaf(x: f64, load_ff: f64, delay_ps: f64) -> Subtree {
        Subtree::leaf(Point::new(x, 0.0), load_ff, delay_ps)
    }

    #[test]
    fn the_merge_point_leans_to_the_heavier_side() {
        // Tsay's equation: x = (30 + 10) / (10 + 30 + 20) of the way.
        let lengths =
            plan(WIRE, &leaf(0.0, 10.0, 0.0), &leaf(100.0, 30.0, 0.0), 0.0, MergePoint::ZeroSkew);
        assert!((lengths[0] - 200.0 / 3.0).abs() < 1e-9);
    }

    #[test]
    fn a_snake_is_only_as_long_as_the_bound_needs() {
        let (fast, slow) = (leaf(0.0, 10.0, 0.0), leaf(10.0, 10.0, 12.0));
        for (bound_ps, snake_um) in [(0.0, 300.0), (6.0, 200.0), (20.0, 10.0)] {
            let lengths = plan(WIRE, &fast, &slow, bound_ps, MergePoint::ZeroSkew);
            assert!((lengths[0] - snake_um).abs() < 1e-9 && lengths[1] == 0.0, "{lengths:?}");
        }
    }

    #[test]
    fn the_least_slew_point_ignores_delay_until_the_window_ends() {
        let (fast, slow) = (leaf(0.0, 10.0, 0.0), leaf(100.0, 10.0, 1.0));
        assert_eq!(plan(WIRE, &fast, &slow, 5.0, MergePoint::LeastSlew), [50.0, 50.0]);
        let clamped = plan(WIRE, &fast, &slow, 0.5, MergePoint::LeastSlew);
        assert!((Subtree::merged(WIRE, &fast, &slow, clamped).skew_ps() - 0.5).abs() < 1e-9);
    }
}
