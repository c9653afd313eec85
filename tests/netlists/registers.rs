//! Flip-flops' other pins, and their clocks.

use super::*;

fn schedule(name: &str) -> Job {
    in_unit_delays(Command::Schedule, case(name))
}

#[test]
fn one_flip_flop_is_read_as_one() {
    for name in [
        "yosys-default-flops/async.v",
        "yosys-default-flops/sync.v",
        "yosys-default-flops/cell.blif",
        "library-names-refused/sky_enable_flop.v",
        "verilog-small-gaps/two_pin_dff.v",
    ] {
        assert_eq!(metric(&schedule(name), "registers"), 1.0, "{name}");
    }
}

#[test]
fn an_enable_ends_at_its_own_register() {
    let job = schedule("schedule-enable-to-host/in.v");
    assert_eq!(
        metric(&job, "period_ns"),
        metric(&schedule("schedule-enable-to-host/ref.csv"), "period_ns")
    );
    assert_eq!([metric(&job, "period_ns"), metric(&job, "period_gain_pct")], [6.0, 0.0]);
}

#[test]
fn a_gate_on_the_clock_is_timed() {
    let job = schedule("schedule-gated-clock-dropped/in.v").set("propagation_min_ns", 0.0);
    assert_eq!([metric(&job, "clock_gates"), metric(&job, "zero_skew_period_ns")], [1.0, 6.0]);
}

#[test]
fn a_path_between_edges_has_half_a_period() {
    for algo in ["graph", "lp"] {
        let job = schedule("schedule-negedge/in.v").algo(algo);
        assert_eq!([metric(&job, "zero_skew_period_ns"), metric(&job, "period_ns")], [12.0, 6.0]);
    }
    let period = |name| {
        metric(&schedule(&format!("verilog-edge-and-clock/{name}.v")), "zero_skew_period_ns")
    };
    assert_eq!([period("pos"), period("neg")], [3.0, 6.0]);
    let text = String::from_utf8(case("verilog-edge-and-clock/pos.v")).unwrap();
    let inverted =
        text.replace("always @(posedge clk) b", "not (bar, clk); always @(posedge bar) b");
    assert_eq!(metric(&in_unit_delays(Command::Schedule, inverted), "zero_skew_period_ns"), 6.0);
}

#[test]
fn what_is_not_modelled_is_refused_by_name() {
    let refusal = |command, name| result(&job(command, case(name), &[])).unwrap_err().to_string();
    for command in [Command::Schedule, Command::Flow] {
        assert!(refusal(command, "verilog-edge-and-clock/two.v").contains("clk2"));
    }
    assert!(refusal(Command::Flow, "schedule-negedge/in.v").contains("as the clock falls"));
    assert!(
        refusal(Command::Flow, "schedule-gated-clock-dropped/in.v").contains("gate on its clock")
    );
}

#[test]
fn clock_buffers_are_not_logic() {
    let [buffered, plain] = ["in.v", "ref.v"]
        .map(|file| job(Command::Scale, case(&format!("scale-clock-buffers/{file}")), &[]));
    for figure in ["gates", "power_saving_pct"] {
        assert_eq!(metric(&buffered, figure), metric(&plain, figure));
    }
}
