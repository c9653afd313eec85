//! Tree files, timed as they are written.

use std::collections::BTreeSet;

use proptest::prelude::*;
use serde_json::{Value, json};
use voltree::{Error, File, Input, Job, Outcome};

use crate::tree::{example, file, job};

const SINKS: &str = "name,x,y,cap\na,0,0,10\nb,200,0,10\nc,100,300,10";

fn whole_tree() -> Value {
    json!({
        "format": "voltree-tree", "version": 1, "source": 0,
        "nodes": [
            { "x_um": 100, "y_um": 100 }, { "x_um": 100, "y_um": 0 },
            { "x_um": 0, "y_um": 0, "sink": "a" }, { "x_um": 200, "y_um": 0, "sink": "b" },
            { "x_um": 100, "y_um": 300, "sink": "c" }
        ],
        "wires": [{ "from": 0, "to": 1 }, { "from": 1, "to": 2 }, { "from": 3, "to": 1 }, { "from": 0, "to": 4 }]
    })
}

fn time(mut job: Job, tree: &str) -> Result<Outcome, Error> {
    job.attachments.push(File::decode("tree.json", tree.as_bytes()).unwrap());
    voltree::run(&job)
}

fn changed(change: impl FnOnce(&mut Value)) -> Result<Outcome, Error> {
    let mut tree = whole_tree();
    change(&mut tree);
    time(job(&file(SINKS), "by-hand"), &tree.to_string())
}

fn list<'a>(tree: &'a mut Value, key: &str) -> &'a mut Vec<Value> {
    tree[key].as_array_mut().unwrap()
}

#[test]
fn a_tree_is_timed_as_written() {
    let outcome = changed(|tree| tree["wires"][3]["length_um"] = json!(250)).unwrap();
    assert!(outcome.limits_met && outcome.metric("wirelength_um") == Some(550.0));
    // The wire's own resistance and capacitance come from one sink behind 100 µm of it.
    let result: Value = serde_json::from_str(&outcome.export("json").unwrap()).unwrap();
    let ff = result["cap_ff"]["wire"].as_f64().unwrap() / 550.0;
    let arrival = |node: usize| result["network"]["nodes"][node]["arrival_ps"].as_f64().unwrap();
    let kohm = (arrival(2) - arrival(1)) / (100.0 * (50.0 * ff + 10.0));
    assert!((arrival(1) - kohm * 100.0 * (250.0 * ff + 20.0)).abs() < 1e-9);
    assert!((arrival(4) - kohm * 250.0 * (125.0 * ff + 10.0)).abs() < 1e-9);
}

#[test]
fn any_methods_tree_gives_the_same_figures_by_hand() {
    for (input, method, settings) in [
        (Input::example("teaching"), "greedy-dme", ""),
        (example("banks", 100), "slew-aware", "timing=transient"),
        (example("gated", 120), "gated", "clock_vdd=0.8 slew_ps=120"),
    ] {
        let built = voltree::run(&job(&input, &format!("{method} tech=45nm {settings}"))).unwrap();
        let mut network =
            serde_json::from_str::<Value>(&built.export("json").unwrap()).unwrap()["network"]
                .take();
        (network["format"], network["version"]) = (json!("voltree-tree"), json!(1));
        for tree in [built.export("tree").unwrap(), network.to_string()] {
            let timed = time(job(&input, &format!("by-hand tech=45nm {settings}")), &tree).unwrap();
            for metric in ["skew_ps", "max_slew_ps", "power_uw", "wirelength_um", "buffers"] {
                let (ours, theirs) = (timed.metric(metric).unwrap(), built.metric(metric).unwrap());
                assert!((ours - theirs).abs() < 1e-6, "{method} {metric}: {ours} and {theirs}");
            }
            assert!(timed.limits_met && !timed.notes.concat().contains("not used"), "{method}");
        }
    }
}

#[test]
fn each_fault_of_a_tree_is_named() {
    type Change = fn(&mut Value);
    let cases: [(Change, &str); 12] = [
        (
            |tree| drop((list(tree, "nodes").pop(), list(tree, "wires").pop())),
            "the tree misses the sink \"c\"",
        ),
        (
            |tree| drop(list(tree, "wires").pop()),
            "the tree misses the sink \"c\": no wire leads there from the source",
        ),
        (
            |tree| tree["nodes"][3]["x_um"] = json!(190),
            "the tree moves the sink \"b\" from (200, 0) to (190, 0)",
        ),
        (
            |tree| list(tree, "wires").push(json!({ "from": 2, "to": 3 })),
            "the tree has a loop through nodes 3, 1, 2",
        ),
        (
            |tree| list(tree, "wires").push(json!({ "from": 2, "to": 2 })),
            "the tree has a loop through node 2",
        ),
        (
            |tree| tree["wires"][3]["length_um"] = json!(150),
            "wire 3, from node 0 to node 4, is 150 µm long, shorter than the 200 µm that it spans",
        ),
        (
            |tree| tree["wires"][0]["to"] = json!(5),
            "wire 0 names node 5, but the tree has only 5 nodes",
        ),
        (
            |tree| tree["nodes"][4]["sink"] = json!("d"),
            "node 4 is the sink \"d\", which the design does not have",
        ),
        (|tree| tree["nodes"][3]["sink"] = json!("a"), "nodes 2 and 3 are both the sink \"a\""),
        (
            |tree| tree["buffers"] = json!([{ "from": 0, "to": 1, "cell": "buf_x8" }]),
            "the ends of buffer 0 are in two places",
        ),
        (
            |tree| tree["buffers"] = json!([{ "from": 0, "to": 0, "cell": "big" }]),
            "buffer 0 is a \"big\", which 45nm does not have",
        ),
        (|tree| tree["version"] = json!(2), "the tree was saved by a later release"),
    ];
    for (change, problem) in cases {
        let error = changed(change).unwrap_err();
        assert_eq!((error.problem.as_str(), error.file.as_deref()), (problem, Some("tree.json")));
    }
    let slip =
        time(job(&file(SINKS), "by-hand"), "{\"format\": \"voltree-tree\",\n\"version\": 1,,}");
    assert_eq!(slip.unwrap_err().line, Some(2));
}

#[test]
fn a_mistyped_field_is_pointed_out() {
    let outcome = changed(|tree| tree["wires"][3]["lenght_um"] = json!(250)).unwrap();
    assert_eq!(outcome.notes, ["The tree's field \"lenght_um\" is not used."]);
}

#[test]
fn an_unfinished_tree_is_timed_from_each_root_and_misses_a_limit() {
    let joins_left = |outcome: &Outcome| {
        outcome
            .limits
            .iter()
            .find(|limit| limit.name == "joins left to make")
            .map(|limit| limit.value)
    };
    let forest = changed(|tree| {
        let nodes = list(tree, "nodes")[1..4].to_vec();
        (tree["source"], tree["nodes"]) = (Value::Null, json!(nodes));
        tree["wires"] = json!([{ "from": 0, "to": 1 }, { "from": 0, "to": 2 }]);
    })
    .unwrap();
    assert!(!forest.limits_met && joins_left(&forest) == Some(1.0));
    assert_eq!(forest.metric("wirelength_um"), Some(200.0));
    let again = time(job(&file(SINKS), "by-hand"), &forest.export("tree").unwrap()).unwrap();
    assert_eq!(again.metric("latency_ps"), forest.metric("latency_ps"));
    for timing in ["elmore", "transient"] {
        let blank = voltree::run(&job(&file(SINKS), &format!("by-hand timing={timing}"))).unwrap();
        assert_eq!(joins_left(&blank), Some(2.0));
    }
}

#[test]
fn a_mesh_is_not_written_as_a_tree() {
    let mesh = voltree::run(&job(&example("domains", 100), "mesh")).unwrap();
    assert!(mesh.export("tree").unwrap_err().problem.contains("loops"));
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    /// Five nodes are a tree exactly if four wires join them all.
    #[test]
    fn any_wiring_is_timed_if_it_is_a_tree_and_refused_if_not(
        ends in prop::collection::vec((0..5usize, 0..5usize), 3..6),
        finished: bool,
    ) {
        let mut group: Vec<usize> = (0..5).collect();
        for &(a, b) in &ends {
            let (from, to) = (group[a], group[b]);
            group.iter_mut().filter(|each| **each == from).for_each(|each| *each = to);
        }
        let groups = group.iter().collect::<BTreeSet<_>>().len();
        let outcome = changed(|tree| {
            tree["wires"] = ends.iter().map(|(from, to)| json!({ "from": from, "to": to })).collect();
            tree["source"] = json!(finished.then_some(0));
        });
        let has_no_loop = ends.len() + groups == 5;
        prop_assert_eq!(outcome.is_ok(), has_no_loop && (groups == 1 || !finished));
        if let Ok(outcome) = outcome {
            prop_assert!(!outcome.export("svg").unwrap().contains("NaN"));
        }
    }
}
