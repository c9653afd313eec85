//! Writes a run's outputs, all of them or none. They are checked before the run, and each file is
//! replaced by a rename, so that a failure leaves every file as it was.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::failure::Failure;
use crate::files::{is_stream, print};

const MAX_LINKS: usize = 40;

enum Target {
    StandardOutput,
    /// A device or a pipe, which cannot be replaced.
    Special,
    /// The path of a plain file, with every link resolved. It need not exist yet.
    File(PathBuf),
}

pub struct Destinations(Vec<(PathBuf, Target)>);

impl Destinations {
    /// Refuses an output that cannot be written, or that is an input or another output.
    pub fn check(outputs: &[&Path], inputs: &[&Path]) -> Result<Self, Failure> {
        let inputs: Vec<Handle> = inputs.iter().filter_map(|path| plain_file(path)).collect();
        let mut checked: Vec<(PathBuf, Target)> = Vec::new();
        for &path in outputs {
            let target = Target::of(path).map_err(|error| cannot_write(path, &error))?;
            if let Target::File(file) = &target {
                let (shown, handle) = (path.display(), plain_file(file));
                if handle.as_ref().is_some_and(|handle| inputs.contains(handle)) {
                    return Err(format!("the output {shown} is also an input, which it would replace. Give it another name.").into());
                }
                let is_same = |other: &Path| {
                    other == file || (handle.is_some() && plain_file(other) == handle)
                };
                if checked
                    .iter()
                    .any(|(_, other)| matches!(other, Target::File(other) if is_same(other)))
                {
                    return Err(format!(
                        "two outputs would both be written to {shown}. Give each its own name."
                    )
                    .into());
                }
            }
            checked.push((path.to_owned(), target));
        }
        Ok(Self(checked))
    }

    /// Writes each of `texts` to its output, and the summary for a person to read.
    pub fn write(&self, texts: &[String], summary: &str) -> Result<(), Failure> {
        let mut staged = Vec::new();
        for ((path, target), text) in self.0.iter().zip(texts) {
            if let Target::File(file) = target {
                staged.push((
                    path,
                    file,
                    stage(file, text).map_err(|error| cannot_write(path, &error))?,
                ));
            }
        }
        match self.0.iter().any(|(_, target)| matches!(target, Target::StandardOutput)) {
            true => eprint!("{summary}"),
            false if !summary.is_empty() => print(summary)?,
            false => {}
        }
        for ((path, target), text) in self.0.iter().zip(texts) {
            match target {
                Target::StandardOutput => print(text)?,
                Target::Special => {
                    fs::write(path, text).map_err(|error| cannot_write(path, &error))?
                }
                Target::File(_) => {}
            }
        }
        for (path, file, temporary) in staged {
            temporary.persist(file).map_err(|error| cannot_write(path, &error.error))?;
        }
        Ok(())
    }
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        if is_stream(path) {
            return Ok(Self::StandardOutput);
        }
        let ends_like_a_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
            Ok(found) if !found.is_file() => return Ok(Self::Special),
            // A rename would replace a read-only file too.
            Ok(_) => drop(fs::OpenOptions::new().append(true).open(path)?),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            Err(_) if ends_like_a_folder => return Err(io::Error::other("it names a folder")),
            Err(_) => {}
        }
        let file = resolved(path)?;
        stage(&file, "")?;
        Ok(Self::File(file))
    }
}

/// Opening a pipe could block, so only plain files are compared.
fn plain_file(path: &Path) -> Option<Handle> {
    match is_stream(path) {
        true => Handle::stdin().ok(),
        false => path.is_file().then(|| Handle::from_path(path).ok())?,
    }
}

/// The file that writing to `path` would reach, even through a link to a file that is not there yet.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let (folder, name) = path
            .parent()
            .zip(path.file_name())
            .ok_or_else(|| io::Error::other("it names a folder"))?;
        let folder = folder.canonicalize().map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => io::Error::other("its folder does not exist"),
            _ => error,
        })?;
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(folder.join(name)),
        }
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// `text` in a temporary file beside `file`, with the permissions that `file` has or would get.
fn stage(file: &Path, text: &str) -> io::Result<NamedTempFile> {
    let create = |path: &Path| fs::File::create_new(path);
    let mut temporary = tempfile::Builder::new()
        .prefix(".voltree-")
        .make_in(file.parent().unwrap_or(file), create)?;
    temporary.as_file_mut().write_all(text.as_bytes())?;
    if let Ok(existing) = fs::metadata(file) {
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    Ok(temporary)
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    format!("cannot write {}: {error}. Check the path, and that its disk has room.", path.display())
        .into()
}
