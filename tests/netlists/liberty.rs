//! Timing and power by a library's tables, on one small enough to work by hand.

use super::*;

/// An inverter takes `slowness` × (10 ps + 2 ps/fF + half its input's slew), and gives a slew of `slowness` × 20 ps.
/// A flip-flop takes 100 ps, gives a slew of 20 ps, and has a setup time of 30 ps and a hold time of 5 ps. Each pin is 1 fF.
fn library(supply_v: f64, slowness: f64) -> String {
    let both =
        |kinds: [&str; 2], table: String| kinds.map(|kind| format!("{kind}{table}")).join(" ");
    let fixed = |kinds, value: f64| both(kinds, format!("(scalar) {{ values(\"{value}\"); }}"));
    let [a, b, c, d] = [10.0, 30.0, 60.0, 80.0].map(|ps| ps * slowness);
    let delays =
        both(["cell_rise", "cell_fall"], format!("(t) {{ values(\"{a}, {b}\", \"{c}, {d}\"); }}"));
    let slews = |ps| fixed(["rise_transition", "fall_transition"], ps);
    let check = |kind, ps| {
        format!(
            "timing() {{ related_pin: CK; timing_type: {kind}; {} }}",
            fixed(["rise_constraint", "fall_constraint"], ps)
        )
    };
    let input = "direction: input; capacitance: 1;";
    format!(
        r#"library(l) {{ time_unit: "1ps"; capacitive_load_unit(1, ff); nom_voltage: {supply_v};
          lu_table_template(t) {{ variable_1: input_net_transition; variable_2: total_output_net_capacitance; index_1("0, 100"); index_2("0, 10"); }}
          cell(I) {{ pin(A) {{ {input} }} pin(Y) {{ direction: output; function: "!A";
            timing() {{ related_pin: A; timing_sense: negative_unate; {delays} {} }} }} }}
          cell(F) {{ ff(S, SN) {{ clocked_on: CK; next_state: D; }} pin(CK) {{ {input} }} pin(D) {{ {input} {} {} }}
            pin(Q) {{ direction: output; function: S; timing() {{ related_pin: CK; timing_type: rising_edge; {} {} }} }} }} }}"#,
        slews(20.0 * slowness),
        check("setup_rising", 30.0),
        check("hold_rising", 5.0),
        fixed(["cell_rise", "cell_fall"], 100.0),
        slews(20.0),
    )
}

/// The loop through `r` takes 100 + 22 + 22 + 30 ps. The path from `a` to `y` takes 12 + 20 ps.
const DESIGN: &str = "module m(input ck, a, output y);
    I tree(.A(ck), .Y(bar)), leaf(.A(bar), .Y(tick)); F r(.CK(tick), .D(d), .Q(q));
    I u1(.A(q), .Y(n)), u2(.A(n), .Y(e)), v1(.A(a), .Y(m)), v2(.A(m), .Y(y)); assign d = e;
    endmodule";

#[test]
fn cells_are_timed_by_their_tables_with_slews_and_wires() {
    for (command, figure) in
        [(Command::Scale, "delay_ns"), (Command::Schedule, "zero_skew_period_ns")]
    {
        let job = job(command, DESIGN, &[&library(1.0, 1.0)]);
        assert_eq!(metric(&job, figure), 0.174);
        assert_eq!(metric(&job.set("wire_ff_per_pin", 1.5), figure), 0.18);
    }
    let paths =
        result(&job(Command::Schedule, DESIGN, &[&library(1.0, 1.0)])).unwrap()["graph"]["paths"]
            .clone();
    assert_eq!(paths[1]["min_ns"], 0.139);
}

#[test]
fn constraints_are_obeyed_or_listed() {
    let with = |sdc: &str| {
        job(
            Command::Scale,
            DESIGN,
            &[
                &library(1.0, 1.0),
                &format!("set p 500\ncreate_clock -period $p [get_ports ck]\n{sdc}"),
            ],
        )
    };
    let late = "set_input_delay [expr $p * 0.4] -clock ck [all_inputs]\n";
    for (sdc, delay_ns) in [
        ("set_clock_uncertainty 6".to_owned(), 0.18),
        (late.to_owned(), 0.232),
        (format!("{late}set_output_delay -max 8 \\\n [get_ports {{y}}]"), 0.24),
        (format!("{late}set_load 4 [all_outputs]; set_input_transition 20 [get_ports a*]"), 0.25),
        (format!("{late}set_false_path -from [get_ports a]"), 0.174),
        ("set_false_path -to [get_pins r/D]".to_owned(), 0.032),
    ] {
        assert_eq!(
            [metric(&with(&sdc), "delay_ns"), metric(&with(&sdc), "deadline_ns")],
            [delay_ns, 0.5],
            "{sdc}"
        );
    }
    let listed = notes(&with("# a remark\nset_multicycle_path 2\nset_false_path -from a -to y"));
    assert!(
        listed.contains("\"set_false_path\" (line 5), \"set_multicycle_path\" (line 4)"),
        "{listed}"
    );
}

#[test]
fn every_method_chooses_among_the_libraries_supplies() {
    let job = job(Command::Scale, DESIGN, &[&library(0.5, 2.0), &library(1.0, 1.0)])
        .set("converters", "free");
    for algo in ["best", "cvs", "pcvs", "cfmv", "obmvs", "gecvs"] {
        let scaled = result(&job.clone().algo(algo)).unwrap();
        let supplies = ["r", "tree", "u1", "u2", "v1"]
            .map(|name| scaled["instance_supply_v"][name].as_f64().unwrap());
        assert_eq!(
            (supplies, &scaled["limits_met"]),
            ([1.0, 1.0, 1.0, 1.0, 0.5], &Value::Bool(true)),
            "{algo}"
        );
    }
    // Of the four nets, three have 1 fF and change in half of the cycles. One of them goes to a quarter of its power.
    assert_eq!(metric(&job, "power_saving_pct"), 25.0);
    let upf = voltree::run(&job).unwrap().export("upf").unwrap();
    assert!(upf.contains("PD1 -elements [list \\\n  v1 \\\n") && upf.contains("{ON 0.5}"), "{upf}");

    // Lowered, u1 takes 44 ps, and its slower edge costs u2 10 ps.
    let by_hand = job.algo("manual").set("assignment", "u1:0.5");
    assert_eq!(metric(&by_hand, "delay_ns"), 0.206);
    assert!(!voltree::run(&by_hand).unwrap().limits_met);
}

#[test]
fn a_library_of_another_supply_or_with_a_third_axis_stops_nothing() {
    let text = |name: &str| String::from_utf8(case(name)).unwrap();
    let (design, main) = (case("liberty-supply/in.def"), text("liberty-supply/toy.lib"));
    for other in ["ram", "novolt"] {
        let job =
            job(Command::Clock, &design, &[&text(&format!("liberty-supply/{other}.lib")), &main])
                .algo("greedy-dme");
        let sinks = result(&job).unwrap()["design"]["sinks"].clone();
        assert!(
            sinks
                .as_array()
                .unwrap()
                .iter()
                .any(|sink| sink["cap_ff"].as_f64().unwrap().round() == 25.0),
            "{sinks}"
        );
        assert!(notes(&job).contains("only its pins' loads"));
    }
    assert!(
        metric(
            &job(
                Command::Clock,
                case("three-axis-table/in.def"),
                &[&text("three-axis-table/toy.lib")]
            ),
            "power_uw"
        ) > 0.0
    );
}
