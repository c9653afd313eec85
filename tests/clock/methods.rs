//! What sets each method apart: each test fails if the method is swapped for the one nearest to it.

use std::collections::BTreeSet;

use voltree::Input;

use crate::tree::{Tree, example, file, index, number, place};

#[test]
fn an_h_tree_is_symmetric_and_dme_is_not() {
    let grid = (0..16)
        .map(|i| format!("{},{},{}\n", i % 4 * 100, i / 4 * 100, if i == 0 { 90 } else { 10 }));
    let input = file(&format!("x,y,cap\n{}", grid.collect::<String>()));
    let tree = Tree::new(&input, "h-tree levels=1");
    assert_eq!(place(tree.node(&tree.0["network"]["source"])), (150.0, 150.0));
    assert!(tree.metric("skew_ps") > 1.0 && Tree::met(&input, "mmm-dme").metric("skew_ps") < 1e-6);
}

#[test]
fn greedy_pairs_need_less_wire_than_medians_and_search_less_still() {
    let wire = |words| Tree::met(&example("clustered", 150), words).metric("wirelength_um");
    assert!(wire("greedy-dme") < 0.95 * wire("mmm-dme"));
    assert!(wire("shortest effort=0.1") < 0.99 * wire("greedy-dme"));
}

#[test]
fn bst_spends_its_bound_on_less_wire() {
    let trees = [0, 10, 1000]
        .map(|bound| Tree::met(&example("uniform", 200), &format!("bst skew_ps={bound}")));
    let [exact, tight, loose] = trees.each_ref().map(|tree| tree.metric("wirelength_um"));
    assert!(loose < 0.95 * tight && tight < 0.95 * exact, "{exact} {tight} {loose}");
    assert!(trees[1].metric("skew_ps") > 9.0);
}

#[test]
fn slew_aware_uses_one_size_and_saves_power_at_a_lower_supply() {
    let [full, low] = [1.0, 0.7]
        .map(|vdd| Tree::met(&example("banks", 480), &format!("slew-aware clock_vdd={vdd}")));
    assert_eq!(low.distinct("cell").len(), 1);
    assert!(low.metric("network_power_uw") < 0.7 * full.metric("network_power_uw"));
    assert!(Tree::met(&example("banks", 480), "buffered-dme").distinct("cell").len() > 1);
}

#[test]
fn slects_merges_at_the_least_slew_and_not_at_zero_skew() {
    let input = file("name,x,y,cap,delay\na,0,0,20,0\nb,400,0,20,8\n");
    let slew_gap = |tree: &Tree| {
        (number(&tree.sink("a").1["slew_ps"]) - number(&tree.sink("b").1["slew_ps"])).abs()
    };
    let (least_slew, zero_skew) =
        (Tree::met(&input, "slects"), Tree::met(&input, "slects merge_point=zero-skew"));
    assert!(slew_gap(&least_slew) < 1e-6 && (least_slew.metric("skew_ps") - 8.0).abs() < 1e-6);
    assert!(slew_gap(&zero_skew) > 0.5 && zero_skew.metric("skew_ps") < 1.0);
}

#[test]
fn slects_needs_net_splitting_for_a_long_wire() {
    let input = file("x,y,cap\n0,0,5\n6000,0,5\n");
    Tree::met(&input, "slects");
    assert_eq!(Tree::new(&input, "slects net_splitting=false").missed(), ["slew"]);
}

#[test]
fn slects_pairs_by_distance_unless_told_to_pair_by_delay() {
    let input = file("name,x,y,cap,delay\na,0,0,5,0\nb,10,0,5,20\nc,200,0,5,0\nd,210,0,5,20\n");
    let wire = |words| Tree::met(&input, words).metric("wirelength_um");
    assert!(wire("slects") < 230.0 && wire("slects pairs=delay") > 390.0);
}

#[test]
fn equal_depth_has_one_depth_and_no_snake() {
    let input = example("banks", 480);
    let tree = Tree::new(&input, "equal-depth tech=45nm skew_ps=500");
    assert!(tree.depths().len() == 1 && tree.depths().first() > Some(&1) && tree.snake_um() < 1e-6);
    assert!(Tree::met(&input, "slects").depths().len() > 1);
}

#[test]
fn resize_keeps_the_wires_and_repairs_the_skew() {
    let input = Input::example("placed");
    let (lowered, resized) =
        (Tree::new(&input, "resize size_steps=0"), Tree::met(&input, "resize"));
    assert_eq!(lowered.missed(), ["skew"]);
    let legacy = Tree::new(&input, "existing tech=90nm corners=all");
    assert_eq!(resized.all("wires"), legacy.all("wires"));
    let cells = |tree: &Tree| -> Vec<String> {
        tree.all("buffers").iter().map(|buffer| buffer["cell"].to_string()).collect()
    };
    assert_ne!(cells(&resized), cells(&legacy));
    assert!(resized.metric("skew_ps") <= 1.1 * legacy.metric("skew_ps") + 1e-4);
    assert!(resized.metric("network_power_uw") < legacy.metric("network_power_uw"));
}

#[test]
fn gated_puts_each_sink_under_its_own_fixed_gate() {
    let input = example("gated", 300);
    let tree = Tree::met(&input, "gated clock_vdd=0.75 slew_ps=100");
    let above = tree.cells_above();
    for sink in tree.0["design"]["sinks"].as_array().unwrap() {
        let cells = above[index(&sink["node"])].as_ref().unwrap();
        let gates: Vec<_> = cells.iter().filter(|cell| cell["role"] == "clock-gate").collect();
        assert_eq!(
            gates.iter().map(|gate| &gate["gate"]).collect::<Vec<_>>(),
            Vec::from_iter(Some(&sink["gate"]).filter(|gate| !gate.is_null()))
        );
        for gate in gates {
            let (at, fixed) = (
                place(tree.node(&gate["from"])),
                place(&tree.0["design"]["gates"][index(&gate["gate"])]["at"]),
            );
            assert!((at.0 - fixed.0).abs() + (at.1 - fixed.1).abs() < 1e-6);
        }
    }
    let always_on = Tree::met(&input, "gated clock_vdd=0.75 slew_ps=100 activity=1");
    assert!(tree.metric("network_power_uw") < 0.7 * always_on.metric("network_power_uw"));
}

/// Each sink's path as the roles of its cells, with runs of one role cut to one.
fn role_paths(tree: &Tree) -> BTreeSet<String> {
    let above = tree.cells_above();
    let path = |&(node, _): &(usize, _)| {
        let mut roles: Vec<_> =
            above[node].iter().flatten().map(|cell| cell["role"].as_str().unwrap()).collect();
        roles.dedup();
        roles.join(" ")
    };
    tree.sinks().iter().map(path).collect()
}

#[test]
fn dual_vdd_ends_every_path_in_a_shifter_at_equal_depth() {
    let input = example("large-die", 60);
    let (tree, small) =
        (Tree::met(&input, "dual-vdd"), Tree::met(&input, "dual-vdd slew_ps=400 minimise=area"));
    assert_eq!(
        (role_paths(&tree), tree.depths().len()),
        (["buffer level-shifter".to_owned()].into(), 1)
    );
    assert_eq!(tree.distinct("supply_v"), ["1.8".to_owned(), "2.5".to_owned()].into());
    let shifters = |tree: &Tree| {
        tree.all("buffers").iter().filter(|cell| cell["role"] == "level-shifter").count()
    };
    assert_ne!(shifters(&small), shifters(&Tree::met(&input, "dual-vdd slew_ps=400")));
}

#[test]
fn reduced_swing_has_one_supply_and_two_swings() {
    let tree = Tree::met(&example("large-die", 60), "reduced-swing");
    assert_eq!(role_paths(&tree), ["swing-driver swing-buffer swing-receiver".to_owned()].into());
    assert_eq!((tree.distinct("supply_v").len(), tree.depths().len()), (1, 1));
    let swing = |cell: &serde_json::Value| number(&tree.node(&cell["from"])["swing_v"]);
    assert!(
        tree.all("buffers")
            .iter()
            .filter(|cell| cell["role"] == "swing-receiver")
            .all(|cell| swing(cell) < 2.0)
    );
}

#[test]
fn an_edge_near_the_fastest_does_not_call_for_larger_cells() {
    let largest = |slew_ps: u32| {
        let tree =
            Tree::met(&Input::example("large-die"), &format!("reduced-swing slew_ps={slew_ps}"));
        let names = tree.all("buffers").iter().filter_map(|cell| cell["cell"].as_str());
        names.filter_map(|name| name.strip_prefix("rs_buffer_x")?.parse::<u32>().ok()).max()
    };
    assert!(largest(160) <= largest(200) && largest(160).is_some());
}

#[test]
fn a_receiver_slower_than_half_a_period_is_said_not_to_switch() {
    for timing in ["elmore", "transient"] {
        let slow = format!("reduced-swing corners=slow slew_ps=350 timing={timing}");
        let tree = Tree::new(&example("large-die", 12), &slow);
        assert_eq!(tree.missed(), ["cells that do not switch"]);
        Tree::met(&example("large-die", 12), &format!("{slow} frequency_mhz=200"));
    }
}

#[test]
fn fmax_leaves_time_for_both_edges() {
    let tree = Tree::new(&Input::example("uniform"), "greedy-dme");
    assert!(1e6 / tree.metric("fmax_mhz") > 1.999 * tree.metric("max_slew_ps"));
    assert!(tree.0["notes"].to_string().contains("cannot run at 1000 MHz"));
}

#[test]
fn a_step_gives_the_wire_that_joins_its_two_sides() {
    let tree = Tree::new(&file("name,x,y,cap\na,0,0,2\nb,40,0,3"), "best trace=true");
    let first = tree.0["trace"][0]["text"].as_str().unwrap();
    assert!(
        ["(2.0 fF)", "(3.0 fF)", "20.0 and 20.0 µm"].iter().all(|part| first.contains(part)),
        "{first}"
    );
}

#[test]
fn selective_restores_only_the_chosen_sinks() {
    let tree = Tree::met(&example("flip-flops", 200), "selective full_swing_sinks=ff3,ff77");
    let full: BTreeSet<_> = tree
        .sinks()
        .iter()
        .filter(|(_, node)| node["swing_v"] == 1.0)
        .map(|(_, node)| node["sink"].as_str().unwrap())
        .collect();
    assert_eq!(full, ["ff3", "ff77"].into());
}

#[test]
fn dp_dme_holds_a_skew_that_the_loose_baseline_does_not() {
    let input = example("flip-flops", 300);
    let (tight, loose) = (Tree::met(&input, "dp-dme"), Tree::met(&input, "lshs"));
    assert!(loose.metric("skew_ps") > 3.0 * tight.metric("skew_ps"));
    assert!(loose.metric("energy_fj") < tight.metric("energy_fj"));
    let coarse = Tree::new(&input, "dp-dme solutions=1 slew_step_ps=2000");
    assert!(!coarse.missed().is_empty() || coarse.metric("energy_fj") > tight.metric("energy_fj"));
}

#[test]
fn statistical_dp_dme_leaves_room_for_variation() {
    let input = example("flip-flops", 800);
    let spread = |method| {
        let words = format!("{method} samples=60 supply_spread_pct=0 width_spread_pct=0");
        Tree::new(&input, &words).metric("skew_2sigma_ps")
    };
    assert!(spread("dp-dme-statistical") < 0.95 * spread("dp-dme"));
}

#[test]
fn the_h_tree_baselines_have_one_driver_or_like_buffers_at_each_level() {
    let input = example("flip-flops", 300);
    let (driven, buffered) = (
        Tree::met(&input, "driven-h-tree"),
        Tree::met(&input, "buffered-h-tree tech=45nm-lp buffer=buf_x6"),
    );
    let places = |tree: &Tree| {
        tree.all("buffers")
            .iter()
            .map(|cell| format!("{:?}", place(tree.node(&cell["from"]))))
            .collect::<BTreeSet<_>>()
            .len()
    };
    assert_eq!((places(&driven), buffered.depths().len()), (1, 1));
    assert!(places(&buffered) > 4);
}

#[test]
fn a_mesh_for_each_domain_takes_less_power_than_one_for_all() {
    let input = example("domains", 600);
    let [meshes, single, trees] =
        ["mesh", "single-mesh", "domain-tree"].map(|words| Tree::met(&input, words));
    assert!(meshes.loops() > 20 && single.loops() > 20 && trees.loops() == 0);
    assert_eq!([&meshes, &single, &trees].map(|tree| tree.distinct("supply_v").len()), [2, 1, 2]);
    assert!(meshes.metric("network_power_uw") < 0.85 * single.metric("network_power_uw"));
}

#[test]
fn matching_at_all_corners_beats_matching_at_one() {
    let input = example("domains", 600);
    let one = Tree::new(&input, "mesh corners=all");
    assert!(Tree::met(&input, "mesh-multi-corner").metric("skew_ps") < 0.7 * one.metric("skew_ps"));
}

#[test]
fn a_trace_tells_of_every_merge_buffer_and_wire() {
    for words in ["greedy-dme", "bst", "slew-aware", "slects"] {
        let tree = Tree::new(&Input::example("teaching"), &format!("{words} trace=true"));
        let steps = tree.0["trace"].as_array().unwrap();
        let count = |start| {
            steps.iter().filter(|step| step["text"].as_str().unwrap().starts_with(start)).count()
        };
        let expected = [11, tree.all("buffers").len(), tree.all("wires").len()];
        assert_eq!(["Merge", "Put", "Top-down"].map(count), expected, "{words}");
        assert_eq!(Tree::new(&Input::example("teaching"), words).0["network"], tree.0["network"]);
    }
}
