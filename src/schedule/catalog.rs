//! The scheduling methods' names and parameters.

use crate::job::Command;
use crate::job::catalog::{Kind, Method, Param};

const fn time(key: &'static str, label: &'static str, help: &'static str) -> Param {
    Param { key, label, unit: "ns", help, kind: Kind::Number { min: 0.0, max: 1e6 }, default: None }
}

const PARAMS: &[Param] = &[
    time(
        "period_ns",
        "Period",
        "The period that must be reached. enable-slack works at it, and by default at that of zero skew.",
    ),
    Param {
        key: "gating",
        label: "Add clock gates",
        unit: "",
        help: "Give a netlist a clock gate wherever one or two nets keep four or more flip-flops from changing; failing that, gates that compare inputs with outputs.",
        kind: Kind::Flag,
        default: Some("true"),
    },
    time(
        "propagation_min_ns",
        "Least gate delay",
        "From a netlist's clock gate to its flip-flops, at least; by default the gate's own delay.",
    ),
    time(
        "propagation_max_ns",
        "Most gate delay",
        "And at most; by default four times the least, and unlimited for enable-slack.",
    ),
];

const GRAPH: Method = Method {
    command: Command::Schedule,
    name: "graph",
    title: "Constraint graph",
    group: "Shortest period",
    summary: "Lengthens the period until Bellman-Ford finds no negative cycle among the constraints.",
    citation: Some(
        "W. Liu, Low Voltage Clocking Methodologies for Nanoscale ICs, Stony Brook, 2018, ch. 5",
    ),
    example: "pipeline",
    tech: Some("45nm"),
    params: &[PARAMS],
};

const LP: Method = Method {
    name: "lp",
    title: "Linear program",
    summary: "Minimises the period over the same constraints by the simplex method.",
    ..GRAPH
};

const ENABLE_SLACK: Method = Method {
    name: "enable-slack",
    title: "Enable slack",
    group: "At a given period",
    summary: "Leaves the most time between each clock gate and its registers, which a slow low-swing tree needs.",
    ..GRAPH
};

pub(crate) fn methods() -> Vec<Method> {
    vec![GRAPH, LP, ENABLE_SLACK]
}
