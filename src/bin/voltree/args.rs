//! The commands and their flags.

use clap::{Parser, Subcommand};
use voltree::Command;

use crate::job_args::JobArgs;
use crate::outputs::Outputs;
use crate::{characterize, list, mark, study, sweep};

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
    /// Rebuild a paper's figure, beside the published one
    Study(study::Args),
    /// Mark the submissions to an assignment
    Mark(mark::Args),
    /// List the methods, their parameters, the examples, the technologies and the studies
    List {
        /// Print the list as JSON
        #[arg(long)]
        json: bool,
    },
    /// Make a technology file by running ngspice on a model card
    Characterize(characterize::Args),
}
