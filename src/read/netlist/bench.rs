//! The ISCAS `.bench` format: `INPUT(a)`, `OUTPUT(y)`, `y = NAND(a, b)`.

use super::cover::Cover;
use crate::base::{Result, quoted};
use crate::model::builder::Builder;
use crate::model::netlist::{Kind, Netlist, Source};

pub(super) fn recognises(line: &str) -> bool {
    let head = line.split('(').next().unwrap_or("").trim().to_ascii_uppercase();
    line.contains('(') && (head == "INPUT" || head == "OUTPUT" || head.contains('='))
}

pub(super) fn read(text: &str) -> Result<Netlist> {
    let mut builder = Builder::default();
    for (number, raw) in (1..).zip(text.lines()) {
        let line = raw.split('#').next().unwrap_or("").trim();
        if !line.is_empty() && !line.starts_with('*') {
            builder.line = number;
            statement(&mut builder, line)?;
        }
    }
    builder.finish()
}

/// Splits `NAME(a, b)` into the name and its arguments.
fn call(text: &str) -> Option<(String, Vec<&str>)> {
    let (name, rest) = text.split_once('(')?;
    let list = rest.trim_end_matches([';', ' ', '\t']).strip_suffix(')')?;
    let arguments: Vec<&str> = list.split(',').map(str::trim).collect();
    (!arguments.contains(&"")).then(|| (name.trim().to_ascii_uppercase(), arguments))
}

fn statement(builder: &mut Builder, line: &str) -> Result<()> {
    let unreadable = |builder: &Builder| {
        let cure = "write INPUT(a), OUTPUT(y) or y = NAND(a, b), one to a line";
        builder.fault(format!("cannot read {}", quoted(line)), cure)
    };
    let Some((name, driver)) = line.split_once('=') else {
        let (direction, nets) = call(line).ok_or_else(|| unreadable(builder))?;
        for net in nets {
            let wire = builder.wire(net);
            match direction.as_str() {
                "INPUT" => builder.source(wire, Source::Input)?,
                "OUTPUT" => builder.output(wire),
                _ => return Err(unreadable(builder)),
            }
        }
        return Ok(());
    };
    if name.trim().is_empty() {
        return Err(unreadable(builder));
    }
    let wire = builder.wire(name.trim());
    match driver.trim().to_ascii_lowercase().as_str() {
        "vdd" => return builder.source(wire, Source::Constant(true)),
        "gnd" => return builder.source(wire, Source::Constant(false)),
        _ => {}
    }
    let (cell, nets) = call(driver).ok_or_else(|| unreadable(builder))?;
    let pins: Vec<_> = nets.iter().map(|net| builder.wire(net)).collect();
    // ABC writes each gate as a truth table in hexadecimal.
    let table = cell.strip_prefix("LUT").and_then(|rest| rest.trim().strip_prefix("0X"));
    let digits: Option<Vec<u32>> =
        table.and_then(|table| table.chars().rev().map(|digit| digit.to_digit(16)).collect());
    if let Some(digits) = digits
        .filter(|digits| pins.len() <= 16 && digits.len() == (1usize << pins.len()).div_ceil(4))
    {
        return Cover::of_table(builder.line, pins, wire, |row| {
            digits[row / 4] >> (row % 4) & 1 == 1
        })
        .build(builder);
    }
    match (Kind::from_name(&cell), pins.as_slice()) {
        (Some(kind), _) => builder.gate(wire, kind, pins),
        (None, &[data]) if cell == "DFF" => builder.source(wire, Source::Flop { data }),
        // ABC's flip-flop has a reset, a set, a clock and an enable, and ties them all off.
        (None, &[data, ..]) if cell == "DFFRSE" && nets[1..].iter().all(|net| *net == "gnd") => builder.source(wire, Source::Flop { data }),
        (None, _) => Err(builder.fault(
            format!("{} with {} inputs is not a known gate", quoted(&cell), pins.len()),
            "use AND, NAND, OR, NOR, XOR, XNOR, NOT, BUFF, LUT with its whole table, or DFF with one input",
        )),
    }
}
