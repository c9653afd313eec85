//! The DEF-like input of the China EDA contest's clock problem: a die, cell sizes, a clock root
//! and placed flip-flops.

use super::list::{SinkList, sink, source};
use super::rows::{Row, head, rows};
use crate::base::{Error, Result, quoted};
use crate::geometry::{Point, Rect};
use crate::model::design::Design;

pub(super) fn recognises(text: &str) -> bool {
    let head: Vec<Row> = head(text, 10).iter().map(without_punctuation).collect();
    ["DIEAREA", "FF"].iter().all(|keyword| head.iter().any(|row| row.starts_with(&[keyword])))
}

fn without_punctuation<'a>(row: &Row<'a>) -> Row<'a> {
    let words = row.words.iter().flat_map(|word| word.split(['(', ')', ';']));
    Row { line: row.line, words: words.filter(|word| !word.is_empty()).take(1000).collect() }
}

pub(super) fn read(text: &str, _unit_um: f64) -> Result<Design> {
    let mut design = Design { format: "China EDA contest", ..Design::default() };
    let (mut list, mut unit_um, mut size) = (SinkList::default(), None, Point::default());
    let (mut promised, mut buffers) = ((0, 1), 0);
    for row in rows(text).map(|row| without_punctuation(&row)) {
        if row.starts_with(&["UNITS"]) {
            row.expect_shape("UNITS DISTANCE MICRONS count")?;
            unit_um = Some(1.0 / row.positive(3, "the number of units in a micron")?);
            continue;
        }
        let unit_um = unit_um.ok_or_else(|| {
            row.error(
                "the file does not give its unit",
                "Start it with `UNITS DISTANCE MICRONS 1000 ;`.",
            )
        })?;
        if row.starts_with(&["DIEAREA"]) {
            let corners =
                (1..row.words.len().max(4)).step_by(2).map(|index| row.point(index, unit_um));
            design.die = Some(Rect::around(corners.collect::<Result<Vec<_>>>()?));
        } else if row.starts_with(&["FF"]) {
            size = row.point(1, unit_um)?;
        } else if row.starts_with(&["CLK"]) {
            design.source = source("CLK", row.point(1, unit_um)?);
        } else if row.starts_with(&["COMPONENTS"]) {
            promised = (row.count(1)?, row.line);
        } else if row.starts_with(&["END", "COMPONENTS"]) {
            break;
        } else if row.starts_with(&["-"]) {
            row.expect_shape("- name cell x y")?;
            let corner = row.point(3, unit_um)?;
            let centre = Point::new(corner.x + size.x / 2.0, corner.y + size.y / 2.0);
            match row.word(2).to_ascii_uppercase().as_str() {
                "FF" => list.push(sink(row.word(1).to_owned(), centre), row.line)?,
                "BUF" => buffers += 1,
                _ => {
                    return Err(row.error(
                        format!("there is no cell {}", quoted(row.word(2))),
                        "Give FF or BUF.",
                    ));
                }
            }
        } else if !row.words.is_empty() && !row.starts_with(&["BUF"]) {
            let problem =
                format!("{} is not part of the contest's format", quoted(&row.words.join(" ")));
            return Err(row.error(problem, "Remove the line, or start it with # to keep it."));
        }
    }
    if promised.0 != list.len() + buffers {
        let problem = format!(
            "the file promises {} components and lists {}",
            promised.0,
            list.len() + buffers
        );
        return Err(Error::input(
            problem,
            "Correct the count, or get the whole file if it was cut short.",
        )
        .at_line(promised.1));
    }
    design.sinks = list.finish()?;
    design.notes.push("Each sink is at the centre of its flip-flop.".into());
    if buffers > 0 {
        design.notes.push(format!("The buffers that the file places ({buffers}) are not used."));
    }
    Ok(design)
}
