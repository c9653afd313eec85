//! Binary AIGER as text, so that a job can carry it.

use std::fmt::Write;

use super::{Error, Result};

/// More would not be read as a netlist anyway.
const MAX_VARIABLES: usize = 2_000_000;

pub(super) fn to_text(bytes: &[u8]) -> Result<String> {
    let cure = "See whether it was cut short, or write it again.";
    let problem = format!("this AIGER file is damaged, or has more than {MAX_VARIABLES} variables");
    convert(bytes).ok_or_else(|| Error::input(problem, cure).at_line(1))
}

fn line<'a>(rest: &mut &'a [u8]) -> Option<&'a str> {
    let (line, after) = rest.split_at(rest.iter().position(|&byte| byte == b'\n')?);
    *rest = &after[1..];
    str::from_utf8(line).ok()
}

/// Seven bits a byte, the lowest first. A byte's top bit says that more follow.
fn difference(rest: &mut &[u8]) -> Option<usize> {
    let (digits, after) = rest.split_at(1 + rest.iter().take(4).position(|byte| byte & 0x80 == 0)?);
    *rest = after;
    Some(digits.iter().rev().fold(0, |value, digit| value << 7 | usize::from(digit & 0x7f)))
}

fn convert(mut rest: &[u8]) -> Option<String> {
    let header = line(&mut rest)?.strip_prefix("aig")?;
    let count = |word: &str| word.parse().ok().filter(|&count| count <= MAX_VARIABLES);
    let counts: Vec<usize> = header.split_whitespace().map(count).collect::<Option<_>>()?;
    let &[_, inputs, latches, outputs, ands, ref properties @ ..] = &counts[..] else {
        return None;
    };
    let (mut text, mut literals) = (format!("aag{header}\n"), (2usize..).step_by(2));
    for literal in literals.by_ref().take(inputs) {
        writeln!(text, "{literal}").ok()?;
    }
    for literal in literals.by_ref().take(latches) {
        writeln!(text, "{literal} {}", line(&mut rest)?).ok()?;
    }
    for _ in 0..outputs + properties.iter().take(2).sum::<usize>() {
        writeln!(text, "{}", line(&mut rest)?).ok()?;
    }
    for literal in literals.take(ands) {
        let first = literal.checked_sub(difference(&mut rest)?)?;
        writeln!(text, "{literal} {first} {}", first.checked_sub(difference(&mut rest)?)?).ok()?;
    }
    while let Some(symbol) = line(&mut rest).filter(|line| line.starts_with(['i', 'l', 'o'])) {
        writeln!(text, "{symbol}").ok()?;
    }
    Some(text)
}
