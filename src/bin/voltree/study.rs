//! `voltree study`: a paper's figure, rebuilt beside the published one.

use std::path::{Path, PathBuf};

use voltree::unstable::{Study, built_in_study};

use crate::destinations::Destinations;
use crate::failure::Failure;
use crate::{files, progress, summary};

#[derive(clap::Args)]
#[command(
    after_help = "`voltree list` names the studies.\n\nExit status: 0 every job ran; 1 some could not; 2 bad input or usage."
)]
pub struct Args {
    /// The name of a study, or a study file
    #[arg(value_name = "NAME|FILE")]
    study: String,
    /// One of the paper's own inputs, such as r1 or c880.bench, in place of its stand-in; may be repeated
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// The whole result
    #[arg(long, value_name = "OUT")]
    json: Option<PathBuf>,
    /// The plot
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// Every point with all its figures
    #[arg(long, value_name = "OUT")]
    csv: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<bool, Failure> {
    let path = Path::new(&args.study);
    let wanted = [("json", &args.json), ("svg", &args.svg), ("csv", &args.csv)];
    let (formats, outputs): (Vec<&str>, Vec<&Path>) =
        wanted.into_iter().filter_map(|(format, path)| Some((format, path.as_deref()?))).unzip();
    let inputs: Vec<&Path> = args.with.iter().map(PathBuf::as_path).chain([path]).collect();
    let destinations = Destinations::check(&outputs, &inputs)?;
    let study =
        match files::is_stream(path) || path.is_file() || args.study.contains(['/', '\\', '.']) {
            true => read(path)?,
            false => built_in_study(&args.study)?,
        };
    let own_inputs: Vec<_> =
        args.with.iter().map(|path| files::read(path)).collect::<Result<_, _>>()?;
    let result = study.run(&own_inputs, &mut progress::Bar::new())?;
    let texts: Vec<String> =
        formats.iter().map(|format| result.export(format)).collect::<Result<_, _>>()?;
    destinations.write(&texts, &summary::printable(&result.summary()))?;
    Ok(result.is_whole())
}

fn read(path: &Path) -> Result<Study, Failure> {
    let file = files::read(path)?;
    Study::parse(&file.text).map_err(|mut error| {
        error.file = Some(file.name);
        error.into()
    })
}
