//! Berkeley's BLIF: any `.names` cover, and latches.

use crate::base::{Result, quoted};
use crate::model::builder::{Builder, MAX_NETS, Signal, Wire, fault_at};
use crate::model::netlist::{Kind, Netlist, Source};

const MAX_WORDS: usize = MAX_NETS + 2;
const MAX_CUBES: usize = 1 << 20;

/// A `.names` table. Each cube has one of `0`, `1`, `-` for each pin.
struct Cover {
    line: usize,
    pins: Vec<Wire>,
    output: Wire,
    cubes: Vec<Vec<u8>>,
    /// The output's value where a cube matches.
    value: bool,
}

/// Statements with their first line's number: comments gone, continued lines joined.
fn statements(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let mut lines = (1..).zip(text.lines());
    let next = move || {
        let (number, mut raw) = lines.next()?;
        let mut words = Vec::new();
        loop {
            let line = raw.split('#').next().unwrap_or("").trim();
            // A statement that is cut here names too many nets, and is refused for that.
            words.extend(
                line.trim_end_matches('\\')
                    .split_whitespace()
                    .take(MAX_WORDS.saturating_sub(words.len())),
            );
            match line.ends_with('\\').then(|| lines.next()).flatten() {
                Some((_, more)) => raw = more,
                None => return Some((number, words)),
            }
        }
    };
    std::iter::from_fn(next).filter(|(_, words)| !words.is_empty())
}

pub(super) fn read(text: &str) -> Result<Netlist> {
    let mut builder = Builder::default();
    let mut statements = statements(text).peekable();
    while let Some((line, words)) = statements.next() {
        builder.line = line;
        let mut wires = |count: usize| -> Vec<Wire> {
            words[1..].iter().take(count).map(|name| builder.wire(name)).collect()
        };
        match words[0].to_ascii_lowercase().as_str() {
            ".inputs" | ".input" => wires(usize::MAX)
                .into_iter()
                .try_for_each(|wire| builder.source(wire, Source::Input))?,
            ".outputs" | ".output" => {
                wires(usize::MAX).into_iter().for_each(|wire| builder.output(wire))
            }
            ".latch" => match wires(2)[..] {
                [data, output] => builder.source(output, Source::Flop { data })?,
                _ => {
                    return Err(
                        builder.fault("this .latch lacks a net", "write .latch INPUT OUTPUT")
                    );
                }
            },
            ".names" => {
                let mut pins = wires(usize::MAX);
                let output = pins.pop().ok_or_else(|| {
                    builder.fault("this .names has no net", "list its inputs, then its output")
                })?;
                let mut cover = Cover { line, pins, output, cubes: Vec::new(), value: true };
                while let Some((line, row)) =
                    statements.next_if(|(_, words)| !words[0].starts_with('.'))
                {
                    cover.add_row(line, &row)?;
                }
                cover.build(&mut builder)?;
            }
            // External don't-cares follow the circuit and do not change it.
            ".end" | ".exdc" => break,
            ".subckt" | ".gate" | ".mlatch" | ".search" | ".start_kiss" => {
                let problem = format!("{} needs cells or models from elsewhere", words[0]);
                return Err(builder.fault(
                    problem,
                    "flatten the design to .names and .latch (in ABC: strash; write_blif)",
                ));
            }
            directive if directive.starts_with('.') => {}
            _ => {
                let problem =
                    format!("{} stands outside any .names table", quoted(&words.join(" ")));
                return Err(builder
                    .fault(problem, "put a .names line before it, or end the line above with \\"));
            }
        }
    }
    builder.finish()
}

impl Cover {
    fn add_row(&mut self, line: usize, row: &[&str]) -> Result<()> {
        let mut cube = row.concat().into_bytes();
        let value = cube.pop();
        let well_formed =
            cube.len() == self.pins.len() && cube.iter().all(|literal| b"01-".contains(literal));
        if !well_formed || !matches!(value, Some(b'0' | b'1')) {
            let problem = format!(
                "the row {} does not fit the table of line {}",
                quoted(&row.join(" ")),
                self.line
            );
            let cure =
                format!("write 0, 1 or - for each of its {} inputs, then 0 or 1", self.pins.len());
            return Err(fault_at(line, problem, cure));
        }
        let value = value == Some(b'1');
        if !self.cubes.is_empty() && value != self.value {
            return Err(fault_at(
                line,
                "this table has rows for both 0 and 1",
                "list the rows of one output value only",
            ));
        }
        if self.cubes.len() == MAX_CUBES {
            return Err(fault_at(
                line,
                format!("this table has more than {MAX_CUBES} rows"),
                "split it into several tables",
            ));
        }
        self.value = value;
        self.cubes.push(cube);
        Ok(())
    }

    /// Whether the cubes are all the odd minterms (`true`) or all the even ones.
    fn parity(&self) -> Option<bool> {
        let is_odd =
            |cube: &Vec<u8>| cube.iter().filter(|&&literal| literal == b'1').count() % 2 == 1;
        let odd = is_odd(self.cubes.first()?);
        let complete =
            (2..=16).contains(&self.pins.len()) && self.cubes.len() == 1 << (self.pins.len() - 1);
        (complete && self.cubes.iter().all(|cube| !cube.contains(&b'-') && is_odd(cube) == odd))
            .then_some(odd)
    }

    /// One gate where the cover is one; otherwise a sum of products.
    fn build(mut self, builder: &mut Builder) -> Result<()> {
        self.cubes.sort_unstable_by(|a, b| b.cmp(a));
        self.cubes.dedup();
        let signed = |kind: Kind| if self.value { kind } else { kind.inverted() };
        if let Some(odd) = self.parity() {
            return builder.gate(
                self.output,
                signed(if odd { Kind::Xor } else { Kind::Xnor }),
                self.pins,
            );
        }
        let literals = |cube: &Vec<u8>| -> Vec<Signal> {
            let cared_for = self.pins.iter().zip(cube).filter(|&(_, &literal)| literal != b'-');
            cared_for.map(|(&wire, &literal)| Signal { wire, inverted: literal == b'0' }).collect()
        };
        let products: Vec<Vec<Signal>> = self.cubes.iter().map(literals).collect();
        match products.as_slice() {
            [] => builder.source(self.output, Source::Constant(false)),
            _ if products.iter().any(Vec::is_empty) => {
                builder.source(self.output, Source::Constant(self.value))
            }
            _ => builder.two_levels(self.output, Kind::And, signed(Kind::Or), &products),
        }
    }
}
