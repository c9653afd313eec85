//! The methods that courses teach before DME, and the working that steps show.

use serde_json::Value;
use voltree::Input;

use crate::tree::{Tree, example, file, index, number, place};

/// The length of wire from the source to each sink.
fn path_lengths_um(tree: &Tree) -> Vec<f64> {
    let length_um = |mut node: usize| {
        let mut total_um = 0.0;
        while let Some(wire) = tree.all("wires").iter().find(|wire| index(&wire["to"]) == node) {
            (node, total_um) = (index(&wire["from"]), total_um + number(&wire["length_um"]));
        }
        total_um
    };
    tree.sinks().iter().map(|&(node, _)| length_um(node)).collect()
}

fn steps(input: &Input, method: &str) -> Vec<Value> {
    Tree::new(input, &format!("{method} trace=true")).0["trace"].as_array().unwrap().clone()
}

#[test]
fn mmm_joins_centres_of_mass_and_cuts_by_x_and_then_by_y() {
    // Taller than wide, so a cut across the longer side would be by y.
    let tree = Tree::new(&file("x,y\n0,0\n20,600\n100,100\n120,900"), "mmm");
    let inner = tree.all("nodes").iter().filter(|node| node["sink"].is_null());
    assert_eq!(
        inner.map(place).collect::<Vec<_>>(),
        [(60.0, 400.0), (10.0, 300.0), (110.0, 500.0)]
    );
    assert!(tree.snake_um() == 0.0 && tree.metric("skew_ps") > 0.1);
}

#[test]
fn geometric_matching_equalises_lengths_and_tsay_delays() {
    let input = file("x,y,cap\n0,0,90\n300,40,5\n20,700,5\n420,800,5");
    let (matched, exact) = (Tree::new(&input, "geometric-matching"), Tree::met(&input, "tsay"));
    let spread_um = |tree: &Tree| {
        let lengths = path_lengths_um(tree).into_iter();
        lengths.clone().fold(0.0, f64::max) - lengths.fold(f64::MAX, f64::min)
    };
    assert!(spread_um(&matched) < 1e-9 && matched.metric("skew_ps") > 1.0);
    assert!(spread_um(&exact) > 50.0 && exact.metric("skew_ps") < 1e-6);
}

#[test]
fn deferring_the_tapping_points_saves_wire() {
    let wire = |method| Tree::met(&example("uniform", 300), method).metric("wirelength_um");
    assert!(wire("greedy-dme") < 0.97 * wire("tsay"));
}

#[test]
fn tsay_snakes_the_wire_to_a_side_that_is_too_fast() {
    let input = file("name,x,y,cap,delay\nslow,0,0,5,400\nfast,50,0,5,0");
    let tree = Tree::met(&input, "tsay");
    assert_eq!(place(tree.node(&tree.0["network"]["source"])), (0.0, 0.0));
    assert!(tree.snake_um() > 100.0 && steps(&input, "tsay")[1]["action"] == "snake");
}

#[test]
fn each_textbook_method_tells_of_every_wire() {
    for (method, first) in [("mmm", "root"), ("geometric-matching", "match"), ("tsay", "match")] {
        let steps = steps(&Input::example("teaching"), method);
        let shapes = steps.iter().flat_map(|step| step["shapes"].as_array().unwrap());
        assert_eq!(shapes.filter(|shape| shape["kind"] == "wire").count(), 22, "{method}");
        assert_eq!(steps[0]["action"], first);
    }
}

#[test]
fn the_numbers_of_a_step_solve_tsays_equation() {
    for method in ["greedy-dme", "mmm-dme", "tsay"] {
        let steps = steps(&Input::example("teaching"), method);
        let merges: Vec<_> = steps.iter().filter(|step| step["equation"].is_object()).collect();
        assert_eq!(merges.len(), 11);
        for step in merges {
            let [span, r, c, share] = ["distance_um", "ohm_per_um", "ff_per_um", "share"]
                .map(|key| number(&step["equation"][key]));
            let side = |side: usize, key: &str| number(&step["sides"][side][key]);
            let delay_ps = |at: usize, length_um: f64| {
                side(at, "delay_ps")
                    + 1e-3 * r * length_um * (c * length_um / 2.0 + side(at, "load_ff"))
            };
            assert!((delay_ps(0, share * span) - delay_ps(1, (1.0 - share) * span)).abs() < 1e-6);
            assert!(
                (delay_ps(0, side(0, "length_um")) - delay_ps(1, side(1, "length_um"))).abs()
                    < 1e-6
            );
            assert_eq!(step["action"] == "snake", !(0.0..=1.0).contains(&share));
        }
        assert_eq!(steps.iter().filter(|step| step["action"] == "root").count(), 1);
    }
}
