//! Sizes each domain's mesh and its drivers (Algorithms 9, 10 and 12), and builds the tree above them.

use super::grid;
use crate::analysis;
use crate::base::Result;
use crate::clock::buffering::sites::Sites;
use crate::clock::buffering::{Buffering, Supply, library};
use crate::clock::converters::{cluster, equal_depth_tree};
use crate::clock::engine::{Forest, Id, Repeater, Shape, Subtree};
use crate::clock::timing_closure::Targets;
use crate::geometry::Rect;
use crate::model::network::{NodeId, Wire, WireUse};
use crate::model::{ClockProblem, Network};

/// The paper lets the pre-mesh tree make the mesh's slew this much worse than it was sized for.
const SLEW_MARGIN: f64 = 1.2;
const MAX_DENSITY: u32 = 48;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sizing {
    /// Algorithm 10.
    UpFromSmallest,
    /// Algorithm 12.
    DownFromLargest,
}

/// The delay-matching buffers above a domain, source first: an index into its sizes, and a count in parallel.
pub(super) type Chain = Vec<(usize, u32)>;

pub(super) struct Domain<'a> {
    pub buffering: Buffering<'a>,
    /// Where the pre-mesh tree's first driver goes.
    root: Id,
    /// The same load, with nothing behind it. Its node in `stubs` has the domain's index.
    stub: Id,
    /// The smallest size that can be that driver.
    pub least_size: usize,
}

/// Everything but the delay-matching buffers.
pub(super) struct Assembly<'a> {
    pub problem: &'a ClockProblem,
    pub domains: Vec<Domain<'a>>,
    /// By sink, an index into `domains`.
    pub domain_of: Vec<usize>,
    top: Buffering<'a>,
    forest: Forest,
    meshes: Network,
    stubs: Network,
}

impl<'a> Assembly<'a> {
    /// `densities` carries the mesh sizes from one attempt to the next, as Algorithm 9 allows.
    pub fn new(
        problem: &'a ClockProblem,
        targets: Targets,
        mesh_skew_ps: f64,
        sizing: Sizing,
        densities: &mut Vec<u32>,
    ) -> Result<Self> {
        let (mut forest, _) = Forest::of_sinks_in(problem, []);
        let top = Buffering::plain(problem, &mut forest, targets)?;
        let (mut meshes, mut stubs, mut domains) =
            (Network::default(), Network::default(), Vec::new());
        let mut domain_of = vec![0; problem.design.sinks.len()];
        let sizes_at = |supply_v| {
            let sizes = library::sizes(problem, Supply::buffers(supply_v))?;
            library::up_to_largest(problem, sizes, targets.slew_ps / SLEW_MARGIN)
        };
        let groups = sinks_by_domain(problem);
        densities.resize(groups.len(), 1);
        for ((supply_v, sinks), density) in groups.into_iter().zip(densities) {
            let mut sizes = sizes_at(supply_v)?;
            let trial = Trial::new(problem, supply_v, &sinks, targets.slew_ps / SLEW_MARGIN);
            let driver = trial.choose(&sizes, mesh_skew_ps, sizing, density)?;
            let inputs = trial.add_driven_mesh(&mut meshes, *density, driver);
            let port = |&node: &NodeId| {
                forest.add(
                    Subtree::leaf(meshes.at(node), driver.drive.input_cap_ff, 0.0),
                    Shape::Port(node),
                )
            };
            let mut ports: Vec<Id> = inputs.iter().map(port).collect();
            // The mesh evens out only part of its drivers' skew, and matching needs most of the limit.
            let inner =
                Targets { skew_ps: 0.2 * targets.skew_ps, slew_ps: trial.slew_ps, ..targets };
            let mut tree = Buffering::of_sizes(problem, &mut forest, inner, sizes.clone());
            if sizing == Sizing::DownFromLargest && supply_v < problem.clock_v {
                // Each level on a low supply drifts from the other domains across the corners,
                // so only the one above the drivers stays on it.
                let clusters = cluster(&tree, &mut forest, &ports);
                ports = tree.buffer_all_evenly(&mut forest, &clusters);
                sizes = sizes_at(problem.clock_v)?;
                tree = Buffering::of_sizes(problem, &mut forest, inner, sizes.clone());
            }
            let root = equal_depth_tree(&tree, &mut forest, &ports);
            let buffering = Buffering::of_sizes(problem, &mut forest, targets, sizes);
            let root = buffering.legalise(&mut forest, root);
            let enough = buffering
                .sizes
                .iter()
                .position(|&size| tree.drives(&forest[size].drive, &forest[root]));
            sinks.iter().for_each(|&sink| domain_of[sink as usize] = domains.len());
            let port = stubs.add_node(forest[root].region.centre(), None);
            domains.push(Domain {
                stub: forest.add(forest[root], Shape::Port(port)),
                least_size: enough.unwrap_or(buffering.sizes.len() - 1),
                buffering,
                root,
            });
        }
        for (domain, index) in domains.iter().zip(0..) {
            let end = stubs.add_node(stubs.at(NodeId(index)), None);
            stubs.add_wire(NodeId(index), end, forest[domain.root].load_ff / forest.wire.ff_per_um);
        }
        Ok(Self { problem, domains, domain_of, top, forest, meshes, stubs })
    }

    /// The whole network, or `None` if a buffer of some chain cannot drive the next.
    pub fn network(&self, chains: &[Chain]) -> Option<Network> {
        self.joined(chains, |domain| domain.root, &self.meshes)
    }

    /// Only the chains and what lies above them. Node i is where domain i's chain ends.
    pub fn head(&self, chains: &[Chain]) -> Option<Network> {
        self.joined(chains, |domain| domain.stub, &self.stubs)
    }

    fn joined(&self, chains: &[Chain], end: fn(&Domain) -> Id, below: &Network) -> Option<Network> {
        let mut forest = self.forest.clone();
        let mut heads = Vec::new();
        for (domain, chain) in self.domains.iter().zip(chains) {
            let (buffering, mut head) = (&domain.buffering, end(domain));
            for &(size, copies) in chain.iter().rev() {
                let repeater = forest[buffering.sizes[size]].times(copies);
                let can_drive = match head == end(domain) {
                    true => size >= domain.least_size,
                    false => buffering.drives(&repeater.drive, &forest[head]),
                };
                let repeater = can_drive.then(|| forest.register(repeater))?;
                head = buffering.put(&mut forest, head, repeater, None);
            }
            heads.push(head);
        }
        let centre = Rect::around(heads.iter().map(|&head| forest[head].region.centre())).centre();
        let (master, largest) =
            (self.top.sites.nearest(centre), self.top.sizes[self.top.sizes.len() - 1]);
        let mut root = self.top.lead_for(&mut forest, heads[0], master, largest);
        for &head in &heads[1..] {
            let mut pair = [root, self.top.lead_for(&mut forest, head, master, largest)];
            if !self.top.fits(&Subtree::merged(
                forest.wire,
                &forest[pair[0]],
                &forest[pair[1]],
                [0.0; 2],
            )) {
                pair = pair.map(|id| self.top.buffer(&mut forest, id));
            }
            root = forest.merge(pair[0], pair[1], [0.0; 2]);
        }
        let root = self.top.root(&mut forest, root);
        Some(forest.network(self.problem, root, below.clone()))
    }
}

/// One domain's mesh alone, with every driver fed at once by an edge at the slew target.
struct Trial<'a> {
    problem: ClockProblem,
    sites: Sites,
    sinks: &'a [u32],
    slew_ps: f64,
}

impl<'a> Trial<'a> {
    fn new(problem: &ClockProblem, supply_v: f64, sinks: &'a [u32], slew_ps: f64) -> Self {
        let corners = vec![library::slowest(problem).clone()];
        let mut problem =
            ClockProblem { clock_v: supply_v, source_slew_ps: slew_ps, corners, ..problem.clone() };
        // No mesh can give sinks arrivals of their own, so that must not make it denser.
        problem.design.sinks.iter_mut().for_each(|sink| sink.delay_ps = 0.0);
        Self { sites: Sites::of(&problem), problem, sinks, slew_ps }
    }

    /// Returns the drivers' inputs.
    fn add_driven_mesh(
        &self,
        network: &mut Network,
        density: u32,
        driver: &Repeater,
    ) -> Vec<NodeId> {
        let crossings = grid::add(network, &self.problem.design, self.sinks, density);
        let drive = |crossing: NodeId| {
            let input = network.add_node(self.sites.nearest(network.at(crossing)), None);
            let output = driver.place(network, input, None);
            network.add_wire(output, crossing, 0.0);
            input
        };
        crossings.into_iter().map(drive).collect()
    }

    /// Its skew and its worst slew.
    fn measure(&self, density: u32, driver: &Repeater) -> Result<(f64, f64)> {
        let mut network = Network::default();
        let inputs = self.add_driven_mesh(&mut network, density, driver);
        network.source = network.add_node(network.at(inputs[0]), None);
        let from = network.source;
        let ideal = |to| Wire { from, to, length_um: 0.0, kind: 0, purpose: WireUse::Tree };
        network.wires.extend(inputs.into_iter().map(ideal));
        let timing = analysis::estimate(&self.problem, &network, &self.problem.corners[0])?;
        let at_sinks =
            network.nodes.iter().zip(&timing.slew_ps).filter(|(node, _)| node.sink.is_some());
        Ok((timing.skew_ps, at_sinks.map(|(_, &slew_ps)| slew_ps).fold(0.0, f64::max)))
    }

    /// Raises `density` until the mesh meets its skew with a driver that meets the slew.
    fn choose<'r>(
        &self,
        sizes: &'r [Repeater],
        skew_ps: f64,
        sizing: Sizing,
        density: &mut u32,
    ) -> Result<&'r Repeater> {
        // Past one crossing to a sink, more only adds wire.
        let most = (self.sinks.len() as u32).isqrt().clamp(1, MAX_DENSITY);
        // Mesh and stubs together are shortest at √(sinks / 12), so nothing sparser is worth a try.
        *density = (*density).max((self.sinks.len() as u32 / 12).isqrt().max(2).min(most));
        let largest = &sizes[sizes.len() - 1];
        loop {
            let last = *density >= most;
            if last || self.measure(*density, largest)?.1 <= self.slew_ps {
                let driver = self.size(sizes, sizing, *density)?;
                if last || self.measure(*density, driver)?.0 <= skew_ps {
                    return Ok(driver);
                }
            }
            *density += 1 + *density / 12;
        }
    }

    fn size<'r>(
        &self,
        sizes: &'r [Repeater],
        sizing: Sizing,
        density: u32,
    ) -> Result<&'r Repeater> {
        let holds = |size: usize| Ok(self.measure(density, &sizes[size])?.1 <= self.slew_ps);
        let mut size = if sizing == Sizing::UpFromSmallest { 0 } else { sizes.len() - 1 };
        match sizing {
            Sizing::UpFromSmallest => {
                while size + 1 < sizes.len() && !holds(size)? {
                    size += 1
                }
            }
            Sizing::DownFromLargest => {
                while size > 0 && holds(size - 1)? {
                    size -= 1
                }
            }
        }
        Ok(&sizes[size])
    }
}

/// Each domain's supply and sinks. Without domains, all the sinks are one.
pub(super) fn sinks_by_domain(problem: &ClockProblem) -> Vec<(f64, Vec<u32>)> {
    let supplies =
        problem.design.domains.iter().map(|domain| domain.supply_v.unwrap_or(problem.clock_v));
    let mut domains: Vec<_> = supplies.map(|supply_v| (supply_v, Vec::new())).collect();
    domains.resize(domains.len().max(1), (problem.clock_v, Vec::new()));
    for (sink, index) in problem.design.sinks.iter().zip(0..) {
        domains[sink.domain.unwrap_or(0) as usize].1.push(index);
    }
    domains.retain(|(_, sinks)| !sinks.is_empty());
    domains
}
