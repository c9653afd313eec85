//! The scaling methods' names and parameters.

use crate::job::Command;
use crate::job::catalog::{Kind, Method, Param};

const fn param(
    key: &'static str,
    label: &'static str,
    kind: Kind,
    default: Option<&'static str>,
    help: &'static str,
) -> Param {
    Param { key, label, unit: "", help, kind, default }
}

const fn choice(options: &'static [&'static str]) -> Kind {
    Kind::Choice { options }
}

const SUPPLIES: Param = Param {
    unit: "V",
    ..param(
        "supplies",
        "Supplies",
        Kind::Numbers { min: 1.0, max: 10.0 },
        None,
        "The supplies that a gate may use; 5,3 unless an example has its own.",
    )
};
const FALSE_PATHS: Param = param(
    "false_paths",
    "Spend false paths",
    Kind::Flag,
    Some("false"),
    "Let paths that no input can exercise miss the deadline, and prove the result by SAT.",
);
const EFFORT: Param = param(
    "effort",
    "Effort",
    Kind::Number { min: 0.01, max: 100.0 },
    Some("1"),
    "Scales the search and the SAT budgets.",
);

const SHARED: &[Param] = &[
    SUPPLIES,
    Param {
        unit: "ns",
        ..param(
            "deadline_ns",
            "Deadline",
            Kind::Number { min: 0.001, max: 1e6 },
            None,
            "When every output must settle; by default the longest path at 5 V.",
        )
    },
    param(
        "power",
        "Power model",
        choice(&["switching", "gates"]),
        None,
        "Weigh each gate by its activity and load (switching, the default), or count all alike.",
    ),
    param(
        "trace",
        "Record steps",
        Kind::Flag,
        Some("false"),
        "Record what the method does, one sentence a step, for up to 1,000 gates.",
    ),
    param(
        "curve",
        "Curve",
        Kind::Text,
        None,
        "Methods, joined by commas, to run at eleven deadlines for a saving-against-deadline curve.",
    ),
];
const CONVERTERS: &[Param] = &[param(
    "converters",
    "Converters",
    choice(&["costed", "free"]),
    None,
    "Whether a gate that drives a higher supply pays for a level converter in delay and power; costed by default.",
)];
const BY_PATHS: &[Param] = &[Param { default: Some("true"), ..FALSE_PATHS }, EFFORT];

const BEST: Method = Method {
    command: Command::Scale,
    name: "best",
    title: "Best",
    group: "Voltree",
    summary: "Anneals every gate's supply under exact timing, and never does worse than the other methods.",
    citation: None,
    example: "carry-skip",
    tech: Some("lp900"),
    params: &[
        SHARED,
        CONVERTERS,
        &[
            FALSE_PATHS,
            EFFORT,
            param(
                "seed",
                "Seed",
                Kind::Integer { min: 0, max: u32::MAX },
                Some("1"),
                "Seeds the search.",
            ),
        ],
    ],
};

const CVS: Method = Method {
    name: "cvs",
    title: "Clustered (CVS)",
    group: "From the papers",
    summary: "Grows one low-voltage cluster back from the outputs, so that no low gate drives a high one.",
    citation: Some(
        "K. Usami and M. Horowitz, ISLPD 1995, as described by J.-Y. Jou and D.-S. Chou, 1998",
    ),
    example: "random",
    params: &[
        SHARED,
        CONVERTERS,
        &[
            param(
                "order",
                "Order",
                choice(&["load", "slack"]),
                Some("load"),
                "Try the gate with the larger load first, or the one with the larger slack.",
            ),
            param(
                "edges",
                "Edges",
                choice(&["both", "slower"]),
                Some("both"),
                "Time rising and falling edges apart, or take each gate's slower one, as Jou and Chou's baseline does.",
            ),
        ],
    ],
    ..BEST
};

const PCVS: Method = Method {
    name: "pcvs",
    title: "Path-oriented clustered (PCVS)",
    summary: "Starts with every gate low, and raises the front of each long path that an input can exercise.",
    citation: Some("J.-Y. Jou and D.-S. Chou, IEE Proc. Comput. Digit. Tech. 145(4), 1998"),
    example: "carry-skip",
    params: &[SHARED, CONVERTERS, BY_PATHS],
    ..CVS
};

const CFMV: Method = Method {
    name: "cfmv",
    title: "Converter-free (CFMV)",
    summary: "Lets the swing rise along each path in steps so small that no level converter is needed.",
    citation: Some("Y.-J. Yeh, S.-Y. Kuo and J.-Y. Jou, IEEE Trans. CAD 20(1), 2001"),
    example: "multiplier",
    params: &[
        SHARED,
        &[
            Param {
                help: "Two to four swings, each within a safe step of the next; by default the largest safe steps from 5 V.",
                ..SUPPLIES
            },
            param(
                "structure",
                "Structure",
                choice(&["two-way", "p-type", "n-type"]),
                Some("two-way"),
                "Lower Vdd (p-type, 0.6 V a step), raise Vss (n-type, 0.45 V), or both.",
            ),
            param(
                "levels",
                "Levels",
                Kind::Integer { min: 2, max: 4 },
                Some("2"),
                "How many swings to use, if the supplies are not given.",
            ),
        ],
    ],
    ..CVS
};

const OBMVS: Method = Method {
    name: "obmvs",
    title: "Optimisation-based (OBMVS)",
    summary: "Puts each gate as low as its own slack allows, then raises the gates that lie on the most long paths.",
    citation: Some("Y.-J. Yeh and S.-Y. Kuo, J. Circuits, Systems and Computers, 2002"),
    example: "obmvs",
    ..PCVS
};

const GECVS: Method = Method {
    name: "gecvs",
    title: "Greedy (GECVS)",
    summary: "Lowers the most rewarding gate again and again, with level converters anywhere.",
    citation: Some("After S. H. Kulkarni, A. Srivastava and D. Sylvester, ISLPED 2004"),
    params: &[SHARED, CONVERTERS],
    ..CVS
};

const MANUAL: Method = Method {
    name: "manual",
    title: "By hand",
    summary: "Times and costs an assignment of your own.",
    params: &[
        SHARED,
        CONVERTERS,
        &[
            FALSE_PATHS,
            EFFORT,
            param(
                "assignment",
                "Assignment",
                Kind::Text,
                None,
                "GATE:VOLTS for each lowered gate, with spaces between.",
            ),
        ],
    ],
    ..BEST
};

pub(crate) fn methods() -> Vec<Method> {
    vec![BEST, MANUAL, CVS, PCVS, CFMV, OBMVS, GECVS]
}
