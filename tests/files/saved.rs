//! Files as people save them give the clean file's result, or a message that names the cause.

use voltree::{Command, Error, File, Input, Job, Outcome, Tech};

const DEF: &str = include_str!("../samples/chip.def");
const LEF: &str = include_str!("../samples/cells.lef");
const LIBERTY: &str = include_str!("../samples/cells.lib");
const SINKS: &str = include_str!("../samples/sinks.csv");
const TECHNOLOGY: &str = include_str!("../../presets/finfet-20nm.json");

fn run(command: Command, input: &str, attachments: &[&str]) -> Result<Outcome, Error> {
    let mut job = Job::new(command, Input::file("input", input.as_bytes())?);
    for text in attachments {
        job.attachments.push(File::decode("extra", text.as_bytes())?);
    }
    voltree::run(&if command == Command::Clock { job.algo("slew-aware") } else { job })
}

fn power_uw(input: &str, attachments: &[&str]) -> f64 {
    run(Command::Clock, input, attachments).unwrap().metric("power_uw").unwrap()
}

fn with_technology(text: &str) -> Result<Outcome, Error> {
    let mut job = Job::new(Command::Clock, Input::example("teaching")).algo("slects");
    job.tech = Some(Tech::File(File::decode("cells.json", text.as_bytes())?));
    voltree::run(&job)
}

#[test]
fn lef_and_def_are_read_in_any_case_and_layout() {
    let clean = power_uw(DEF, &[LEF]);
    assert_ne!(clean, power_uw(DEF, &[]));
    assert_eq!(power_uw(DEF, &[&LEF.replace("\n ", " ")]), clean);
    assert_eq!(power_uw(DEF, &[&("# licence\n".repeat(6000) + LEF)]), clean);
    assert_eq!(power_uw(&("# licence\n".repeat(6000) + DEF), &[LEF]), clean);
    assert_eq!(power_uw(&DEF.to_lowercase(), &[&LEF.to_lowercase()]), clean);
}

#[test]
fn an_orientation_is_never_guessed() {
    let error = run(Command::Clock, &DEF.replace(") FS ;", ") MX ;"), &[LEF]).unwrap_err();
    assert!(error.problem.contains("\"MX\" is not an orientation") && error.line == Some(12));
}

#[test]
fn an_attachment_of_no_known_kind_is_refused() {
    for (text, cause) in [
        (&*format!("Cells for lab 3\n{LIBERTY}"), "Cells for lab 3"),
        (SINKS, "name,x_um"),
        ("<!DOCTYPE html><html>", "web page"),
        (" \n", "empty"),
    ] {
        let error = run(Command::Clock, DEF, &[LEF, text]).unwrap_err();
        assert!(error.problem.contains(cause), "{error}");
        assert_eq!((error.file.as_deref(), error.line), (Some("extra"), Some(1)));
    }
}

#[test]
fn an_attachment_that_is_not_used_gets_a_note() {
    let unused = |command, input, attachments: &[&str]| {
        let notes = run(command, input, attachments).unwrap().notes;
        notes.iter().filter(|note| note.contains("\"extra\" is not used")).count()
    };
    let netlist = include_str!("../samples/counter.bench");
    assert_eq!(unused(Command::Clock, DEF, &[LEF, LIBERTY]), 0);
    assert_eq!(unused(Command::Clock, SINKS, &[LEF, DEF]), 2);
    let notes = run(Command::Scale, netlist, &[LIBERTY]).unwrap().notes;
    assert!(notes[0].contains("Liberty files are not used"), "{notes:?}");
    assert_eq!(unused(Command::Flow, netlist, &[LEF]), 1);
}

#[test]
fn json_may_keep_its_fence_and_its_comments() {
    let job = Job::new(Command::Clock, Input::example("teaching"));
    let copied = |json: &str| format!("// for lab 3\n```json\n{json}\n```\n");
    assert_eq!(Job::parse(&copied(&job.to_json())).unwrap(), job);
    let power_uw = |text| with_technology(text).unwrap().metric("power_uw");
    assert_eq!(power_uw(&copied(TECHNOLOGY)), power_uw(TECHNOLOGY));
}

#[test]
fn a_slip_in_json_is_quoted_with_its_line() {
    let error = with_technology(&format!("// note\n{}", TECHNOLOGY.replacen("0.3132", "NaN", 1)));
    let error = error.unwrap_err();
    assert!(error.problem.contains("NaN") && error.line == Some(3), "{error}");
}

#[test]
fn json_is_not_taken_for_a_table() {
    for text in ["[{\"x\": 1, \"y\": 2}, {\"x\": 3, \"y\": 4}]", "{\"format\": \"voltree-lesson\"}"]
    {
        for command in [Command::Clock, Command::Scale, Command::Schedule] {
            assert!(run(command, text, &[]).unwrap_err().problem.contains("JSON"));
        }
    }
}

#[test]
fn exported_sinks_open_with_their_loads() {
    let sinks = "name,x,y,cap\na,0,0,3\nb,90,40,17\n";
    let exported = run(Command::Clock, sinks, &[]).unwrap().export("csv").unwrap();
    assert_eq!(power_uw(&exported, &[]), power_uw(sinks, &[]));
}

#[test]
fn a_number_may_be_typed_with_its_unit() {
    let job = Job::new(Command::Clock, Input::example("teaching")).algo("slew-aware");
    let limit =
        |typed| Some(voltree::run(&job.clone().set("skew_ps", typed)).ok()?.limits[0].limit);
    assert_eq!([limit("20 ps"), limit("20ps"), limit("20 ns")], [Some(20.0), Some(20.0), None]);
}
