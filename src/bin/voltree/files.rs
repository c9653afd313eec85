//! Reading files and printing, where `-` is the standard stream.

use std::io::{self, Read, Write};
use std::path::Path;

use voltree::{File, Input, Job};

use crate::failure::Failure;

/// More than any file may hold, so that an endless one is refused and does not fill the memory.
const MAX_BYTES_READ: u64 = 257 << 20;

pub fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn read(path: &Path) -> Result<File, Failure> {
    let mut bytes = Vec::new();
    let done = if is_stream(path) {
        io::stdin().take(MAX_BYTES_READ).read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|file| file.take(MAX_BYTES_READ).read_to_end(&mut bytes))
    };
    done.map_err(|error| format!("cannot read {}: {error}. Check the path.", path.display()))?;
    // Only the name goes into the job, so that a shared result does not show the user's folders.
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    Ok(File::decode(&name, &bytes)?)
}

pub fn read_input(argument: &str) -> Result<Input, Failure> {
    let Some(example) = argument.strip_prefix("example:") else {
        return read(Path::new(argument)).map(Input::File);
    };
    let mut parts = example.splitn(3, ':');
    let example = parts.next().unwrap_or_default().to_owned();
    let mut number = || {
        let parsed = parts.next().map(str::parse).transpose();
        parsed.map_err(
            |_| "an example's size and seed are whole numbers, as in example:uniform:500:7",
        )
    };
    Ok(Input::Example { example, size: number()?, seed: number()? })
}

pub fn read_job(argument: &str) -> Result<Job, Failure> {
    let path = Path::new(argument);
    if !path.exists() && (argument.contains('#') || argument.contains("://")) {
        return Ok(Job::parse(argument)?);
    }
    let file = read(path)?;
    Job::parse(&file.text).map_err(|mut error| {
        error.file = Some(file.name);
        error.into()
    })
}

pub fn print(text: &str) -> Result<(), Failure> {
    let ending = if text.ends_with('\n') { "" } else { "\n" };
    match write!(io::stdout(), "{text}{ending}") {
        // A reader such as `head` may leave early.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot print: {error}.").into())
        }
        _ => Ok(()),
    }
}
