//! `voltree mark`: runs each submission to an assignment again, and gives it points.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use voltree::Observer;
use voltree::unstable::{
    Assignment, Entry, Gradebook, MAX_ARCHIVE_BYTES, Marker, assignment_names, built_in_assignment,
};

use crate::destinations::Destinations;
use crate::failure::Failure;
use crate::{files, progress, summary};

#[derive(clap::Args)]
#[command(after_help = help())]
pub struct Args {
    /// An assignment file or link, or the name of one of the course's
    #[arg(value_name = "ASSIGNMENT")]
    assignment: String,
    /// A submission file or link, a tree file, a list of links, a zip archive or a folder
    #[arg(value_name = "SUBMISSION", required = true)]
    submissions: Vec<PathBuf>,
    /// A row for each submission, in order
    #[arg(long, value_name = "OUT")]
    csv: Option<PathBuf>,
}

fn help() -> String {
    format!(
        "The course: {}.\n\nExit status: 0 every submission has its row, even one that cannot be read; 2 a bad assignment or usage.",
        assignment_names().collect::<Vec<_>>().join(", ")
    )
}

fn is_link(path: &Path) -> bool {
    !path.exists() && path.to_string_lossy().contains('#')
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let mut paths = Vec::new();
    args.submissions.iter().for_each(|path| add_files(path, &mut paths));
    let inputs: Vec<&Path> =
        paths.iter().map(PathBuf::as_path).chain([Path::new(&args.assignment)]).collect();
    let destinations = Destinations::check(args.csv.as_deref().as_slice(), &inputs)?;
    let mut marker = Marker::new(read_assignment(&args.assignment)?);
    marker.verify()?;
    let (mut marks, mut bar) = (Vec::new(), progress::Bar::new());
    for (index, path) in paths.iter().enumerate() {
        let entries = entries_in(path, index + 1);
        for (done, entry) in entries.iter().enumerate() {
            let files_done = index as f64 + done as f64 / entries.len() as f64;
            bar.progress("Marking", files_done / paths.len() as f64);
            marks.push(marker.mark(entry));
        }
    }
    drop(bar);
    let gradebook = Gradebook::new(marker.assignment(), marks);
    destinations.write(&[gradebook.csv()], &summary::printable(&gradebook.summary()))
}

fn read_assignment(argument: &str) -> Result<Assignment, Failure> {
    let path = Path::new(argument);
    if is_link(path) {
        return Ok(Assignment::parse(argument)?);
    }
    if !files::is_stream(path) && !path.is_file() && !argument.contains(['/', '\\', '.']) {
        return Ok(built_in_assignment(argument)?);
    }
    let file = files::read(path)?;
    Assignment::parse(&file.text).map_err(|mut error| {
        error.file = Some(file.name);
        error.into()
    })
}

/// A folder gives its files in the order of their names.
fn add_files(path: &Path, found: &mut Vec<PathBuf>) {
    let Ok(folder) = fs::read_dir(path) else { return found.push(path.to_owned()) };
    let mut inside: Vec<_> = folder.flatten().collect();
    inside.sort_by_key(fs::DirEntry::file_name);
    for entry in
        inside.iter().filter(|entry| !Entry::is_clutter(&entry.file_name().to_string_lossy()))
    {
        // A link to a folder could lead in a circle, and a pipe could block.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) || entry.path().is_file() {
            add_files(&entry.path(), found);
        }
    }
}

fn entries_in(path: &Path, number: usize) -> Vec<Entry> {
    let name = path.to_string_lossy();
    if is_link(path) {
        return Entry::all_in(&format!("link {number}"), name.as_bytes());
    }
    let (mut bytes, most) = (Vec::new(), MAX_ARCHIVE_BYTES as u64 + 1);
    let read = match files::is_stream(path) {
        true => io::stdin().take(most).read_to_end(&mut bytes),
        false => fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    match read {
        Ok(_) => Entry::all_in(&name, &bytes),
        Err(error) => vec![Entry::unreadable(&name, &format!("it cannot be read: {error}."))],
    }
}
