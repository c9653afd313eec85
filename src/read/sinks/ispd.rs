//! The inputs of the ISPD 2009 and 2010 clock contests, in nm, fF, Ω and ps.

use super::list::SinkList;
use super::rows::{Row, head, rows};
use crate::base::{Result, quoted};
use crate::geometry::Rect;
use crate::model::design::{Design, Sink, Source};
use crate::tech::WireType;
use crate::tech::file_buffers::FileBuffer;

const NANOMETRE_UM: f64 = 1e-3;
const MAX_LIBRARY_ROWS: usize = 256;
const MAX_BLOCKAGES: usize = 100_000;
/// Rows such as `limit slew`, of which a contest input has fewer than ten.
const MAX_SETTINGS: usize = 1000;

pub(super) fn recognises(text: &str) -> bool {
    head(text, 5)
        .iter()
        .any(|row| row.starts_with(&["num", "sink"]) || row.starts_with(&["sourcenode"]))
}

pub(super) fn read(text: &str, _unit_um: f64) -> Result<Design> {
    let mut design = Design { format: "ISPD 2009", ..Design::default() };
    let mut source_row = None;
    let mut rows = rows(text).enumerate().peekable();
    let mut settings = 0;
    while let Some((position, row)) = rows.next() {
        settings += 1;
        if settings > MAX_SETTINGS {
            return Err(row.error(
                format!("the file has more than {MAX_SETTINGS} sections and settings"),
                "Give each once.",
            ));
        }
        if row.starts_with(&["sourcenode"]) {
            let cure = "Open the contest input, and add this file to it (--with FILE).";
            return Err(row.error("this is an ISPD solution, not an input", cure));
        } else if row.starts_with(&["source"]) {
            row.expect_shape("source name x y buffer")?;
            let (name, buffer) = (row.word(1).to_owned(), Some(row.word(4).to_owned()));
            design.source = Some(Source { name, at: row.point(2, NANOMETRE_UM)?, buffer });
            source_row = Some(row);
        } else if row.starts_with(&["num"]) && !row.starts_with(&["num", "simulation"]) {
            let body = std::iter::from_fn(|| rows.next_if(|(_, row)| !is_keyword_row(row)));
            section(&mut design, &row, body.map(|(_, row)| row))?;
        } else if position == 0 {
            design.die = Some(rectangle(&row)?);
        } else {
            setting(&mut design, &row)?;
        }
    }
    if let Some(row) = source_row
        && !design.buffers.iter().any(|buffer| buffer.name == row.word(4))
    {
        return Err(row.error(
            format!("the source's buffer {} is not in a `num buflib` section", quoted(row.word(4))),
            "The file may be cut short. Get all of it, or delete this line to use a preset.",
        ));
    }
    Ok(design)
}

fn is_keyword_row(row: &Row) -> bool {
    let keywords = ["num", "simulation", "nominal", "variation", "limit", "localskew"];
    // A sink may have such a name, but a number follows it.
    keywords.iter().any(|keyword| row.starts_with(&[keyword])) && row.number(1, "").is_err()
}

fn rectangle(row: &Row) -> Result<Rect> {
    row.expect_shape("left bottom right top")?;
    Ok(Rect::spanning(row.point(0, NANOMETRE_UM)?, row.point(2, NANOMETRE_UM)?))
}

fn section<'a>(
    design: &mut Design,
    heading: &Row,
    body: impl Iterator<Item = Row<'a>>,
) -> Result<()> {
    let (name, promised) = (heading.word(1).to_lowercase(), heading.count(2)?);
    let listed = match name.as_str() {
        "sink" => sinks(design, body)?,
        "wirelib" => fill(&mut design.wires, body, MAX_LIBRARY_ROWS, wire)?,
        "buflib" => fill(&mut design.buffers, body, MAX_LIBRARY_ROWS, buffer)?,
        "blockage" => fill(&mut design.blockages, body, MAX_BLOCKAGES, rectangle)?,
        _ => {
            let cure = "The sections are sink, wirelib, buflib and blockage.";
            return Err(heading.error(format!("there is no section {}", quoted(&name)), cure));
        }
    };
    match listed {
        None => Err(heading
            .error(format!("`num {name}` stands twice in the file"), "Join the two sections.")),
        Some(listed) if listed != promised => Err(heading.error(
            format!("`num {name}` promises {promised} rows and has {listed}"),
            "Correct the count, or get the whole file if it was cut short.",
        )),
        Some(_) => Ok(()),
    }
}

/// Returns the number of rows, or `None` if an earlier section has filled `items`.
fn fill<'a, T>(
    items: &mut Vec<T>,
    body: impl Iterator<Item = Row<'a>>,
    limit: usize,
    read: fn(&Row) -> Result<T>,
) -> Result<Option<usize>> {
    if !items.is_empty() {
        return Ok(None);
    }
    for row in body {
        if items.len() == limit {
            return Err(
                row.error("the section has too many rows", format!("Keep at most {limit}."))
            );
        }
        items.push(read(&row)?);
    }
    Ok(Some(items.len()))
}

fn sinks<'a>(design: &mut Design, body: impl Iterator<Item = Row<'a>>) -> Result<Option<usize>> {
    if !design.sinks.is_empty() {
        return Ok(None);
    }
    let mut body = body.peekable();
    let layered = body.peek().is_some_and(|row| row.word(1).eq_ignore_ascii_case("Coordinate:"));
    let (shape, x, cap) =
        if layered { ("id Coordinate: x y layer cap", 2, 5) } else { ("id x y cap", 1, 3) };
    let mut list = SinkList::default();
    for row in body {
        row.expect_shape(shape)?;
        let (at, cap_ff) = (row.point(x, NANOMETRE_UM)?, row.number(cap, "the load")?);
        list.push(Sink { name: row.word(0).to_owned(), at, cap_ff, ..Sink::default() }, row.line)?;
    }
    if layered {
        design.notes.push("The file's sinks lie on several layers; they are taken as one.".into());
    }
    design.sinks = list.finish()?;
    Ok(Some(design.sinks.len()))
}

fn wire(row: &Row) -> Result<WireType> {
    row.expect_shape("id ohm/nm fF/nm")?;
    Ok(WireType {
        name: row.word(0).to_owned(),
        ohm_per_um: row.positive(1, "the resistance")? * 1e3,
        ff_per_um: row.positive(2, "the capacitance")? * 1e3,
    })
}

fn buffer(row: &Row) -> Result<FileBuffer> {
    row.expect_shape("id subckt inverts Cin Cout Rout")?;
    let at_least_zero = |index, what| match row.number(index, what)? {
        0.0 => Ok(0.0),
        _ => row.positive(index, what),
    };
    Ok(FileBuffer {
        name: row.word(0).to_owned(),
        subcircuit: row.word(1).to_owned(),
        inverts: row.count(2)? != 0,
        input_cap_ff: at_least_zero(3, "the input capacitance")?,
        output_cap_ff: at_least_zero(4, "the output capacitance")?,
        output_ohm: at_least_zero(5, "the output resistance")?,
    })
}

fn setting(design: &mut Design, row: &Row) -> Result<()> {
    let key = format!("{} {}", row.word(0), row.word(1)).to_lowercase();
    let value = || row.positive(2, &key).map(Some);
    match key.as_str() {
        "simulation vdd" | "nominal vdd" => {
            let supplies = (2..row.words.len().max(3)).map(|index| row.positive(index, "a supply"));
            design.supplies_v = supplies.collect::<Result<_>>()?;
        }
        "limit slew" => design.limits.slew_ps = value()?,
        "limit cap" => design.limits.cap_ff = value()?,
        "limit localskew" => design.limits.local_skew_ps = value()?,
        "localskew distance" => design.limits.local_distance_um = value()?.map(|nm| nm / 1e3),
        "variation vdd" => design.variation.supply = Some(row.number(2, &key)?),
        "variation wire" => design.variation.wire = Some(row.number(2, &key)?),
        "num simulation" => design.variation.samples = Some(row.count(2)? as u32),
        _ => {
            let problem = format!("{} is not part of an ISPD input", quoted(&row.words.join(" ")));
            return Err(row.error(problem, "Remove the line, or start it with // to keep it."));
        }
    }
    if key == "nominal vdd" {
        design.format = "ISPD 2010";
    }
    Ok(())
}
