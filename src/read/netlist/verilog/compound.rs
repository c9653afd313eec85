//! Library cells that are several gates: AND-OR families, multiplexers, adders and ties.
//! Their functions follow from the names that open libraries give them and their pins.

use std::collections::BTreeMap;

use crate::base::Result;
use crate::model::builder::{Builder, Signal, Wire};
use crate::model::netlist::{Kind, Source};

#[derive(Clone, Copy)]
pub(super) enum Compound {
    /// The first kind over each group of pins that share a letter, then the second over the groups.
    TwoLevel(Kind, Kind),
    Multiplexer {
        inverts: bool,
    },
    Adder,
    Tie(Option<bool>),
}

impl Compound {
    /// `function` is a cell's name in lower case, without its size: `aoi`, `a21oi`, `mux`.
    pub fn named(function: &str) -> Option<Self> {
        let letters: String =
            function.chars().filter(|c| !c.is_ascii_digit() && *c != 'b').collect();
        Some(match letters.as_str() {
            "aoi" => Self::TwoLevel(Kind::And, Kind::Nor),
            "ao" => Self::TwoLevel(Kind::And, Kind::Or),
            "oai" => Self::TwoLevel(Kind::Or, Kind::Nand),
            "oa" => Self::TwoLevel(Kind::Or, Kind::And),
            // With `b` dropped: `nand2b` and its kin, which have inverted pins.
            "and" | "nand" | "or" | "nor" => Self::TwoLevel(Kind::And, Kind::from_name(&letters)?),
            "mux" | "muxi" => Self::Multiplexer { inverts: letters == "muxi" },
            "ha" | "fa" => Self::Adder,
            "con" | "logic" => Self::Tie(None),
            "tiehi" | "tielo" => Self::Tie(Some(letters == "tiehi")),
            _ => return None,
        })
    }

    /// `pins` are the connected ones, by upper-case name. `None` if they are not this cell's.
    pub fn build(
        self,
        builder: &mut Builder,
        cell: &str,
        pins: &BTreeMap<String, Wire>,
    ) -> Option<Result<()>> {
        let find = |names: &[&str]| names.iter().find_map(|&name| pins.get(name).copied());
        let plain = |wire| Signal { wire, inverted: false };
        let output = find(&["Y", "Z", "ZN", "X", "O"]);
        Some(match self {
            Self::TwoLevel(inner, outer) => {
                let mut groups: BTreeMap<Option<char>, Vec<Signal>> = BTreeMap::new();
                for (name, &wire) in
                    pins.iter().filter(|(name, _)| name.starts_with(['A', 'B', 'C', 'D']))
                {
                    groups
                        .entry(name.chars().next())
                        .or_default()
                        .push(Signal { wire, inverted: name.ends_with("_N") });
                }
                builder.two_levels(output?, inner, outer, &groups.into_values().collect::<Vec<_>>())
            }
            Self::Multiplexer { inverts } => {
                let selects: Vec<Wire> =
                    [find(&["S", "S0"])?].into_iter().chain(find(&["S1"])).collect();
                let inputs = [find(&["A", "A0"]), find(&["B", "A1"]), find(&["A2"]), find(&["A3"])];
                let product = |index: usize| {
                    let chosen = selects
                        .iter()
                        .enumerate()
                        .map(|(bit, &wire)| Signal { wire, inverted: index >> bit & 1 == 0 });
                    Some(chosen.chain([plain(inputs[index]?)]).collect())
                };
                let products: Vec<Vec<Signal>> =
                    (0..1 << selects.len()).map(product).collect::<Option<_>>()?;
                builder.two_levels(
                    output?,
                    Kind::And,
                    if inverts { Kind::Nor } else { Kind::Or },
                    &products,
                )
            }
            Self::Adder => {
                let addends: Vec<Wire> = [find(&["A"])?, find(&["B"])?]
                    .into_iter()
                    .chain(find(&["CI", "CIN"]))
                    .collect();
                let pairs = (1..addends.len())
                    .flat_map(|second| (0..second).map(move |first| [first, second]));
                let products: Vec<Vec<Signal>> =
                    pairs.map(|pair| pair.map(|index| plain(addends[index])).into()).collect();
                let (sum, carry) = (find(&["S", "SUM"]), find(&["CO", "COUT"]));
                sum.or(carry)?;
                (sum.map_or(Ok(()), |sum| builder.gate(sum, Kind::Xor, addends))).and_then(|()| {
                    carry.map_or(Ok(()), |carry| {
                        builder.two_levels(carry, Kind::And, Kind::Or, &products)
                    })
                })
            }
            Self::Tie(value) => pins.iter().try_for_each(|(name, &wire)| {
                builder.source(
                    wire,
                    Source::Constant(value.unwrap_or(name == "HI" || cell.starts_with("LOGIC1"))),
                )
            }),
        })
    }
}
