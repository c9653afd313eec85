//! Each assignment of the course can earn full marks by its allowed means, and earns less than half untouched.

use serde_json::{Value, json};
use voltree::unstable::{assignment_names, built_in_assignment};

use crate::*;

const STUDENTS: [&str; 4] = ["s1", "s2", "20261234", "ab123"];

/// `solve` gets the student's own job, and returns the submissions to try: each one's work and answers.
fn check(name: &str, solve: impl Fn(&Value) -> Vec<(Value, Value)>) {
    let assignment = serde_json::to_value(built_in_assignment(name).unwrap()).unwrap();
    let per_student = assignment["per_student"] == true;
    for student in &STUDENTS[..if per_student { STUDENTS.len() } else { 1 }] {
        let mut job = assignment["job"].clone();
        if per_student {
            job["input"]["seed"] = json!(seed_of(student, 1));
        }
        let file =
            |(work, answers)| merged(submission(student, work), json!({ "answers": answers }));
        let tries = [(json!({}), json!([]))].into_iter().chain(solve(&job));
        let marked = rows(&assignment, &tries.map(file).collect::<Vec<_>>());
        let earned: Vec<f64> = marked.iter().map(|row| row["points"].as_f64().unwrap()).collect();
        assert!(marked[0]["problem"].is_null(), "{}", marked[0]);
        assert!(
            earned[0] < 5.0 && earned.contains(&10.0),
            "{name}, {student}: {earned:?} {}",
            json!(marked)
        );
    }
}

fn under(job: &Value, algo: &str) -> voltree::Outcome {
    run(&merged(job.clone(), json!({ "algo": algo })))
}

fn result(outcome: &voltree::Outcome) -> Value {
    serde_json::from_str(&outcome.export("json").unwrap()).unwrap()
}

fn each_setting(key: &str, values: &[f64], answers: &Value) -> Vec<(Value, Value)> {
    values.iter().map(|value| (json!({ "set": { key: value } }), answers.clone())).collect()
}

/// Two sinks' places and loads, their distance, and the share of it from the first to the tapping point.
fn merge_of(job: &Value) -> ([(Value, f64); 2], f64, f64) {
    let result = result(&under(job, "mmm"));
    let [a, b] = [0, 1].map(|sink| {
        let sink = &result["design"]["sinks"][sink];
        let node = &result["network"]["nodes"][sink["node"].as_u64().unwrap() as usize];
        (node.clone(), sink["cap_ff"].as_f64().unwrap())
    });
    let apart = |axis: &str| (a.0[axis].as_f64().unwrap() - b.0[axis].as_f64().unwrap()).abs();
    let length_um = apart("x_um") + apart("y_um");
    let share = (b.1 + 0.05 * length_um) / (a.1 + b.1 + 0.1 * length_um);
    ([a, b], length_um, share)
}

#[test]
fn the_course_has_twelve_assignments_of_ten_points_and_no_file_is_left_out() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assignments")).unwrap();
    let points: Vec<f64> =
        assignment_names().map(|name| built_in_assignment(name).unwrap().max_points()).collect();
    assert_eq!((points, files.count()), (vec![10.0; 12], 12));
}

#[test]
fn elmore_delay() {
    check("elmore-delay", |job| {
        let ([a, b], length_um, share) = merge_of(job);
        let delay_ps = 0.002 * share * length_um * (0.05 * share * length_um + a.1);
        vec![(json!({}), json!([length_um, a.1 + b.1 + 0.1 * length_um, delay_ps, 1]))]
    });
}

#[test]
fn first_merge() {
    check("first-merge", |job| {
        let ([(a, _), (b, _)], _, share) = merge_of(job);
        let at = |axis: &str| {
            a[axis].as_f64().unwrap() * (1.0 - share) + b[axis].as_f64().unwrap() * share
        };
        let nodes = json!([{ "x_um": at("x_um"), "y_um": at("y_um") }, a, b]);
        vec![(with_tree(&merged(tree(0.0, 0.0), json!({ "nodes": nodes }))), json!([]))]
    });
}

#[test]
fn eight_sinks() {
    check("eight-sinks", |job| {
        let tree = under(job, "shortest").export("tree").unwrap();
        vec![(with_tree(&serde_json::from_str(&tree).unwrap()), json!([]))]
    });
}

#[test]
fn bounded_skew() {
    check("bounded-skew", |_| each_setting("skew_ps", &[75.0], &json!([])));
}

#[test]
fn slew() {
    check("slew", |_| vec![(json!({ "set": { "slew_ps": 80, "buffer": "buf_x8" } }), json!([]))]);
}

#[test]
fn low_swing() {
    check("low-swing", |_| each_setting("clock_vdd", &[0.65], &json!([1])));
}

#[test]
fn gating() {
    let gated = |volts: f64| (json!({ "algo": "gated", "set": { "clock_vdd": volts } }), json!([]));
    check("gating", |_| [0.7, 0.75, 0.8].map(gated).into());
}

#[test]
fn useful_skew() {
    check("useful-skew", |job| {
        let result = result(&under(job, "lp"));
        let each = result["arrival_ns"].as_object().unwrap().iter();
        let arrivals: Vec<String> =
            each.map(|(name, ns)| format!("{name}:{:.2}", ns.as_f64().unwrap())).collect();
        vec![(json!({ "set": { "arrivals": arrivals.join(" ") } }), json!([]))]
    });
}

#[test]
fn yield_near_threshold() {
    check("yield", |_| each_setting("clock_vdd", &[0.7], &json!([])));
}

#[test]
fn meshes() {
    check("meshes", |job| {
        let answers = json!([2, under(job, "mesh").metric("wirelength_um")]);
        vec![(json!({ "algo": "mesh-multi-corner" }), answers)]
    });
}

#[test]
fn gate_supplies() {
    check("gate-supplies", |job| {
        let result = result(&under(job, "cvs"));
        let each = result["supply_v"].as_object().unwrap().iter();
        let gates: Vec<String> = each.map(|(gate, volts)| format!("{gate}:{volts}")).collect();
        vec![(json!({ "set": { "assignment": gates.join(" ") } }), json!([]))]
    });
}

#[test]
fn false_paths() {
    check("false-paths", |job| {
        vec![(json!({ "algo": "pcvs" }), json!([under(job, "pcvs").metric("longest_path_ns")]))]
    });
}
