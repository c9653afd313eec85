//! What a library cell computes.

use super::formula::Formula;

/// No standard cell has nearly as many, and some work takes every row of a cell's truth table.
pub(crate) const MAX_INPUTS: usize = 12;

/// In its formulas, variable i is `inputs[i]`, and variable [`STATE`] is a flip-flop's state.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct CellLogic {
    pub inputs: Vec<String>,
    pub outputs: Vec<(String, Formula)>,
    pub kind: CellKind,
}

pub(crate) const STATE: usize = MAX_INPUTS;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum CellKind {
    /// With no outputs, it is a diode, a filler or the like.
    Combinational,
    /// `next` includes any clear and preset, which a clock edge must not race either.
    FlipFlop { clock: usize, falling: bool, next: Formula },
    /// Its output's formula leaves out the latch, which only holds the enable steady.
    ClockGate { clock: usize },
    /// Completes "it is …".
    Unsupported(&'static str),
}

pub(crate) const LATCH: &str = "a latch";
pub(crate) const THREE_STATE: &str = "a three-state driver";

impl CellLogic {
    pub fn without_function(kind: CellKind) -> Self {
        Self { inputs: Vec::new(), outputs: Vec::new(), kind }
    }
}

impl CellKind {
    /// `None` if `clock` is not one pin's edge. If clear and preset act together, the clear wins.
    pub fn flip_flop(
        clock: &Formula,
        next: Formula,
        [clear, preset]: [Option<Formula>; 2],
    ) -> Option<Self> {
        let force = |next, (when, value): (Option<Formula>, bool)| match when {
            Some(when) if value => Formula::Or(vec![when, next]),
            Some(when) => Formula::And(vec![when.inverted(), next]),
            None => next,
        };
        let (clock, falling) = clock.literal().filter(|&(pin, _)| pin != STATE)?;
        Some(Self::FlipFlop {
            clock,
            falling,
            next: [(preset, true), (clear, false)].into_iter().fold(next, force),
        })
    }
}
