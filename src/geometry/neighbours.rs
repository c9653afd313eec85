//! Nearest-neighbour search among merging segments.
//!
//! A k-d tree of its own, because merging needs two things that the R-tree crates lack: Manhattan
//! distance between segments, and putting a merged segment in its child's place without rebalancing.

use super::TiltedRect;

const LEAF: usize = 8;
const VACANT: u32 = u32::MAX;

/// Items are `u32` names chosen by the caller.
pub(crate) struct Neighbours {
    /// `LEAF` slots to each leaf.
    slots: Vec<(TiltedRect, u32)>,
    /// A complete binary tree of bounding regions, with its root at 1.
    bounds: Vec<TiltedRect>,
    len: usize,
}

/// Where an item is kept. It holds until the index is built anew.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slot(u32);

impl Neighbours {
    pub fn new(mut items: Vec<(TiltedRect, u32)>) -> Self {
        let leaves = items.len().div_ceil(LEAF).next_power_of_two();
        let mut index = Self {
            slots: vec![(TiltedRect::EMPTY, VACANT); leaves * LEAF],
            bounds: vec![TiltedRect::EMPTY; 2 * leaves],
            len: items.len(),
        };
        let mut pending = vec![(1, items.as_mut_slice())];
        while let Some((node, part)) = pending.pop() {
            let bound =
                part.iter().fold(TiltedRect::EMPTY, |bound, (region, _)| bound.union(region));
            index.bounds[node] = bound;
            if node >= leaves {
                // Selection leaves an order that differs between targets; ties must not depend on it.
                part.sort_unstable_by_key(|&(_, item)| item);
                index.slots[(node - leaves) * LEAF..][..part.len()].copy_from_slice(part);
            } else {
                let axis = usize::from(bound.high[1] - bound.low[1] > bound.high[0] - bound.low[0]);
                let key = |region: &TiltedRect| region.low[axis] + region.high[axis];
                let half = part.len() / 2;
                part.select_nth_unstable_by(half, |a, b| {
                    key(&a.0).total_cmp(&key(&b.0)).then(a.1.cmp(&b.1))
                });
                let (left, right) = part.split_at_mut(half);
                pending.extend([(2 * node, left), (2 * node + 1, right)]);
            }
        }
        index
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether so many items have gone that a new index would pay for itself.
    pub fn is_sparse(&self) -> bool {
        self.slots.len() > LEAF && 5 * self.len < self.slots.len()
    }

    pub fn items(&self) -> impl Iterator<Item = (Slot, TiltedRect, u32)> {
        let filled = self.slots.iter().zip(0..).filter(|((_, item), _)| *item != VACANT);
        filled.map(|(&(region, item), slot)| (Slot(slot), region, item))
    }

    /// The items in a slot's leaf.
    pub fn beside(&self, slot: Slot) -> impl Iterator<Item = u32> {
        let leaf = &self.slots[slot.0 as usize / LEAF * LEAF..][..LEAF];
        leaf.iter().map(|&(_, item)| item).filter(|&item| item != VACANT)
    }

    pub fn remove(&mut self, slot: Slot) {
        self.replace(slot, TiltedRect::EMPTY, VACANT);
    }

    /// Also fills a vacant slot. Searches stay exact wherever the new region lies.
    pub fn replace(&mut self, slot: Slot, region: TiltedRect, item: u32) {
        let slot = slot.0 as usize;
        let (_, old) = std::mem::replace(&mut self.slots[slot], (region, item));
        self.len = self.len + usize::from(item != VACANT) - usize::from(old != VACANT);
        let leaf = &self.slots[slot / LEAF * LEAF..][..LEAF];
        let mut bound =
            leaf.iter().fold(TiltedRect::EMPTY, |bound, (region, _)| bound.union(region));
        let mut node = self.bounds.len() / 2 + slot / LEAF;
        while node > 0 && self.bounds[node] != bound {
            self.bounds[node] = bound;
            bound = bound.union(&self.bounds[node ^ 1]);
            node /= 2;
        }
    }

    /// Offers each item nearer to `from` than the radius, near ones early. `visit` takes the item and
    /// its distance, and returns the radius from then on.
    pub fn search(
        &self,
        from: &TiltedRect,
        mut radius: f64,
        mut visit: impl FnMut(u32, f64) -> f64,
    ) {
        let leaves = self.bounds.len() / 2;
        let mut stack = [(1u32, 0.0); 34];
        let mut depth = 1;
        while depth > 0 {
            depth -= 1;
            let (node, gap) = (stack[depth].0 as usize, stack[depth].1);
            if gap >= radius {
                continue;
            }
            if node < leaves {
                let child = |node: usize| (node as u32, self.bounds[node].distance(from));
                let (left, right) = (child(2 * node), child(2 * node + 1));
                (stack[depth], stack[depth + 1]) =
                    if right.1 < left.1 { (left, right) } else { (right, left) };
                depth += 2;
                continue;
            }
            // A visit costs more than a distance, and the nearest item most often ends the search.
            let leaf = &self.slots[(node - leaves) * LEAF..][..LEAF];
            let mut distances: [f64; LEAF] = std::array::from_fn(|at| leaf[at].0.distance(from));
            loop {
                let (mut nearest, mut least) = (LEAF, radius);
                for (at, &distance) in distances.iter().enumerate() {
                    if distance < least {
                        (nearest, least) = (at, distance);
                    }
                }
                let Some(&(_, item)) = leaf.get(nearest) else { break };
                distances[nearest] = f64::INFINITY;
                radius = visit(item, least);
            }
        }
    }

    /// Up to `count` items, nearest first.
    pub fn nearest(&self, from: &TiltedRect, count: usize) -> Vec<u32> {
        let mut found: Vec<(f64, u32)> = Vec::with_capacity(count + 1);
        self.search(from, f64::INFINITY, |item, distance| {
            found
                .insert(found.partition_point(|&(nearer, _)| nearer <= distance), (distance, item));
            found.truncate(count);
            found.get(count - 1).map_or(f64::INFINITY, |&(farthest, _)| farthest)
        });
        found.into_iter().map(|(_, item)| item).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::Point;

    proptest! {
        #[test]
        fn finds_what_a_full_scan_finds(points in prop::collection::vec((-50..50, -50..50, 0..9), 1..200)) {
            let region = |&(x, y, size): &(i32, i32, i32)| TiltedRect::point(Point::new(x.into(), y.into())).grown(size.into());
            let mut index = Neighbours::new(points.iter().map(region).zip(0..).collect());
            for (slot, region, item) in index.items().collect::<Vec<_>>() {
                match item % 3 {
                    1 => index.remove(slot),
                    2 => index.replace(slot, TiltedRect::point(Point::new(region.low[1], 7.0)), item),
                    _ => {}
                }
            }
            let from = TiltedRect::point(Point::new(3.0, -11.0));
            let distance = |item| index.items().find(|entry| entry.2 == item).unwrap().1.distance(&from);
            let mut all: Vec<f64> = index.items().map(|(_, region, _)| region.distance(&from)).collect();
            all.sort_by(f64::total_cmp);
            all.truncate(5);
            prop_assert_eq!(index.nearest(&from, 5).into_iter().map(distance).collect::<Vec<_>>(), all);
        }
    }
}
