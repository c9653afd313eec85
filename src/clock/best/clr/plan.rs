//! Works up the topology merge by merge, and lays out what was chosen.

use super::edge::{BufferedEdge, Load, Multipliers};
use super::merge::{Merge, Root, lengths_um};
use super::model::{Model, Size};
use super::route::{Route, Router};
use super::topology::Guided;
use crate::geometry::Point;
use crate::model::network::{Node, NodeId};
use crate::model::{ClockProblem, Network};

/// The source's stage is planned to this share of the slew target, as its own input is slow.
const SOURCE_SLEW_SHARE: f64 = 0.9;

/// An edge on its way up from a subtree. It is snaked if it is longer than its route.
#[derive(Clone)]
struct Branch {
    child: usize,
    edge: BufferedEdge,
    length_um: f64,
    route: Route,
}

fn root(router: &Router, at: Point, load: Load) -> Root {
    Root { at, load, escape_um: at.distance(router.sites.nearest(at)) }
}

#[derive(Clone)]
pub(super) struct Plan<'a> {
    topology: &'a [Guided],
    /// The sinks, then the merges.
    roots: Vec<Root>,
    /// By merge: its branches, and the multipliers they were chosen at.
    merges: Vec<([Branch; 2], Multipliers<'a>)>,
    trunk_route: Route,
}

impl<'a> Plan<'a> {
    pub fn new(
        problem: &ClockProblem,
        topology: &'a [Guided],
        router: &Router,
        multipliers: Multipliers<'a>,
    ) -> Self {
        let sinks = &problem.design.sinks;
        let roots = sinks
            .iter()
            .map(|sink| root(router, sink.at, Load::sink(sink, 1.0 / sinks.len() as f64)));
        let mut plan = Self {
            topology,
            roots: roots.collect(),
            merges: Vec::new(),
            trunk_route: Route::default(),
        };
        for merge in topology {
            let (root, branches) = plan.meet(merge, router, multipliers, None);
            plan.roots.push(root);
            plan.merges.push((branches, multipliers));
        }
        plan.route_trunk(problem, router);
        plan
    }

    /// With `kept` edges, only the merge point is chosen.
    fn meet(
        &self,
        &Guided { children, guide }: &Guided,
        router: &Router,
        multipliers: Multipliers,
        kept: Option<[BufferedEdge; 2]>,
    ) -> (Root, [Branch; 2]) {
        let sides = children.map(|child| self.roots[child]);
        let route = router.through(sides[0].at, guide, sides[1].at);
        let apart_um = route.length_um();
        let merge = Merge { multipliers, sides, apart_um };
        let (edges, along_um, load) =
            kept.map_or_else(|| merge.settle(), |edges| merge.balanced(edges).1);
        let ([first, second], lengths_um) =
            (route.halves(along_um), lengths_um(along_um, apart_um));
        let branch = |i: usize, route| Branch {
            child: children[i],
            edge: edges[i],
            length_um: lengths_um[i],
            route,
        };
        (root(router, route.point(along_um), load), [branch(0, first), branch(1, second)])
    }

    /// Slides every merge point, and the cells with it, to cancel how late each sink was found to be.
    pub fn slide(&mut self, problem: &ClockProblem, router: &Router, late_ps: &[f64]) {
        let first_ps = late_ps[0];
        for (sink, late_ps) in self.roots.iter_mut().zip(late_ps) {
            sink.load.delay_ps += late_ps - first_ps;
        }
        for (index, merge) in self.topology.iter().enumerate() {
            let (branches, multipliers) = &self.merges[index];
            let edges = branches.each_ref().map(|branch| branch.edge);
            (self.roots[late_ps.len() + index], self.merges[index].0) =
                self.meet(merge, router, *multipliers, Some(edges));
        }
        self.route_trunk(problem, router);
    }

    fn route_trunk(&mut self, problem: &ClockProblem, router: &Router) {
        let top = self.roots[self.roots.len() - 1].at;
        let source =
            problem.design.source.as_ref().map_or(router.sites.nearest(top), |source| source.at);
        self.trunk_route = router.through(top, top, source);
    }

    /// The merges from the last down, for as long as `turn` gives a side. It is told their spreads.
    pub fn descend(&self, mut turn: impl FnMut([f64; 2]) -> Option<usize>) -> Vec<usize> {
        let sinks = self.roots.len() - self.merges.len();
        let below = |&merge: &usize| {
            let children = self.topology[merge].children;
            children[turn(children.map(|child| self.roots[child].load.spread_ps))?]
                .checked_sub(sinks)
        };
        std::iter::successors(self.merges.len().checked_sub(1), below).collect()
    }

    /// Chooses again along a path from [`Self::descend`]: at its end with `multipliers`, and above as before.
    pub fn revise(
        &mut self,
        problem: &ClockProblem,
        router: &Router,
        path: &[usize],
        multipliers: Multipliers<'a>,
    ) {
        let sinks = self.roots.len() - self.merges.len();
        path.last().into_iter().for_each(|&lowest| self.merges[lowest].1 = multipliers);
        for &merge in path.iter().rev() {
            (self.roots[sinks + merge], self.merges[merge].0) =
                self.meet(&self.topology[merge], router, self.merges[merge].1, None);
        }
        self.route_trunk(problem, router);
    }

    /// The edges from the last root to the source that give the sinks the true clock, each with the whole tree's load.
    pub fn trunks(
        &self,
        problem: &ClockProblem,
        multipliers: Multipliers,
    ) -> Vec<(BufferedEdge, Load)> {
        let root = self.roots[self.roots.len() - 1];
        let given = problem
            .source_cell
            .map(|cell| (Size::new(problem, cell, 1), problem.tech.cell(cell).inverts));
        let ideal = Size { strength_ff: f64::INFINITY, cap_ff: 0.0, ..multipliers.model.sizes[0] };
        let (size, inverts) = given.unwrap_or((ideal, false));
        let at_source =
            Multipliers { slew_ps: SOURCE_SLEW_SHARE * multipliers.slew_ps, ..multipliers };
        let mut trunks = Vec::new();
        multipliers.edges(root.load, self.trunk_route.length_um(), root.escape_um, |edge, top| {
            if top.inverted == inverts && (given.is_some() || edge.cells > 0) {
                trunks.push((edge, at_source.driven(top, &size)));
            }
        });
        trunks
    }

    pub fn network(
        &self,
        problem: &ClockProblem,
        router: &Router,
        model: &Model,
        trunk: BufferedEdge,
    ) -> Network {
        let (mut network, route) = (Network::default(), self.trunk_route.clone());
        let mut top = network.add_node(route.point(f64::INFINITY), None);
        if let Some(cell) = problem.source_cell {
            top = network.add_buffers(top, cell, problem.clock_v, 1);
        }
        let trunk = Branch {
            child: self.roots.len() - 1,
            edge: trunk,
            length_um: route.length_um(),
            route,
        };
        let sinks = problem.design.sinks.len();
        let mut pending: Vec<(&Branch, NodeId)> = vec![(&trunk, top)];
        while let Some((&Branch { child, edge, length_um, ref route }, mut above)) = pending.pop() {
            let (root, wire, (lead_um, hop_um)) =
                (&self.roots[child], &model.wires[edge.wire], edge.spacing_um(length_um));
            let escape_um =
                |cell: u32| if edge.cells > 0 && cell < 2 { root.escape_um } else { 0.0 };
            for cell in (0..edge.cells).rev() {
                let share = (lead_um + f64::from(cell) * hop_um) / length_um.max(1e-9);
                let at = router.sites.nearest(route.point(share * route.length_um()));
                let input = wire.lay(
                    &mut network,
                    above,
                    Node { at, sink: None },
                    hop_um + escape_um(cell + 1),
                );
                let size = &model.sizes[if cell == 0 { edge.first } else { edge.rest }];
                above = network.add_buffers(input, size.cell, problem.clock_v, size.copies);
            }
            let end = Node { at: root.at, sink: (child < sinks).then_some(child as u32) };
            let node = wire.lay(&mut network, above, end, lead_um + escape_um(0));
            let branches =
                child.checked_sub(sinks).into_iter().flat_map(|merge| &self.merges[merge].0);
            pending.extend(branches.map(|branch| (branch, node)));
        }
        network
    }
}
