//! Netlists of library cells, against Yosys's reading and OpenSTA's timing.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::super::{Suite, metric};

const SKY130: &[&str] = &["liberty/sky130hd_tt.lib.gz"];
const NANGATE: &[&str] = &["pdk/nangate45/nangate45_typ.lib.gz"];
const ASAP7: &[&str] = &[
    "pdk/asap7/asap7sc7p5t_AO_RVT_SS_nldm_211120.lib.gz",
    "pdk/asap7/asap7sc7p5t_INVBUF_RVT_SS_nldm_220122.lib.gz",
    "pdk/asap7/asap7sc7p5t_OA_RVT_SS_nldm_211120.lib.gz",
    "pdk/asap7/asap7sc7p5t_SEQ_RVT_SS_nldm_220123.lib.gz",
    "pdk/asap7/asap7sc7p5t_SIMPLE_RVT_SS_nldm_211120.lib.gz",
];
/// Each at a high and a low supply.
const SKY130_PAIR: &[&str] = &[
    "pdk/sky130hd/sky130_fd_sc_hd__ss_n40C_1v76.lib.gz",
    "pdk/sky130hd/sky130_fd_sc_hd__ss_n40C_1v44.lib.gz",
];
const IHP_PAIR: &[&str] =
    &["pdk/ihp/sg13g2_stdcell_typ_1p50V_25C.lib.gz", "pdk/ihp/sg13g2_stdcell_typ_1p20V_25C.lib.gz"];
const GF180_PAIR: &[&str] = &[
    "pdk/gf180/gf180mcu_fd_sc_mcu7t5v0__tt_025C_5v00.lib.gz",
    "pdk/gf180/gf180mcu_fd_sc_mcu7t5v0__tt_025C_3v30.lib.gz",
];
const IHP: &[&str] = &[IHP_PAIR[0]];
const GF180: &[&str] = &[GF180_PAIR[0]];
const IHP_DESIGN: &str = "designs/ihp_tt_um_jayjaywong12/routed.v.gz";
const GF180_DESIGN: &str = "designs/gf180_ay8913/routed.v.gz";

/// Each with its libraries, OpenSTA's least period in ns where it is compared, and whether it is quick to prove.
const DESIGNS: [(&str, &[&str], Option<f64>, bool); 11] = [
    ("mapped/gcd_sky130hd.v.gz", SKY130, Some(4.2429), true),
    ("mapped/aes_sky130hd.v.gz", SKY130, Some(3.5129), false),
    ("mapped/aes_nangate45.v.gz", NANGATE, Some(0.8985), false),
    ("mapped/aes_asap7.v.gz", ASAP7, Some(0.9365), false),
    (IHP_DESIGN, IHP, Some(2.4228), true),
    (GF180_DESIGN, GF180, Some(6.1684), false),
    ("designs/asap7_switch/routed.v.gz", ASAP7, None, false),
    ("designs/asap7_switch/synth.v.gz", ASAP7, None, false),
    ("designs/nangate45_aes/routed.v.gz", NANGATE, None, false),
    ("designs/nangate45_gcd/routed.v.gz", NANGATE, None, true),
    ("designs/sky130hd_gcd/routed.v.gz", SKY130, None, false),
];

/// Each with what its refusal must name.
const REFUSED: [(&str, &[&str], &str); 2] = [
    ("designs/sky130hd_ibex/routed.v.gz", SKY130, "is a latch"),
    ("designs/asap7_nvdla_p/placed.v.gz", ASAP7, "is neither a known cell"),
];

/// Resets, enables, a case, arithmetic and hierarchy, as a student would write them.
const BEHAVIOURAL: &str = "module counter #(parameter N = 4) (input c, r, e, output reg [N-1:0] n);
  always @(posedge c or negedge r) if (!r) n <= 0; else if (e) n <= n + 1;
endmodule
module top(input c, r, e, s, input [3:0] a, output reg [3:0] y, output z);
  wire [3:0] n;
  counter u(c, r, e, n);
  always @(posedge c) if (s) y <= 4'b0101; else case (a[1:0]) 0: y <= n * a; 1: y <= n - a; 2: y <= ~y; endcase
  assign z = n < a;
endmodule
";

fn voltree(
    suite: &Suite,
    command: &str,
    input: &str,
    libraries: &[&str],
    more: &[&str],
) -> Result<Value> {
    let libraries: Vec<String> = libraries.iter().map(|library| suite.data(library)).collect();
    let with = libraries.iter().flat_map(|library| ["--with", library]);
    suite.voltree(
        &[command, input].into_iter().chain(with).chain(more.iter().copied()).collect::<Vec<_>>(),
    )
}

fn yosys(script: &str) -> Result<()> {
    let output =
        Command::new("yosys").args(["-q", "-p", script]).output().context("yosys did not start")?;
    ensure!(output.status.success(), "yosys: {}", String::from_utf8_lossy(&output.stderr));
    Ok(())
}

/// Writes what Yosys holds after `reading` as our BLIF has it: resets act at the clock's edge, and states start at 0.
fn reference(suite: &Suite, reading: &str) -> Result<String> {
    let path = suite.scratch("reference.blif");
    let resets = ["N0", "N1", "P0", "P1"].map(|reset| format!("chtype -map $_DFF_P{reset}_ $_SDFF_P{reset}_; chtype -map $_DFFE_P{reset}P_ $_SDFFE_P{reset}P_; ")).concat();
    yosys(&format!(
        "{reading}; flatten; delete t:* t:$* %d; techmap; {resets} dffunmap; opt_clean; setundef -zero -init; write_blif {path}"
    ))?;
    Ok(path)
}

/// Writes our reading to the scratch file `name`, and proves it equivalent to `reference`.
/// ABC's `cec` pairs flip-flops by name, and its slower `dsec` finds the pairs itself.
fn prove(
    suite: &Suite,
    input: &str,
    libraries: &[&str],
    name: &str,
    (check, reference): (&str, &str),
) -> Result<String> {
    let ours = suite.scratch(name);
    voltree(suite, "scale", input, libraries, &["--algo", "manual", "--blif", &ours])?;
    let output = Command::new("berkeley-abc")
        .args(["-c", &format!("{check} {ours} {reference}")])
        .output()?;
    let said = String::from_utf8_lossy(&output.stdout);
    ensure!(said.contains("Networks are equivalent"), "{input}: {said}");
    Ok(ours)
}

fn readings(suite: &mut Suite) {
    suite.check("mapped cells by name", |suite| {
        let mut test = crate::shell::command(
            "cargo test --lib -- --ignored --nocapture names_give_what_each_liberty_says",
        );
        let output = test.env("VOLTREE_DATA", suite.data("")).output()?;
        let said = String::from_utf8_lossy(&output.stdout);
        ensure!(output.status.success(), "{said}{}", String::from_utf8_lossy(&output.stderr));
        let count =
            said.lines().find(|line| line.ends_with(" cells")).context("the test did not run")?;
        Ok(format!("{count} agree with their Liberty"))
    });
    suite.check("mapped remedy for behavioural Verilog", |suite| {
        let source = suite.scratch("behavioural.v");
        std::fs::write(&source, BEHAVIOURAL)?;
        let error =
            voltree(suite, "scale", &source, &[], &[]).err().context("it was read")?.to_string();
        let remedy = error
            .split_once("in Yosys: ")
            .and_then(|(_, rest)| rest.split_once("; write_verilog"))
            .context("no remedy")?
            .0;
        let reading = format!("read_verilog {source}; {remedy}");
        let (reference, netlist) = (reference(suite, &reading)?, suite.scratch("synthesised"));
        let writers = ["write_verilog", "write_verilog -noexpr", "write_blif", "write_json"];
        for writer in writers {
            yosys(&format!("{reading}; {writer} {netlist}"))?;
            prove(suite, &netlist, &[], "ours.blif", ("dsec", &reference)).context(writer)?;
        }
        Ok(format!("equivalent after {}", writers.join(", ")))
    });
    for (design, libraries, _, is_quick) in DESIGNS {
        if is_quick || suite.full {
            suite.check(&format!("mapped reading of {design}"), |suite| {
                let input = suite.data(design);
                let reads: String = libraries
                    .iter()
                    .map(|library| {
                        format!("read_liberty -ignore_miss_func {}; ", suite.data(library))
                    })
                    .collect();
                // Yosys takes minutes to flatten a design's fillers, which carry no signal.
                let reference = reference(
                    suite,
                    &format!(
                        "{reads} read_verilog {input}; delete t:FILL* t:TAP*; hierarchy -auto-top"
                    ),
                )?;
                let proved = prove(suite, &input, libraries, "ours.blif", ("dsec", &reference))?;
                prove(suite, &input, &[], "by-name.blif", ("cec", &proved))?;
                Ok("equivalent to Yosys's, with and without Liberty".to_owned())
            });
        }
    }
    for (design, libraries, cause) in REFUSED {
        suite.check(&format!("mapped refusal of {design}"), |suite| {
            for libraries in [libraries, &[]] {
                let error = voltree(suite, "scale", &suite.data(design), libraries, &[])
                    .err()
                    .context("it was read")?;
                ensure!(error.to_string().contains(cause), "{error}");
            }
            Ok(cause.to_owned())
        });
    }
}

/// Each method's saving with free converters, which OpenSTA judges, and with costed ones.
fn savings(suite: &Suite, design: &str, libraries: &[&str], clock: &str) -> Result<String> {
    let (input, result) = (suite.data(design), suite.scratch("result.json"));
    let paths: Vec<String> = libraries.iter().map(|library| suite.data(library)).collect();
    let (mut figures, mut best) = (Vec::new(), None);
    for algo in ["best", "gecvs", "obmvs", "cvs", "pcvs", "cfmv"] {
        let saving = |converters: &str| {
            let scaled =
                voltree(suite, "scale", &input, libraries, &["--algo", algo, "--set", converters])?;
            ensure!(scaled["limits_met"] == true, "{algo} misses the deadline with {converters}");
            metric(&scaled, "power_saving_pct")
        };
        let (costed, free) = (saving("converters=costed")?, saving("converters=free")?);
        suite
            .judge(
                "check_mapped.py",
                &[
                    &input, "--clock", clock, "--result", &result, "--lib", &paths[0], "--lib",
                    &paths[1],
                ],
            )
            .context(algo)?;
        ensure!(free <= *best.get_or_insert(free), "{algo} saves more than best");
        figures.push(format!("{algo} {free:.1} % free, {costed:.1} % costed"));
    }
    Ok(figures.join("; "))
}

pub fn run(suite: &mut Suite) {
    readings(suite);
    for (design, libraries, period_ns, _) in DESIGNS {
        let Some(period_ns) = period_ns else { continue };
        suite.check(&format!("mapped period of {design}"), |suite| {
            let ours_ns = metric(
                &voltree(suite, "schedule", &suite.data(design), libraries, &[])?,
                "zero_skew_period_ns",
            )?;
            let figures = format!("{ours_ns:.4} ns against OpenSTA's {period_ns} ns");
            ensure!((ours_ns / period_ns - 1.0).abs() <= 0.02, figures);
            Ok(figures)
        });
    }
    let scaled = [
        (DESIGNS[0].0, SKY130_PAIR, "clk"),
        (DESIGNS[1].0, SKY130_PAIR, "clk"),
        (IHP_DESIGN, IHP_PAIR, "clk"),
        (GF180_DESIGN, GF180_PAIR, "wb_clk_i"),
    ];
    for (design, libraries, clock) in
        scaled.into_iter().take(if suite.full { scaled.len() } else { 1 })
    {
        suite.check(&format!("mapped scaling of {design}"), |suite| {
            savings(suite, design, libraries, clock)
        });
    }
}
