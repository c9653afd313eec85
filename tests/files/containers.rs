//! Damage to a gzip file or a workbook never changes what is read.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use proptest::prelude::*;
use proptest::sample::Index;
use voltree::File;
use zip::write::SimpleFileOptions;

use crate::{assert_notes, case, clock, places};

const WORKBOOK: &[u8] = include_bytes!("../samples/sinks.xlsx");

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

/// A workbook of these sheets, whose cells may use the shared strings `x` and `y`.
fn workbook(sheets: &[&str]) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{TYPES}/{kind}" Target="{target}"/>"#)
    };
    let each = |part: &dyn Fn(usize) -> String| (0..sheets.len()).map(part).collect::<String>();
    let names = each(&|id| format!(r#"<sheet name="Sheet {id}" sheetId="{id}" r:id="r{id}"/>"#));
    let links = each(&|id| link(id, "worksheet", &format!("worksheets/{id}.xml")));
    let mut parts = vec![
        (
            "_rels/.rels".to_owned(),
            format!(
                "<Relationships>{}</Relationships>",
                link(0, "officeDocument", "xl/workbook.xml")
            ),
        ),
        (
            "xl/workbook.xml".to_owned(),
            format!(r#"<workbook xmlns:r="{TYPES}"><sheets>{names}</sheets></workbook>"#),
        ),
        (
            "xl/_rels/workbook.xml.rels".to_owned(),
            format!("<Relationships>{links}</Relationships>"),
        ),
        (
            "xl/sharedStrings.xml".to_owned(),
            "<sst><si><t>x</t></si><si><t>y</t></si></sst>".to_owned(),
        ),
    ];
    for (id, rows) in sheets.iter().enumerate() {
        parts.push((
            format!("xl/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn two_sheets() -> Vec<u8> {
    workbook(&[
        r#"<row r="1"><c r="A1" t="inlineStr"><is><t>Notes</t></is></c></row>"#,
        r#"<row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c></row>
           <row r="4"><c r="B4"><v>1.5</v></c><c r="C4"><f>1+1</f><v>2</v></c></row>"#,
    ])
}

#[test]
fn a_wrong_checksum_or_length_is_refused() {
    let whole = gzip("x,y\n1,2\n");
    let mut longer = whole.clone();
    *longer.last_mut().unwrap() = 1;
    for bytes in [
        case("gzip-crc/bad.csv.gz"),
        longer,
        whole[..whole.len() - 3].to_vec(),
        [&whole[..], b"3,4"].concat(),
    ] {
        assert!(clock(bytes).unwrap_err().problem.contains("cut short or damaged"));
    }
}

#[test]
fn every_member_of_a_gzip_file_is_read() {
    let joined = [gzip("x,y\n1,2\n"), gzip(""), gzip("3,4\n"), vec![0; 40]].concat();
    assert_eq!(places(&clock(joined).unwrap()), [[1.0, 2.0], [3.0, 4.0]]);
}

#[test]
fn a_workbook_says_which_of_its_sheets_was_read() {
    let result = clock(two_sheets()).unwrap();
    assert_eq!(places(&result), [[1.5, 2.0]]);
    assert_notes(&result, "2 sheets, of which the longest, \"Sheet 1\", was read");
    assert!(
        File::decode("cut", &WORKBOOK[..WORKBOOK.len() / 2])
            .unwrap_err()
            .problem
            .contains("cut short")
    );
}

fn assert_same_or_refused(bytes: &[u8], flips: &[Index]) {
    let mut damaged = bytes.to_vec();
    for bit in flips.iter().map(|flip| flip.index(8 * bytes.len())) {
        damaged[bit / 8] ^= 1 << (bit % 8);
    }
    if let Ok(result) = clock(&damaged) {
        assert_eq!(result, clock(bytes).unwrap());
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(2000))]

    #[test]
    fn flipped_bits_in_a_gzip_file_change_nothing_or_are_refused(flips in prop::collection::vec(any::<Index>(), 1..4)) {
        let rows = |from: u32| (from..from + 20).map(|row| format!("s{row},{},{}\n", row * 37 % 101, row * 53 % 97)).collect::<String>();
        assert_same_or_refused(&[gzip(&format!("name,x,y\n{}", rows(0))), gzip(&rows(20))].concat(), &flips);
    }

    #[test]
    fn flipped_bits_in_a_workbook_change_nothing_or_are_refused(flips in prop::collection::vec(any::<Index>(), 1..4)) {
        assert_same_or_refused(WORKBOOK, &flips);
        assert_same_or_refused(&two_sheets(), &flips);
    }
}
