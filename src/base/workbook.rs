//! An .xlsx workbook's longest sheet, as CSV with one line to each of its rows.
//!
//! Only cell values are read. A full spreadsheet library would double the size of the page's core.

use miniz_oxide::inflate::decompress_to_vec_with_limit;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::base::{Error, Result};

const LARGEST_PART_MB: usize = 256;
const MAX_SHEETS: usize = 16;
/// Those of a sheet itself, and as many columns as a table may have.
const MAX_ROWS: usize = 1 << 20;
const MAX_COLUMNS: usize = 1000;

pub(super) fn to_csv(bytes: &[u8]) -> Result<String> {
    let unreadable =
        |problem: &str| Error::input(problem, "Save or export the table as CSV or plain text.");
    let damaged = || unreadable("the workbook is damaged or too large");
    let entries =
        directory(bytes).ok_or_else(|| unreadable("the zip archive is cut short or damaged"))?;
    let named = |start: &'static str| {
        entries.iter().filter(move |entry| entry.name.starts_with(start.as_bytes()))
    };
    let strings = match named("xl/sharedStrings.xml").next() {
        Some(entry) => {
            entry.text(bytes).and_then(|xml| shared_strings(&xml)).ok_or_else(damaged)?
        }
        None => Vec::new(),
    };
    let mut longest: Option<(usize, String)> = None;
    for entry in named("xl/worksheets/sheet").take(MAX_SHEETS) {
        let sheet = entry.text(bytes).and_then(|xml| sheet(&xml, &strings)).ok_or_else(damaged)?;
        if longest.as_ref().is_none_or(|longest| sheet.0 > longest.0) {
            longest = Some(sheet);
        }
    }
    longest
        .map(|(_, csv)| csv)
        .ok_or_else(|| unreadable("this is a zip archive, and no .xlsx workbook"))
}

struct Entry<'a> {
    name: &'a [u8],
    deflated: bool,
    packed_size: usize,
    header: usize,
}

/// The little-endian number of `size` bytes at `offset`.
fn field(bytes: &[u8], offset: usize, size: usize) -> Option<usize> {
    Some(
        bytes
            .get(offset..)?
            .get(..size)?
            .iter()
            .rev()
            .fold(0, |number, &byte| number << 8 | usize::from(byte)),
    )
}

/// The archive's central directory.
fn directory(bytes: &[u8]) -> Option<Vec<Entry<'_>>> {
    let end = bytes.windows(4).rposition(|mark| mark == b"PK\x05\x06")?;
    let mut rest = bytes.get(field(bytes, end + 16, 4)?..)?;
    let mut entries = Vec::new();
    while rest.starts_with(b"PK\x01\x02") {
        let name = rest.get(46..46 + field(rest, 28, 2)?)?;
        let (deflated, packed_size) = (field(rest, 10, 2)? != 0, field(rest, 20, 4)?);
        entries.push(Entry { name, deflated, packed_size, header: field(rest, 42, 4)? });
        rest = rest.get(46 + name.len() + field(rest, 30, 2)? + field(rest, 32, 2)?..)?;
    }
    Some(entries)
}

impl Entry<'_> {
    fn text(&self, archive: &[u8]) -> Option<String> {
        let local = archive.get(self.header..)?;
        let packed = local
            .get(30 + field(local, 26, 2)? + field(local, 28, 2)?..)?
            .get(..self.packed_size)?;
        let bytes = match self.deflated {
            true => decompress_to_vec_with_limit(packed, LARGEST_PART_MB << 20).ok()?,
            false => packed.to_vec(),
        };
        String::from_utf8(bytes).ok()
    }
}

/// Calls `found` with each `element`'s tag and the text of the values in it.
fn each(
    xml: &str,
    element: &str,
    mut found: impl FnMut(&BytesStart, String) -> Option<()>,
) -> Option<()> {
    let mut reader = Reader::from_str(xml);
    let (mut open, mut text, mut in_value) = (None, String::new(), false);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) if tag.local_name().into_inner() == element => open = Some(tag),
            Event::Empty(tag) if tag.local_name().into_inner() == element => {
                found(&tag, String::new())?
            }
            Event::Start(tag) => {
                in_value = open.is_some() && ["t", "v"].contains(&tag.local_name().into_inner())
            }
            Event::Text(part) if in_value => text.push_str(&part),
            Event::GeneralRef(name) if in_value => {
                text.push_str(&quick_xml::escape::unescape(&format!("&{};", &*name)).ok()?)
            }
            Event::End(tag) if tag.local_name().into_inner() == element => {
                found(&open.take()?, std::mem::take(&mut text))?
            }
            Event::End(_) => in_value = false,
            Event::Eof => return Some(()),
            _ => {}
        }
    }
}

fn shared_strings(xml: &str) -> Option<Vec<String>> {
    let mut strings = Vec::new();
    each(xml, "si", |_, text| {
        strings.push(text);
        Some(())
    })?;
    Some(strings)
}

/// The row and column of a reference such as `B7`, from 0.
fn position(reference: &str) -> Option<(usize, usize)> {
    let (letters, digits) = reference
        .split_at(reference.find(|c: char| !c.is_ascii_uppercase()).filter(|&at| at <= 3)?);
    let column =
        letters.bytes().fold(0, |column, letter| 26 * column + usize::from(letter - b'A' + 1));
    Some((digits.parse::<usize>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

/// How many values the sheet has, and its CSV.
fn sheet(xml: &str, strings: &[String]) -> Option<(usize, String)> {
    let (mut csv, mut values, mut last) = (String::new(), 0, (0, 0));
    each(xml, "c", |tag, text| {
        let attribute = |name| tag.try_get_attribute(name).ok().flatten().map(|found| found.value);
        if text.is_empty() {
            return Some(());
        }
        let value = if attribute("t").as_deref() == Some("s") {
            strings.get(text.parse::<usize>().ok()?)?
        } else {
            &text
        };
        let (row, column) =
            position(&attribute("r")?).filter(|at| at.0 < MAX_ROWS && at.1 < MAX_COLUMNS)?;
        csv.extend(std::iter::repeat_n('\n', row.checked_sub(last.0)?));
        csv.extend(std::iter::repeat_n(
            ',',
            if row > last.0 { column } else { column.checked_sub(last.1)? },
        ));
        match value.contains([',', '"', '\n', '\r']) {
            true => {
                csv += &format!("\"{}\"", value.replace('"', "\"\"").replace(['\n', '\r'], " "))
            }
            false => csv += value,
        }
        (values, last) = (values + 1, (row, column));
        (csv.len() < LARGEST_PART_MB << 20).then_some(())
    })?;
    Some((values, csv + "\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
        let (mut archive, mut directory) = (Vec::new(), Vec::new());
        for (name, text) in parts {
            let packed = miniz_oxide::deflate::compress_to_vec(text.as_bytes(), 6);
            let (name_size, size) =
                ((name.len() as u32).to_le_bytes(), (packed.len() as u32).to_le_bytes());
            let header = (archive.len() as u32).to_le_bytes();
            let entry: [&[u8]; 8] = [
                b"PK\x01\x02\0\0\0\0\0\0\x08\0",
                &[0; 8],
                &size,
                &[0; 4],
                &name_size,
                &[0; 10],
                &header,
                name.as_bytes(),
            ];
            directory.extend(entry.concat());
            archive.extend(
                [b"PK\x03\x04", &[0; 22][..], &name_size, name.as_bytes(), &packed].concat(),
            );
        }
        let start = (archive.len() as u32).to_le_bytes();
        [&archive[..], &directory, b"PK\x05\x06", &[0; 12], &start, &[0; 2]].concat()
    }

    #[test]
    fn the_longest_sheet_is_read_with_its_rows_on_their_lines() {
        let archive = zipped(&[
            (
                "xl/sharedStrings.xml",
                "<sst><si><t>x</t></si><si><r><t>a, </t></r><r><t>b&amp;c</t></r></si></sst>",
            ),
            (
                "xl/worksheets/sheet1.xml",
                r#"<s><c r="A1" t="inlineStr"><is><t>Notes</t></is></c></s>"#,
            ),
            (
                "xl/worksheets/sheet2.xml",
                r#"<s><c r="A2" t="s"><v>0</v></c><c r="B2"/><c r="A4" t="s"><v>1</v></c><c r="C4"><f>1+1</f><v>2</v></c></s>"#,
            ),
        ]);
        assert_eq!(to_csv(&archive).unwrap(), "\nx\n\n\"a, b&c\",,2\n");
        assert!(to_csv(&archive[..archive.len() / 2]).unwrap_err().problem.contains("cut short"));
        assert!(
            to_csv(&zipped(&[("word/document.xml", "")])).unwrap_err().problem.contains("no .xlsx")
        );
    }
}
