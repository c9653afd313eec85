//! Results as files: SPICE decks, contest solutions, changes to a placed design, tables and plots.

pub(crate) mod blif;
pub(crate) mod ispd;
pub(crate) mod placed;
pub(crate) mod plot;
pub(crate) mod spice;
pub(crate) mod tables;
pub(crate) mod tree;
pub(crate) mod upf;
