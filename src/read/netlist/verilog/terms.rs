//! Turns expressions into gates. A gate waits until it is used, so `~(a & b & c)` is one NAND.

use std::collections::HashMap;

use super::expression::Step;
use super::module::Module;
use super::tokens::MAX_WIDTH;
use crate::base::Result;
use crate::model::builder::{Builder, Signal, Wire};
use crate::model::netlist::{Kind, Source};

/// One bit of an expression.
#[derive(Clone)]
pub(super) enum Term {
    Constant(bool),
    Signal(Signal),
    Gate(Kind, Vec<Signal>),
}

impl Term {
    fn inverted(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Signal(signal) => Self::Signal(Signal { inverted: !signal.inverted, ..signal }),
            Self::Gate(kind, signals) => Self::Gate(kind.inverted(), signals),
        }
    }

    /// Makes `wire` carry this term.
    pub(super) fn drive(self, builder: &mut Builder, wire: Wire) -> Result<()> {
        match self {
            Self::Constant(value) => builder.source(wire, Source::Constant(value)),
            Self::Signal(signal) => builder.combine(wire, Kind::Buf, &[signal]),
            Self::Gate(kind, signals) => builder.combine(wire, kind, &signals),
        }
    }

    fn signal(self, builder: &mut Builder) -> Result<Signal> {
        let stem = match &self {
            Self::Signal(signal) => return Ok(*signal),
            Self::Gate(_, signals) => signals[0].wire,
            Self::Constant(_) => builder.wire("constant"),
        };
        let wire = builder.helper(stem);
        self.drive(builder, wire)?;
        Ok(Signal { wire, inverted: false })
    }
}

/// `kind` is AND, OR or XOR, or one of their complements.
fn gate(builder: &mut Builder, kind: Kind, operands: Vec<Term>) -> Result<Term> {
    let plain = if kind.inverts() { kind.inverted() } else { kind };
    let mut signals = Vec::new();
    for operand in operands {
        match operand {
            Term::Gate(inner, more) if inner == plain && signals.len() + more.len() < 8 => {
                signals.extend(more)
            }
            other => signals.push(other.signal(builder)?),
        }
    }
    let term =
        if let [signal] = signals[..] { Term::Signal(signal) } else { Term::Gate(plain, signals) };
    Ok(if kind.inverts() { term.inverted() } else { term })
}

fn bitwise(
    builder: &mut Builder,
    kind: Kind,
    mut left: Vec<Term>,
    mut right: Vec<Term>,
) -> Result<Vec<Term>> {
    let width = left.len().max(right.len());
    left.resize(width, Term::Constant(false));
    right.resize(width, Term::Constant(false));
    left.into_iter().zip(right).map(|(a, b)| gate(builder, kind, vec![a, b])).collect()
}

/// One instance of a module: where its names lead.
pub(super) struct Scope<'m> {
    pub module: &'m Module<'m>,
    /// The instance's path, such as `alu/`.
    pub prefix: String,
    pub depth: usize,
    /// The parent's wires for each port, least significant bit first.
    pub ports: HashMap<&'m str, Vec<Wire>>,
}

impl Scope<'_> {
    /// The wires of `name` or `name[left:right]`, least significant bit first.
    pub(super) fn net(
        &self,
        builder: &mut Builder,
        name: &str,
        part: Option<(i32, i32)>,
    ) -> Result<Vec<Wire>> {
        let bound = self.ports.get(name);
        let Some(&(top, bottom)) = self.module.buses.get(name) else {
            return Ok(vec![match (part, bound.and_then(|wires| wires.first())) {
                (None, Some(&wire)) => wire,
                (None, None) => builder.wire(&format!("{}{name}", self.prefix)),
                (Some(_), _) => {
                    return Err(builder.fault(
                        format!("{name} is not a bus"),
                        format!("declare it, as in wire [7:0] {name};"),
                    ));
                }
            }]);
        };
        let (left, right) = part.unwrap_or((top, bottom));
        if [left, right].iter().any(|bit| !(top.min(bottom)..=top.max(bottom)).contains(bit)) {
            return Err(builder.fault(
                format!("{name}[{left}:{right}] lies outside {name}[{top}:{bottom}]"),
                "correct the index or widen the bus",
            ));
        }
        let bits =
            (0..=left.abs_diff(right) as i32).map(|step| right + step * (left - right).signum());
        let wires = bits.map(|bit| {
            match bound.and_then(|wires| wires.get(bit.abs_diff(bottom) as usize)) {
                Some(&wire) => wire,
                None => builder.wire(&format!("{}{name}[{bit}]", self.prefix)),
            }
        });
        let wires = wires.collect();
        builder.check_size()?;
        Ok(wires)
    }

    pub(super) fn terms(&self, builder: &mut Builder, steps: &[Step]) -> Result<Vec<Term>> {
        let mut stack: Vec<Vec<Term>> = Vec::new();
        for step in steps {
            let mut pop = || stack.pop().unwrap_or_default();
            let too_wide = |builder: &Builder| {
                builder.fault(format!("this expression is wider than {MAX_WIDTH} bits"), "split it")
            };
            let value = match *step {
                Step::Net(name, part) => {
                    let wires = self.net(builder, name, part)?;
                    wires
                        .into_iter()
                        .map(|wire| Term::Signal(Signal { wire, inverted: false }))
                        .collect()
                }
                Step::Constant(ref bits) => bits.iter().map(|&bit| Term::Constant(bit)).collect(),
                Step::Invert => pop().into_iter().map(Term::inverted).collect(),
                Step::Reduce(kind) => vec![gate(builder, kind, pop())?],
                Step::Bitwise(kind) => {
                    let right = pop();
                    bitwise(builder, kind, pop(), right)?
                }
                Step::Logical(kind) => {
                    let (right, left) =
                        (gate(builder, Kind::Or, pop())?, gate(builder, Kind::Or, pop())?);
                    vec![gate(builder, kind, vec![left, right])?]
                }
                Step::Choose => {
                    let (otherwise, then) = (pop(), pop());
                    let select = Term::Signal(gate(builder, Kind::Or, pop())?.signal(builder)?);
                    let then = bitwise(builder, Kind::And, vec![select.clone(); then.len()], then)?;
                    let otherwise = bitwise(
                        builder,
                        Kind::And,
                        vec![select.inverted(); otherwise.len()],
                        otherwise,
                    )?;
                    bitwise(builder, Kind::Or, then, otherwise)?
                }
                Step::Join(parts) => (0..parts).flat_map(|_| pop()).collect(),
                Step::Repeat(times) => {
                    let bits = pop();
                    let width = bits.len().checked_mul(times).filter(|&width| width <= MAX_WIDTH);
                    bits.iter()
                        .cycle()
                        .take(width.ok_or_else(|| too_wide(builder))?)
                        .cloned()
                        .collect()
                }
            };
            stack.push(value);
            if stack.iter().rev().take(64).map(Vec::len).sum::<usize>() > 4 * MAX_WIDTH {
                return Err(too_wide(builder));
            }
        }
        Ok(stack.pop().unwrap_or_default())
    }

    /// A wire for each bit. Logic in the expression is built; plain nets are themselves.
    pub(super) fn wires(&self, builder: &mut Builder, steps: &[Step]) -> Result<Vec<Wire>> {
        let terms = self.terms(builder, steps)?;
        terms
            .into_iter()
            .map(|term| term.signal(builder).and_then(|signal| builder.plain(signal)))
            .collect()
    }
}
