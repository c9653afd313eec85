mod engines;
mod results;

use super::transient::simulate;
use super::*;
use crate::api::{self, Command, Input, Job, Outcome};
use crate::geometry::Point;
use crate::model::design::{Gate, Sink};
use crate::model::network::NodeId;
use crate::model::{ClockProblem, Network};
use crate::tech::Tech;

/// A network built by hand, and its setup.
struct Rig {
    job: Job,
    problem: ClockProblem,
    network: Network,
}

impl Rig {
    fn new(tech: &str, set: &[(&str, &str)]) -> Self {
        let mut job = Job::new(Command::Clock, Input::example("teaching")).algo("greedy-dme");
        job = set.iter().fold(job, |job, (key, value)| job.set(key, *value));
        job.tech = Some(Tech::Preset(tech.into()));
        let problem = api::testing::problem_on(&job, Default::default()).unwrap();
        let mut network = Network::default();
        network.add_node(Point::default(), None);
        Self { job, problem, network }
    }

    fn cell(&mut self, from: NodeId, name: &str, supply_v: f64) -> NodeId {
        self.network.add_buffers(from, self.problem.tech.cell_named(name).unwrap(), supply_v, 1)
    }

    fn wire(&mut self, from: NodeId, length_um: f64) -> NodeId {
        let to = self.network.add_node(self.network.at(from), None);
        self.network.add_wire(from, to, length_um);
        to
    }

    fn sink(&mut self, node: NodeId, cap_ff: f64) -> usize {
        self.network.nodes[node.index()].sink = Some(self.problem.design.sinks.len() as u32);
        self.problem.design.sinks.push(Sink {
            name: format!("s{}", node.0),
            cap_ff,
            ..Sink::default()
        });
        node.index()
    }

    /// Cells in a row at the clock supply, each with a wire after it.
    fn chain(mut self, cells: &[&str], length_um: f64, cap_ff: f64) -> (Self, usize) {
        let end = cells.iter().fold(NodeId(0), |from, name| {
            let output = self.cell(from, name, self.problem.clock_v);
            self.wire(output, length_um)
        });
        let sink = self.sink(end, cap_ff);
        (self, sink)
    }

    fn quick(&self) -> Timing {
        estimate(&self.problem, &self.network, &self.problem.corners[0]).unwrap()
    }

    fn transient(&self) -> Timing {
        simulate(&self.problem, &self.network, &self.problem.corners[0]).unwrap()
    }

    fn outcome(&self, with_samples: bool) -> Outcome {
        let report =
            report(self.problem.clone(), self.network.clone(), with_samples, &mut ()).unwrap();
        Outcome::new(self.job.clone(), report)
    }

    fn missed(&self) -> Vec<String> {
        self.outcome(true)
            .limits
            .into_iter()
            .filter(|limit| !limit.met)
            .map(|limit| limit.name)
            .collect()
    }
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, share: f64) {
    assert!((found / wanted - 1.0).abs() <= share, "{found} is not within {share} of {wanted}");
}

/// A square mesh with a sink at each crossing, and a driver at each corner.
fn mesh(side: u32, delays_um: [f64; 4]) -> Rig {
    let mut rig = Rig::new("45nm", &[]);
    let root = rig.cell(NodeId(0), "buf_x16", 1.0);
    let nodes: Vec<NodeId> =
        (0..side * side).map(|_| rig.network.add_node(Point::default(), None)).collect();
    for (index, &node) in nodes.iter().enumerate() {
        rig.sink(node, 2.0);
        let right = nodes.get(index + 1).filter(|_| !(index as u32 + 1).is_multiple_of(side));
        for &other in right.into_iter().chain(nodes.get(index + side as usize)) {
            rig.network.add_wire(node, other, 10.0);
        }
    }
    for (corner, length_um) in
        [0, side - 1, side * (side - 1), side * side - 1].into_iter().zip(delays_um)
    {
        let input = rig.wire(root, length_um);
        rig.cell(input, "buf_x8", 1.0);
        let output = rig.network.buffers.last().unwrap().to;
        rig.network.add_wire(output, nodes[corner as usize], 0.0);
    }
    rig
}
