//! Finds the submissions in what a course system exports: files, zip archives and lists of links.

use std::io::{Cursor, Read};

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::submission::{Submission, tidy_id};
use crate::base::{File, json};

const MAX_SUBMISSION_MB: usize = 8;
const MAX_SUBMISSION_BYTES: usize = MAX_SUBMISSION_MB << 20;
/// The most that one archive may hold, packed or unpacked.
pub const MAX_ARCHIVE_BYTES: usize = 256 << 20;
const MAX_LINKS: usize = 10_000;
/// A course system's archive may hold a student's own.
const MAX_DEPTH: usize = 2;

/// One submission as it was found, or the reason why a file is none.
#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[ts(export, rename = "SubmissionEntry")]
pub struct Entry {
    /// Its path, with any archives on the way.
    #[serde(default)]
    pub(super) source: String,
    pub(super) text: String,
    problem: Option<String>,
}

impl Entry {
    /// Every submission in one file. Each file in an archive, and each link in a list, gives an entry.
    pub fn all_in(path: &str, bytes: &[u8]) -> Vec<Self> {
        let mut collector = Collector { entries: Vec::new(), room: MAX_ARCHIVE_BYTES };
        collector.add(path, bytes, 0);
        collector.entries
    }

    /// The entry for a file that could not be read.
    pub fn unreadable(path: &str, problem: &str) -> Self {
        Self { source: path.to_owned(), text: String::new(), problem: Some(problem.to_owned()) }
    }

    /// Whether a path is one that an operating system adds to a folder by itself.
    pub fn is_clutter(path: &str) -> bool {
        let name = path.rsplit('/').next().unwrap_or(path);
        name.starts_with('.')
            || ["Thumbs.db", "desktop.ini"].contains(&name)
            || path.split('/').any(|part| part == "__MACOSX")
    }

    fn new(source: String, text: String) -> Self {
        Self { source, text, problem: None }
    }

    pub(crate) fn submission(&self) -> Result<Submission, String> {
        if let Some(problem) = &self.problem {
            return Err(problem.clone());
        }
        let mut submission = Submission::parse(&self.text).map_err(|error| error.to_string())?;
        if submission.student.is_empty() {
            submission.student = self.student();
        }
        Ok(submission)
    }

    /// The student that the path suggests, for a file that names nobody.
    pub(super) fn student(&self) -> String {
        let parts: Vec<&str> = self.source.split(['/', '\\']).collect();
        // Moodle writes NAME_NUMBER_assignsubmission_file.
        let in_moodle = parts
            .iter()
            .find_map(|part| Some(part.split_once("_assignsubmission_")?.0.rsplit_once('_')?.0));
        let name = parts.last().copied().unwrap_or_default();
        let stem = [".json", ".txt", ".tree", ".submission"]
            .iter()
            .fold(name, |stem, ending| stem.strip_suffix(ending).unwrap_or(stem));
        let folder = parts.iter().rev().nth(1).filter(|_| ["tree", "submission"].contains(&stem));
        tidy_id(in_moodle.or(folder.copied()).unwrap_or(stem))
    }
}

struct Collector {
    entries: Vec<Entry>,
    /// How many more bytes may be unpacked.
    room: usize,
}

fn too_large() -> String {
    format!("the file holds more than {MAX_SUBMISSION_MB} MB. Hand in only the submission.")
}

impl Collector {
    fn add(&mut self, path: &str, bytes: &[u8], depth: usize) {
        let added = if bytes.starts_with(b"PK") {
            self.add_archive(path, bytes, depth)
        } else {
            self.add_file(path, bytes)
        };
        if let Err(problem) = added {
            self.entries.push(Entry::unreadable(path, &problem));
        }
    }

    fn add_archive(&mut self, path: &str, bytes: &[u8], depth: usize) -> Result<(), String> {
        const DAMAGED: &str = "the zip archive is cut short, damaged or locked. Download it again.";
        const FULL: &str =
            "the zip archive holds more than 256 MB. Unpack it, and mark the folder.";
        if depth == MAX_DEPTH {
            return Err("the zip archive lies inside two others. Unpack it first.".into());
        }
        if bytes.len() > MAX_ARCHIVE_BYTES {
            return Err(FULL.into());
        }
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|_| DAMAGED)?;
        // An archive that has lost its end may still hold a student's own, which is then all that is found.
        if archive.offset() > 0 {
            return Err(DAMAGED.into());
        }
        if ["[Content_Types].xml", "mimetype"].iter().any(|name| archive.by_name(name).is_ok()) {
            return Err("this is an office document. Hand in the file that the page gives.".into());
        }
        let count = self.entries.len();
        for index in 0..archive.len() {
            let Ok(file) = archive.by_index(index) else {
                self.entries
                    .push(Entry::unreadable(&format!("{path}, file {}", index + 1), DAMAGED));
                continue;
            };
            let inner = format!("{path}/{}", String::from_utf8_lossy(file.name_raw()));
            if file.is_dir() || Entry::is_clutter(&inner) {
                continue;
            }
            let mut content = Vec::new();
            let problem = if file.size() > MAX_SUBMISSION_BYTES as u64 {
                too_large()
            } else if self.room == 0 {
                FULL.into()
            } else if file.take(MAX_SUBMISSION_BYTES as u64 + 1).read_to_end(&mut content).is_err()
            {
                DAMAGED.into()
            } else {
                self.add_unpacked(&inner, &content, depth);
                continue;
            };
            self.entries.push(Entry::unreadable(&inner, &problem));
        }
        if self.entries.len() == count { Err("the zip archive is empty.".into()) } else { Ok(()) }
    }

    /// A student's own archive has room of its own, so that it cannot use up the whole class's.
    fn add_unpacked(&mut self, path: &str, content: &[u8], depth: usize) {
        let room = self.room.saturating_sub(content.len());
        self.room = MAX_SUBMISSION_BYTES.min(room);
        self.add(path, content, depth + 1);
        self.room = room;
    }

    fn add_file(&mut self, path: &str, bytes: &[u8]) -> Result<(), String> {
        if bytes.len() > MAX_SUBMISSION_BYTES {
            return Err(too_large());
        }
        let decoded = File::decode(path, bytes);
        let text = decoded.map_err(|error| format!("{}. {}", error.problem, error.cure))?.text;
        if text.len() > MAX_SUBMISSION_BYTES {
            return Err(too_large());
        }
        let mut links = if json::recognises(&text) { Vec::new() } else { links_in(&text) };
        // A course system's web page gives a link twice: as the address, and as its text.
        if text.trim_start().starts_with('<') {
            links.dedup_by_key(|(_, link)| *link);
        }
        match links.as_slice() {
            [] => self.entries.push(Entry::new(path.into(), text)),
            [(_, link)] => self.entries.push(Entry::new(path.into(), (*link).into())),
            _ if links.len() > MAX_LINKS => {
                return Err(format!("the list has more than {MAX_LINKS} links. Split it."));
            }
            _ => self.entries.extend(
                links.iter().map(|&(line, link)| Entry::new(format!("{path}:{line}"), link.into())),
            ),
        }
        Ok(())
    }
}

/// The fragment of each link, with its line. A link that is cut short is kept, to get a row of its own.
fn links_in(text: &str) -> Vec<(usize, &str)> {
    let is_outside = |c: char| !c.is_ascii_alphanumeric() && !"-_=%".contains(c);
    let words = (1..)
        .zip(text.lines())
        .flat_map(|(number, line)| line.split(is_outside).map(move |word| (number, word)));
    let starts = ["submission=", "submission%3D", "v1=", "v1%3D"];
    words.filter(|(_, word)| starts.iter().any(|start| word.starts_with(start))).collect()
}
