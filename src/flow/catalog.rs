//! The flow's name, parameters and example.

use crate::job::Command;
use crate::job::catalog::{Example, Kind, Method, Param};

const fn step(key: &'static str, label: &'static str, help: &'static str) -> Param {
    Param { key, label, unit: "", help, kind: Kind::Flag, default: Some("true") }
}

const fn number(
    key: &'static str,
    label: &'static str,
    unit: &'static str,
    [min, max]: [f64; 2],
    default: Option<&'static str>,
    help: &'static str,
) -> Param {
    Param { key, label, unit, help, kind: Kind::Number { min, max }, default }
}

const PARAMS: &[Param] = &[
    step(
        "gating",
        "Clock gating",
        "Stop the clock of flip-flops that an enable keeps from changing.",
    ),
    step(
        "low_swing",
        "Low-swing clock",
        "Run the clock tree on a lower supply, with low-swing flip-flops.",
    ),
    step("logic_scaling", "Lower logic supply", "Move gates with slack to a lower supply."),
    step(
        "useful_skew",
        "Useful skew",
        "Schedule clock arrivals, to afford a lower swing and more low gates.",
    ),
    number(
        "period_ns",
        "Period",
        "ns",
        [0.01, 1e4],
        None,
        "By default the original period: the longest path at zero skew, plus the skew tolerance.",
    ),
    number(
        "clock_vdd",
        "Clock supply",
        "V",
        [0.6, 1.0],
        None,
        "By default, the lowest of 0.7, 0.75, 0.8 and 0.9 V that meets timing.",
    ),
    number(
        "logic_vdd",
        "Low logic supply",
        "V",
        [0.6, 0.95],
        Some("0.65"),
        "The supply of the gates that are lowered.",
    ),
    number(
        "skew_ps",
        "Skew tolerance",
        "ps",
        [1.0, 200.0],
        Some("20"),
        "How far the tree may stray from the schedule. It is halved if timing fails.",
    ),
    number(
        "slew_ps",
        "Slew limit",
        "ps",
        [30.0, 300.0],
        Some("120"),
        "The slowest clock edge allowed.",
    ),
    number(
        "effort",
        "Effort",
        "",
        [0.01, 100.0],
        Some("1"),
        "Scales the search for logic supplies.",
    ),
    Param {
        key: "seed",
        label: "Seed",
        unit: "",
        help: "Seeds the placement and the search.",
        kind: Kind::Integer { min: 0, max: u32::MAX },
        default: Some("1"),
    },
];

pub(crate) fn methods() -> Vec<Method> {
    vec![Method {
        command: Command::Flow,
        name: "whole-chip",
        title: "Whole chip",
        group: "Voltree",
        summary: "Schedules skew, builds a low-swing gated tree for it, and spends the slack that is left on a lower logic supply.",
        citation: None,
        example: "pipeline",
        tech: Some("45nm"),
        params: &[PARAMS],
    }]
}

pub(crate) fn examples() -> Vec<Example> {
    vec![Example {
        command: Command::Flow,
        name: "pipeline",
        title: "Uneven pipeline",
        summary: "Adders between shallow stages, with enabled register banks. Size is in bits.",
        size: Some(64),
    }]
}
