//! The one place where bytes become text.

use std::borrow::Cow;

use super::container::{MAX_FILE_BYTES, gunzip, too_large};
use crate::base::{Error, Result, on_demand};

/// Bounds the work of every reader. A file of the largest size has fewer, unless they are nearly empty.
const MAX_LINES: usize = 16_000_000;

/// Unpacks gzip, decodes the characters, and ends every line with `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let text = match bytes {
        [0x1f, 0x8b, ..] => characters(&on_demand(|| gunzip(bytes))?),
        _ => characters(bytes),
    }?;
    check_size(&text)?;
    if text.trim_ascii_start().trim_start().is_empty() {
        return Err(Error::input("the file is empty", "Save or export it again.").at_line(1));
    }
    // Text copied from a web page or a PDF has spaces that do not break.
    let tidy = |text: String, (mark, odd, plain): (char, &str, &str)| {
        if text.contains(mark) { text.replace(odd, plain) } else { text }
    };
    Ok([('\r', "\r\n", "\n"), ('\r', "\r", "\n"), ('\u{a0}', "\u{a0}", " ")]
        .into_iter()
        .fold(text, tidy))
}

pub(crate) fn check_size(text: &str) -> Result<()> {
    if text.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    // Counting each chunk in a byte lets the compiler use vector instructions.
    let count = |ending: u8| -> usize {
        let in_chunk = |chunk: &[u8]| {
            chunk.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(u8::from(byte == ending)))
        };
        text.as_bytes().chunks(128).map(|chunk| usize::from(in_chunk(chunk))).sum()
    };
    if text.len() > MAX_LINES && count(b'\n').max(count(b'\r')) > MAX_LINES {
        let cure = "Delete the blank lines and comments, or split the design.";
        return Err(Error::input(format!("the file has more than {MAX_LINES} lines"), cure)
            .at_line(MAX_LINES + 1));
    }
    Ok(())
}

/// The whole lines in the first megabyte, which are enough to tell a file's format by.
pub(crate) fn start_of(text: &str) -> &str {
    const BYTES: usize = 1 << 20;
    match text.as_bytes().get(..BYTES) {
        Some(start) => &text[..start.iter().rposition(|&byte| byte == b'\n').unwrap_or(0)],
        None => text,
    }
}

/// For the readers of designs, none of which takes JSON.
pub(crate) fn refuse_other_kinds(text: &str) -> Result<()> {
    refuse_web_page(text)?;
    let listed = text.trim_start().strip_prefix('[').map(str::trim_start);
    if super::json::recognises(text) || listed.is_some_and(|rest| rest.starts_with(['{', '['])) {
        let cure = "Save a design as a table, such as CSV. Open a job with `voltree run`.";
        return Err(Error::input("this is JSON, not a design", cure).at_line(1));
    }
    Ok(())
}

/// Downloading a file's web page in place of the file is a common slip.
pub(crate) fn refuse_web_page(text: &str) -> Result<()> {
    let start = text.trim_start();
    let head = start.chars().take(400).collect::<String>().to_lowercase();
    if head.starts_with('<')
        && ["<!doctype html", "<html", "<head"].iter().any(|t| head.contains(t))
    {
        let line = 1 + text[..text.len() - start.len()].matches('\n').count();
        return Err(Error::input(
            "this is a saved web page, not a design",
            "Download the raw file from that page and open it instead.",
        )
        .at_line(line));
    }
    Ok(())
}

fn characters(bytes: &[u8]) -> Result<String> {
    let binary = |what: &str| {
        Error::input(format!("this is {what}, not text"), "Save or export it as CSV or plain text.")
    };
    match bytes {
        [b'P', b'K', 3, 4, ..] => return on_demand(|| super::workbook::to_csv(bytes)),
        [b'a', b'i', b'g', b' ', b'0'..=b'9', ..] => {
            return on_demand(|| super::aiger::to_text(bytes));
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => return Err(binary("an old or encrypted Office document")),
        [b'%', b'P', b'D', b'F', ..] => return Err(binary("a PDF")),
        _ => {}
    }
    let text = in_its_encoding(bytes);
    // Some editors pad the end, and DOS marked it.
    let text = text.trim_end_matches(['\0', '\x1a']).trim_start_matches('\u{feff}');
    if text.contains('\0') { Err(binary("a binary file")) } else { Ok(text.to_owned()) }
}

/// Decoded here, as an encoding library would add 150 kB of East Asian tables to the page.
fn in_its_encoding(bytes: &[u8]) -> Cow<'_, str> {
    /// Windows-1252 from 0x80 to 0x9f. Its other bytes are their own code points.
    const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let head = &bytes[..bytes.len().min(400)];
    let mostly_zero = |offset: usize| {
        3 * head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > head.len()
    };
    let utf16 = |order: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().copied().map(order);
        char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let windows = |&byte: &u8| {
        let special = byte.checked_sub(0x80).and_then(|index| WINDOWS.chars().nth(index.into()));
        special.unwrap_or(byte.into())
    };
    match (bytes, mostly_zero(0), mostly_zero(1)) {
        ([0xff, 0xfe, ..], ..) | (_, false, true) => utf16(u16::from_le_bytes),
        ([0xfe, 0xff, ..], ..) | (_, true, false) => utf16(u16::from_be_bytes),
        _ if bytes.is_ascii() => str::from_utf8(bytes).unwrap_or_default().into(),
        _ if is_utf8_but_for_slips(bytes) => String::from_utf8_lossy(bytes),
        _ => bytes.iter().map(windows).collect(),
    }
}

/// One stray byte must not garble every other accent in the file.
fn is_utf8_but_for_slips(bytes: &[u8]) -> bool {
    let slips = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let accents =
        bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
    accents.take(slips).count() == slips
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "name x µm\na 1 2\n";
        let windows = text.replace('\n', "\r\n");
        let utf16 = |order: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(order).collect();
        let (little, big): (Vec<u8>, Vec<u8>) = (utf16(u16::to_le_bytes), utf16(u16::to_be_bytes));
        for bytes in [
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            little.clone(),
            big,
            b"name x \xb5m\ra\xa01 2\r".to_vec(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), text);
        }
    }

    #[test]
    fn a_stray_byte_spoils_only_itself() {
        assert_eq!(decode(b"\xc3\xa9 \xff \xc2\xb5").unwrap(), "é \u{fffd} µ");
    }

    #[test]
    fn files_that_are_not_text_are_named() {
        assert!(decode(b"%PDF-1.7").unwrap_err().problem.contains("PDF"));
        assert!(decode(b"\x7fELF\x02\x01\0\0\0x1234567").unwrap_err().problem.contains("binary"));
        assert!(decode(b"\x1f\x8b\x08").unwrap_err().problem.contains("cut short"));
        assert_eq!(refuse_web_page("\n\n<!DOCTYPE html>").unwrap_err().line, Some(3));
    }
}
