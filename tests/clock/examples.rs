use voltree::{Command, Input};

use crate::tree::{Tree, number};

#[test]
fn every_method_meets_its_limits_on_its_example_under_transient_timing() {
    for method in voltree::unstable::catalog()
        .methods
        .iter()
        .filter(|method| method.command == Command::Clock)
    {
        let words = match method.name {
            "by-hand" => continue,
            // Geometry alone holds no limit.
            name @ ("h-tree" | "mmm" | "geometric-matching") => format!("{name} skew_ps=5000"),
            name if method.group == "Wires only" => format!("{name} effort=0.02"),
            name => format!("{name} timing=transient effort=0.1"),
        };
        Tree::met(&Input::example(method.example), &words);
    }
}

/// Links name examples, so an example may never change.
#[test]
fn examples_stay_as_they_were_released() {
    let digest = |name: &str| {
        let tree = Tree::new(&Input::example(name), "mmm-dme");
        let sinks = tree.0["design"]["sinks"].as_array().unwrap().iter();
        let terms = sinks.map(|sink| {
            let node = tree.node(&sink["node"]);
            number(&node["x_um"]) + 3.0 * number(&node["y_um"]) + 7.0 * number(&sink["cap_ff"])
        });
        terms.map(|term| (term * 10.0).round() as i64).sum::<i64>()
    };
    let examples = voltree::unstable::catalog()
        .examples
        .into_iter()
        .filter(|example| example.command == Command::Clock);
    let digests: Vec<_> = examples.map(|example| (example.name, digest(example.name))).collect();
    assert_eq!(
        digests,
        [
            ("banks", 17082166),
            ("teaching", 351400),
            ("uniform", 12990095),
            ("clustered", 17598915),
            ("flip-flops", 4505465),
            ("gated", 5391546),
            ("domains", 22348163),
            ("large-die", 82695386),
            ("placed", 4505465)
        ]
    );
}
