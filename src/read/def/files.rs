//! The files that together describe a placed design.

use std::borrow::Cow;
use std::sync::Arc;

use super::cells::Cells;
use super::lef::Lef;
use super::parse::Def;
use super::trace::{Clock, Layout};
use crate::base::{File, Result};
use crate::params::params;
use crate::tech::library::Library;

params! {
    pub(crate) struct DefParams {
        /// In a DEF file, the net at the clock's root. By default, the one that clocks most pins.
        #[param(label = "Clock net")]
        clock_net: Option<String>,
    }
}

pub(crate) struct PlacedFiles<'a> {
    /// The DEF file's name and text.
    pub name: &'a str,
    pub text: Cow<'a, str>,
    pub lefs: Vec<&'a File>,
    pub library: Option<Arc<Library>>,
    pub params: DefParams,
}

impl PlacedFiles<'_> {
    /// Parses the files, and gives `work` the layout and its chosen clock, which borrow from them.
    pub fn with_clock<T>(&self, work: impl FnOnce(&Layout, &Clock) -> Result<T>) -> Result<T> {
        let mut lef = Lef::default();
        for file in &self.lefs {
            lef.add(&file.text).map_err(|error| error.in_file(&file.name))?;
        }
        let cells = Cells { lef, library: self.library.clone() };
        let result =
            Def::parse(&self.text).and_then(|def| Layout::new(def, cells)).and_then(|layout| {
                let clock = layout
                    .clock(self.params.clock_net.as_deref().filter(|name| !name.is_empty()))?;
                work(&layout, &clock)
            });
        result.map_err(|error| if error.line.is_some() { error.in_file(self.name) } else { error })
    }
}
