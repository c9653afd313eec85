//! A generated DEF file: flip-flops under a plain two-level tree whose buffers have unequal loads.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::examples::{self, PLACED};
use crate::base::Result;

/// The side of the square that each leaf buffer serves, in the file's units of 1 nm.
const PATCH: i64 = 70_000;

pub(crate) fn generate(size: Option<u32>, seed: Option<u32>) -> Result<String> {
    let design = examples::generate("flip-flops", size.or(PLACED.size), seed)?;
    let nm = |um: f64| (um * 1e3).round() as i64;
    let side = nm(design.die.unwrap_or_default().width());
    // Whole patches only, so that none is nearly empty.
    let (patches, middle) = ((side / PATCH).max(1), side / 2);
    let mut components = vec![format!("root BUF_X16 + PLACED ( {middle} {middle} ) N")];
    let mut leaves: BTreeMap<(i64, i64), String> = BTreeMap::new();
    for sink in &design.sinks {
        let (name, x, y) = (&sink.name, nm(sink.at.x), nm(sink.at.y));
        components.push(format!("{name} DFF_X1 + PLACED ( {x} {y} ) N"));
        let patch = |along: i64| (along * patches / side).min(patches - 1);
        let _ = write!(leaves.entry((patch(x), patch(y))).or_default(), " ( {name} CK )");
    }
    let (mut nets, mut trunk) =
        (vec!["clk ( PIN clk ) ( root A )".to_owned()], "trunk ( root Z )".to_owned());
    for ((column, row), pins) in leaves {
        let (name, [x, y]) = (
            format!("leaf_{column}_{row}"),
            [column, row].map(|patch| (2 * patch + 1) * side / (2 * patches)),
        );
        components.push(format!("{name} BUF_X12 + PLACED ( {x} {y} ) N"));
        nets.push(format!("{name}_out ( {name} Z ){pins}"));
        let _ = write!(trunk, " ( {name} A )");
    }
    nets.push(trunk);
    let section = |name: &str, entries: &[String]| {
        format!("{name} {} ;\n- {} ;\nEND {name}\n", entries.len(), entries.join(" ;\n- "))
    };
    Ok(format!(
        "VERSION 5.8 ;\nDESIGN placed ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( {side} {side} ) ;\n{}{}{}END DESIGN\n",
        section("COMPONENTS", &components),
        section("PINS", &[format!("clk + NET clk + DIRECTION INPUT + FIXED ( {middle} 0 ) N")]),
        section("NETS", &nets),
    ))
}
