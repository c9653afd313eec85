use serde_json::{Value, json};
use voltree::unstable::{Assignment, Marker};

use crate::*;

fn tapped(student: &str, x_um: f64, y_um: f64) -> Value {
    submission(student, with_tree(&tree(x_um, y_um)))
}

#[test]
fn each_goal_earns_its_own_points() {
    let files = [tapped("a", 100.0, 0.0), tapped("b", 100.0, 50.0), tapped("c", 20.0, 0.0)];
    assert_eq!(points(&assignment(json!({})), &files), [10.0, 6.0, 4.0]);
}

#[test]
fn an_unfinished_tree_earns_nothing_though_it_has_no_skew_and_no_wire() {
    let marked = rows(&assignment(json!({})), &[submission("a", json!({ "algo": "by-hand" }))]);
    assert_eq!(marked[0]["points"], 0.0);
    assert_eq!(marked[0]["goals"][1]["barred"], "there are joins left to make (1)");
}

#[test]
fn partial_credit_falls_in_a_line_from_the_bound() {
    // The trees take 200, 250, 300 and 500 µm.
    let files = [0.0, 25.0, 50.0, 150.0].map(|y_um| tapped("a", 100.0, y_um));
    let most = json!({ "metric": "wirelength_um", "at_most": 1, "zero_at": 2, "times": "tsay", "points": 8 });
    assert_eq!(points(&assignment(json!({ "goals": [most] })), &files), [8.0, 6.0, 4.0, 0.0]);
    let least = json!({ "metric": "wirelength_um", "at_least": 400, "zero_at": 200, "points": 8 });
    assert_eq!(points(&assignment(json!({ "goals": [least] })), &files), [0.0, 2.0, 4.0, 8.0]);
}

#[test]
fn a_goal_may_wait_for_those_before_it() {
    let mut waiting = assignment(json!({}));
    waiting["goals"][1]["needs"] = json!(["earlier-goals"]);
    assert_eq!(points(&waiting, &[tapped("a", 100.0, 0.0), tapped("b", 20.0, 0.0)]), [10.0, 0.0]);
}

#[test]
fn questions_take_their_answers_from_runs() {
    let wire = json!({ "wire_ohm_per_um": 2, "wire_ff_per_um": 0.1 });
    let choice = |ohms: f64| json!({ "text": "A wire", "set": { "wire_ohm_per_um": ohms } });
    let asked = assignment(json!({ "goals": [], "questions": [
        { "text": "Delay?", "metric": "latency_ps", "algo": "tsay", "set": wire, "points": 1 },
        { "text": "Slowest?", "metric": "latency_ps", "algo": "tsay", "pick": "most",
          "choices": [choice(1.0), choice(3.0), choice(2.0)], "points": 2 },
    ] }));
    // 100 µm of wire is 0.2 kΩ, which charges 5 + 20 fF in 5 ps.
    let answers =
        [json!([5.09, 1]), json!([5.11, 1]), json!([4.91, 0]), json!([null, 1.5]), json!([])];
    let files =
        answers.map(|answers| merged(submission("a", json!({})), json!({ "answers": answers })));
    assert_eq!(points(&asked, &files), [3.0, 2.0, 1.0, 0.0, 0.0]);
}

#[test]
fn each_student_has_a_design_that_no_other_can_use() {
    let design = |seed: u32| json!({ "example": "teaching", "size": 6, "seed": seed });
    let own = assignment(json!({ "per_student": true, "job": job(design(7), json!({})) }));
    let best = run(&job(design(seed_of("s1", 7)), json!({ "algo": "greedy-dme" })));
    let work = with_tree(&serde_json::from_str(&best.export("tree").unwrap()).unwrap());
    let marked = rows(&own, &["s1", " S1 ", "s2"].map(|id| submission(id, work.clone())));
    assert_eq!([0, 1, 2].map(|row| marked[row]["points"].as_f64().unwrap()), [10.0, 10.0, 0.0]);
    assert!(marked[2]["problem"].as_str().unwrap().contains("moves the sink"));
    assert_eq!(marked[0]["notes"], json!(["This student has 2 rows."]));
}

#[test]
fn a_copy_is_flagged_however_it_is_numbered_and_untouched_work_is_not() {
    let mut copy = tree(90.0, 0.0);
    copy["nodes"].as_array_mut().unwrap().swap(0, 2);
    copy["source"] = json!(2);
    copy["wires"] = json!([{ "from": 2, "to": 0, "length_um": 110 }, { "from": 1, "to": 2 }]);
    let files = [
        tapped("a", 90.0, 0.0),
        tapped("b", 91.0, 0.0),
        submission("c", with_tree(&copy)),
        submission("d", json!({})),
        submission("e", json!({})),
    ];
    let flags: Vec<Value> = rows(&assignment(json!({})), &files)
        .iter()
        .map(|row| row["identical_to"].clone())
        .collect();
    assert_eq!(json!(flags), json!([["c"], [], ["a"], [], []]));
}

#[test]
fn the_last_goal_ranks_those_with_equal_points() {
    let files = [
        tapped("a", 100.0, 5.0),
        json!({}),
        tapped("c", 100.0, 0.0),
        tapped("d", 0.0, 90.0),
        tapped("e", 100.0, -5.0),
    ];
    let ranks: Vec<Value> =
        rows(&assignment(json!({})), &files).iter().map(|row| row["rank"].clone()).collect();
    assert_eq!(json!(ranks), json!([2, null, 1, 4, 2]));
}

#[test]
fn names_stay_text_in_the_table() {
    let files = ["=1+1", " @x", "a,\"b\"\nc"].map(|name| tapped(name, 100.0, 0.0));
    let table = gradebook(&assignment(json!({})), &entries(&files)).csv();
    let records: Vec<_> = csv::Reader::from_reader(table.as_bytes()).records().flatten().collect();
    assert!(table.starts_with("student,points,"));
    assert_eq!([0, 1, 2].map(|row| &records[row][0]), ["'=1+1", "'@x", "a,\"b\" c"]);
    assert!(records.iter().flatten().all(|cell| !cell.starts_with(['=', '@'])));
}

#[test]
fn a_slip_in_the_assignment_is_refused_before_anyone_is_marked() {
    let goal = |more: Value| json!({ "goals": [merged(json!({ "metric": "skew_ps", "points": 1 }), more)] });
    for (slip, problem) in [
        (json!({ "version": 2, "novelty": 1 }), "later release"),
        (json!({ "format": "voltree-job" }), "not a Voltree assignment"),
        (json!({ "free": ["trees"] }), "\"trees\""),
        (json!({ "per_student": true }), "cannot be varied"),
        (json!({ "goals": [] }), "no points"),
        (goal(json!({})), "no bound"),
        (goal(json!({ "at_mots": 1 })), "at_mots"),
        (goal(json!({ "at_most": 2, "zero_at": 1 })), "partial credit"),
        (goal(json!({ "at_most": 1, "points": -1 })), "out of range"),
        (goal(json!({ "at_most": 1, "times": "dme" })), "no method"),
        (goal(json!({ "at_most": 1, "metric": "skew" })), "no figure"),
        (
            json!({ "questions": [{ "text": "?", "metric": "skew_ps", "pick": "least", "points": 1 }] }),
            "multiple-choice",
        ),
    ] {
        let checked = Assignment::parse(&assignment(slip).to_string())
            .and_then(|own| Marker::new(own).verify());
        let found = checked.unwrap_err().problem;
        assert!(found.contains(problem), "{found}");
    }
}
