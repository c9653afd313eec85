//! Unpacks gzip files, and checks them and zip archives against their checksums.

use std::io::{self, Cursor, Read};

use flate2::bufread::GzDecoder;

use super::{Error, Result};

pub(super) const MAX_FILE_MB: usize = 256;
pub(super) const MAX_FILE_BYTES: usize = MAX_FILE_MB << 20;
const MAX_GZIP_MEMBERS: usize = 100_000;

pub(super) fn too_large() -> Error {
    Error::input(
        format!("the file holds more than {MAX_FILE_MB} MB"),
        "Split the design, or keep only the part that is needed.",
    )
}

/// Every member of a gzip file, one after another.
pub(super) fn gunzip(mut packed: &[u8]) -> Result<Vec<u8>> {
    let damaged = || Error::input("the gzip file is cut short or damaged", "Download it again.");
    let mut bytes = Vec::new();
    for _ in 0..MAX_GZIP_MEMBERS {
        let room = MAX_FILE_BYTES + 1 - bytes.len();
        GzDecoder::new(&mut packed)
            .take(room as u64)
            .read_to_end(&mut bytes)
            .map_err(|_| damaged())?;
        if bytes.len() > MAX_FILE_BYTES {
            return Err(too_large());
        }
        // Tapes and some archivers pad the end with zeros.
        if packed.iter().all(|&byte| byte == 0) {
            return Ok(bytes);
        }
    }
    Err(Error::input(
        format!("the gzip file has more than {MAX_GZIP_MEMBERS} members"),
        "Unpack it first.",
    ))
}

/// Reads every entry of a zip archive to its end, which is where its checksum is tested.
pub(super) fn check_zip(bytes: &[u8]) -> Result<()> {
    /// Where an entry's own header has its name.
    const NAME_OFFSET: usize = 30;
    let damaged =
        || Error::input("the workbook is cut short or damaged", "Save or download it again.");
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|_| damaged())?;
    let mut room = MAX_FILE_BYTES as u64;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|_| damaged())?;
        // No checksum covers a name, but the archive holds two copies of each.
        let own_header =
            usize::try_from(entry.header_start()).ok().and_then(|start| bytes.get(start..));
        if !own_header
            .and_then(|header| header.get(NAME_OFFSET..))
            .is_some_and(|name| name.starts_with(entry.name_raw()))
        {
            return Err(damaged());
        }
        let size = io::copy(&mut entry.take(room + 1), &mut io::sink()).map_err(|_| damaged())?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}
