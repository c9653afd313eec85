//! Assignments, submissions and marks.

mod collecting;
mod course;
mod marking;
mod tampering;

use serde_json::{Value, json};
use voltree::Job;
use voltree::unstable::{Assignment, Entry, Gradebook, Marker};

/// Two sinks 200 µm apart, with equal loads.
const PAIR: &str = "name,x,y,cap\na,0,0,20\nb,200,0,20\n";

fn job(input: Value, more: Value) -> Value {
    merged(
        json!({ "format": "voltree-job", "version": 1, "command": "clock", "input": input }),
        more,
    )
}

fn merged(mut object: Value, more: Value) -> Value {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    object
}

/// A tree by hand over [`PAIR`], with `more` in place of its own fields.
fn assignment(more: Value) -> Value {
    let own = json!({
        "format": "voltree-assignment", "version": 1, "title": "Pair", "text": "Join them.",
        "job": job(json!({ "name": "pair.csv", "text": PAIR }), json!({ "algo": "by-hand" })),
        "free": ["tree"],
        "goals": [
            { "metric": "skew_ps", "at_most": 1, "points": 6 },
            { "metric": "wirelength_um", "at_most": 1.1, "times": "greedy-dme", "points": 4 },
        ],
    });
    merged(own, more)
}

/// The tree over [`PAIR`] whose tapping point is here.
fn tree(x_um: f64, y_um: f64) -> Value {
    json!({
        "format": "voltree-tree", "version": 1, "source": 0,
        "nodes": [
            { "x_um": x_um, "y_um": y_um },
            { "x_um": 0, "y_um": 0, "sink": "a" },
            { "x_um": 200, "y_um": 0, "sink": "b" },
        ],
        "wires": [{ "from": 0, "to": 1 }, { "from": 0, "to": 2 }],
    })
}

fn with_tree(tree: &Value) -> Value {
    json!({ "algo": "by-hand", "attachments": [{ "name": "tree.json", "text": tree.to_string() }] })
}

fn submission(student: &str, work: Value) -> Value {
    let job = job(json!({ "name": "pair.csv", "text": PAIR }), work);
    json!({ "format": "voltree-submission", "version": 1, "student": student, "job": job })
}

fn gradebook(assignment: &Value, entries: &[Entry]) -> Gradebook {
    let mut marker = Marker::new(Assignment::parse(&assignment.to_string()).unwrap());
    marker.verify().unwrap();
    let marks = entries.iter().map(|entry| marker.mark(entry)).collect();
    Gradebook::new(marker.assignment(), marks)
}

fn entries(files: &[Value]) -> Vec<Entry> {
    files.iter().flat_map(|file| Entry::all_in("file.json", file.to_string().as_bytes())).collect()
}

fn rows_of(gradebook: &Gradebook) -> Vec<Value> {
    serde_json::to_value(gradebook).unwrap()["rows"].as_array().unwrap().clone()
}

fn rows(assignment: &Value, files: &[Value]) -> Vec<Value> {
    rows_of(&gradebook(assignment, &entries(files)))
}

fn points(assignment: &Value, files: &[Value]) -> Vec<f64> {
    rows(assignment, files).iter().map(|row| row["points"].as_f64().unwrap()).collect()
}

fn run(job: &Value) -> voltree::Outcome {
    voltree::run(&Job::parse(&job.to_string()).unwrap()).unwrap()
}

/// The design that `docs/homework.md` says a student gets.
fn seed_of(student: &str, seed: u64) -> u32 {
    let text = format!("{seed} {}", student.to_lowercase());
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(1_099_511_628_211);
    let hash = text.bytes().fold(14_695_981_039_346_656_037, step);
    (hash ^ (hash >> 32)) as u32
}
