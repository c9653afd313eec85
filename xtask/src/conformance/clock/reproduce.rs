//! Puts the papers' claims to the test, and prints the table in docs/claims.md.

use std::cell::RefCell;
use std::collections::BTreeSet;

use anyhow::{Context, Result};
use serde_json::Value;

use super::{Suite, TSAY, clock, metric, missed};

/// The flip-flops of three placed designs, at about the sizes of the papers' circuits.
const BLOCKS: [&str; 3] =
    ["other/tritoncts_sink_cap.txt", "def/aes_sky130.def", "def/ibex_nangate45.def"];
const BLOCK_NAMES: &str = "tritoncts, aes, ibex";
/// Zhao et al. vary only thresholds.
const MONTE_CARLO: &str = "tech=45nm-lp samples=200 supply_spread_pct=0 width_spread_pct=0";
const SMALL_BLOCKS: [&str; 3] =
    ["example:flip-flops:150", "def/check_buffers_blockages.def", "other/tritoncts_sink_cap.txt"];
const SMALL_NAMES: &str = "flip-flops:150, check_buffers_blockages, tritoncts";

type Figure = fn(&Value) -> Result<f64>;

fn tree_power(result: &Value) -> Result<f64> {
    metric(result, "network_power_uw")
}

/// Pangjun and Sapatnekar count wires and cells, and not the sinks.
fn wire_and_cell_power(result: &Value) -> Result<f64> {
    Ok(tree_power(result)? - result["power_uw"]["sink"].as_f64().context("no sink power")?)
}

struct Table<'a> {
    suite: &'a Suite,
    /// The limits missed since the last row.
    misses: RefCell<BTreeSet<String>>,
}

impl Table<'_> {
    /// `input` may carry settings of its own.
    fn run(&self, input: &str, method: &str) -> Result<Value> {
        let (file, settings) = input.split_once(' ').unwrap_or((input, ""));
        let result = clock(self.suite, &format!("{file} {method} {settings} timing=transient"))?;
        let name = method.split(' ').next().unwrap_or_default();
        self.misses
            .borrow_mut()
            .extend(missed(&result).iter().map(|limit| format!("`{name}` {limit}")));
        Ok(result)
    }

    fn each(&self, inputs: &[&str], method: &str, figure: Figure) -> Result<Vec<f64>> {
        inputs.iter().map(|input| figure(&self.run(input, method)?)).collect()
    }

    /// The change from `baseline`'s figure to `method`'s, in per cent: the mean, then each input's.
    fn changes(
        &self,
        inputs: &[&str],
        method: &str,
        baseline: &str,
        figure: Figure,
    ) -> Result<String> {
        let (ours, theirs) =
            (self.each(inputs, method, figure)?, self.each(inputs, baseline, figure)?);
        let pcts: Vec<f64> =
            ours.iter().zip(theirs).map(|(ours, theirs)| 100.0 * (ours / theirs - 1.0)).collect();
        Ok(signed(&pcts))
    }

    fn row(&self, claim: &str, ours: String, inputs: &str) {
        let misses = Vec::from_iter(self.misses.take()).join(", ");
        println!(
            "| {claim} | {ours} | {inputs} | {} |",
            if misses.is_empty() { "none" } else { &misses }
        );
    }
}

fn signed(pcts: &[f64]) -> String {
    let each: Vec<String> = pcts.iter().map(|pct| format!("{:+.0}", pct.round() + 0.0)).collect();
    let mean = pcts.iter().sum::<f64>() / pcts.len() as f64;
    format!("{:+.0} % ({})", mean.round() + 0.0, each.join(", ")).replace('-', "−")
}

fn listed(values: &[f64]) -> String {
    values.iter().map(|value| format!("{:.0}", value.round() + 0.0)).collect::<Vec<_>>().join(", ")
}

impl Suite {
    pub fn reproduce(self) -> Result<()> {
        std::fs::create_dir_all(&self.scratch)?;
        let table = Table { suite: &self, misses: RefCell::default() };
        println!("| Claim | Ours: mean (each input) | Inputs | Limits missed |\n|---|---|---|---|");
        sitik(&table)?;
        pangjun(&table)?;
        zhao(&table)?;
        meshes(&table)?;
        let at = |bound| {
            clock(&self, &format!("tsay/r3 bst skew_ps={bound}"))
                .and_then(|r| metric(&r, "wirelength_um"))
        };
        let lengths: Vec<f64> = [0, 1, 10, 100, 1000].into_iter().map(at).collect::<Result<_>>()?;
        let shares: Vec<f64> = lengths.iter().map(|length| 100.0 * length / lengths[0]).collect();
        table.row(
            "`bst`: less wire as the bound grows",
            format!("{} % at 0, 1, 10, 100, 1000 ps", listed(&shares)),
            "r3",
        );
        Ok(())
    }
}

fn sitik(table: &Table) -> Result<()> {
    let inputs = ["tsay/r1 unit_um=0.1", "tsay/r3 unit_um=0.1", BLOCKS[1], BLOCKS[2]];
    for (vdd, claim) in [
        (1.0, "7 % less power than skew-driven DME at full supply"),
        (0.7, "17 % less at 0.7 of it"),
    ] {
        let setting =
            format!("slects wire=ispd corners=slow skew_ps=100 slew_ps=100 clock_vdd={vdd}");
        let ours = table.changes(
            &inputs,
            &setting,
            &format!("{setting} pairs=delay merge_point=zero-skew"),
            tree_power,
        )?;
        table.row(&format!("`slects`: {claim}"), ours, "r1, r3, aes, ibex");
    }
    let ours = table.changes(
        &BLOCKS,
        "equal-depth clock_vdd=0.63 slew_ps=25",
        "equal-depth slew_ps=50",
        tree_power,
    )?;
    table.row(
        "`equal-depth`: 36 % less tree power at 0.7 of the swing and half the slew",
        ours,
        BLOCK_NAMES,
    );
    let legacy = ["example:placed", "example:placed:1700", "def/aes_sky130.cts.def slew_ps=400"];
    let names = "placed, placed:1700, aes with TritonCTS's tree";
    let (lowered, full) = (
        "resize flip_flop=conventional",
        "resize flip_flop=conventional clock_vdd=1.2 size_steps=0",
    );
    let ours = table.changes(&legacy, lowered, full, |result| metric(result, "power_uw"))?;
    let ours =
        format!("{}; with flip-flops {ours}", table.changes(&legacy, lowered, full, tree_power)?);
    table.row("`resize`: 8–11 % less power at 0.85 of the swing", ours, names);
    let ours = table.changes(&legacy, lowered, full, |result| metric(result, "skew_ps"))?;
    table.row("`resize`: skew within 10 % of before", ours, names);
    let gated = "gated clock_vdd=0.75 corners=slow skew_ps=50 slew_ps=100 frequency_mhz=1500";
    let skews = table.each(&BLOCKS, gated, |result| metric(result, "skew_ps"))?;
    let slews = table.each(&BLOCKS, gated, |result| metric(result, "max_slew_ps"))?;
    let ours = format!("skew {} ps; slew {} ps", listed(&skews), listed(&slews));
    table.row("`gated`: 50 ps skew and 100 ps slew at 0.75 of the supply", ours, BLOCK_NAMES);
    let selective = table.changes(&BLOCKS, "selective", "slects", tree_power)?;
    let all_low = table.changes(&BLOCKS, "slects clock_vdd=0.7", "slects", tree_power)?;
    let ours = format!("{selective} against full swing with a tenth restored; {all_low} with none");
    table.row("`selective`: the rest keep their saving", ours, BLOCK_NAMES);
    Ok(())
}

fn pangjun(table: &Table) -> Result<()> {
    let inputs = TSAY.map(|name| format!("tsay/{name} unit_um=0.1 wire=pangjun"));
    let inputs = inputs.each_ref().map(String::as_str);
    let ours = table.changes(&inputs, "dual-vdd", "dual-vdd clock_vdd=2.5", wire_and_cell_power)?;
    table.row("`dual-vdd`: 45 % less power", ours, "r1–r5");
    let wire_power: Figure = |result| result["power_uw"]["wire"].as_f64().context("no wire power");
    let ours = table.changes(&inputs, "dual-vdd", "dual-vdd clock_vdd=2.5", wire_power)?;
    table.row("The same, in the wires alone", ours, "r1–r5");
    let shifters_a_sink: Figure = |result| {
        let cells = result["network"]["buffers"].as_array().into_iter().flatten();
        Ok(100.0 * cells.filter(|cell| cell["role"] == "level-shifter").count() as f64
            / metric(result, "sinks")?)
    };
    let ours = format!(
        "{} converters to 100 sinks",
        listed(&table.each(&inputs, "dual-vdd", shifters_a_sink)?)
    );
    table.row("`dual-vdd`: converters nearly all at the sinks", ours, "r1–r5");
    let baseline = "dual-vdd clock_vdd=2.5";
    let ours = table.changes(&inputs, "reduced-swing", baseline, wire_and_cell_power)?;
    table.row("`reduced-swing`: 31 % less power", ours, "r1–r5");
    let ours = table.changes(&inputs, "reduced-swing", baseline, wire_power)?;
    table.row("The same, in the wires alone", ours, "r1–r5");
    let drift: Figure = |result| {
        let latency = |condition: usize| {
            result["conditions"][condition]["latency_ps"].as_f64().context("no latency")
        };
        Ok(100.0 * (latency(1)? / latency(0)? - 1.0))
    };
    let mut drifts = Vec::new();
    for method in ["dual-vdd clock_vdd=2.5", "dual-vdd", "reduced-swing"] {
        drifts.extend(table.each(&inputs[..1], &format!("{method} supply_noise_pct=10"), drift)?);
    }
    let ours = format!("{} % slower: one supply, two, reduced swing", listed(&drifts));
    table.row(
        "At 10 % less supply an inverter is 32 % slower, a reduced-swing buffer 80 %",
        ours,
        "r1",
    );
    Ok(())
}

fn zhao(table: &Table) -> Result<()> {
    let with = |method: &str| format!("{method} {MONTE_CARLO}");
    let spread: Figure = |result| metric(result, "skew_2sigma_ps");
    for method in ["dp-dme", "dp-dme-statistical"] {
        let ours = table.changes(&SMALL_BLOCKS, &with(method), &with("lshs"), spread)?;
        table.row(&format!("`{method}`: 46–60 % lower μ + 2σ skew than LSHS"), ours, SMALL_NAMES);
    }
    let mut pcts = Vec::new();
    for input in SMALL_BLOCKS {
        let point = |method: &str| -> Result<(f64, f64)> {
            let result = table.run(input, &with(method))?;
            Ok((metric(&result, "fmax_2sigma_mhz")?, metric(&result, "energy_fj")?))
        };
        let (fmax_mhz, energy_fj) = point("dp-dme-statistical")?;
        // The H-tree's driver grows until its Fmax is as high.
        let mut rival = (0.0, f64::NAN);
        for slew_ps in (2..=28).rev().map(|step| 500 * step) {
            if rival.0 < fmax_mhz {
                rival = point(&format!("driven-h-tree slew_ps={slew_ps}"))?;
            }
        }
        pcts.push(100.0 * (energy_fj / rival.1 - 1.0));
    }
    table.row(
        "`dp-dme-statistical`: 20 % less energy than the H-tree at equal Fmax",
        signed(&pcts),
        SMALL_NAMES,
    );
    Ok(())
}

fn meshes(table: &Table) -> Result<()> {
    let (inputs, names) =
        (["example:domains:3300", BLOCKS[1], BLOCKS[2]], "domains:3300, aes, ibex");
    let total: Figure = |result| metric(result, "power_uw");
    let network = table.changes(&inputs, "mesh", "single-mesh", tree_power)?;
    let whole = table.changes(&inputs, "mesh", "single-mesh", total)?;
    table.row(
        "`mesh`: 37–42 % less power than one mesh",
        format!("{network}; with flip-flops {whole}"),
        names,
    );
    let skews = |method| {
        Ok::<_, anyhow::Error>(listed(
            &table.each(&inputs, method, |result| metric(result, "skew_ps"))?,
        ))
    };
    let (one, all, trees) = (
        skews("mesh corners=all")?,
        skews("mesh-multi-corner")?,
        skews("domain-tree corners=all")?,
    );
    let ours = format!("{all} ps, against {one} for `mesh` and {trees} for `domain-tree`");
    table.row(
        "`mesh-multi-corner`: 39 ps of skew across corners, 190 ps less than at one corner",
        ours,
        names,
    );
    Ok(())
}
