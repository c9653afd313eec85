//! Geometric matching: pairs up points so that the pairs are short in all.

use crate::geometry::{Neighbours, Point, TiltedRect};

/// Up to this many points, the matching is the shortest possible.
const MAX_EXACT: usize = 16;
/// With more, each point is tried with this many of its nearest.
const CANDIDATES: usize = 8;
const EXCHANGE_PASSES: usize = 3;

/// Pairs of indices into `points`, the lower first and in order. Of an odd number, one is left out.
pub(super) fn shortest_matching(points: &[Point]) -> Vec<[usize; 2]> {
    let mut partners = vec![None; points.len()];
    let mut free: Vec<usize> = (0..points.len()).collect();
    if free.len() > MAX_EXACT {
        pair_coincident(points, &mut partners);
    }
    loop {
        free.retain(|&point| partners[point].is_none());
        if free.len() <= MAX_EXACT {
            break;
        }
        pair_greedily(points, &free, &mut partners);
    }
    pair_exactly(points, &free, &mut partners);
    if points.len() > MAX_EXACT {
        exchange_partners(points, &mut partners);
    }
    let pair = |(a, b): (usize, Option<usize>)| b.filter(|&b| a < b).map(|b| [a, b]);
    partners.into_iter().enumerate().filter_map(pair).collect()
}

fn pair(partners: &mut [Option<usize>], a: usize, b: usize) {
    (partners[a], partners[b]) = (Some(b), Some(a));
}

/// Coincident points all have the same nearest neighbours, so the greedy rounds would crawl.
fn pair_coincident(points: &[Point], partners: &mut [Option<usize>]) {
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by_key(|&point| (points[point].x.to_bits(), points[point].y.to_bits()));
    for same in order.chunk_by(|&a, &b| points[a] == points[b]) {
        same.chunks_exact(2).for_each(|two| pair(partners, two[0], two[1]));
    }
}

/// Each of `among` with each of its nearest neighbours there.
fn near_pairs(points: &[Point], among: &[usize]) -> Vec<[usize; 2]> {
    let region = |point: usize| TiltedRect::point(points[point]);
    let index = Neighbours::new(among.iter().map(|&point| (region(point), point as u32)).collect());
    let of_point = |&a: &usize| {
        index.nearest(&region(a), CANDIDATES + 1).into_iter().map(move |b| [a, b as usize])
    };
    among.iter().flat_map(of_point).filter(|[a, b]| a != b).collect()
}

fn pair_greedily(points: &[Point], free: &[usize], partners: &mut [Option<usize>]) {
    let mut pairs = near_pairs(points, free);
    // The bits of a distance sort as the distance does.
    pairs.sort_by_cached_key(|&[a, b]| points[a].distance(points[b]).to_bits());
    for [a, b] in pairs {
        if partners[a].is_none() && partners[b].is_none() {
            pair(partners, a, b);
        }
    }
}

/// Dynamic programming over subsets: the lowest point of each is tried with every other.
fn pair_exactly(points: &[Point], free: &[usize], partners: &mut [Option<usize>]) {
    // An odd number gets one more, at no distance from any. Its partner is the one left out.
    let count = free.len().next_multiple_of(2);
    let distance =
        |a: usize, b: usize| free.get(b).map_or(0.0, |&b| points[free[a]].distance(points[b]));
    let mut best = vec![(0.0, 0); 1 << count];
    for set in (1..best.len()).filter(|set| set.count_ones() % 2 == 0) {
        let a = set.trailing_zeros() as usize;
        best[set] = (f64::INFINITY, 0);
        for b in (a + 1..count).filter(|b| set >> b & 1 == 1) {
            let total_um = best[set ^ (1 << a) ^ (1 << b)].0 + distance(a, b);
            if total_um < best[set].0 {
                best[set] = (total_um, b);
            }
        }
    }
    let mut set = best.len() - 1;
    while set != 0 {
        let (a, b) = (set.trailing_zeros() as usize, best[set].1);
        if b < free.len() {
            pair(partners, free[a], free[b]);
        }
        set ^= (1 << a) | (1 << b);
    }
}

/// Lets two neighbouring pairs exchange partners where that is shorter, which also uncrosses them.
fn exchange_partners(points: &[Point], partners: &mut [Option<usize>]) {
    let near = near_pairs(points, &Vec::from_iter(0..points.len()));
    let distance = |a: usize, b: usize| points[a].distance(points[b]);
    for &[a, b] in near.iter().cycle().take(EXCHANGE_PASSES * near.len()) {
        if let (Some(c), Some(d)) = (partners[a], partners[b])
            && distance(a, b) + distance(c, d) < distance(a, c) + distance(b, d) - 1e-9
        {
            pair(partners, a, b);
            pair(partners, c, d);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_nearest_two_are_parted_if_that_is_shorter_in_all() {
        let points = [0.0, 10.0, 11.0, 21.0].map(|x| Point::new(x, 0.0));
        assert_eq!(shortest_matching(&points), [[0, 1], [2, 3]]);
    }

    #[test]
    fn of_an_odd_number_the_outlier_waits() {
        let points = [500.0, 0.0, 10.0].map(|x| Point::new(x, 0.0));
        assert_eq!(shortest_matching(&points), [[1, 2]]);
    }

    proptest! {
        #[test]
        fn no_point_is_matched_twice_and_at_most_one_not_at_all(
            places in prop::collection::vec((0..9, 0..9), 0..70),
        ) {
            let points: Vec<Point> =
                places.iter().map(|&(x, y): &(i32, i32)| Point::new(x.into(), y.into())).collect();
            let mut matched = shortest_matching(&points).concat();
            prop_assert_eq!(matched.len(), points.len() / 2 * 2);
            matched.sort_unstable();
            prop_assert!(matched.windows(2).all(|two| two[0] != two[1]));
        }
    }
}
