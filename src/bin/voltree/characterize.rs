//! `voltree characterize`: the files and the ngspice process behind a new technology file.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use voltree::unstable::{Bench, characterize};

use crate::destinations::Destinations;
use crate::failure::Failure;
use crate::files;

#[derive(clap::Args)]
pub struct Args {
    /// The recipe: supplies, corners, model cards and cells (see docs/technologies.md)
    recipe: PathBuf,
    /// The folder of the model cards [default: the recipe's]
    #[arg(long, value_name = "DIR")]
    cards: Option<PathBuf>,
    /// The technology file to write, or - for standard output
    #[arg(long, value_name = "OUT")]
    out: PathBuf,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let destinations = Destinations::check(&[&args.out], &[&args.recipe])?;
    let recipe = files::read(&args.recipe)?;
    let beside =
        std::path::absolute(&args.recipe)?.parent().map(Path::to_owned).unwrap_or_default();
    let cards = args.cards.as_ref().map_or(Ok(beside.clone()), std::path::absolute)?;
    let scratch = tempfile::tempdir()?;
    let mut ngspice =
        Ngspice { beside, cards, scratch: scratch.path().to_owned(), out: args.out.clone() };
    let text = characterize(&recipe.text, &mut ngspice).map_err(|mut error| {
        error.file.get_or_insert(recipe.name);
        error
    })?;
    destinations.write(&[text], "")
}

struct Ngspice {
    beside: PathBuf,
    cards: PathBuf,
    scratch: PathBuf,
    out: PathBuf,
}

impl Ngspice {
    fn run(&self, deck: &str) -> io::Result<Result<Vec<u8>, String>> {
        // The circuits are small, and threads only slow them down.
        fs::write(self.scratch.join(".spiceinit"), "set num_threads=1\n")?;
        fs::write(self.scratch.join("deck.sp"), deck)?;
        let arguments = ["-b", "-r", "out.raw", "deck.sp"];
        let output = Command::new("ngspice").args(arguments).current_dir(&self.scratch).output()?;
        let said = String::from_utf8_lossy(&output.stderr);
        if !output.status.success() || said.contains("aborted") {
            let lines = said.lines().map(str::trim).filter(|line| !line.is_empty());
            let from_error = lines.skip_while(|line| line.starts_with(['W', 'N', '.', 'u']));
            return Ok(Err(from_error.take(3).collect::<Vec<_>>().join(" ")));
        }
        fs::read(self.scratch.join("out.raw")).map(Ok)
    }
}

impl Bench for Ngspice {
    fn read(&mut self, file: &str) -> Result<String, String> {
        let beside = self.beside.join(file);
        let path = if beside.exists() { beside } else { self.cards.join(file) };
        Destinations::check(&[&self.out], &[&path]).map_err(|error| error.to_string())?;
        files::read(&path).map(|file| file.text).map_err(|error| error.to_string())
    }

    fn card_folder(&self) -> String {
        self.cards.join("").display().to_string()
    }

    fn simulate(&mut self, deck: &str) -> Result<Vec<u8>, String> {
        // ngspice opens the model cards itself, so only the deck shows which they are.
        let is_include = |line: &&str| line.starts_with(".include") || line.starts_with(".lib");
        let cards = deck.lines().filter(is_include).filter_map(|line| line.split('"').nth(1));
        Destinations::check(&[&self.out], &cards.map(Path::new).collect::<Vec<_>>())
            .map_err(|error| error.to_string())?;
        self.run(deck).map_err(|error| error.to_string())?
    }

    fn progress(&mut self, doing: &str) {
        eprintln!("measuring {doing}");
    }
}
