//! The flags that name a job's outputs.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::destinations::Destinations;
use crate::failure::Failure;

#[derive(Args)]
#[command(next_help_heading = "Outputs (OUT may be - for standard output)")]
pub struct Outputs {
    /// The whole result
    #[arg(long, value_name = "OUT")]
    json: Option<PathBuf>,
    /// A picture
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// A clock tree's picture with straight edges, as textbooks draw it
    #[arg(long, value_name = "OUT")]
    straight_svg: Option<PathBuf>,
    /// A clock tree as a file that --algo by-hand reads back
    #[arg(long, value_name = "OUT")]
    tree: Option<PathBuf>,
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
    /// The cells' supplies as UPF power domains
    #[arg(long, value_name = "OUT")]
    upf: Option<PathBuf>,
    /// The netlist as it was read, in BLIF
    #[arg(long, value_name = "OUT")]
    blif: Option<PathBuf>,
}

impl Outputs {
    pub fn formats(&self) -> Vec<&'static str> {
        self.wanted().into_iter().map(|(format, _)| format).collect()
    }

    /// The destinations, in the order of [`Self::formats`].
    pub fn check(&self, inputs: &[&Path]) -> Result<Destinations, Failure> {
        Destinations::check(
            &self.wanted().into_iter().map(|(_, path)| path).collect::<Vec<_>>(),
            inputs,
        )
    }

    /// Each export format that was asked for, with its destination.
    fn wanted(&self) -> Vec<(&'static str, &Path)> {
        [
            ("json", &self.json),
            ("svg", &self.svg),
            ("straight-svg", &self.straight_svg),
            ("tree", &self.tree),
            ("csv", &self.csv),
            ("spice", &self.spice),
            ("ispd", &self.ispd),
            ("def", &self.def),
            ("tcl", &self.tcl),
            ("verilog", &self.verilog),
            ("spef", &self.spef),
            ("upf", &self.upf),
            ("blif", &self.blif),
        ]
        .into_iter()
        .filter_map(|(format, path)| Some((format, path.as_deref()?)))
        .collect()
    }
}
