//! The whole-chip flow, timed again from the netlist and the result's cell delays.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::super::{Suite, metric};
use super::{SEQUENTIAL, voltree};
use crate::logic_cells;

/// The share of its tabulated delay that the flow takes as a cell's shortest.
const EARLY_SHARE: f64 = 0.6;

/// Each line of a `.bench` file as its net, its cell and its pins. Ports have no net.
fn statements(text: &str) -> Vec<(&str, &str, Vec<&str>)> {
    let lines = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.trim_end().strip_suffix(')')?.split_once('('));
    let statements = lines.map(|(head, pins)| {
        (head.split_once('=').unwrap_or(("", head)), pins.split(',').map(str::trim).collect())
    });
    statements.map(|((net, cell), pins)| (net.trim(), cell.trim(), pins)).collect()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

/// The least setup and hold slack over every path, in ps.
fn slacks_ps(bench: &str, result: &Value) -> Result<[f64; 2]> {
    let statements = statements(bench);
    let (clocked, period_ps) = (list(&result["clocked"]), 1e3 * metric(result, "period_ns")?);
    let cells: HashMap<&str, &Value> =
        clocked.iter().filter_map(|cell| Some((cell["name"].as_str()?, cell))).collect();
    // For each net: the latest fall and rise, then the earliest.
    let mut times: HashMap<&str, [[f64; 2]; 2]> = HashMap::new();
    let mut captures: Vec<(&str, &Value)> = clocked
        .iter()
        .flat_map(|cell| {
            list(&cell["enables"]).iter().filter_map(move |net| Some((net.as_str()?, cell)))
        })
        .collect();
    for (net, cell, pins) in &statements {
        let (source, clock) = match *cell {
            "INPUT" => (Some(pins[0]), &clocked[0]),
            "OUTPUT" => (None, &clocked[0]),
            "DFF" => (Some(*net), cells[net]),
            _ => continue,
        };
        captures.extend((*cell != "INPUT").then_some((pins[0], clock)));
        if let Some(source) = source {
            let delay_ps =
                number(&clock["clock_to_q_ps"]) + number(&result["load_delay_ps"][source]);
            times.insert(
                source,
                [1.0, EARLY_SHARE]
                    .map(|share| [number(&clock["arrival_ps"]) + share * delay_ps; 2]),
            );
        }
    }
    let gates: HashMap<&str, _> =
        statements.iter().map(|(net, cell, pins)| (*net, (*cell, pins))).collect();
    for (name, delay_ps) in
        list(&result["gates"]["names"]).iter().zip(list(&result["gates"]["delay_ps"]))
    {
        let name = name.as_str().context("a gate has no name")?;
        let (cell, pins) = gates[name];
        let at = |early: usize, edge: usize| {
            let inputs =
                pins.iter().map(|pin| times[pin][early][edge ^ usize::from(cell.starts_with('N'))]);
            inputs.reduce([f64::max, f64::min][early]).unwrap_or(f64::NAN)
                + [1.0, EARLY_SHARE][early] * number(&delay_ps[edge])
        };
        times.insert(name, [0, 1].map(|early| [at(early, 0), at(early, 1)]));
    }
    let slacks = captures.iter().map(|(net, cell)| {
        let ([late, early], clock_ps) = (times[net], number(&cell["arrival_ps"]));
        [
            clock_ps + period_ps - number(&cell["setup_ps"]) - late[0].max(late[1]),
            early[0].min(early[1]) - clock_ps - number(&cell["hold_ps"]),
        ]
    });
    slacks.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1])]).context("nothing is captured")
}

fn whole_chip(suite: &Suite, circuit: &str) -> Result<String> {
    let file = suite.data(&format!("iscas89/{circuit}.bench"));
    let result = voltree(suite, "flow", &file, "whole-chip")?;
    let get = |name: &str| metric(&result, name);
    let [setup_ps, hold_ps] = slacks_ps(&std::fs::read_to_string(&file)?, &result)?;
    let saved_pct =
        |name: &str| Ok::<_, anyhow::Error>(100.0 * (1.0 - get(name)? / get("original_power_uw")?));
    let (together, clock, logic) =
        (saved_pct("power_uw")?, saved_pct("clock_alone_uw")?, saved_pct("logic_alone_uw")?);
    let steps: Vec<String> = list(&result["steps"])
        .iter()
        .map(|step| {
            format!(
                "{:.1}",
                100.0 * number(&step["saved_uw"]) / number(&result["metrics"]["original_power_uw"])
            )
        })
        .collect();
    let figures = format!(
        "{} ns, {:.2} mW; saved {together:.1} % ({}), clock alone {clock:.1} %, logic alone {logic:.1} %; slack {setup_ps:.2} and {hold_ps:.1} ps",
        get("period_ns")?,
        get("original_power_uw")? / 1e3,
        steps.join(" + ")
    );
    ensure!(
        result["limits_met"] == true && get("period_ns")? == get("original_period_ns")?,
        "{figures}"
    );
    ensure!(setup_ps > -0.005 && hold_ps > -0.005 && together > clock.max(logic), "{figures}");
    ensure!(
        (setup_ps - get("setup_slack_ps")?).abs() < 0.01
            && (hold_ps - get("hold_slack_ps")?).abs() < 0.01,
        "it reports other slacks: {figures}"
    );
    Ok(figures)
}

/// A chain of cells, with loads that the table was not fitted at, by the table and by ngspice.
fn chain(suite: &Suite, supply_v: f64) -> Result<String> {
    const CHAIN: [(&str, usize, f64); 10] = [
        ("NAND", 2, 1.5),
        ("NOR", 3, 0.8),
        ("NOT", 1, 3.0),
        ("AND", 3, 2.0),
        ("XOR", 2, 1.0),
        ("OR", 2, 6.5),
        ("NAND", 4, 0.3),
        ("NOR", 2, 2.5),
        ("BUF", 1, 4.0),
        ("NOT", 1, 1.0),
    ];
    let table: Value = serde_json::from_slice(&std::fs::read(
        crate::shell::root().join("presets/logic-45nm.json"),
    )?)?;
    let column = list(&table["supplies_v"])
        .iter()
        .position(|own| *own == supply_v)
        .context("no such supply")?;
    let cell = |kind: &str, inputs: usize| {
        list(&table["cells"])
            .iter()
            .find(|cell| cell["kind"] == kind && cell["inputs"] == inputs)
            .context("no such cell")
    };
    let mut deck = "xd pulse n0 vdd NOT1\ncd n0 0 1f\n".to_owned();
    // For the pulse's first edge and its second: the delay so far, and whether the net rises.
    let mut edges = [(0.0, false), (0.0, true)];
    for (index, (kind, inputs, wire_ff)) in CHAIN.into_iter().enumerate() {
        deck += &format!(
            "x{index} n{index} n{0} vdd {kind}{inputs}\nc{index} n{0} 0 {wire_ff}f\n",
            index + 1
        );
        let next_ff = CHAIN.get(index + 1).map_or(Ok(0.0), |&(kind, inputs, _)| {
            cell(kind, inputs).map(|next| number(&next["pin_ff"]))
        })?;
        let row = &cell(kind, inputs)?["rows"][column];
        for (delay_ps, rises) in &mut edges {
            *rises ^= kind.starts_with('N');
            *delay_ps += number(&row[2 * usize::from(*rises)])
                + number(&row[2 * usize::from(*rises) + 1]) * (wire_ff + next_ff);
        }
    }
    for edge in 1..=2 {
        deck += &format!(
            ".meas tran d{edge} trig v(n0) val={0} cross={edge} targ v(n{1}) val={0} cross={edge}\n",
            supply_v / 2.0,
            CHAIN.len()
        );
    }
    let measured = logic_cells::simulate(&suite.shared, supply_v, &deck)?;
    let error_pct = |edge: usize| {
        Ok::<_, anyhow::Error>(
            100.0
                * (edges[edge].0
                    / (1e12 * measured.get(&format!("d{}", edge + 1)).context("no delay")?)
                    - 1.0),
        )
    };
    let errors = [error_pct(0)?, error_pct(1)?];
    let figures = format!("{:+.1} % and {:+.1} % from ngspice", errors[0], errors[1]);
    ensure!(errors.iter().all(|error| error.abs() < 10.0), "{figures}");
    Ok(figures)
}

pub fn run(suite: &mut Suite) {
    for supply_v in [1.0, 0.65] {
        suite.check(&format!("flow cells at {supply_v} V"), |suite| chain(suite, supply_v));
    }
    for circuit in SEQUENTIAL {
        suite.check(&format!("flow {circuit}"), |suite| whole_chip(suite, circuit));
    }
}
