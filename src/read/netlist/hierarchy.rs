//! The limits on flattening a hierarchy, which every format shares.

use crate::base::Result;
use crate::model::builder::{Builder, MAX_NETS};

const MAX_DEPTH: usize = 64;

#[derive(Default)]
pub(super) struct Expansion {
    statements: usize,
}

impl Expansion {
    /// Counts one statement at `depth`, while so many instances are `waiting` to be opened.
    pub fn count(&mut self, builder: &Builder, depth: usize, waiting: usize) -> Result<()> {
        self.statements += 1;
        if self.statements + waiting > MAX_NETS || depth > MAX_DEPTH {
            let problem = format!(
                "the hierarchy is deeper than {MAX_DEPTH} levels or larger than {MAX_NETS} statements"
            );
            return Err(builder.fault(problem, "check that no module contains itself"));
        }
        Ok(())
    }
}
