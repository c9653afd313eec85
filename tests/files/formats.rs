//! The sink files of courses and contests, their units and their wires.

use serde_json::Value;

use crate::{
    assert_notes, assert_refused, case, clock, clock_job, load_ff, places, result, rounded,
    schedule,
};

fn source(result: &Value) -> [f64; 2] {
    let network = &result["network"];
    let node = &network["nodes"][network["source"].as_u64().unwrap() as usize];
    [rounded(&node["x_um"]), rounded(&node["y_um"])]
}

fn wire(result: &Value) -> [f64; 2] {
    ["wire_ohm_per_um", "wire_ff_per_um"].map(|key| rounded(&result["operating"][key]))
}

#[test]
fn a_pins_last_number_is_its_group_and_not_its_load() {
    let result = clock(case("sinks-pins-with-groups/in.txt")).unwrap();
    assert_eq!(places(&result), [[120.0, 340.0], [560.0, 90.0], [810.0, 720.0]]);
    assert_eq!(load_ff(&result), load_ff(&clock("0 0\n1 1\n2 2\n").unwrap()));
}

#[test]
fn a_stack_brings_its_source_and_its_wire() {
    let result = clock(case("sinks-3d-stack/in.txt")).unwrap();
    assert_eq!(places(&result), [[30.0, 60.0], [210.0, 380.0], [350.0, 120.0]]);
    assert_eq!(
        (load_ff(&result), source(&result), wire(&result)),
        (1.6, [200.0, 0.0], [0.15, 0.18])
    );
}

#[test]
fn an_iccad_sink_is_at_its_cells_clock_pin() {
    let text = String::from_utf8(case("sinks-iccad-2024/in.txt")).unwrap();
    let result = clock(&text).unwrap();
    assert_eq!(
        (places(&result), source(&result)),
        (vec![[110.0, 205.0], [610.0, 505.0]], [0.0, 350.0])
    );
    assert_refused(clock(text.replace("rb ONE", "rb TWO")), 15, "no cell \"TWO\"");
    assert_refused(clock(&text[..text.find("Inst rb").unwrap()]), 13, "promises 2");
}

#[test]
fn an_eda_contest_sink_is_at_its_cells_centre() {
    let text = String::from_utf8(case("sinks-eda-contest-def/problem.def")).unwrap();
    let result = clock(&text).unwrap();
    assert_eq!(places(&result), [[3.9, 4.45], [21.9, 7.45], [33.9, 25.45]]);
    assert_eq!(source(&result), [0.0, 15.0]);
    assert_refused(clock(&text[..text.find("- FF3").unwrap()]), 6, "promises 3");
}

#[test]
fn a_file_of_another_kind_is_told_so() {
    assert_refused(
        schedule(case("schedule-skew-bounds-file/in.sb")),
        1,
        "neither a table of paths nor a netlist",
    );
    for text in [
        "GRID 4 4 2\n7\nNETS 2\nn1 0 0 3 3 1 2\nn2 1\n",
        "create_clock -period 10 -waveform 0 5 clk\n",
    ] {
        assert_refused(clock(text), 1, "none of the formats");
    }
    assert_refused(clock(include_str!("../samples/counter.bench")), 1, "this is a netlist");
    assert_refused(clock(include_str!("../samples/paths.csv")), 1, "this is a table of paths");
    assert_refused(clock("1 2 3 4 5\n6 7 8 9 10\n"), 1, "5 columns and no header");
}

#[test]
fn an_ispd_file_gets_a_technology_that_has_its_supplies() {
    let job = clock_job(case("ispd-own-buffer/own.ispd")).unwrap().algo("slew-aware");
    let chosen = result(&job).unwrap();
    assert_eq!(chosen["operating"]["tech"], "ispd");
    assert_notes(&chosen, "the technology is ispd");
    assert_eq!(result(&job.clone().set("clock_vdd", 0.9)).unwrap()["operating"]["tech"], "45nm");
    let mut named = job;
    named.tech = Some(voltree::Tech::Preset("45nm".into()));
    assert!(result(&named).unwrap_err().cure.contains("ispd"));
}

#[test]
fn an_unlikely_unit_is_doubted_in_every_format_and_its_fix_ends_the_doubt() {
    let gsrc = String::from_utf8(case("gsrc-no-unit-warning/in.txt")).unwrap();
    for (text, key, value) in [
        (gsrc.clone(), "unit_um", "0.001"),
        (gsrc.replace("2e-19", "2e-17").replace("-210000", "110000"), "unit_um", "0.1"),
        ("PINS 2\nPIN 0 0 0\nPIN 1 90000 5000\n".into(), "unit_um", "0.001"),
        ("x_um,y_um\n0,0\n90000,5000\n".into(), "columns", "x_nm,y_nm"),
        ("x,y\n0,0\n0.0003,0.0001\n".into(), "columns", "x_m,y_m"),
        ("x,y,cap\n0,0,2e-15\n9,5,3e-15\n".into(), "columns", "x,y,cap_f"),
    ] {
        let job = clock_job(&text).unwrap();
        let doubted = result(&job).unwrap();
        assert_eq!(doubted["remarks"][0]["fix"]["set"][key], value, "{text}");
        assert_notes(&doubted, &format!("set {key}={value}"));
        assert_eq!(result(&job.set(key, value)).unwrap()["remarks"], serde_json::json!([]));
    }
}

#[test]
fn a_typed_wire_replaces_the_files_and_the_technologys() {
    let typed = clock_job("x,y,cap\n0,0,10\n200,0,10\n")
        .unwrap()
        .set("wire_ohm_per_um", 0.5)
        .set("wire_ff_per_um", 0.3);
    let typed = result(&typed).unwrap();
    // Each half is 50 Ω into half of its own 30 fF and the sink's 10 fF.
    assert_eq!((wire(&typed), rounded(&typed["metrics"]["latency_ps"])), ([0.5, 0.3], 1.25));
    let one_value = clock_job(case("sinks-3d-stack/in.txt")).unwrap().set("wire_ff_per_um", 0.3);
    assert_eq!(wire(&result(&one_value).unwrap()), [0.15, 0.3]);
}
