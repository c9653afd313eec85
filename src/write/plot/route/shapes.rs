//! The paths that a wire may be drawn along. `track_um` is the distance between neighbouring tracks.

use crate::geometry::{Point, Rect};

/// A meander's turns lie this many tracks apart, and swing at most this many to each side.
pub(super) const TURN_TRACKS: f64 = 0.55;
const MAX_SWING_TRACKS: f64 = 1.4;
const MAX_TURNS: f64 = 10.0;

/// The straight-line distance.
pub(super) fn gap_um(a: Point, b: Point) -> f64 {
    let (dx, dy) = (b.x - a.x, b.y - a.y);
    (dx * dx + dy * dy).sqrt()
}

/// The path through these points, without those that repeat.
fn through(points: &[Point], track_um: f64) -> Vec<Point> {
    let mut path = points.to_vec();
    path.dedup_by(|next, last| next.distance(*last) < 1e-6 * track_um);
    path
}

/// The two L shapes. The one that starts along the longer side comes first.
pub(super) fn elbows(a: Point, b: Point, track_um: f64) -> [Vec<Point>; 2] {
    let mut corners = [Point::new(b.x, a.y), Point::new(a.x, b.y)];
    if (b.x - a.x).abs() < (b.y - a.y).abs() {
        corners.reverse();
    }
    corners.map(|corner| through(&[a, corner, b], track_um))
}

/// Z shapes, which are as short as an L.
pub(super) fn doglegs(a: Point, b: Point, track_um: f64) -> Vec<Vec<Point>> {
    let (width, height) = ((b.x - a.x).abs(), (b.y - a.y).abs());
    let mut paths = Vec::new();
    for share in [0.5, 0.25, 0.75].into_iter().filter(|_| width.min(height) > 0.3 * track_um) {
        let turn = a.towards(b, share);
        if width > 2.0 * track_um {
            paths.push(vec![a, Point::new(turn.x, a.y), Point::new(turn.x, b.y), b]);
        }
        if height > 2.0 * track_um {
            paths.push(vec![a, Point::new(a.x, turn.y), Point::new(b.x, turn.y), b]);
        }
    }
    paths
}

/// Paths that step onto a neighbouring track at 45°, at one end or both. Unless `thorough`,
/// they take only the nearest track, and add no detour.
pub(super) fn side_tracks(a: Point, b: Point, track_um: f64, thorough: bool) -> Vec<Vec<Point>> {
    const STEPS: [(f64, f64); 5] = [(0.0, 0.0), (1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)];
    let mut paths = Vec::new();
    if a.distance(b) < 4.0 * track_um {
        paths.push(vec![a, b]);
    }
    // A shorter step lands exactly on the other end's own track.
    let least_um = (b.x - a.x).abs().min((b.y - a.y).abs());
    let flush_um = Some(least_um).filter(|um| (0.05 * track_um..2.0 * track_um).contains(um));
    let further = [Some(2.0 * track_um), flush_um].into_iter().flatten().filter(|_| thorough);
    for step_um in [track_um].into_iter().chain(further) {
        let stepped =
            |at: Point| STEPS.map(|(x, y)| Point::new(at.x + x * step_um, at.y + y * step_um));
        for (start, end) in
            stepped(a).into_iter().flat_map(|start| stepped(b).map(|end| (start, end)))
        {
            if !thorough && start.distance(end) > a.distance(b) + 0.5 * track_um {
                continue;
            }
            for corner in [Point::new(end.x, start.y), Point::new(start.x, end.y)] {
                let path = through(&[a, start, corner, end, b], track_um);
                if (start, end) != (a, b) && !turns_back(&path) && paths.last() != Some(&path) {
                    paths.push(path);
                }
            }
        }
    }
    paths
}

fn turns_back(path: &[Point]) -> bool {
    path.windows(3).any(|at| {
        let ahead =
            (at[1].x - at[0].x) * (at[2].x - at[1].x) + (at[1].y - at[0].y) * (at[2].y - at[1].y);
        ahead < -1e-6 * gap_um(at[0], at[1]) * gap_um(at[1], at[2])
    })
}

/// What a path's own shape costs: its bends, its slanted pieces, and any detour.
pub(super) fn awkwardness(path: &[Point], track_um: f64) -> f64 {
    let piece = |ends: &[Point]| {
        let slant_um = (ends[1].x - ends[0].x).abs().min((ends[1].y - ends[0].y).abs());
        0.6 + (1.5 * slant_um + 0.5 * ends[0].distance(ends[1])) / track_um
    };
    path.windows(2).map(piece).sum::<f64>()
        - 0.5 * path[0].distance(path[path.len() - 1]) / track_um
}

/// Ways to add a meander to `path`, each with the box round its turns. There is at least one.
///
/// The turns hold exactly `extra_um` where that is legible. A longer snake is drawn no larger.
pub(super) fn meanders(
    path: &[Point],
    extra_um: f64,
    track_um: f64,
    thorough: bool,
) -> Vec<(Vec<Point>, Rect)> {
    let on_pieces_of = |path: &[Point]| {
        let mut found = Vec::new();
        for piece in 1..path.len() {
            for turns in
                meanders_between(path[piece - 1], path[piece], extra_um, track_um, thorough)
            {
                let area = Rect::around(turns.iter().copied());
                found.push((
                    through(&[&path[..piece], &turns, &path[piece..]].concat(), track_um),
                    area,
                ));
            }
        }
        found
    };
    let found = on_pieces_of(path);
    if !found.is_empty() {
        return found;
    }
    let (a, b) = (path[0], path[path.len() - 1]);
    [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)]
        .map(|way| coil(a, b, way, extra_um, track_um))
        .into()
}

fn turn_count(extra_um: f64, track_um: f64) -> f64 {
    (extra_um / (2.0 * MAX_SWING_TRACKS * track_um)).ceil().clamp(2.0, MAX_TURNS)
}

/// The turns that fit on a straight piece: to either side or both, and if `thorough` at three places along it.
fn meanders_between(
    from: Point,
    to: Point,
    extra_um: f64,
    track_um: f64,
    thorough: bool,
) -> Vec<Vec<Point>> {
    let (piece_um, pitch_um) = (gap_um(from, to), TURN_TRACKS * track_um);
    let room_um = piece_um - 1.6 * track_um;
    let wanted = turn_count(extra_um, track_um);
    let turns = wanted.min(2.0 * (room_um / pitch_um / 2.0).floor());
    if turns < wanted.min(4.0) {
        return Vec::new();
    }
    let swing_um = (extra_um / (2.0 * turns)).clamp(0.4 * track_um, MAX_SWING_TRACKS * track_um);
    let along = ((to.x - from.x) / piece_um, (to.y - from.y) / piece_um);
    let mut found = Vec::new();
    for share in [0.5, 0.1, 0.9].into_iter().take(if thorough { 3 } else { 1 }) {
        let start_um = 0.8 * track_um + share * (room_um - turns * pitch_um);
        for sides in [[1.0, -1.0], [2.0, 0.0], [-2.0, 0.0]] {
            let at = |turn: u32, aside: f64| {
                offset(from, along, start_um + f64::from(turn) * pitch_um, aside * swing_um)
            };
            let swings = (0..turns as u32).flat_map(|turn| {
                let aside = sides[turn as usize % 2];
                [at(turn, aside), at(turn + 1, aside)]
            });
            found.push(
                [at(0, 0.0)].into_iter().chain(swings).chain([at(turns as u32, 0.0)]).collect(),
            );
        }
    }
    found
}

/// For a wire too short to carry its meander: it runs out along `way` in turns, and comes back.
fn coil(a: Point, b: Point, way: (f64, f64), extra_um: f64, track_um: f64) -> (Vec<Point>, Rect) {
    let ahead = |at: Point| at.x * way.0 + at.y * way.1;
    let aside = |at: Point| at.y * way.0 - at.x * way.1;
    // The turns swing away from the side on which the wire comes back.
    let outwards = if aside(a) < aside(b) { -track_um } else { track_um };
    let start_um = (ahead(b) - ahead(a)).max(0.0) + 1.4 * track_um;
    let at = |turn: u32, tracks: f64| {
        offset(a, way, start_um + f64::from(turn) * TURN_TRACKS * track_um, tracks * outwards)
    };
    let turns = turn_count(extra_um, track_um).min(7.0) as u32 | 1;
    let swings: Vec<Point> = (0..turns)
        .flat_map(|turn| [turn, turn + 1].map(|end| at(end, if turn % 2 == 0 { 2.4 } else { 0.4 })))
        .collect();
    let back = offset(b, way, 0.4 * track_um, -0.4 * outwards);
    let far = offset(back, way, ahead(at(turns, 0.0)) - ahead(back), 0.0);
    let out = [a, offset(a, way, 0.4 * track_um, 0.4 * outwards), at(0, 0.4)];
    ([&out[..], &swings, &[far, back, b]].concat(), Rect::around(swings))
}

/// The point `forward_um` along the unit vector `way`, and `aside_um` to its left.
fn offset(from: Point, way: (f64, f64), forward_um: f64, aside_um: f64) -> Point {
    Point::new(
        from.x + way.0 * forward_um - way.1 * aside_um,
        from.y + way.1 * forward_um + way.0 * aside_um,
    )
}
