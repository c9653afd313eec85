//! The project's chores, as `cargo xtask TASK`.

mod conformance;
mod fuzz;
mod install;
mod installs;
mod logic_cells;
mod page;
mod presets;
mod shell;
mod stress;
mod wasm;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use wasm::Mode;

const USAGE: &str = "\
usage: cargo xtask TASK

  serve [--quick] [--port N]   build the page and serve it
  build [--quick]              build the page into dist/; --quick is incremental and unshrunk
  test                         run every test, native and in the browser
  lint                         rustfmt, clippy, Prettier, ESLint and tsc
  doc                          build the API documentation, with warnings as errors
  types                        write the TypeScript twins of the Rust types
  bench [FILTER]               run the browser benchmarks
  stress [--cases N] [--seed FIRST] [--only best|rivals|wires]
                               run the clock methods on generated designs and settings
  fuzz [READER]...             fuzz each reader, or those named, for ten minutes
  screenshot                   retake the README's picture
  pack                         make the npm tarball
  installs                     cargo install from the packaged crate and from git, and run a job
  presets DIR [NAME]...        remake the technology presets from the model cards in DIR
  logic-cells DIR              simulate the 45 nm logic cells on the model card in DIR
  reproduce DIR                write docs/claims.md from the studies, with the public data in DIR
  conformance DIR [--full] [--only TEXT]
                               check against the judges and public data in DIR";

fn main() -> ExitCode {
    match act(std::env::args().skip(1).collect()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn act(mut arguments: Vec<String>) -> Result<()> {
    let mode = if take_flag(&mut arguments, "--quick") { Mode::Quick } else { Mode::Release };
    let (task, rest) = arguments.split_first().context(USAGE)?;
    match (task.as_str(), rest) {
        ("serve", _) => page::serve(mode, rest),
        ("build", []) => page::build(mode),
        ("test", []) => page::test(),
        ("lint", []) => page::lint(),
        ("doc", []) => page::doc(),
        ("types", []) => page::types(),
        ("bench", _) => page::bench(rest),
        ("stress", _) => stress::run(rest),
        ("fuzz", _) => fuzz::fuzz(rest),
        ("screenshot", []) => page::screenshot(),
        ("pack", []) => page::pack(),
        ("installs", []) => installs::check(),
        ("presets", [shared, names @ ..]) => presets::remake(shared, names),
        ("logic-cells", [shared]) => logic_cells::write(shared.as_ref()),
        ("reproduce", [_]) => suite(rest.to_vec(), PathBuf::new())?.reproduce(),
        ("conformance", _) => suite(rest.to_vec(), install::judges()?)?.run(),
        _ => bail!(USAGE),
    }
}

/// Builds the command line. `python` runs the judges.
fn suite(mut arguments: Vec<String>, python: PathBuf) -> Result<conformance::Suite> {
    let full = take_flag(&mut arguments, "--full");
    let (shared, only) = match arguments.as_slice() {
        [shared] => (shared, None),
        [shared, flag, only] if flag == "--only" => (shared, Some(only.clone())),
        _ => bail!(USAGE),
    };
    let shared = PathBuf::from(shared)
        .canonicalize()
        .with_context(|| format!("there is no {shared}: give the folder of judge/ and data/"))?;
    page::command_line()?;
    Ok(conformance::Suite {
        shared,
        full,
        voltree: shell::target_dir().join("debug/voltree"),
        python,
        scratch: shell::target_dir().join("conformance"),
        only,
        passed: 0,
        failed: 0,
    })
}

fn take_flag(arguments: &mut Vec<String>, flag: &str) -> bool {
    arguments.extract_if(.., |argument| argument == flag).count() > 0
}
