//! Netlists, voltage scaling, useful skew and the whole-chip flow.

mod netlists;
mod scale;

use anyhow::Result;
use serde_json::Value;

use super::Suite;

pub fn run(suite: &mut Suite) -> Result<()> {
    netlists::run(suite);
    scale::run(suite);
    Ok(())
}

/// Runs `voltree COMMAND INPUT` with `job`: a method's name, then its settings, with spaces between.
fn voltree(suite: &Suite, command: &str, input: &str, job: &str) -> Result<Value> {
    let mut args = vec![command, input];
    for (index, word) in job.split(' ').enumerate() {
        args.extend([if index == 0 { "--algo" } else { "--set" }, word]);
    }
    suite.voltree(&args)
}
