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

    /// A wire that carries this term. A plain net is itself.
    pub(super) fn wire(self, builder: &mut Builder) -> Result<Wire> {
        self.signal(builder).and_then(|signal| builder.plain(signal))
    }
}

/// An expression's bits, least significant first.
pub(super) struct Value {
    bits: Vec<Term>,
    /// Each bit beyond those. Verilog widens an operand before it inverts it, so this need not be 0.
    fill: Term,
}

impl From<Vec<Term>> for Value {
    fn from(bits: Vec<Term>) -> Self {
        Self { bits, fill: Term::Constant(false) }
    }
}

impl Value {
    pub(super) fn extended(self) -> impl Iterator<Item = Term> {
        self.bits.into_iter().chain(std::iter::repeat(self.fill))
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

fn bitwise(builder: &mut Builder, kind: Kind, left: Value, right: Value) -> Result<Value> {
    let fill = match (&left.fill, &right.fill) {
        (&Term::Constant(a), &Term::Constant(b)) => {
            Term::Constant(kind.evaluate([a, b].into_iter()))
        }
        (&Term::Constant(fixed), other) | (other, &Term::Constant(fixed)) => {
            match [false, true].map(|value| kind.evaluate([fixed, value].into_iter())) {
                [false, true] => other.clone(),
                [true, false] => other.clone().inverted(),
                [value, _] => Term::Constant(value),
            }
        }
        (a, b) => gate(builder, kind, vec![a.clone(), b.clone()])?,
    };
    let width = left.bits.len().max(right.bits.len());
    let pairs = left.extended().zip(right.extended()).take(width);
    Ok(Value {
        bits: pairs.map(|(a, b)| gate(builder, kind, vec![a, b])).collect::<Result<_>>()?,
        fill,
    })
}

/// `value` where `select` holds, and zeros where it does not.
fn masked(builder: &mut Builder, select: Term, value: Value) -> Result<Value> {
    let mask = Value { bits: vec![select.clone(); value.bits.len()], fill: select };
    bitwise(builder, Kind::And, mask, value)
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
                (None, None) => {
                    // An escaped name that looks like a bit of a bus is another net.
                    let clashes = name
                        .split_once('[')
                        .is_some_and(|(bus, _)| self.module.buses.contains_key(bus));
                    builder.wire(&format!(
                        "{}{}{name}",
                        self.prefix,
                        if clashes { "\\" } else { "" }
                    ))
                }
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

    pub(super) fn value(&self, builder: &mut Builder, steps: &[Step]) -> Result<Value> {
        let mut stack: Vec<Value> = Vec::new();
        for step in steps {
            let mut pop = || stack.pop().unwrap_or_else(|| Vec::new().into());
            let too_wide = |builder: &Builder| {
                builder.fault(format!("this expression is wider than {MAX_WIDTH} bits"), "split it")
            };
            let value = match *step {
                Step::Net(name, part) => {
                    let wires = self.net(builder, name, part)?.into_iter();
                    Vec::from_iter(wires.map(|wire| Term::Signal(Signal { wire, inverted: false })))
                        .into()
                }
                Step::Constant(ref bits) => {
                    Vec::from_iter(bits.iter().map(|&bit| Term::Constant(bit))).into()
                }
                Step::Invert => {
                    let Value { bits, fill } = pop();
                    Value {
                        bits: bits.into_iter().map(Term::inverted).collect(),
                        fill: fill.inverted(),
                    }
                }
                Step::Reduce(kind) => vec![gate(builder, kind, pop().bits)?].into(),
                Step::Bitwise(kind) => {
                    let right = pop();
                    bitwise(builder, kind, pop(), right)?
                }
                Step::Logical(kind) => {
                    let (right, left) = (
                        gate(builder, Kind::Or, pop().bits)?,
                        gate(builder, Kind::Or, pop().bits)?,
                    );
                    vec![gate(builder, kind, vec![left, right])?].into()
                }
                Step::Choose => {
                    let (otherwise, then) = (pop(), pop());
                    let select =
                        Term::Signal(gate(builder, Kind::Or, pop().bits)?.signal(builder)?);
                    let then = masked(builder, select.clone(), then)?;
                    let otherwise = masked(builder, select.inverted(), otherwise)?;
                    bitwise(builder, Kind::Or, then, otherwise)?
                }
                Step::Join(parts) => Vec::from_iter((0..parts).flat_map(|_| pop().bits)).into(),
                Step::Repeat(times) => {
                    let bits = pop().bits;
                    let width = bits.len().checked_mul(times).filter(|&width| width <= MAX_WIDTH);
                    Vec::from_iter(
                        bits.iter().cycle().take(width.ok_or_else(|| too_wide(builder))?).cloned(),
                    )
                    .into()
                }
            };
            stack.push(value);
            if stack.iter().rev().take(64).map(|value| value.bits.len()).sum::<usize>()
                > 4 * MAX_WIDTH
            {
                return Err(too_wide(builder));
            }
        }
        Ok(stack.pop().unwrap_or_else(|| Vec::new().into()))
    }

    /// A wire for each bit. Logic in the expression is built; plain nets are themselves.
    pub(super) fn wires(&self, builder: &mut Builder, steps: &[Step]) -> Result<Vec<Wire>> {
        self.value(builder, steps)?.bits.into_iter().map(|term| term.wire(builder)).collect()
    }

    /// Whether any bit of the expression is 1.
    pub(super) fn condition(&self, builder: &mut Builder, steps: &[Step]) -> Result<Signal> {
        let bits = self.value(builder, steps)?.bits;
        gate(builder, Kind::Or, bits)?.signal(builder)
    }
}
