use proptest::prelude::*;

use super::read;
use crate::model::netlist::Netlist;

const BENCH: &str = "# half of a half adder\nINPUT(a)\ninput( b )\nINPUT(c)\nOUTPUT(y)\ny = NOR(x, c) # late\nx = xor(a, b)\n";
const ISC: &str = "* the same\n1 a inpt 1 0 >sa1\n2 b inpt 1 0\n3 c inpt 1 0\n4 x xor 1 2\n 1 2\n5 5fan from x >sa0\n6 y nor 0 2\n 5\n 3\n";
const BLIF: &str = ".model m\n.inputs a b \\\n c\n.outputs y\n.names a b x\n01 1\n10 1\n.names x c y\n00 1\n.end\n";
const VERILOG: &str = "`timescale 1ns/1ps\n/* the same */ module m(a, b, c, y);\ninput a, b, c; output y;\n(* keep *) wire x;\nxor #1 g(x, a, b);\nassign y = ~(x | c);\nendmodule\n";
const AIGER: &str = "aag 4 2 1 1 1\n2\n4\n6 9\n7\n8 2 5\ni0 a\no0 y\n";
const CLOCKED: &str = "module m(input c, r, a, output reg y);\n`ifdef X\n`else\nAND2X1 g[0:0](.A(c), .B(a), .Y(k));\n`endif\nalways @(negedge k, posedge r) if (r) y <= 0; else y <= ~a;\nendmodule\n";

fn net(netlist: &Netlist, name: &str) -> usize {
    (0..netlist.net_count())
        .find(|&net| netlist.name(net) == name)
        .unwrap_or_else(|| panic!("no net {name}"))
}

/// The value of `output` when bit i of `row` drives `inputs[i]`.
fn value(netlist: &Netlist, inputs: &[&str], row: usize, output: &str) -> bool {
    let mut vector = vec![false; netlist.sources().len()];
    inputs
        .iter()
        .enumerate()
        .for_each(|(bit, name)| vector[net(netlist, name)] = row >> bit & 1 == 1);
    netlist.simulate(&vector)[net(netlist, output)]
}

fn gates(netlist: &Netlist) -> Vec<(&str, &str)> {
    netlist.gates().map(|gate| (netlist.name(gate), netlist.kind(gate).name())).collect()
}

#[test]
fn four_formats_give_one_circuit() {
    for text in [BENCH, ISC, BLIF, VERILOG] {
        let netlist = read(text).unwrap();
        assert_eq!(gates(&netlist), [("x", "XOR"), ("y", "NOR")], "{text}");
        assert_eq!(netlist.outputs(), [net(&netlist, "y")]);
        let ones: Vec<usize> =
            (0..8).filter(|&row| value(&netlist, &["a", "b", "c"], row, "y")).collect();
        assert_eq!(ones, [0, 3]);
    }
}

#[test]
fn flip_flops_are_read_however_they_are_written() {
    let top = |body: &str| {
        format!("module top(input ck, output q); wire d; not (d, q); {body} endmodule")
    };
    for text in [
        "OUTPUT(q)\nq = DFF(d)\nd = NOT(q)".to_owned(),
        ".model m\n.outputs q\n.latch d q re ck 0\n.names q d\n0 1".to_owned(),
        top("always @(posedge ck) q <= d;"),
        top("DFF_X1 f(.D(d), .CK(ck), .Q(q), .QN());"),
        top("dff f(ck, q, d);"),
        top("store f(d, ck, q);")
            + " module store(input d, clk, output reg q); always @(posedge clk) begin q <= d; end endmodule",
        "module dff(CK, Q, D); input CK, D; output Q; trireg M; nmos (M, D, CK); endmodule "
            .to_owned()
            + &top("dff f(ck, q, d);"),
    ] {
        let netlist = read(&text).unwrap();
        assert_eq!(
            netlist.flops().collect::<Vec<_>>(),
            [(net(&netlist, "q"), net(&netlist, "d"))],
            "{text}"
        );
    }
}

#[test]
fn verilog_has_buses_hierarchy_escaped_names_and_expressions() {
    let netlist = read(
        r"module pair(input [0:1] p, output both, either); assign both = &p, either = p[0] || p[1]; endmodule
          module top(input [2:0] a, input \s.el , output [3:0] y, output z, k);
            pair u(.p(a[2:1]), .either(y[0]), .both(y[1]));
            assign y[3:2] = \s.el ? {a[0], ~a[1]} : {2{a[2]}} ^ 2'b10;
            NAND2_X1 cell(.A1(a[0]), .A2(1'b1), .ZN(z));
            assign k = a[0] | a[1] & !a[2];
          endmodule",
    )
    .unwrap();
    for row in 0..16 {
        let [a0, a1, a2, select] = [0, 1, 2, 3].map(|bit| row >> bit & 1 == 1);
        let expected = [
            a1 || a2,
            a1 && a2,
            if select { !a1 } else { a2 },
            if select { a0 } else { !a2 },
            !a0,
            a0 || (a1 && !a2),
        ];
        let got = ["y[0]", "y[1]", "y[2]", "y[3]", "z", "k"]
            .map(|output| value(&netlist, &["a[0]", "a[1]", "a[2]", "s.el"], row, output));
        assert_eq!(got, expected, "row {row}");
    }
}

#[test]
fn library_cells_are_known_by_their_names() {
    type Function = fn([bool; 3]) -> bool;
    let cells: [(&str, Function); 9] = [
        ("AOI21_X1 u(.A(a), .B1(b), .B2(c), .ZN(y))", |[a, b, c]| !(a || b && c)),
        ("sky130_fd_sc_hd__o21a_2 u(.A1(a), .A2(b), .B1(c), .X(y), .VPWR(a))", |[a, b, c]| {
            (a || b) && c
        }),
        ("sky130_fd_sc_hd__nor2b_1 u(.A(a), .B_N(b), .Y(y))", |[a, b, _]| !a && b),
        ("sky130_fd_sc_hd__a21boi_0 u(.A1(a), .A2(b), .B1_N(c), .Y(y))", |[a, b, c]| {
            !(a && b) && c
        }),
        ("MUX2_X1 u(.A(a), .B(b), .S(c), .Z(y))", |[a, b, c]| if c { b } else { a }),
        ("FA_X1 u(.A(a), .B(b), .CI(c), .CO(y), .S())", |[a, b, c]| a && b || c && (a || b)),
        ("HA_X1 u(.A(a), .B(b), .S(y))", |[a, b, _]| a != b),
        ("LOGIC1_X1 u(.Z(y)); FILLCELL_X2 filler()", |_| true),
        ("CLKBUF_X3 u(.A(c), .Z(y))", |[_, _, c]| c),
    ];
    for (instance, function) in cells {
        let netlist =
            read(&format!("module m(input a, b, c, output y); {instance}; endmodule")).unwrap();
        for row in 0..8 {
            assert_eq!(
                value(&netlist, &["a", "b", "c"], row, "y"),
                function([0, 1, 2].map(|bit| row >> bit & 1 == 1)),
                "{instance}"
            );
        }
    }
}

#[test]
fn bad_netlists_get_their_line_and_cause() {
    let module = |body: &str| format!("module m(input a, b, output y);\n{body}\nendmodule");
    for (text, line, cause) in [
        ("INPUT(a)\nOUTPUT(y)\ny = AND(a, x)\nx = NOT(y)".to_owned(), 3, "loop: y → x → y"),
        ("INPUT(a)\nOUTPUT(y)\n\ny = AND(a, ghost)".to_owned(), 4, "ghost is undriven"),
        (
            "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\ny = BUF(a)".to_owned(),
            4,
            "driven twice, first on line 3",
        ),
        ("INPUT(a)\nOUTPUT(y)\ny = MAJ(a, a, a)".to_owned(), 3, "not a known gate"),
        ("INPUT(a)\nOUTPUT(y)\ny = NOT(a, a)".to_owned(), 3, "has 2 inputs"),
        ("INPUT(a)\nOUTPUT(y)\ny = NAND(a,".to_owned(), 3, "cannot read"),
        ("INPUT(a)".to_owned(), 1, "no output"),
        (".model m\n.inputs a\n.outputs y\n.names a y\n11 1".to_owned(), 5, "does not fit"),
        (".model m\n.subckt adder a=b".to_owned(), 2, "adder is neither"),
        (module("always @(*) y = a & b;"), 2, "behavioural"),
        (module("always @(posedge a)\n case (b) 1: y <= 1; endcase"), 3, "behavioural"),
        (module("always @(posedge a) begin t = b; y = t; end"), 2, "order matters"),
        (module("DLH_X1 u(.G(a), .D(b), .Q(y));"), 2, "u (DLH_X1) is a latch"),
        (module("bufif1(y, a, b);"), 2, "three-state"),
        (module("AOI21_X1 u(.A(a), .B(b), .ZN(y));"), 2, "with these pins"),
        (module("NAND2_X1 u(.A(a), .ZN(y));"), 2, "with these pins"),
        (module("assign y = `MACRO;"), 2, "MACRO"),
        (".inputs a\n.latch a q ah a".to_owned(), 2, "q is a latch"),
        ("aag 3 2 0 1 1\n2\n4\n7".to_owned(), 4, "ends too soon"),
        (module("assign y = a + b;"), 2, "behavioural"),
        (module("mystery u(y, a);"), 2, "mystery is neither"),
        (module("m again(a, b, y);"), 2, "deeper than"),
        (module("wire [1:0] w; assign y = w[2];"), 2, "outside"),
        ("module m(input a, output y);\nnot (y, a);".to_owned(), 2, "the file ends"),
        ("\n<!DOCTYPE html><html>404</html>".to_owned(), 2, "web page"),
        ("x,y\n1,2".to_owned(), 1, "no netlist format"),
        (String::new(), 1, "no netlist"),
    ] {
        let error = read(&text).unwrap_err();
        assert!(error.problem.contains(cause), "{text}: {error}");
        assert_eq!(error.line, Some(line), "{error}");
    }
}

#[test]
fn depth_needs_no_stack() {
    let nested = format!(
        "module m(input a, output y); assign y = {}a{}; endmodule",
        "~(".repeat(100_001),
        ")".repeat(100_001)
    );
    assert_eq!(gates(&read(&nested).unwrap()), [("y", "NOT")]);
    let chain: String =
        (0..50_000).rev().map(|gate| format!("n{} = NOT(n{gate})\n", gate + 1)).collect();
    assert_eq!(
        read(&format!("INPUT(n0)\nOUTPUT(n50000)\n{chain}")).unwrap().depths().last(),
        Some(&50_000)
    );
}

proptest! {
    #[test]
    fn any_cover_keeps_its_function(cubes in prop::collection::vec("[01-]{3}", 0..6), on_set: bool) {
        let rows: String = cubes.iter().map(|cube| format!("{cube} {}\n", u8::from(on_set))).collect();
        let netlist = read(&format!(".inputs a b c\n.outputs y\n.names a b c y\n{rows}")).unwrap();
        for row in 0..8 {
            let matches = |cube: &String| cube.bytes().enumerate().all(|(bit, literal)| literal != b"10"[row >> bit & 1]);
            prop_assert_eq!(value(&netlist, &["a", "b", "c"], row, "y"), !cubes.is_empty() && cubes.iter().any(matches) == on_set);
        }
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_with_a_line(
        text in prop::sample::select(vec![BENCH, ISC, BLIF, VERILOG, AIGER, CLOCKED]),
        at in 0..200usize,
        cut in 0..12usize,
        noise in "[(){}\\[\\],;:.=~&?'\\\\ \n01aµ]{0,4}",
    ) {
        let at = at % text.len();
        if let Err(error) = read(&format!("{}{noise}{}", &text[..at], &text[(at + cut).min(text.len())..])) {
            prop_assert!(error.line.is_some() && !error.cure.is_empty());
        }
    }
}
