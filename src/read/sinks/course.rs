//! Three formats that course assignments hand out.

use super::SinkList;
use super::rows::{Row, rows};
use crate::base::Result;
use crate::geometry::Point;
use crate::model::design::{Design, Sink, Source};

/// `None` if the text is in none of them.
pub(super) fn read(text: &str, unit_um: f64) -> Option<Result<Design>> {
    let head: Vec<Row> = rows(text).take(8).collect();
    let has =
        |keyword: &str| head.iter().any(|row| row.starts_with(&[keyword]) && row.words.len() == 2);
    if has(".p") {
        return Some(dotted(text, unit_um));
    }
    if has("PINS") {
        return Some(pins_and_taps(text, unit_um));
    }
    let widths: Vec<usize> = head.iter().map(|row| row.words.len()).collect();
    let numeric = |row: &Row| (0..row.words.len()).all(|index| row.number(index, "").is_ok());
    (matches!(widths[..], [(4..), 2, 3, ..]) && head[..3].iter().all(numeric))
        .then(|| counted(text, unit_um))
}

fn sink(name: String, at: Point) -> Sink {
    Sink { name, at, cap_ff: f64::NAN, ..Sink::default() }
}

fn source(at: Point) -> Option<Source> {
    Some(Source { name: "source".to_owned(), at, buffer: None })
}

/// `.p count`, `.dimx`, `.dimy`, the source's `x y`, each sink's `x y`, and `.e`.
fn dotted(text: &str, unit_um: f64) -> Result<Design> {
    let mut design = Design { format: "course (.p)", ..Design::default() };
    let (mut list, mut promised) = (SinkList::default(), (0, 1));
    for row in rows(text).take_while(|row| !row.starts_with(&[".e"])) {
        if row.starts_with(&[".p"]) {
            promised = (row.count(1)?.saturating_sub(1), row.line);
        } else if !row.starts_with(&[".dimx"]) && !row.starts_with(&[".dimy"]) {
            row.expect_shape("x y")?;
            let at = row.point(0, unit_um)?;
            match design.source {
                None => design.source = source(at),
                Some(_) => list.push(sink(format!("s{}", list.len() + 1), at), row.line)?,
            }
        }
    }
    list.expect(promised.0, promised.1)?;
    design.sinks = list.finish()?;
    design.notes.push("The first of the file's pins is the clock source.".into());
    Ok(design)
}

/// `PINS count` and `PIN id x y` rows, among taps and limits for a routing exercise.
fn pins_and_taps(text: &str, unit_um: f64) -> Result<Design> {
    let (mut list, mut promised) = (SinkList::default(), (0, 1));
    for row in rows(text) {
        if row.starts_with(&["PINS"]) {
            promised = (row.count(1)?, row.line);
        } else if row.starts_with(&["PIN"]) {
            row.expect_shape("PIN id x y")?;
            list.push(sink(row.word(1).to_owned(), row.point(2, unit_um)?), row.line)?;
        }
    }
    list.expect(promised.0, promised.1)?;
    let notes =
        vec!["One tree serves every pin; the file's taps and grid limits are not used.".into()];
    Ok(Design { format: "course (PINS)", sinks: list.finish()?, notes, ..Design::default() })
}

/// A row that starts with the count, the source's `x y`, and each sink's `x y cap`.
fn counted(text: &str, unit_um: f64) -> Result<Design> {
    let mut design = Design { format: "course (count first)", ..Design::default() };
    let (mut list, mut promised) = (SinkList::default(), (0, 1));
    for (position, row) in rows(text).enumerate() {
        match position {
            0 => promised = (row.count(0)?, row.line),
            1 => design.source = source(row.point(0, unit_um)?),
            _ => {
                row.expect_shape("x y cap")?;
                let placed = sink(format!("s{}", list.len() + 1), row.point(0, unit_um)?);
                list.push(Sink { cap_ff: row.number(2, "the load")?, ..placed }, row.line)?;
            }
        }
    }
    list.expect(promised.0, promised.1)?;
    design.sinks = list.finish()?;
    let note = "Of the first row only the sink count is used; the second row is the clock source.";
    design.notes.push(note.into());
    Ok(design)
}
