//! A short rectilinear Steiner tree, as a router would lay a net.

use super::{Point, Rect};

/// Prim's order from the first point, each joining the nearest place that an edge may pass through.
///
/// Returns the points with the Steiner points after them, and the edges, each pointing away from the first.
pub(crate) fn steiner_tree(mut points: Vec<Point>) -> (Vec<Point>, Vec<[usize; 2]>) {
    // The first edge is the first point alone, and is dropped at the end.
    let mut edges = vec![[0, 0]];
    let foot = |points: &[Point], [from, to]: [usize; 2], pin: usize| {
        Rect::spanning(points[from], points[to]).nearest_to(points[pin])
    };
    let gap = |points: &[Point], edge, pin: usize| foot(points, edge, pin).distance(points[pin]);
    // Each pin still to join, with its nearest edge and how far that was when it was found.
    let mut waiting: Vec<(usize, usize, f64)> =
        (1..points.len()).map(|pin| (pin, 0, gap(&points, edges[0], pin))).collect();
    while let Some(next) = (0..waiting.len()).min_by(|&a, &b| waiting[a].2.total_cmp(&waiting[b].2))
    {
        let (pin, edge, distance) = waiting[next];
        // Splitting an edge narrows where it may run.
        if gap(&points, edges[edge], pin) > distance {
            let gaps = edges
                .iter()
                .enumerate()
                .map(|(index, &edge)| (pin, index, gap(&points, edge, pin)));
            waiting[next] = gaps.min_by(|a, b| a.2.total_cmp(&b.2)).unwrap_or(waiting[next]);
            continue;
        }
        waiting.swap_remove(next);
        let at = foot(&points, edges[edge], pin);
        let joint = edges[edge].into_iter().find(|&end| points[end] == at).unwrap_or_else(|| {
            points.push(at);
            let far = std::mem::replace(&mut edges[edge][1], points.len() - 1);
            edges.push([points.len() - 1, far]);
            points.len() - 1
        });
        edges.push([joint, pin]);
        for (other, nearest, distance) in &mut waiting {
            let to_new = gap(&points, [joint, pin], *other);
            if to_new < *distance {
                (*nearest, *distance) = (edges.len() - 1, to_new);
            }
        }
    }
    edges.remove(0);
    (points, edges)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cross_shares_its_arms() {
        let pins = [(0.0, 5.0), (10.0, 5.0), (5.0, 0.0), (5.0, 10.0), (5.0, 10.0)];
        let (points, edges) = steiner_tree(pins.map(|(x, y)| Point::new(x, y)).into());
        assert_eq!(edges.len(), points.len() - 1);
        assert_eq!(edges.iter().map(|&[a, b]| points[a].distance(points[b])).sum::<f64>(), 20.0);
    }
}
