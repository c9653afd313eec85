//! What is in the picture so far, in a grid of buckets, and what a path would cost among it.

use std::ops::Range;

use super::shapes::gap_um;
use crate::geometry::{Point, Rect, larger, smaller};
use crate::model::Network;

/// What each fault costs. A crossing misleads least; a wire that seems to feed a sink, most.
pub(super) const CROSSING: f64 = 4.0;
const TOUCH: f64 = 9.0;
const OVERLAP: f64 = 30.0;
const THROUGH_NODE: f64 = 25.0;
const THROUGH_SINK: f64 = 60.0;

/// Only this many of a bucket's items are looked at, so that coincident sinks take linear time.
const MAX_ITEMS_SEEN: usize = 160;
const BUCKET_TRACKS: f64 = 12.0;
const MAX_BUCKETS_ACROSS: f64 = 400.0;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Sink,
    Node,
    /// A straight piece of the wire with this index.
    Piece(u32),
}

#[derive(Clone, Copy)]
struct Item {
    kind: Kind,
    ends: [Point; 2],
    /// The last query that met it, so that no query counts it twice.
    met_by: u32,
}

pub(super) struct Obstacles {
    track_um: f64,
    origin: Point,
    bucket_um: f64,
    columns: usize,
    buckets: Vec<Vec<u32>>,
    items: Vec<Item>,
    /// Each wire's pieces among the items.
    pieces: Vec<Range<usize>>,
    queries: u32,
    /// The wire that added most to the last cost.
    pub in_the_way: Option<usize>,
}

impl Obstacles {
    pub fn new(network: &Network, track_um: f64) -> Self {
        let area = Rect::around(network.nodes.iter().map(|node| node.at));
        let bucket_um =
            (BUCKET_TRACKS * track_um).max(area.width().max(area.height()) / MAX_BUCKETS_ACROSS);
        let [columns, rows] = [area.width(), area.height()].map(|um| (um / bucket_um) as usize + 1);
        let mut obstacles = Self {
            track_um,
            origin: area.min,
            bucket_um,
            columns,
            buckets: vec![Vec::new(); columns * rows],
            items: Vec::new(),
            pieces: vec![0..0; network.wires.len()],
            queries: 0,
            in_the_way: None,
        };
        for node in &network.nodes {
            obstacles.add(if node.sink.is_some() { Kind::Sink } else { Kind::Node }, [node.at; 2]);
        }
        obstacles
    }

    /// Puts a wire on `path`, in place of its earlier one.
    pub fn lay(&mut self, wire: usize, path: &[Point]) {
        for piece in self.pieces[wire].clone() {
            for bucket in self.buckets_under(box_of(self.items[piece].ends, 0.0)) {
                if let Some(place) =
                    self.buckets[bucket].iter().position(|&item| item as usize == piece)
                {
                    self.buckets[bucket].swap_remove(place);
                }
            }
        }
        let first = self.items.len();
        for ends in path.windows(2) {
            self.add(Kind::Piece(wire as u32), [ends[0], ends[1]]);
        }
        self.pieces[wire] = first..self.items.len();
    }

    /// What it would cost to draw `wire` along `path`. The sum stops once it reaches `enough`.
    pub fn cost(&mut self, wire: usize, path: &[Point], enough: f64) -> f64 {
        let own = Candidate { ends: [path[0], path[path.len() - 1]], track_um: self.track_um };
        let (mut cost, mut worst) = (0.0, 0.0);
        self.in_the_way = None;
        for ends in path.windows(2) {
            if cost >= enough {
                break;
            }
            let piece = [ends[0], ends[1]];
            let near = box_of(piece, 0.9 * self.track_um);
            self.queries += 1;
            for bucket in self.buckets_under(near) {
                for &index in self.buckets[bucket].iter().take(MAX_ITEMS_SEEN) {
                    let item = &mut self.items[index as usize];
                    if item.met_by == self.queries || !reaches(item.ends, near) {
                        continue;
                    }
                    item.met_by = self.queries;
                    cost += match item.kind {
                        Kind::Sink => THROUGH_SINK * own.passes(piece, item.ends[0], 0.9),
                        Kind::Node => THROUGH_NODE * own.passes(piece, item.ends[0], 0.6),
                        Kind::Piece(other) if other as usize == wire => 0.0,
                        Kind::Piece(other) => {
                            let clash = own.meets(piece, item.ends);
                            if clash > worst {
                                (worst, self.in_the_way) = (clash, Some(other as usize));
                            }
                            clash
                        }
                    };
                }
            }
        }
        cost
    }

    /// Which corner of a point has most room for a name. Bit 0 means left, and bit 1 below.
    pub fn clearest_side(&self, at: Point) -> u8 {
        let crowding = |&side: &u8| {
            let [right, up] = [1, 2].map(|bit| if side & bit == 0 { 1.0 } else { -1.0 });
            let corner = |x: f64, y: f64| {
                Point::new(at.x + right * x * self.track_um, at.y + up * y * self.track_um)
            };
            let inside = |area: Rect| {
                let items = self.buckets_under(area).flat_map(|bucket| &self.buckets[bucket]);
                let items = items.map(|&index| &self.items[index as usize]);
                items.filter(|item| reaches(item.ends, area)).count()
            };
            // A name covers more of the die in a small picture than in a large one.
            let [small, large] = [corner(2.0, 1.0), corner(4.5, 2.4)]
                .map(|far| inside(Rect::spanning(corner(0.2, 0.2), far)));
            3 * small + large
        };
        (0..4).min_by_key(crowding).unwrap_or(0)
    }

    fn add(&mut self, kind: Kind, ends: [Point; 2]) {
        for bucket in self.buckets_under(box_of(ends, 0.0)) {
            self.buckets[bucket].push(self.items.len() as u32);
        }
        self.items.push(Item { kind, ends, met_by: 0 });
    }

    fn buckets_under(&self, area: Rect) -> impl Iterator<Item = usize> + use<> {
        let (columns, rows) = (self.columns, self.buckets.len() / self.columns);
        let place = |um: f64, count: usize| ((um / self.bucket_um) as usize).min(count - 1);
        let [left, right] = [area.min, area.max].map(|at| place(at.x - self.origin.x, columns));
        let [bottom, top] = [area.min, area.max].map(|at| place(at.y - self.origin.y, rows));
        (bottom..top + 1).flat_map(move |row| row * columns + left..row * columns + right + 1)
    }
}

fn box_of([a, b]: [Point; 2], margin_um: f64) -> Rect {
    let min = Point::new(smaller(a.x, b.x), smaller(a.y, b.y));
    Rect { min, max: Point::new(larger(a.x, b.x), larger(a.y, b.y)) }.grown(margin_um)
}

#[inline(always)]
fn reaches([a, b]: [Point; 2], area: Rect) -> bool {
    (a.x >= area.min.x || b.x >= area.min.x)
        && (a.x <= area.max.x || b.x <= area.max.x)
        && (a.y >= area.min.y || b.y >= area.min.y)
        && (a.y <= area.max.y || b.y <= area.max.y)
}

/// Where a point lies as seen from a piece: how far along it, and how far to its left.
pub(super) fn relative([a, b]: [Point; 2], at: Point) -> (f64, f64) {
    let length_um = larger(gap_um(a, b), 1e-30);
    let way = ((b.x - a.x) / length_um, (b.y - a.y) / length_um);
    let (x, y) = (at.x - a.x, at.y - a.y);
    (x * way.0 + y * way.1, y * way.0 - x * way.1)
}

pub(super) fn distance_to(piece: [Point; 2], at: Point) -> f64 {
    let (along_um, aside_um) = relative(piece, at);
    let beyond_um = larger(larger(-along_um, along_um - gap_um(piece[0], piece[1])), 0.0);
    (beyond_um * beyond_um + aside_um * aside_um).sqrt()
}

/// The wire whose path is being costed.
struct Candidate {
    ends: [Point; 2],
    track_um: f64,
}

impl Candidate {
    /// From 0 to 1: how nearly a piece runs through a point that it should clear by `tracks`.
    #[inline(always)]
    fn passes(&self, piece: [Point; 2], at: Point, tracks: f64) -> f64 {
        // Nearly every point is far from the piece, or is the wire's own end.
        let is_near = reaches(piece, Rect { min: at, max: at }.grown(tracks * self.track_um));
        if is_near && !self.ends.contains(&at) { self.nearness(piece, at, tracks) } else { 0.0 }
    }

    fn nearness(&self, piece: [Point; 2], at: Point, tracks: f64) -> f64 {
        // No path can keep further from a point than the wire's own ends are.
        let from_ends_um = smaller(gap_um(at, self.ends[0]), gap_um(at, self.ends[1]));
        let clearance_um = smaller(tracks * self.track_um, 0.6 * from_ends_um);
        if clearance_um < 1e-3 * self.track_um {
            return 0.0;
        }
        let share = distance_to(piece, at) / clearance_um;
        if share < 1.0 { 1.0 - 0.85 * share * share } else { 0.0 }
    }

    fn meets(&self, piece: [Point; 2], other: [Point; 2]) -> f64 {
        let (first_um, first_aside) = relative(piece, other[0]);
        let (last_um, last_aside) = relative(piece, other[1]);
        let (length_um, hair_um) = (gap_um(piece[0], piece[1]), 1e-3 * self.track_um);
        if (first_aside - last_aside).abs() < hair_um {
            let shared_um = smaller(larger(first_um, last_um), length_um)
                - larger(smaller(first_um, last_um), 0.0);
            let closeness = 1.0 - first_aside.abs() / (0.7 * self.track_um);
            if closeness > 0.0 && shared_um > hair_um {
                let tracks = shared_um / self.track_um;
                return closeness
                    * closeness
                    * (OVERLAP * smaller(4.0 * tracks, 1.0) + 3.0 * tracks);
            }
        } else if first_aside * last_aside < 0.0
            && smaller(first_aside.abs(), last_aside.abs()) > hair_um
        {
            let at_um = first_um + (last_um - first_um) * first_aside / (first_aside - last_aside);
            if at_um > hair_um && at_um < length_um - hair_um {
                return CROSSING + self.touches(piece, other);
            }
        }
        self.touches(piece, other)
    }

    /// A bend that lies on another wire looks like a junction.
    fn touches(&self, piece: [Point; 2], other: [Point; 2]) -> f64 {
        let nearest = larger(
            larger(self.passes(piece, other[0], 0.45), self.passes(piece, other[1], 0.45)),
            larger(self.passes(other, piece[0], 0.45), self.passes(other, piece[1], 0.45)),
        );
        TOUCH * nearest
    }
}
