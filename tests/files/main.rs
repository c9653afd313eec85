//! Files as people really have them give the right value, a note, or an error that names the cause.

mod containers;
mod formats;
mod outputs;
mod saved;
mod tables;

use serde_json::Value;
use voltree::{Command, Error, Input, Job};

fn case(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/cases/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn clock_job(bytes: impl AsRef<[u8]>) -> Result<Job, Error> {
    Ok(Job::new(Command::Clock, Input::file("input", bytes.as_ref())?).algo("greedy-dme"))
}

fn result(job: &Job) -> Result<Value, Error> {
    Ok(serde_json::from_str(&voltree::run(job)?.export("json")?).unwrap())
}

fn clock(bytes: impl AsRef<[u8]>) -> Result<Value, Error> {
    result(&clock_job(bytes)?)
}

fn schedule(bytes: impl AsRef<[u8]>) -> Result<Value, Error> {
    result(&Job::new(Command::Schedule, Input::file("input", bytes.as_ref())?))
}

fn rounded(number: &Value) -> f64 {
    (number.as_f64().unwrap() * 1e6).round() / 1e6
}

/// Each sink's x and y, from left to right.
fn places(result: &Value) -> Vec<[f64; 2]> {
    let nodes = result["network"]["nodes"].as_array().unwrap().iter();
    let sinks = nodes.filter(|node| node["sink"].is_string());
    let mut places: Vec<_> =
        sinks.map(|node| [rounded(&node["x_um"]), rounded(&node["y_um"])]).collect();
    places.sort_by(|a, b| a[0].total_cmp(&b[0]));
    places
}

fn load_ff(result: &Value) -> f64 {
    rounded(&result["cap_ff"]["sink"])
}

#[track_caller]
fn assert_notes(result: &Value, text: &str) {
    let notes = result["notes"].as_array().unwrap();
    assert!(notes.iter().any(|note| note.as_str().unwrap().contains(text)), "{notes:?}");
}

#[track_caller]
fn assert_refused(result: Result<Value, Error>, line: u32, problem: &str) {
    let error = result.map(|result| result["notes"].clone()).unwrap_err();
    assert!(error.problem.contains(problem) && error.line == Some(line), "{error}");
}
