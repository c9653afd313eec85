//! A function given as rows of `0`, `1` and `-`, as in BLIF.

use crate::base::{Result, quoted};
use crate::model::builder::{Builder, Signal, Wire, fault_at};
use crate::model::netlist::{Kind, Source};

const MAX_CUBES: usize = 1 << 20;

/// A `.names` table. Each cube has one of `0`, `1`, `-` for each pin.
pub(super) struct Cover {
    line: usize,
    pins: Vec<Wire>,
    output: Wire,
    cubes: Vec<Vec<u8>>,
    /// The output's value where a cube matches.
    value: bool,
}

impl Cover {
    pub fn new(line: usize, pins: Vec<Wire>, output: Wire) -> Self {
        Self { line, pins, output, cubes: Vec::new(), value: true }
    }

    /// A look-up table, whose bit r is the output where pin i has bit i of r. It has at most 16 pins.
    pub fn of_table(
        line: usize,
        pins: Vec<Wire>,
        output: Wire,
        bit: impl Fn(usize) -> bool,
    ) -> Self {
        let cube = |row: usize| (0..pins.len()).map(|pin| b"01"[row >> pin & 1]).collect();
        let rows = |value: bool| {
            (0..1 << pins.len()).filter(|&row| bit(row) == value).map(cube).collect::<Vec<_>>()
        };
        let (ones, zeros) = (rows(true), rows(false));
        let value = zeros.is_empty() || ones.len() <= zeros.len();
        Self { line, pins, output, cubes: if value { ones } else { zeros }, value }
    }

    pub fn add_row(&mut self, line: usize, row: &[&str]) -> Result<()> {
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
    pub fn build(mut self, builder: &mut Builder) -> Result<()> {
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
