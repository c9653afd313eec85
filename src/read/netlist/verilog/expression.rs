//! Bitwise expressions, parsed to postfix order without recursion.

use super::tokens::MAX_WIDTH;
use super::tokens::{Class, Tokens};
use crate::base::Result;
use crate::model::netlist::Kind;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step<'a> {
    Net(&'a str, Option<(i32, i32)>),
    /// Least significant bit first.
    Constant(Vec<bool>),
    Invert,
    /// One gate over all the bits of its operand.
    Reduce(Kind),
    /// One gate for each bit of its two operands.
    Bitwise(Kind),
    /// `&&` and `||`.
    Logical(Kind),
    Choose,
    /// Joins so many operands.
    Join(usize),
    Repeat(usize),
}

pub(super) type Expression<'a> = Vec<Step<'a>>;

enum Open<'a> {
    Operator(u8, Step<'a>),
    Parenthesis,
    Question,
    Join(usize),
    Repeat(usize),
}

const CHOOSE: u8 = 1;
const UNARY: u8 = 7;

fn binary(symbol: &str) -> Option<(u8, Step<'static>)> {
    Some(match symbol {
        "||" => (2, Step::Logical(Kind::Or)),
        "&&" => (3, Step::Logical(Kind::And)),
        "|" => (4, Step::Bitwise(Kind::Or)),
        "^" => (5, Step::Bitwise(Kind::Xor)),
        "~^" | "^~" => (5, Step::Bitwise(Kind::Xnor)),
        "&" => (6, Step::Bitwise(Kind::And)),
        _ => return None,
    })
}

fn unary(symbol: &str) -> Option<Step<'static>> {
    Some(match symbol {
        "~" => Step::Invert,
        "&" => Step::Reduce(Kind::And),
        "~&" => Step::Reduce(Kind::Nand),
        "|" => Step::Reduce(Kind::Or),
        "!" | "~|" => Step::Reduce(Kind::Nor),
        "^" => Step::Reduce(Kind::Xor),
        "~^" | "^~" => Step::Reduce(Kind::Xnor),
        _ => return None,
    })
}

/// `4'b10x1`, `8'hff`, `0`. Unknown bits read as 0.
fn constant(text: &str) -> Option<Vec<bool>> {
    let text = text.replace('_', "").to_ascii_lowercase();
    let (width, based) = text.split_once('\'').unwrap_or(("", &text));
    let based = based.trim_start_matches('s');
    let digit_bits =
        [('b', 1), ('o', 3), ('h', 4)].into_iter().find(|&(base, _)| based.starts_with(base));
    let mut bits = Vec::new();
    if let Some((_, count)) = digit_bits {
        for digit in based[1..].chars().rev() {
            let value = if "xz".contains(digit) { 0 } else { digit.to_digit(1 << count)? };
            bits.extend((0..count).map(|bit| value >> bit & 1 == 1));
        }
    } else {
        let value: u128 = based.trim_start_matches('d').parse().ok()?;
        bits.extend((0..(128 - value.leading_zeros()).max(1)).map(|bit| value >> bit & 1 == 1));
    }
    let width = if width.is_empty() { bits.len() } else { width.parse().ok()? };
    (1..=MAX_WIDTH).contains(&width).then(|| {
        bits.resize(width, false);
        bits
    })
}

struct Parser<'a> {
    steps: Expression<'a>,
    open: Vec<Open<'a>>,
}

impl<'a> Parser<'a> {
    /// Emits the waiting operators that bind at least as tightly as `precedence`.
    fn unwind(&mut self, precedence: u8) {
        while let Some(Open::Operator(_, step)) =
            self.open.pop_if(|top| matches!(top, Open::Operator(own, _) if *own >= precedence))
        {
            self.steps.push(step);
        }
    }

    fn operand(&mut self, tokens: &mut Tokens<'a>) -> Result<()> {
        loop {
            let token = tokens.ahead;
            if token.is_name() {
                tokens.take();
                self.steps.push(Step::Net(token.text, tokens.range()?));
                return Ok(());
            } else if token.class == Class::Number {
                let bits = constant(token.text)
                    .ok_or_else(|| tokens.unexpected("a constant such as 4'b1010"))?;
                tokens.take();
                match (self.open.last_mut(), token.text.parse()) {
                    (Some(top @ Open::Join(1)), Ok(times @ 1..=MAX_WIDTH))
                        if tokens.ahead.is("{") =>
                    {
                        *top = Open::Repeat(times)
                    }
                    _ => {
                        self.steps.push(Step::Constant(bits));
                        return Ok(());
                    }
                }
            } else {
                self.open.push(match token.text {
                    "(" => Open::Parenthesis,
                    "{" => Open::Join(1),
                    symbol => Open::Operator(
                        UNARY,
                        unary(symbol).ok_or_else(|| tokens.unexpected("a net"))?,
                    ),
                });
                tokens.take();
            }
        }
    }

    /// Reads closers and then an operator. False at the expression's end.
    fn operator(&mut self, tokens: &mut Tokens<'a>) -> Result<bool> {
        loop {
            let symbol = if tokens.ahead.class == Class::Symbol { tokens.ahead.text } else { "" };
            if ["+", "-", "*", "/", "%", "<", ">", "==", "!="].contains(&symbol) {
                return Err(tokens.behavioural(&format!("the operator {symbol}")));
            }
            if let Some((precedence, step)) = binary(symbol) {
                self.unwind(precedence);
                self.open.push(Open::Operator(precedence, step));
            } else if symbol == "?" {
                self.unwind(CHOOSE + 1);
                self.open.push(Open::Question);
            } else {
                self.unwind(CHOOSE);
                match (self.open.pop(), symbol) {
                    (None, _) => return Ok(false),
                    (Some(Open::Question), ":") => {
                        self.open.push(Open::Operator(CHOOSE, Step::Choose))
                    }
                    (Some(Open::Join(parts)), ",") => self.open.push(Open::Join(parts + 1)),
                    (Some(Open::Parenthesis), ")") => {}
                    (Some(Open::Join(parts)), "}") => self.steps.push(Step::Join(parts)),
                    (Some(Open::Repeat(times)), "}") => self.steps.push(Step::Repeat(times)),
                    _ => return Err(tokens.unexpected("an operator or a closing bracket")),
                }
            }
            tokens.take();
            if symbol != ")" && symbol != "}" {
                return Ok(true);
            }
        }
    }
}

pub(super) fn parse<'a>(tokens: &mut Tokens<'a>) -> Result<Expression<'a>> {
    // A large netlist keeps millions of these, most of them of one step.
    let mut parser = Parser { steps: Vec::with_capacity(1), open: Vec::new() };
    loop {
        parser.operand(tokens)?;
        if !parser.operator(tokens)? {
            return Ok(parser.steps);
        }
    }
}
