//! Solves a network of conductances: in linear time on a tree, and by sparse elimination otherwise.
//!
//! Nodes are eliminated by the star-mesh transform. It only ever adds positive numbers, so a wire
//! of no length beside one of a centimetre costs no precision.

mod ordering;

use ordering::least_degree;

use crate::base::lanes::Number;

/// The order of elimination, and the links that each node has left when its turn comes.
/// Nodes are numbered in that order, and the root is last.
#[derive(Debug, Clone, Default)]
pub(super) struct Grid {
    /// The first nodes hang by one link each. In a tree, all but the root do.
    parents: Vec<u32>,
    /// Each further node's links, as a range of `others`, which is sorted within the range.
    starts: Vec<u32>,
    others: Vec<u32>,
}

/// A [`Grid`] with values, eliminated.
#[derive(Debug, Clone, Default)]
pub(super) struct Factors<T = f64> {
    /// Each link's share of its node's conductance.
    shares: Vec<T>,
    /// The inverse of each node's conductance.
    inverses: Vec<T>,
    /// Each node's conductance to ground. The caller fills it before [`Grid::factor`].
    pub ground_ms: Vec<T>,
}

impl Grid {
    /// Returns the grid and each node's number in it. `edges` connect all `count` nodes.
    pub fn order(count: usize, edges: &[(u32, u32)], root: u32) -> (Self, Vec<u32>) {
        // A node's last neighbour is what remains of the exclusive or of them all.
        let (mut degree, mut neighbours) = (vec![0u32; count], vec![0u32; count]);
        for &(a, b) in edges.iter().filter(|(a, b)| a != b) {
            for (node, other) in [(a, b), (b, a)] {
                degree[node as usize] += 1;
                neighbours[node as usize] ^= other;
            }
        }
        let mut order: Vec<u32> = Vec::with_capacity(count);
        order.extend((0..count as u32).filter(|&node| degree[node as usize] == 1 && node != root));
        let mut hanging = 0;
        while let Some(&leaf) = order.get(hanging) {
            let parent = neighbours[leaf as usize];
            degree[leaf as usize] = 0;
            degree[parent as usize] -= 1;
            neighbours[parent as usize] ^= leaf;
            if degree[parent as usize] == 1 && parent != root {
                order.push(parent);
            }
            hanging += 1;
        }
        let in_loop = |node: u32| degree[node as usize] > 0;
        let looped = edges.iter().filter(|&&(a, b)| a != b && in_loop(a) && in_loop(b));
        let (mut starts, mut others) = (vec![0], Vec::new());
        if hanging + 1 < count {
            least_degree(count, looped, root, |node, neighbours| {
                order.push(node);
                others.extend_from_slice(neighbours);
                starts.push(others.len() as u32);
            });
        }
        order.push(root);
        let mut numbers = vec![0; count];
        for (&node, number) in order.iter().zip(0..) {
            numbers[node as usize] = number;
        }
        let parents =
            order[..hanging].iter().map(|&leaf| numbers[neighbours[leaf as usize] as usize]);
        others.iter_mut().for_each(|node| *node = numbers[*node as usize]);
        for range in starts.windows(2) {
            others[range[0] as usize..range[1] as usize].sort_unstable();
        }
        (Self { parents: parents.collect(), starts, others }, numbers)
    }

    pub fn links(&self) -> usize {
        self.parents.len() + self.others.len()
    }

    /// Whether [`Self::factor`] costs much more than a solve.
    pub fn is_meshed(&self) -> bool {
        self.others.len() > 2 * self.starts.len() + 32
    }

    fn range(&self, column: usize) -> std::ops::Range<usize> {
        self.starts[column] as usize..self.starts[column + 1] as usize
    }

    /// The index of the link between two different nodes that an edge joins.
    pub fn link(&self, a: u32, b: u32) -> usize {
        let (first, second) = (a.min(b) as usize, a.max(b));
        let Some(column) = first.checked_sub(self.parents.len()) else { return first };
        let range = self.range(column);
        self.parents.len()
            + range.start
            + self.others[range].partition_point(|&other| other < second)
    }

    pub fn factor<T: Number>(&self, links_ms: &[T], factors: &mut Factors<T>) {
        let Factors { shares, inverses, ground_ms } = factors;
        let hanging = self.parents.len();
        shares.resize(self.links(), T::default());
        inverses.resize(ground_ms.len(), T::default());
        let leaves =
            self.parents.iter().zip(links_ms).zip(shares.iter_mut().zip(inverses.iter_mut()));
        for (node, ((&parent, &link_ms), (share, inverse))) in leaves.enumerate() {
            let own_ms = ground_ms[node];
            *inverse = T::of(1.0) / (own_ms + link_ms);
            *share = link_ms * *inverse;
            ground_ms[parent as usize] += own_ms * *share;
        }
        let shares = &mut shares[hanging..];
        shares.copy_from_slice(&links_ms[hanging..]);
        for column in 0..self.starts.len() - 1 {
            let (node, range) = (hanging + column, self.range(column));
            let inverse = T::of(1.0)
                / shares[range.clone()].iter().fold(ground_ms[node], |sum, &ms| sum + ms);
            inverses[node] = inverse;
            for link in range.clone() {
                let (other, share) = (self.others[link] as usize, shares[link] * inverse);
                let passed_ms = ground_ms[node] * share;
                ground_ms[other] += passed_ms;
                shares[link] = share;
                // The node's later neighbours are all among this neighbour's own.
                let mut target = self.starts[other - hanging] as usize;
                for later in link + 1..range.end {
                    while self.others[target] != self.others[later] {
                        target += 1;
                    }
                    let filled_ms = share * shares[later];
                    shares[target] += filled_ms;
                }
            }
        }
    }

    /// Passes the currents into the nodes on towards the root, and returns the root's.
    pub fn forward_substitute<T: Number>(&self, factors: &Factors<T>, currents: &mut [T]) -> T {
        let hanging = self.parents.len();
        for (node, (&parent, share)) in self.parents.iter().zip(&factors.shares).enumerate() {
            let passed = currents[node] * *share;
            currents[parent as usize] += passed;
        }
        for column in 0..self.starts.len() - 1 {
            let (current, range) = (currents[hanging + column], self.range(column));
            for (&other, share) in
                self.others[range.clone()].iter().zip(&factors.shares[hanging..][range])
            {
                currents[other as usize] += current * *share;
            }
        }
        currents[currents.len() - 1]
    }

    /// Turns the currents of [`Self::forward_substitute`] into voltages, given the root's.
    pub fn back_substitute<T: Number>(&self, factors: &Factors<T>, values: &mut [T], root_v: T) {
        let hanging = self.parents.len();
        values[values.len() - 1] = root_v;
        for column in (0..self.starts.len() - 1).rev() {
            let (node, range) = (hanging + column, self.range(column));
            let links = self.others[range.clone()].iter().zip(&factors.shares[hanging..][range]);
            let pulled = links
                .fold(T::default(), |sum, (&other, &share)| sum + share * values[other as usize]);
            values[node] = values[node] * factors.inverses[node] + pulled;
        }
        let leaves =
            self.parents.iter().zip(&factors.shares[..hanging]).zip(&factors.inverses[..hanging]);
        for (node, ((&parent, &share), &inverse)) in leaves.enumerate().rev() {
            values[node] = values[node] * inverse + share * values[parent as usize];
        }
    }

    /// Turns currents into voltages.
    pub fn solve<T: Number>(&self, factors: &Factors<T>, values: &mut [T]) {
        let root_v = self.forward_substitute(factors, values) / factors.root_ms();
        self.back_substitute(factors, values, root_v);
    }
}

impl<T: Number> Factors<T> {
    /// The conductance to ground that the whole grid shows at its root.
    pub fn root_ms(&self) -> T {
        self.ground_ms[self.ground_ms.len() - 1]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn every_node_obeys_kirchhoff(
            tree in prop::collection::vec((any::<u32>(), 0.01..100.0f64, 0.01..1.0f64), 1..60),
            extra in prop::collection::vec((any::<u32>(), any::<u32>(), 0.01..100.0f64), 0..40),
            root in any::<u32>(),
        ) {
            let count = tree.len() as u32;
            let spanning = tree.iter().zip(0..).skip(1).map(|(&(up, ms, _), node)| (node, up % node, ms));
            let wires: Vec<(u32, u32, f64)> =
                spanning.chain(extra.iter().map(|&(a, b, ms)| (a % count, b % count, ms))).collect();
            let edges: Vec<(u32, u32)> = wires.iter().map(|&(a, b, _)| (a, b)).collect();
            let (grid, numbers) = Grid::order(tree.len(), &edges, root % count);
            let mut links_ms = vec![0.0; grid.links()];
            let wires = wires.iter().map(|&(a, b, ms)| (numbers[a as usize], numbers[b as usize], ms));
            for (a, b, ms) in wires.clone().filter(|(a, b, _)| a != b) {
                links_ms[grid.link(a, b)] += ms;
            }
            let ground_ms: Vec<f64> = tree.iter().map(|node| node.2).collect();
            let mut factors = Factors { ground_ms: ground_ms.clone(), ..Factors::default() };
            grid.factor(&links_ms, &mut factors);
            let mut volts: Vec<f64> = (0..count).map(f64::from).collect();
            grid.solve(&factors, &mut volts);
            let mut leaving: Vec<f64> = volts.iter().zip(&ground_ms).map(|(v, ms)| v * ms).collect();
            for (a, b, ms) in wires {
                let current = ms * (volts[a as usize] - volts[b as usize]);
                leaving[a as usize] += current;
                leaving[b as usize] -= current;
            }
            for (current, injected) in leaving.iter().zip(0..) {
                prop_assert!((current - f64::from(injected)).abs() < 1e-6);
            }
        }
    }
}
