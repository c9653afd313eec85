//! The inputs of the ICCAD 2024 contest's problem B: placed flip-flops, and the nets on their pins.

use std::collections::HashMap;

use super::list::{SinkList, sink, source};
use super::rows::{Row, head, rows};
use crate::base::{Result, quoted};
use crate::geometry::{Point, Rect};
use crate::model::design::{Design, MAX_SINKS};

/// Of ports, and of the library's cells.
const MAX_NAMES: usize = MAX_SINKS as usize;

pub(super) fn recognises(text: &str) -> bool {
    let head = head(text, 8);
    ["DieSize", "NumInput"].iter().all(|keyword| head.iter().any(|row| row.starts_with(&[keyword])))
}

/// What the `Pin` rows that follow belong to.
#[derive(Default)]
enum Owner<'a> {
    #[default]
    Nothing,
    FlipFlop(&'a str),
    Net(Net<'a>),
}

#[derive(Default, Clone, Copy)]
struct Net<'a> {
    port: Option<&'a str>,
    clock_pins: usize,
}

#[derive(Default)]
struct Reader<'a> {
    die: Option<Rect>,
    inputs: HashMap<&'a str, Point>,
    /// Each of the library's cells. A flip-flop has the offset of its clock pin.
    cells: HashMap<&'a str, Option<Point>>,
    list: SinkList,
    /// The instances that the file promises, the line that does so, and those that it lists.
    instances: (usize, usize, usize),
    owner: Owner<'a>,
    clock_nets: usize,
    /// Of the clock nets that start at a port, the one with the most pins.
    main_net: Net<'a>,
}

pub(super) fn read(text: &str, unit_um: f64) -> Result<Design> {
    let mut reader = Reader::default();
    for row in rows(text) {
        reader.take(&row, unit_um)?;
    }
    reader.close_owner();
    let (promised, line, listed) = reader.instances;
    if promised != listed {
        let problem = format!("the file promises {promised} instances and lists {listed}");
        return Err(Row { line, words: Vec::new() }
            .error(problem, "Correct the count, or get the whole file if it was cut short."));
    }
    let mut notes = vec![
        "Each flip-flop's clock pin is a sink; the file's gates, bins and timing are not used."
            .to_owned(),
    ];
    if reader.clock_nets > 1 {
        notes.push(format!(
            "The file has {} clock nets; one tree serves them all.",
            reader.clock_nets
        ));
    }
    let port = reader.main_net.port;
    if port.is_none() {
        notes.push(
            "No input drives a clock pin directly, so the clock enters at the root of the tree."
                .into(),
        );
    }
    Ok(Design {
        format: "ICCAD 2024 B",
        unit_um: Some(unit_um),
        source: port.and_then(|name| source(name, reader.inputs[name])),
        sinks: reader.list.finish()?,
        die: reader.die,
        notes,
        ..Design::default()
    })
}

impl<'a> Reader<'a> {
    fn take(&mut self, row: &Row<'a>, unit_um: f64) -> Result<()> {
        let is = |keyword| row.starts_with(&[keyword]);
        if is("Pin") {
            return self.pin(row, unit_um);
        }
        self.close_owner();
        if self.inputs.len().max(self.cells.len()) > MAX_NAMES {
            return Err(row.error(
                format!("there are more than {MAX_NAMES} ports or cells"),
                "Split the design.",
            ));
        }
        if is("DieSize") {
            row.expect_shape("DieSize left bottom right top")?;
            self.die = Some(Rect::spanning(row.point(1, unit_um)?, row.point(3, unit_um)?));
        } else if is("Input") {
            row.expect_shape("Input name x y")?;
            self.inputs.insert(row.words[1], row.point(2, unit_um)?);
        } else if is("FlipFlop") {
            row.expect_shape("FlipFlop bits name width height pins")?;
            // Until its clock pin is read, the cell's corner is not a number, and an instance is refused.
            self.cells.insert(row.words[2], Some(Point::new(f64::NAN, f64::NAN)));
            self.owner = Owner::FlipFlop(row.words[2]);
        } else if is("Gate") {
            row.expect_shape("Gate name width height pins")?;
            self.cells.insert(row.words[1], None);
        } else if is("NumInstances") {
            self.instances = (row.count(1)?, row.line, 0);
        } else if is("Inst") {
            self.instance(row, unit_um)?;
        } else if is("Net") {
            self.owner = Owner::Net(Net::default());
        }
        Ok(())
    }

    fn instance(&mut self, row: &Row, unit_um: f64) -> Result<()> {
        row.expect_shape("Inst name cell x y")?;
        self.instances.2 += 1;
        let (cell, corner) = (row.word(2), row.point(3, unit_um)?);
        match self.cells.get(cell) {
            None => Err(row.error(
                format!("there is no cell {}", quoted(cell)),
                "Define it in a FlipFlop or Gate row above.",
            )),
            Some(None) => Ok(()),
            Some(Some(pin)) if pin.x.is_nan() => Err(row.error(
                format!("the flip-flop {} has no clock pin", quoted(cell)),
                "Give it a row `Pin CLK x y`.",
            )),
            Some(Some(pin)) => {
                let at = Point::new(corner.x + pin.x, corner.y + pin.y);
                self.list.push(sink(row.word(1).to_owned(), at), row.line)
            }
        }
    }

    fn pin(&mut self, row: &Row<'a>, unit_um: f64) -> Result<()> {
        let name = row.words.get(1).copied().unwrap_or_default();
        let is_clock = name.rsplit('/').next().is_some_and(|pin| pin.eq_ignore_ascii_case("CLK"));
        match &mut self.owner {
            Owner::FlipFlop(cell) if is_clock => {
                row.expect_shape("Pin name x y")?;
                self.cells.insert(cell, Some(row.point(2, unit_um)?));
            }
            Owner::Net(net) if is_clock && name.contains('/') => net.clock_pins += 1,
            Owner::Net(net) if self.inputs.contains_key(name) => net.port = Some(name),
            _ => {}
        }
        Ok(())
    }

    fn close_owner(&mut self) {
        if let Owner::Net(net) = std::mem::take(&mut self.owner) {
            self.clock_nets += usize::from(net.clock_pins > 0);
            if net.port.is_some() && net.clock_pins > self.main_net.clock_pins {
                self.main_net = net;
            }
        }
    }
}
