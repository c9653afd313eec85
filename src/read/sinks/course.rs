//! Three formats that course assignments hand out.

use super::list::{SinkList, sink, source};
use super::rows::{Row, head, rows};
use crate::base::Result;
use crate::model::design::{Design, Sink};

/// Whether one of the first rows is one of `keywords` and a value.
fn has_setting(text: &str, keywords: &[&str]) -> bool {
    let is_setting =
        |row: &Row| row.words.len() == 2 && keywords.iter().any(|key| row.starts_with(&[key]));
    head(text, 12).iter().any(is_setting)
}

pub(super) fn is_dotted(text: &str) -> bool {
    has_setting(text, &[".p"])
}

pub(super) fn is_pins_and_taps(text: &str) -> bool {
    has_setting(text, &["PINS", "TAPS"])
}

pub(super) fn is_counted(text: &str) -> bool {
    let head = head(text, 3);
    let widths: Vec<usize> = head.iter().map(|row| row.words.len()).collect();
    matches!(widths[..], [(4..), 2, 3]) && head.iter().all(Row::is_all_numbers)
}

/// `.p count`, `.dimx`, `.dimy`, the source's `x y`, each sink's `x y`, and `.e`.
pub(super) fn dotted(text: &str, unit_um: f64) -> Result<Design> {
    let mut design = Design { format: "course (.p)", unit_um: Some(unit_um), ..Design::default() };
    let (mut list, mut promised) = (SinkList::default(), (0, 1));
    for row in rows(text).take_while(|row| !row.starts_with(&[".e"])) {
        if row.starts_with(&[".p"]) {
            promised = (row.count(1)?.saturating_sub(1), row.line);
        } else if !row.starts_with(&[".dimx"]) && !row.starts_with(&[".dimy"]) {
            row.expect_shape("x y")?;
            let at = row.point(0, unit_um)?;
            match design.source {
                None => design.source = source("source", at),
                Some(_) => list.push(sink(format!("s{}", list.len() + 1), at), row.line)?,
            }
        }
    }
    list.expect(promised.0, promised.1)?;
    design.sinks = list.finish()?;
    design.notes.push("The first of the file's pins is the clock source.".into());
    Ok(design)
}

/// `PINS count` and `PIN id x y` rows, among taps and limits for a routing exercise. A pin may end in its group.
pub(super) fn pins_and_taps(text: &str, unit_um: f64) -> Result<Design> {
    let (mut list, mut promised, mut has_groups) = (SinkList::default(), (0, 1), None);
    for row in rows(text) {
        if row.starts_with(&["PINS"]) {
            promised = (row.count(1)?, row.line);
        } else if row.starts_with(&["PIN"]) {
            let has_groups = *has_groups.get_or_insert(row.words.len() == 5);
            row.expect_shape(if has_groups { "PIN id x y group" } else { "PIN id x y" })?;
            list.push(sink(row.word(1).to_owned(), row.point(2, unit_um)?), row.line)?;
        }
    }
    list.expect(promised.0, promised.1)?;
    let unused =
        if has_groups == Some(true) { "groups, taps and limits" } else { "taps and grid limits" };
    let notes = vec![format!("One tree serves every pin; the file's {unused} are not used.")];
    Ok(Design {
        format: "course (PINS)",
        unit_um: Some(unit_um),
        sinks: list.finish()?,
        notes,
        ..Design::default()
    })
}

/// A row that starts with the count, the source's `x y`, and each sink's `x y cap`.
pub(super) fn counted(text: &str, unit_um: f64) -> Result<Design> {
    let mut design =
        Design { format: "course (count first)", unit_um: Some(unit_um), ..Design::default() };
    let (mut list, mut promised) = (SinkList::default(), (0, 1));
    for (position, row) in rows(text).enumerate() {
        match position {
            0 => promised = (row.count(0)?, row.line),
            1 => design.source = source("source", row.point(0, unit_um)?),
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
