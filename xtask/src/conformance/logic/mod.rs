//! Netlists, voltage scaling, useful skew and the whole-chip flow.

mod flow;
mod mapped;
mod netlists;
mod scale;
mod schedule;

use anyhow::Result;
use serde_json::Value;

use super::Suite;

const SEQUENTIAL: [&str; 6] = ["s1423", "s13207", "s15850", "s35932", "s38417", "s38584"];

pub fn run(suite: &mut Suite) -> Result<()> {
    netlists::run(suite);
    mapped::run(suite);
    scale::run(suite);
    schedule::run(suite);
    flow::run(suite);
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
