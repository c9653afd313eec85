//! An .xlsx workbook's longest sheet, as CSV with one line to each of its rows.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::container::{MAX_FILE_BYTES, check_zip, too_large};
use super::{Error, Result, quoted};

/// Starts the comment that says which sheet was read. The reader of tables makes a note of it.
pub(super) const SHEET_COMMENT: &str = "# The workbook has ";

/// Those of a sheet itself, and as many columns as a table may have.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1000;
const MAX_SHEETS: usize = 256;
const CURE: &str = "Save or export the table as CSV or plain text.";

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

#[derive(Default)]
struct Sheet {
    name: String,
    values: usize,
    csv: String,
}

pub(super) fn to_csv(bytes: &[u8]) -> Result<String> {
    check_zip(bytes)?;
    let no_workbook = || Error::input("this is a zip archive, and no .xlsx workbook", CURE);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|_| no_workbook())?;
    let names = workbook.sheet_names();
    if names.is_empty() {
        return Err(no_workbook());
    }
    if names.len() > MAX_SHEETS {
        return Err(Error::input(format!("the workbook has more than {MAX_SHEETS} sheets"), CURE));
    }
    let (mut longest, mut filled) = (Sheet::default(), 0);
    for name in names {
        let sheet = read_sheet(&mut workbook, name)?;
        filled += usize::from(sheet.values > 0);
        if sheet.values > longest.values {
            longest = sheet;
        }
    }
    if filled > 1 {
        let name = quoted(&longest.name);
        longest.csv +=
            &format!("{SHEET_COMMENT}{filled} sheets, of which the longest, {name}, was read.\n");
    }
    Ok(longest.csv)
}

fn read_sheet(workbook: &mut Workbook, name: String) -> Result<Sheet> {
    let damaged =
        || Error::input(format!("the sheet {} is damaged or too large", quoted(&name)), CURE);
    let mut cells = match workbook.worksheet_cells_reader(&name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(Sheet::default()),
        cells => cells.map_err(|_| damaged())?,
    };
    let (mut csv, mut values, mut last) = (String::new(), 0, (0, 0));
    while let Some(cell) = cells.next_cell().map_err(|_| damaged())? {
        let (text, (row, column)) = (text_of(cell.get_value()), cell.get_position());
        if text.is_empty() {
            continue;
        }
        if row >= MAX_ROWS || column >= MAX_COLUMNS || (row, column) < last {
            return Err(damaged());
        }
        let skipped_columns = if row > last.0 { column } else { column - last.1 };
        csv.extend(std::iter::repeat_n('\n', (row - last.0) as usize));
        csv.extend(std::iter::repeat_n(',', skipped_columns as usize));
        match text.contains([',', '"', '\n', '\r']) {
            true => csv += &format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], " ")),
            false => csv += &text,
        }
        (values, last) = (values + 1, (row, column));
        if csv.len() > MAX_FILE_BYTES {
            return Err(too_large());
        }
    }
    Ok(Sheet { name, values, csv: csv + "\n" })
}

fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        // A spreadsheet turns 1.5 into the first of May, whose serial number is not what was typed.
        DataRef::DateTime(date) => format!("the date {}", date.as_f64()),
        DataRef::Error(error) => format!("the error {error}"),
    }
}
