//! Every subtree made so far. None is ever changed, so a method may try one and drop it.

use std::ops::Index;

use super::{Meeting, Rc, Subtree, plan};
use crate::clock::Setup;
use crate::geometry::{Point, Tilted};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Id(u32);

impl Id {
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
}

impl Shape {
    pub fn branches(&self) -> &[Branch] {
        match self {
            Self::Wire(branch) => std::slice::from_ref(branch),
            Self::Merge(branches) => branches,
            _ => &[],
        }
    }
}

pub(crate) struct Forest {
    pub wire: Rc,
    subtrees: Vec<Subtree>,
    shapes: Vec<Shape>,
}

impl Index<Id> for Forest {
    type Output = Subtree;

    fn index(&self, id: Id) -> &Subtree {
        &self.subtrees[id.index()]
    }
}

impl Forest {
    /// A forest of the design's sinks, and their ids in order.
    pub fn of_sinks(setup: &Setup) -> (Self, Vec<Id>) {
        let sinks = &setup.design.sinks;
        let mut forest = Self {
            wire: Rc::of(&setup.tech.wires[0]),
            subtrees: Vec::with_capacity(2 * sinks.len()),
            shapes: Vec::with_capacity(2 * sinks.len()),
        };
        let add = |(sink, index)| forest.add(Subtree::sink(sink), Shape::Sink(index));
        let ids = sinks.iter().zip(0..).map(add).collect();
        (forest, ids)
    }

    pub fn len(&self) -> usize {
        self.subtrees.len()
    }

    pub fn shape(&self, id: Id) -> &Shape {
        &self.shapes[id.index()]
    }

    pub fn add(&mut self, subtree: Subtree, shape: Shape) -> Id {
        self.subtrees.push(subtree);
        self.shapes.push(shape);
        Id(self.subtrees.len() as u32 - 1)
    }

    pub fn merge(&mut self, a: Id, b: Id, lengths_um: [f64; 2]) -> Id {
        let merged = Subtree::merged(self.wire, &self[a], &self[b], lengths_um);
        let branch = |child, side: usize| Branch { child, length_um: lengths_um[side] };
        self.add(merged, Shape::Merge([branch(a, 0), branch(b, 1)]))
    }

    pub fn zero_skew_merge(&mut self, a: Id, b: Id) -> Id {
        self.merge(a, b, plan(self.wire, &self[a], &self[b], 0.0, Meeting::ZeroSkew))
    }

    /// Adds a wire whose free end lies in `region`, which it must reach.
    pub fn extend(&mut self, child: Id, length_um: f64, region: Tilted) -> Id {
        let extended = Subtree { region, ..self[child].extended(self.wire, length_um) };
        self.add(extended, Shape::Wire(Branch { child, length_um }))
    }

    /// Adds the shortest wire to `at`.
    pub fn lead_to(&mut self, child: Id, at: Point) -> Id {
        let end = Tilted::point(at);
        self.extend(child, self[child].region.distance(&end), end)
    }
}
