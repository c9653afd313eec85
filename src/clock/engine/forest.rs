//! Every subtree made so far. None is ever changed, so a method may try one and drop it.

use std::collections::BTreeMap;
use std::ops::Index;

use super::{MergePoint, Rc, Repeater, RepeaterId, Subtree, plan};
use crate::geometry::{Point, TiltedRect};
use crate::model::ClockProblem;
use crate::model::network::NodeId;
use crate::model::steps::Step;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Id(u32);

impl Id {
    pub fn nth(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Branch {
    pub child: Id,
    pub length_um: f64,
}

/// What a subtree's root is made of.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Shape {
    Sink(u32),
    /// A wire's end that drives nothing.
    Open,
    Wire(Branch),
    Merge([Branch; 2]),
    /// A repeater that drives its branch, whose length is zero. `gate` indexes the design's gates.
    Cell {
        driven: Branch,
        repeater: RepeaterId,
        gate: Option<u32>,
    },
    /// A node that is already in the network, such as a mesh driver's input.
    Port(NodeId),
}

impl Shape {
    pub fn branches(&self) -> &[Branch] {
        match self {
            Self::Wire(branch) | Self::Cell { driven: branch, .. } => std::slice::from_ref(branch),
            Self::Merge(branches) => branches,
            _ => &[],
        }
    }
}

#[derive(Clone)]
pub(crate) struct Forest {
    pub wire: Rc,
    subtrees: Vec<Subtree>,
    shapes: Vec<Shape>,
    /// Whether each subtree's open stage ends in any cell.
    feeds_cells: Vec<bool>,
    repeaters: Vec<Repeater>,
    /// If steps are being recorded: what the method added to the account of a subtree.
    pub(super) remarks: Option<BTreeMap<Id, Step>>,
}

impl Index<Id> for Forest {
    type Output = Subtree;

    fn index(&self, id: Id) -> &Subtree {
        &self.subtrees[id.index()]
    }
}

impl Index<RepeaterId> for Forest {
    type Output = Repeater;

    fn index(&self, id: RepeaterId) -> &Repeater {
        &self.repeaters[id.0 as usize]
    }
}

impl Forest {
    /// A forest of the design's sinks, and their ids in order.
    pub fn of_sinks(problem: &ClockProblem) -> (Self, Vec<Id>) {
        Self::of_sinks_in(problem, 0..problem.design.sinks.len() as u32)
    }

    /// The same, in another order.
    pub fn of_sinks_in(
        problem: &ClockProblem,
        order: impl IntoIterator<Item = u32>,
    ) -> (Self, Vec<Id>) {
        let sinks = &problem.design.sinks;
        let mut forest = Self {
            wire: Rc::of(&problem.tech.wires[0]),
            subtrees: Vec::with_capacity(2 * sinks.len()),
            shapes: Vec::with_capacity(2 * sinks.len()),
            feeds_cells: Vec::with_capacity(2 * sinks.len()),
            repeaters: Vec::new(),
            remarks: problem.is_traced().then(BTreeMap::new),
        };
        let add = |index| forest.add(Subtree::sink(&sinks[index as usize]), Shape::Sink(index));
        let ids = order.into_iter().map(add).collect();
        (forest, ids)
    }

    pub fn len(&self) -> usize {
        self.subtrees.len()
    }

    pub fn shape(&self, id: Id) -> &Shape {
        &self.shapes[id.index()]
    }

    /// The merges under `root` in the order they were made, for a forest of sinks and merges only.
    /// The sinks are numbered from 0, and each merge takes the next number.
    pub fn topology(&self, root: Id) -> Vec<[usize; 2]> {
        let mut used = vec![false; self.len()];
        used[root.index()] = true;
        for (index, shape) in self.shapes.iter().enumerate().rev() {
            shape.branches().iter().for_each(|branch| used[branch.child.index()] |= used[index]);
        }
        let (mut numbers, mut merges, mut count) = (Vec::with_capacity(self.len()), Vec::new(), 0);
        for (shape, used) in self.shapes.iter().zip(used) {
            if let (Shape::Merge(branches), true) = (shape, used) {
                merges.push(branches.map(|branch| numbers[branch.child.index()]));
            }
            numbers.push(count);
            count += usize::from(used);
        }
        merges
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + use<> {
        (0..self.len() as u32).map(Id)
    }

    pub fn is_cell(&self, id: Id) -> bool {
        matches!(self.shape(id), Shape::Cell { .. })
    }

    pub fn feeds_cells(&self, id: Id) -> bool {
        self.feeds_cells[id.index()]
    }

    pub fn register(&mut self, repeater: Repeater) -> RepeaterId {
        self.repeaters.push(repeater);
        RepeaterId(self.repeaters.len() as u32 - 1)
    }

    pub fn add(&mut self, subtree: Subtree, shape: Shape) -> Id {
        let feeds_cells = matches!(shape, Shape::Cell { .. })
            || shape.branches().iter().any(|branch| self.feeds_cells(branch.child));
        self.feeds_cells.push(feeds_cells);
        self.subtrees.push(subtree);
        self.shapes.push(shape);
        Id(self.subtrees.len() as u32 - 1)
    }

    /// Ends the sentence that tells of `id`, and adds to its picture. Returns `id`.
    pub fn remark(&mut self, id: Id, remark: impl FnOnce() -> Step) -> Id {
        if let Some(remarks) = &mut self.remarks {
            remarks.insert(id, remark());
        }
        id
    }

    /// Says why the cell `id` is there. Returns `id`.
    pub fn because(&mut self, id: Id, reason: &str) -> Id {
        self.remark(id, || Step { text: format!(", because {reason}"), ..Step::default() })
    }

    pub fn merge(&mut self, a: Id, b: Id, lengths_um: [f64; 2]) -> Id {
        let merged = Subtree::merged(self.wire, &self[a], &self[b], lengths_um);
        let branch = |child, side: usize| Branch { child, length_um: lengths_um[side] };
        self.add(merged, Shape::Merge([branch(a, 0), branch(b, 1)]))
    }

    pub fn zero_skew_merge(&mut self, a: Id, b: Id) -> Id {
        self.merge(a, b, plan(self.wire, &self[a], &self[b], 0.0, MergePoint::ZeroSkew))
    }

    /// Adds a wire whose free end lies in `region`, which it must reach.
    pub fn extend(&mut self, child: Id, length_um: f64, region: TiltedRect) -> Id {
        let extended = Subtree { region, ..self[child].extended(self.wire, length_um) };
        self.add(extended, Shape::Wire(Branch { child, length_um }))
    }

    /// Adds the shortest wire to `at`.
    pub fn lead_to(&mut self, child: Id, at: Point) -> Id {
        let end = TiltedRect::point(at);
        self.extend(child, self[child].region.distance(&end), end)
    }
}
