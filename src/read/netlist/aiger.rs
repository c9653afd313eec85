//! AIGER: an and-inverter graph, in the text form that a binary file is decoded to.

use crate::base::{Result, quoted};
use crate::model::builder::{Builder, MAX_NETS, Signal, fault_at};
use crate::model::netlist::{Kind, Netlist, Source};

const CURE: &str = "see whether the file was cut short, or write it again";

pub(super) fn recognises(line: &str) -> bool {
    line.strip_prefix("aag ").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// A line's number, and its literals: twice a variable's index, plus one if it is inverted.
type Row = (usize, Vec<usize>);

pub(super) fn read(text: &str) -> Result<Netlist> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let mut rows = |count: usize, least: usize| -> Result<Vec<Row>> {
        let row = |_| {
            let (number, line) = lines
                .next()
                .ok_or_else(|| fault_at(text.lines().count(), "the file ends too soon", CURE))?;
            let numbers = line
                .trim_start_matches("aag")
                .split_whitespace()
                .take(10)
                .map(|word| word.parse().ok());
            let row = numbers
                .collect::<Option<Vec<usize>>>()
                .filter(|row| row.len() >= least && row.iter().all(|&n| n <= 2 * MAX_NETS));
            row.map(|row| (number, row)).ok_or_else(|| {
                fault_at(
                    number,
                    format!("{} is not {least} numbers of up to {}", quoted(line), 2 * MAX_NETS),
                    CURE,
                )
            })
        };
        (0..count).map(row).collect()
    };
    let (line, header) = rows(1, 5)?.remove(0);
    if header.iter().skip(6).any(|&count| count > 0) {
        return Err(fault_at(
            line,
            "this file has constraints or liveness properties",
            "write the circuit without them",
        ));
    }
    // A bad-state property is an output under another name.
    let outputs = header[3] + header.get(5).unwrap_or(&0);
    let [inputs, latches, outputs, ands] =
        [rows(header[1], 1)?, rows(header[2], 2)?, rows(outputs, 1)?, rows(header[4], 3)?];
    let symbols: std::collections::HashMap<&str, &str> = lines
        .map(|(_, line)| line)
        .take_while(|&line| line != "c")
        .take(MAX_NETS)
        .filter_map(|line| line.split_once(' '))
        .collect();
    let name = |key: String| symbols.get(key.as_str()).map_or(key.clone(), |&name| name.to_owned());

    let mut builder = Builder::default();
    let mut wires = std::collections::HashMap::new();
    for (letter, rows) in [('i', &inputs), ('l', &latches)] {
        for (index, (_, row)) in rows.iter().enumerate() {
            wires.insert(row[0] / 2, builder.wire(&name(format!("{letter}{index}"))));
        }
    }
    let mut signal = |builder: &mut Builder, literal: usize| -> Result<Signal> {
        let is_new = !wires.contains_key(&(literal / 2));
        let wire =
            *wires.entry(literal / 2).or_insert_with(|| builder.wire(&format!("${}", literal / 2)));
        if is_new && literal < 2 {
            builder.source(wire, Source::Constant(false))?;
        }
        Ok(Signal { wire, inverted: literal % 2 == 1 })
    };
    for (section, rows) in [inputs, latches, ands].iter().enumerate() {
        for (line, row) in rows {
            builder.line = *line;
            let signals: Vec<Signal> = row[..=section]
                .iter()
                .map(|&literal| signal(&mut builder, literal))
                .collect::<Result<_>>()?;
            match signals[..] {
                [own, ..] if own.inverted => {
                    return Err(
                        builder.fault(format!("the odd literal {} is defined", row[0]), CURE)
                    );
                }
                [own] => builder.source(own.wire, Source::Input)?,
                [own, next] => {
                    let data = builder.plain(next)?;
                    builder.source(own.wire, Source::Flop { data })?;
                }
                _ => builder.combine(signals[0].wire, Kind::And, &signals[1..])?,
            }
        }
    }
    for (index, (line, row)) in outputs.iter().enumerate() {
        builder.line = *line;
        let (wire, driver) =
            (builder.wire(&name(format!("o{index}"))), signal(&mut builder, row[0])?);
        if driver != (Signal { wire, inverted: false }) {
            builder.combine(wire, Kind::Buf, &[driver])?;
        }
        builder.output(wire);
    }
    builder.finish()
}
