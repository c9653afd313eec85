//! The commands and their flags.

use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand};
use voltree::{Command, Job, Tech, Value};

use crate::{Failure, characterize, files, list, sweep};

#[derive(Parser)]
#[command(version, about, after_help = EXIT_STATUS)]
pub struct Cli {
    #[command(subcommand)]
    pub action: Action,
}

const EXIT_STATUS: &str = "Exit status: 0 every limit met; 1 a limit missed, outputs still written; 2 bad input or usage.";

#[derive(Subcommand)]
pub enum Action {
    /// Build a clock tree or mesh over a sink file
    #[command(after_help = list::help(Command::Clock))]
    Clock {
        #[command(flatten)]
        job: JobArgs,
        #[command(flatten)]
        outputs: Outputs,
    },
    /// Assign supply voltages to the gates of a netlist
    #[command(after_help = list::help(Command::Scale))]
    Scale {
        #[command(flatten)]
        job: JobArgs,
        #[command(flatten)]
        outputs: Outputs,
    },
    /// Schedule useful skew for a sequential netlist or a table of paths
    #[command(after_help = list::help(Command::Schedule))]
    Schedule {
        #[command(flatten)]
        job: JobArgs,
        #[command(flatten)]
        outputs: Outputs,
    },
    /// Schedule, clock and scale a sequential netlist
    #[command(after_help = list::help(Command::Flow))]
    Flow {
        #[command(flatten)]
        job: JobArgs,
        #[command(flatten)]
        outputs: Outputs,
    },
    /// Run a job file or a share link
    Run {
        #[arg(value_name = "JOB.json|LINK")]
        job: String,
        #[command(flatten)]
        outputs: Outputs,
    },
    /// Run a job again and again over a range of one parameter
    Sweep(sweep::Args),
    /// List the methods, their parameters, the examples and the technologies
    List {
        /// Print the list as JSON
        #[arg(long)]
        json: bool,
    },
    /// Make a technology file by running ngspice on a model card
    Characterize(characterize::Args),
}

#[derive(Args)]
pub struct JobArgs {
    /// The input: a file, - for standard input, or example:NAME[:SIZE[:SEED]]
    file: String,
    /// The method
    #[arg(long, value_name = "NAME")]
    algo: Option<String>,
    /// A preset, a technology file or a Liberty file
    #[arg(long, value_name = "NAME|FILE")]
    tech: Option<String>,
    /// A file that goes with the input, such as LEF, Liberty or an ISPD solution; may be repeated
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// A parameter; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, Value)>,
}

impl JobArgs {
    pub fn job(self, command: Command) -> Result<Job, Failure> {
        let mut job = Job::new(command, files::read_input(&self.file)?);
        job.algo = self.algo;
        job.tech = self.tech.map(technology).transpose()?;
        job.attachments =
            self.with.iter().map(|path| files::read(path)).collect::<Result<_, _>>()?;
        job.set.extend(self.set);
        Ok(job)
    }
}

fn technology(name: String) -> Result<Tech, Failure> {
    let path = Path::new(&name);
    if path.is_file() || name.contains(['/', '\\', '.']) {
        Ok(Tech::File(files::read(path)?))
    } else {
        Ok(Tech::Preset(name))
    }
}

fn key_and_value(text: &str) -> Result<(String, Value), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, such as skew_ps=50")?;
    // Typed values make the job the same as one that the page wrote.
    let typed = serde_json::from_str(value).ok().filter(|typed: &Value| typed.to_string() == value);
    Ok((key.trim().to_owned(), typed.unwrap_or_else(|| value.into())))
}

#[derive(Args)]
#[command(next_help_heading = "Outputs (OUT may be - for standard output)")]
pub struct Outputs {
    /// The whole result
    #[arg(long, value_name = "OUT")]
    json: Option<PathBuf>,
    /// A picture
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// The result's main table
    #[arg(long, value_name = "OUT")]
    csv: Option<PathBuf>,
    /// A clock network as an ngspice deck
    #[arg(long, value_name = "OUT")]
    spice: Option<PathBuf>,
    /// A clock network as an ISPD contest solution
    #[arg(long, value_name = "OUT")]
    ispd: Option<PathBuf>,
    /// The input DEF with the new clock tree
    #[arg(long, value_name = "OUT")]
    def: Option<PathBuf>,
    /// The same change as an OpenROAD script
    #[arg(long, value_name = "OUT")]
    tcl: Option<PathBuf>,
    /// A placed design's clock network as Verilog
    #[arg(long, value_name = "OUT")]
    verilog: Option<PathBuf>,
    /// That network's wires as SPEF
    #[arg(long, value_name = "OUT")]
    spef: Option<PathBuf>,
}

impl Outputs {
    /// Each export format that was asked for, with its destination.
    pub fn wanted(&self) -> Vec<(&'static str, &Path)> {
        [
            ("json", &self.json),
            ("svg", &self.svg),
            ("csv", &self.csv),
            ("spice", &self.spice),
            ("ispd", &self.ispd),
            ("def", &self.def),
            ("tcl", &self.tcl),
            ("verilog", &self.verilog),
            ("spef", &self.spef),
        ]
        .into_iter()
        .filter_map(|(format, path)| Some((format, path.as_deref()?)))
        .collect()
    }
}
