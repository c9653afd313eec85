//! Trees that are built a level of buffers at a time.

use super::Buffering;
use crate::clock::engine::{Forest, Id, Member, Pairing, by_distance};
use crate::clock::greedy_dme;

impl Buffering<'_> {
    /// Has `merge` join what it can and `drive` buffer what is left, until one subtree remains.
    pub fn by_levels(
        &self,
        forest: &mut Forest,
        ids: &[Id],
        mut merge: impl FnMut(&mut Forest, &[Id]) -> Vec<Id>,
        drive: fn(&Self, &mut Forest, &[Id]) -> Vec<Id>,
    ) -> Id {
        let mut level = merge(forest, ids);
        while level.len() > 1 && !self.exhausted(forest) {
            let driven = drive(self, forest, &level);
            for &id in &driven {
                forest.because(id, "no pair is left that may merge, so every subtree gets one");
            }
            level = merge(forest, &driven);
        }
        greedy_dme::merge(forest, &level)
    }

    /// Legal roots for a level's buffers. A subtree that found no partner since its last buffer
    /// strides up to half way to its nearest neighbour, or they would never meet.
    fn approach(&self, forest: &mut Forest, ids: &[Id]) -> Vec<Id> {
        let pool = Pairing::new(forest, ids);
        let step = |member| {
            let id = pool.id(member);
            match forest.is_cell(id).then(|| pool.partner(forest, member, &by_distance)).flatten() {
                Some((distance_um, nearest)) => {
                    let goal = forest[pool.id(nearest)].region;
                    self.stride(forest, id, &goal, 0.5 * distance_um)
                }
                None => self.legalise(forest, id),
            }
        };
        (0..ids.len()).map(Member::nth).map(step).collect()
    }

    /// Buffers every subtree with the smallest size that will do.
    pub fn buffer_all(&self, forest: &mut Forest, ids: &[Id]) -> Vec<Id> {
        self.approach(forest, ids).into_iter().map(|id| self.buffer(forest, id)).collect()
    }

    /// Buffers every subtree, sized and if need be snaked so that their delays agree.
    pub fn buffer_all_evenly(&self, forest: &mut Forest, ids: &[Id]) -> Vec<Id> {
        let roots = self.approach(forest, ids);
        self.even_out(forest, &roots)
    }

    /// Drives legal roots so that their delays lie within half the skew target of the slowest.
    pub fn even_out(&self, forest: &mut Forest, roots: &[Id]) -> Vec<Id> {
        let plain: Vec<Id> = roots.iter().map(|&id| self.buffer(forest, id)).collect();
        let latest_ps = plain.iter().map(|&id| forest[id].late_ps).fold(f64::MIN, f64::max);
        let even = |(&root, &plain): (&Id, &Id)| {
            let own_ps = forest[plain].skew_ps();
            let max_ps = latest_ps - 0.5 * own_ps;
            let least_ps = max_ps - (0.5 * self.skew_ps - own_ps).max(0.0);
            if forest[plain].middle_ps() >= least_ps - 1e-6 {
                return plain;
            }
            let options = self.drivers(forest, root, 0.0, (least_ps, max_ps));
            // Of those that reach the window the cheapest, or else the slowest.
            let rank = |driver: &super::delay::Driver| {
                ((least_ps - 1e-6 - driver.middle_ps).max(0.0), driver.cost_ff)
            };
            let best = options.into_iter().reduce(|a, b| if rank(&b) < rank(&a) { b } else { a });
            let here = forest[root].region;
            best.map_or(plain, |driver| self.install(forest, root, driver, &here))
        };
        roots.iter().zip(&plain).map(even).collect()
    }
}
