//! An order of elimination that keeps a meshed network sparse.

/// Eliminates the nodes of `edges` but the root, always taking one with the fewest neighbours.
/// `eliminated` hears of each, with the neighbours that it has left.
pub(super) fn least_degree<'a>(
    count: usize,
    edges: impl Iterator<Item = &'a (u32, u32)>,
    root: u32,
    mut eliminated: impl FnMut(u32, &[u32]),
) {
    let mut around: Vec<Vec<u32>> = vec![Vec::new(); count];
    for &(a, b) in edges {
        around[a as usize].push(b);
        around[b as usize].push(a);
    }
    let mut waiting = ByDegree::default();
    for (neighbours, node) in around.iter_mut().zip(0u32..) {
        neighbours.sort_unstable();
        neighbours.dedup();
        if node != root && !neighbours.is_empty() {
            waiting.push(node, neighbours.len());
        }
    }
    // By node: the pivot whose clique it was last in.
    let mut cliques = vec![u32::MAX; count];
    while let Some((pivot, degree)) = waiting.pop() {
        if around[pivot as usize].len() != degree {
            continue;
        }
        let mut clique = std::mem::take(&mut around[pivot as usize]);
        clique.iter().chain([&pivot]).for_each(|&node| cliques[node as usize] = pivot);
        let outside = |node: &u32| cliques[*node as usize] != pivot;
        eliminated(pivot, &clique);
        // A neighbour with no link out of the clique would be next, and needs no new links first.
        for index in (0..clique.len()).rev() {
            let node = clique[index];
            if node != root && !around[node as usize].iter().any(outside) {
                clique.swap_remove(index);
                around[node as usize] = Vec::new();
                eliminated(node, &clique);
            }
        }
        for &node in clique.iter().filter(|&&node| node != root) {
            let theirs = &mut around[node as usize];
            let before = theirs.len();
            theirs.retain(outside);
            theirs.extend(clique.iter().filter(|&&other| other != node));
            if theirs.len() != before {
                waiting.push(node, theirs.len());
            }
        }
    }
}

/// Nodes by the degree that they had when they were pushed.
#[derive(Default)]
struct ByDegree {
    buckets: Vec<Vec<u32>>,
    least: usize,
}

impl ByDegree {
    fn push(&mut self, node: u32, degree: usize) {
        self.buckets.resize_with(self.buckets.len().max(degree + 1), Vec::new);
        self.buckets[degree].push(node);
        self.least = self.least.min(degree);
    }

    fn pop(&mut self) -> Option<(u32, usize)> {
        loop {
            if let Some(node) = self.buckets.get_mut(self.least)?.pop() {
                return Some((node, self.least));
            }
            self.least += 1;
        }
    }
}
