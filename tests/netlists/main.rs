//! Netlists as courses and open flows write them, with and without their libraries.

mod cells;
mod liberty;
mod registers;

use serde_json::Value;
use voltree::{Command, Error, File, Input, Job};

fn case(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/cases/netlists/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn job(command: Command, input: impl AsRef<[u8]>, attachments: &[&str]) -> Job {
    let mut job = Job::new(command, Input::file("input", input.as_ref()).unwrap());
    job.attachments =
        attachments.iter().map(|text| File::decode("attached", text.as_bytes()).unwrap()).collect();
    job
}

fn in_unit_delays(command: Command, input: impl AsRef<[u8]>) -> Job {
    let mut job = job(command, input, &[]);
    job.tech = Some(voltree::Tech::Preset("unit".into()));
    if command == Command::Scale { job.algo("manual") } else { job.set("gating", false) }
}

fn result(job: &Job) -> Result<Value, Error> {
    Ok(serde_json::from_str(&voltree::run(job)?.export("json")?).unwrap())
}

fn metric(job: &Job, name: &str) -> f64 {
    (voltree::run(job).unwrap().metric(name).unwrap() * 1e6).round() / 1e6
}

fn notes(job: &Job) -> String {
    voltree::run(job).unwrap().notes.join("\n")
}

/// The value of `output` in a result's circuit, where bit i of `row` drives `inputs[i]`.
fn value(result: &Value, inputs: &[&str], row: usize, output: &str) -> bool {
    let list = |key: &str| result["circuit"][key].as_array().unwrap();
    let mut values: Vec<bool> = Vec::new();
    for ((name, kind), pins) in list("names").iter().zip(list("kinds")).zip(list("pins")) {
        let pins = pins.as_array().unwrap();
        let ones = pins.iter().filter(|pin| values[pin.as_u64().unwrap() as usize]).count();
        let kind = kind.as_str().unwrap();
        let plain = match kind {
            "INPUT" | "DFF" => {
                inputs.iter().position(|input| name == input).is_some_and(|bit| row >> bit & 1 == 1)
            }
            "XOR" | "XNOR" => ones % 2 == 1,
            "OR" | "NOR" => ones > 0,
            _ => ones == pins.len(),
        };
        values.push(plain != ["NAND", "NOR", "XNOR", "NOT", "ZERO"].contains(&kind));
    }
    values[list("names").iter().position(|name| name == output).unwrap()]
}
