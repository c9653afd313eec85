//! Finds the cheapest pair of subtrees, again and again, without trying every pair.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Index;

use super::{Id, Subtree};
use crate::geometry::{Neighbours, Slot, Tilted, ordered};

/// Where cost has little to do with distance, a search ends after this many pairs that may merge.
const MOST_CANDIDATES: u32 = 256;

/// Something with a root that may go anywhere in a region.
pub(crate) trait Rooted {
    /// The region, or one that holds it.
    fn region(&self) -> Tilted;
}

impl Rooted for Subtree {
    fn region(&self) -> Tilted {
        self.region
    }
}

/// Subtrees by id.
pub(crate) trait Store: Index<Id, Output: Rooted + Sized> {}

impl<S: Index<Id, Output: Rooted + Sized>> Store for S {}

/// The cost of merging two subtrees, in µm. It must be the same either way round.
pub(crate) trait Metric<T = Subtree> {
    /// `None` if the two may not merge. At least `distance_um` plus [`Self::floor_um`].
    fn cost_um(&self, a: &T, b: &T, distance_um: f64) -> Option<f64>;

    /// No partner of `a` is this far away.
    fn reach_um(&self, _a: &T) -> f64 {
        f64::INFINITY
    }

    fn floor_um(&self, _a: &T) -> f64 {
        0.0
    }
}

impl<F: Fn(&Subtree, &Subtree, f64) -> Option<f64>> Metric for F {
    fn cost_um(&self, a: &Subtree, b: &Subtree, distance_um: f64) -> Option<f64> {
        self(a, b, distance_um)
    }
}

pub(crate) fn by_distance(_: &Subtree, _: &Subtree, distance_um: f64) -> Option<f64> {
    Some(distance_um)
}

/// A place in the pool.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Member(u32);

impl Member {
    /// The member that a pool makes of the `index`th subtree it starts with.
    pub fn nth(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A pool of unmerged subtrees.
pub(crate) struct Pairing {
    /// Everything that was ever in the pool, with its slot while it still is.
    members: Vec<(Id, Option<Slot>)>,
    index: Neighbours,
    /// A cost, a member, and its best partner when it last looked. Of the cheapest pair, the
    /// one that came later has seen the other, so the pair is here or a cheaper stale entry leads to it.
    offers: BinaryHeap<Reverse<(i64, Member, Member)>>,
    /// Members that have yet to look for a partner.
    fresh: Vec<Member>,
}

impl Pairing {
    pub fn new<S: Store>(forest: &S, ids: &[Id]) -> Self {
        let mut pairing = Self {
            members: ids.iter().map(|&id| (id, None)).collect(),
            index: Neighbours::new(ids.iter().map(|&id| forest[id].region()).zip(0..).collect()),
            offers: BinaryHeap::new(),
            fresh: Vec::new(),
        };
        pairing.note_slots();
        pairing.fresh = pairing.members().collect();
        pairing
    }

    fn note_slots(&mut self) {
        for (slot, _, member) in self.index.items() {
            self.members[member as usize].1 = Some(slot);
        }
    }

    pub fn len(&self) -> usize {
        self.index.len()
    }

    pub fn id(&self, member: Member) -> Id {
        self.members[member.index()].0
    }

    pub fn holds(&self, member: Member) -> bool {
        self.members[member.index()].1.is_some()
    }

    pub fn members(&self) -> impl Iterator<Item = Member> {
        self.index.items().map(|(.., member)| Member(member))
    }

    pub fn ids(&self) -> Vec<Id> {
        self.members().map(|member| self.id(member)).collect()
    }

    /// The cheapest partner of one member, with the cost.
    pub fn partner<S: Store>(
        &self,
        forest: &S,
        of: Member,
        metric: &impl Metric<S::Output>,
    ) -> Option<(f64, Member)> {
        let subtree = &forest[self.id(of)];
        let floor_um = metric.floor_um(subtree);
        let mut radius = metric.reach_um(subtree);
        let (mut best, mut candidates) = (None, 0);
        self.index.search(&subtree.region(), radius, |other, distance| {
            let other = Member(other);
            if other != of
                && let Some(cost) = metric.cost_um(subtree, &forest[self.id(other)], distance)
            {
                if best.is_none_or(|(least, _)| cost < least) {
                    best = Some((cost, other));
                    radius = radius.min(cost - floor_um);
                }
                candidates += 1;
            }
            if candidates < MOST_CANDIDATES { radius } else { 0.0 }
        });
        best
    }

    /// The cheapest pair. The metric must stay the same, but for members that were [`Self::wake`]d.
    pub fn cheapest<S: Store>(
        &mut self,
        forest: &S,
        metric: &impl Metric<S::Output>,
    ) -> Option<(Member, Member)> {
        loop {
            while let Some(member) = self.fresh.pop() {
                if self.holds(member)
                    && let Some((cost, partner)) = self.partner(forest, member, metric)
                {
                    self.offers.push(Reverse((ordered(cost), member, partner)));
                }
            }
            let Reverse((_, member, partner)) = self.offers.pop()?;
            self.fresh.push(member);
            if self.holds(member) && self.holds(partner) {
                return Some((member, partner));
            }
        }
    }

    /// Has a member look for partners again, as more may now merge with it.
    pub fn wake(&mut self, member: Member) {
        self.fresh.push(member);
    }

    /// Puts `id` in the place of `old`.
    pub fn replace<S: Store>(&mut self, forest: &S, old: Member, id: Id) -> Member {
        let new = Member(self.members.len() as u32);
        let slot = self.members[old.index()].1.take();
        self.members.push((id, slot));
        self.fresh.push(new);
        if let Some(slot) = slot {
            self.index.replace(slot, forest[id].region(), new.0);
        }
        new
    }

    /// Puts `merged` in the place of both members of `pair`.
    pub fn unite<S: Store>(&mut self, forest: &S, pair: (Member, Member), merged: Id) -> Member {
        let gap = |member| forest[self.id(member)].region().distance(&forest[merged].region());
        let (near, far) = if gap(pair.1) < gap(pair.0) { (pair.1, pair.0) } else { pair };
        if let Some(slot) = self.members[far.index()].1.take() {
            self.index.remove(slot);
        }
        let new = self.replace(forest, near, merged);
        if self.index.is_sparse() {
            let items = self.index.items().map(|(_, region, member)| (region, member));
            self.index = Neighbours::new(items.collect());
            self.note_slots();
        }
        new
    }

    /// Merges cheapest pairs by `join` until none may merge, and returns what is left.
    pub fn merge_all<S: Store>(
        forest: &mut S,
        ids: &[Id],
        metric: &impl Metric<S::Output>,
        mut join: impl FnMut(&mut S, Id, Id) -> Id,
    ) -> Vec<Id> {
        let mut pool = Self::new(forest, ids);
        while let Some(pair) = pool.cheapest(forest, metric) {
            let merged = join(forest, pool.id(pair.0), pool.id(pair.1));
            pool.unite(forest, pair, merged);
        }
        pool.ids()
    }
}
