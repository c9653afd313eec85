//! What each cell and each format computes.

use super::*;

type Function = fn([bool; 4]) -> bool;

fn check(input: &[u8], inputs: &[&str], output: &str, function: Function) {
    let text = String::from_utf8_lossy(input);
    let read = result(&in_unit_delays(Command::Scale, input))
        .unwrap_or_else(|error| panic!("{text}: {error}"));
    for row in 0..1 << inputs.len() {
        assert_eq!(
            value(&read, inputs, row, output),
            function([0, 1, 2, 3].map(|bit| row >> bit & 1 == 1)),
            "{text}, row {row}"
        );
    }
}

#[test]
fn each_case_has_its_function() {
    let majority: Function = |[p, q, r, _]| p && q || r && (p || q);
    let nand: Function = |[p, q, ..]| !(p && q);
    let cases: [(&str, &str, Function); 28] = [
        ("aiger-and-yosys-json/in.json", "y", |[p, ..]| !p),
        ("artisan-inverted-pin/in.v", "y", |[p, q, ..]| p && !q),
        ("artisan-inverted-pin/in.v", "z", |[p, q, r, _]| p && q || !r),
        ("bench-lut/in.bench", "y", |[p, q, ..]| p != q),
        ("blif-first-model-only/in.blif", "y", |[p, q, r, _]| p && q && r),
        ("blif-first-model-only/top_first.blif", "y", |[p, q, r, _]| p && q && r),
        ("cell-models-with-udp/in.v", "y", |[p, q, ..]| p != q),
        ("empty-cell-stubs/in.v", "y", |[p, q, ..]| p && q),
        ("library-names-refused/addf.v", "y", |[p, q, r, _]| p ^ q ^ r),
        ("library-names-refused/asap7.v", "y", nand),
        ("library-names-refused/ihp.v", "y", nand),
        ("library-names-refused/mx2.v", "y", |[p, q, r, _]| if r { q } else { p }),
        ("library-names-refused/osu_fa.v", "y", |[p, q, r, _]| p ^ q ^ r),
        ("library-names-refused/osu_fa.v", "z", majority),
        ("library-names-refused/saed32.v", "y", |[p, ..]| p),
        ("library-names-refused/saed90.v", "y", nand),
        ("library-names-refused/sky_delay.v", "y", |[p, ..]| p),
        ("library-names-refused/sky_iso.v", "y", |[p, q, ..]| p && !q),
        ("library-names-refused/sky_maj.v", "y", majority),
        ("library-names-refused/xl.v", "y", |[p, q, r, _]| !((p || q) && r)),
        ("osu-aoi-flattened/in.v", "y", |[p, q, r, _]| !((p || q) && r)),
        ("osu-aoi-flattened/in.v", "z", |[p, q, r, s]| !(p && q || r && s)),
        ("osu-mux-polarity/in.v", "y", |[p, q, r, _]| !(if r { p } else { q })),
        ("verilog-small-gaps/array.v", "y", |[p, q, r, _]| !(r && (p || q))),
        ("verilog-small-gaps/ifdef.v", "y", |[p, ..]| !p),
        ("verilog-width-extension/in.v", "y", |_| true),
        ("yosys-aoi-flattened/in.v", "y", |[p, q, r, _]| !(p && q || r)),
        ("yosys-default-flops/andnot.v", "y", |[p, q, ..]| p && !q),
    ];
    for (name, output, function) in cases {
        check(&case(name), &["p", "q", "r", "s"], output, function);
    }
    let all: Function = |[a, b, c, _]| a && b && c;
    for (name, function) in [
        ("array", all),
        ("diode", all),
        ("asap", nand),
        ("ihp", nand),
        ("maj", majority),
        ("hold", |[a, ..]| a),
    ] {
        check(&case(&format!("verilog-cells-refused/{name}.v")), &["a", "b", "c"], "y", function);
    }
    check(&case("verilog-small-gaps/escaped_bit.v"), &["\\w[2]", "w[2]"], "y", |[a, b, ..]| a && b);
}

#[test]
fn aiger_is_read_as_text_and_as_binary() {
    for input in [&case("aiger-and-yosys-json/in.aag")[..], b"aig 3 2 0 1 1\n7\n\x02\x02c\n\0"] {
        check(input, &["i0", "i1"], "o0", |[a, b, ..]| !(a && b));
    }
}

#[test]
fn an_operand_is_widened_before_it_is_inverted() {
    let cases: [(&str, Function); 4] = [
        ("~p & {q, q}", |[_, q, ..]| q),
        ("r ? ~p : q", |[_, _, r, _]| r),
        ("p ~^ q", |_| true),
        ("{~p}", |_| false),
    ];
    for (expression, function) in cases {
        let text =
            format!("module m(input p, q, r, output [1:0] y); assign y = {expression}; endmodule");
        check(text.as_bytes(), &["p", "q", "r"], "y[1]", function);
    }
}

#[test]
fn cells_have_the_gates_of_their_reference() {
    for name in ["osu-aoi-flattened", "osu-mux-polarity", "yosys-aoi-flattened"] {
        let [read, reference] = ["in.v", "ref.v"]
            .map(|file| in_unit_delays(Command::Scale, case(&format!("{name}/{file}"))));
        for figure in ["gates", "delay_ns"] {
            assert_eq!(metric(&read, figure), metric(&reference, figure), "{name}");
        }
    }
}

#[test]
fn every_guess_gets_a_note() {
    for (name, note) in [
        ("osu-mux-polarity/in.v", "MUX2X1 is read as OSU has it"),
        ("library-names-refused/xl.v", "taken from its name"),
        ("verilog-small-gaps/two_pin_dff.v", "taken as Q, D"),
    ] {
        assert!(notes(&in_unit_delays(Command::Scale, case(name))).contains(note), "{name}");
    }
    assert_eq!(notes(&in_unit_delays(Command::Scale, case("yosys-aoi-flattened/in.v"))), "");
}

#[test]
fn both_remedies_for_an_unknown_cell_work() {
    let design = "module m(input p, q, output y); ODD u(.A(p), .B(q), .Y(y)); endmodule\n";
    let error = result(&in_unit_delays(Command::Scale, design)).unwrap_err().to_string();
    assert!(error.contains("Liberty file") && error.contains("its module"), "{error}");
    let module = "module ODD(input A, B, output Y); assign Y = A & ~B; endmodule";
    check(format!("{design}{module}").as_bytes(), &["p", "q"], "y", |[p, q, ..]| p && !q);
    let library = r#"library(l) { cell(ODD) { pin(A) { direction: input; } pin(B) { direction: input; } pin(Y) { direction: output; function: "A B'"; } } }"#;
    let described = job(Command::Scale, design, &[library]);
    let read = result(&described).unwrap();
    assert_eq!(
        [0, 1, 2, 3].map(|row| value(&read, &["p", "q"], row, "y")),
        [false, true, false, false]
    );
    assert!(notes(&described).contains("ODD lacks a delay table"));
}
