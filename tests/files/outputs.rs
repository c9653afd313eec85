//! The command line never loses a file, and a run that fails changes none.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use tempfile::TempDir;

use crate::case;

/// A folder with `in.csv` and `old.svg`, a link and a hard link to the first, and a link to `new.svg`.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let at = |name| folder.path().join(name);
    fs::write(at("in.csv"), case("output-is-input/sinks.csv")).unwrap();
    fs::write(at("old.svg"), "OLD").unwrap();
    fs::hard_link(at("in.csv"), at("hard.csv")).unwrap();
    std::os::unix::fs::symlink("in.csv", at("link.csv")).unwrap();
    std::os::unix::fs::symlink("new.svg", at("dangling.svg")).unwrap();
    folder
}

fn contents(folder: &TempDir) -> BTreeMap<String, Option<String>> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries
        .map(|path| {
            (path.file_name().unwrap().display().to_string(), fs::read_to_string(&path).ok())
        })
        .collect()
}

/// Runs a shell line in which `voltree` is the binary. Returns the status and standard error.
fn shell(folder: &TempDir, line: &str) -> (i32, String) {
    let line = line.replace("voltree ", "\"$0\" ");
    let mut command = Command::new("sh");
    let output = command
        .args(["-c", &line, env!("CARGO_BIN_EXE_voltree")])
        .current_dir(folder)
        .output()
        .unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_failed_run_changes_no_file() {
    for (line, cause) in [
        ("voltree clock in.csv --svg in.csv", "also an input"),
        ("voltree clock in.csv --csv ./link.csv", "also an input"),
        ("voltree clock link.csv --csv hard.csv", "also an input"),
        ("voltree clock - --csv in.csv < in.csv", "also an input"),
        ("voltree clock in.csv --with old.svg --svg old.svg", "also an input"),
        ("voltree clock in.csv --tech old.svg --svg old.svg", "also an input"),
        ("voltree run old.svg --json old.svg", "also an input"),
        ("voltree characterize old.svg --out old.svg", "also an input"),
        ("voltree sweep in.csv --over skew_ps=10,20 --csv in.csv", "also an input"),
        ("voltree clock in.csv --svg a --csv ./a", "two outputs"),
        ("voltree clock in.csv --svg new.svg --csv dangling.svg", "two outputs"),
        ("voltree clock in.csv --svg old.svg --csv nowhere/x.csv", "folder does not exist"),
        ("voltree clock in.csv --svg old.svg --csv .", "it is a folder"),
        ("voltree clock in.csv --svg old.svg --def b.def", "placed design"),
        ("voltree clock in.csv --svg old.svg --ispd b.out", "ISPD input"),
        ("voltree clock in.csv --svg old.svg --tech finfet-20nm --spice b.sp", "no transistors"),
        ("voltree scale example:random --svg old.svg --spice b.sp", "no export"),
        (
            "trap '' XFSZ; ulimit -f 8; voltree clock example:uniform --algo greedy-dme --svg old.svg",
            "cannot write",
        ),
    ] {
        let folder = folder();
        let before = contents(&folder);
        let (status, error) = shell(&folder, line);
        assert!(status == 2 && error.contains(cause), "{line}: {error}");
        assert_eq!(contents(&folder), before, "{line}");
    }
}

#[test]
fn an_export_that_does_not_suit_is_refused_before_anything_is_built() {
    struct NoWork;
    impl voltree::Observer for NoWork {
        fn progress(&mut self, stage: &str, _: f64) {
            panic!("it began {stage}");
        }
    }
    let job = voltree::Job::new(voltree::Command::Clock, voltree::Input::example("uniform"));
    for format in ["def", "ispd", "pdf"] {
        assert!(voltree::unstable::run_for_export(&job, &[format], &mut NoWork).is_err());
    }
}

#[test]
fn an_output_keeps_its_link_and_its_permissions() {
    let folder = folder();
    let old = folder.path().join("old.svg");
    fs::set_permissions(&old, fs::Permissions::from_mode(0o640)).unwrap();
    let line =
        "voltree clock in.csv --algo greedy-dme --svg old.svg --csv dangling.svg --json /dev/null";
    assert_eq!(shell(&folder, line).0, 0);
    let after = contents(&folder);
    assert!(after["old.svg"].as_ref().unwrap().contains("<svg") && after["new.svg"].is_some());
    assert!(folder.path().join("dangling.svg").is_symlink() && after.len() == 6);
    assert_eq!(fs::metadata(old).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_doubt_about_units_comes_before_the_run_and_outlasts_its_failure() {
    let line = "printf 'x,y\\n0,0\\n90000,0\\n' | voltree clock - --set clock_vdd=9";
    let (_, said) = shell(&folder(), line);
    assert!(said.starts_with("warning: The sinks span 90 mm") && said.contains("error:"), "{said}");
}
