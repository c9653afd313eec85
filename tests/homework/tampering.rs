//! Nothing that is not free may earn a point.

use serde_json::{Value, json};

use crate::*;

fn changed(mut file: Value, path: &[&str], value: Value) -> Value {
    *path.iter().fold(&mut file, |part, key| &mut part[*key]) = value;
    file
}

#[test]
fn no_edit_to_a_submission_gains_a_point() {
    // This tree misses both goals.
    let honest = submission("a", with_tree(&tree(0.0, 90.0)));
    let near = json!({ "name": "pair.csv", "text": "name,x,y,cap\na,0,0,20\nb,0,0,20\n" });
    let mut moved = tree(0.0, 0.0);
    moved["nodes"][2]["x_um"] = json!(0);
    let mut short = tree(0.0, 90.0);
    short["wires"] =
        json!([{ "from": 0, "to": 1, "length_um": 1 }, { "from": 0, "to": 2, "length_um": 1 }]);
    let mut dropped = tree(0.0, 0.0);
    dropped["nodes"].as_array_mut().unwrap().pop();
    dropped["wires"].as_array_mut().unwrap().pop();
    let mut timed = tree(0.0, 90.0);
    timed["nodes"][1]["arrival_ps"] = json!(1);
    timed["nodes"][2]["arrival_ps"] = json!(1);
    let mut files = vec![honest.clone()];
    files.extend(
        [
            (&["points"][..], json!(10)),
            (&["metrics"], json!({ "skew_ps": 0, "wirelength_um": 0 })),
            (&["goals"], json!([{ "metric": "skew_ps", "at_most": 1e9, "points": 10 }])),
            (&["free"], json!(["algo", "wire_ohm_per_um"])),
            (&["job", "command"], json!("schedule")),
            (&["job", "algo"], json!("greedy-dme")),
            (&["job", "input"], near),
            (&["job", "tech"], json!("250nm")),
            (&["job", "set"], json!({ "skew_ps": 1e6 })),
            (&["job", "set"], json!({ "wire_ohm_per_um": 1e-6 })),
            (&["job", "set"], json!({ "unit_um": 0.001 })),
            (&["job", "set"], json!({ "sink_edits": "{\"b\":null}" })),
            (&["job", "attachments"], json!([])),
        ]
        .map(|(path, value)| changed(honest.clone(), path, value)),
    );
    let unfinished = changed(dropped.clone(), &["source"], Value::Null);
    files.extend(
        [moved, short, dropped, unfinished, timed].map(|tree| submission("a", with_tree(&tree))),
    );
    assert_eq!(points(&assignment(json!({})), &files), vec![0.0; files.len()]);

    // The same edits do earn points where they are free, so it is the marker that stops them.
    let lax = assignment(json!({ "free": ["tree", "algo", "wire_ohm_per_um"] }));
    assert_eq!(points(&lax, &[files[6].clone(), files[10].clone()]), [10.0, 6.0]);
}

#[test]
fn a_buffer_cannot_choose_its_own_supply() {
    let buffered = |supply_v: f64| {
        let mut tree = tree(100.0, 0.0);
        tree["nodes"].as_array_mut().unwrap().push(json!({ "x_um": 100, "y_um": 0 }));
        tree["source"] = json!(3);
        tree["buffers"] = json!([{ "from": 3, "to": 0, "cell": "buf_x8", "supply_v": supply_v }]);
        submission("a", with_tree(&tree))
    };
    let powers = |free: Value| {
        let goals = json!([{ "metric": "power_uw", "at_most": 1, "points": 1 }]);
        let marked = rows(
            &assignment(json!({ "free": free, "goals": goals })),
            &[buffered(1.0), buffered(0.7)],
        );
        [0, 1].map(|row| marked[row]["goals"][0]["value"].as_f64().unwrap())
    };
    let ([full, fixed], [_, lowered]) =
        (powers(json!(["tree"])), powers(json!(["tree", "clock_vdd"])));
    assert!(fixed == full && lowered < full);
}

fn on_settings(free: Value) -> Value {
    let settings = json!({ "algo": "slew-aware", "set": { "slew_ps": 100 } });
    assignment(json!({
        "job": job(json!({ "example": "uniform", "size": 40 }), settings),
        "free": free,
        "goals": [{ "metric": "power_uw", "at_most": 1e9, "needs": ["limits"], "points": 1 }],
    }))
}

#[test]
fn the_assignments_limits_stand_even_where_a_setting_or_method_is_free() {
    let files = [
        json!({}),
        json!({ "set": { "slew_ps": 80 } }),
        json!({ "set": { "slew_ps": 400 } }),
        json!({ "algo": "greedy-dme" }),
    ];
    let files = files.map(|work| submission("a", work));
    assert_eq!(points(&on_settings(json!(["algo", "slew_ps"])), &files), [1.0, 1.0, 0.0, 0.0]);
}

#[test]
fn a_method_does_not_bring_its_own_technology() {
    let marked =
        rows(&on_settings(json!(["algo"])), &[submission("a", json!({ "algo": "equal-depth" }))]);
    let settings = json!({ "algo": "equal-depth", "tech": "45nm", "set": { "slew_ps": 100 } });
    let same = run(&job(json!({ "example": "uniform", "size": 40 }), settings));
    assert_eq!(marked[0]["goals"][0]["value"].as_f64(), same.metric("power_uw"));
}

#[test]
fn a_schedule_that_breaks_hold_earns_nothing() {
    let ring = assignment(json!({
        "job": job(json!({ "example": "ring" }), json!({ "command": "schedule", "algo": "manual" })),
        "free": ["arrivals"],
        "goals": [{ "metric": "period_ns", "at_most": 100, "points": 1 }],
    }));
    let files = ["r2:4 r3:3", "r2:9 r3:5"]
        .map(|text| submission("a", json!({ "set": { "arrivals": text } })));
    assert_eq!(points(&ring, &files), [1.0, 0.0]);
}
