//! A script that makes the change in OpenROAD, through its database's own commands.

use super::change::{Change, Instance};

const PREAMBLE: &str = "\
# A clock tree from Voltree. Source this in OpenROAD after reading the design it was built for.
set block [ord::get_db_block]
proc voltree_master {cell} {
  set master [[ord::get_db] findMaster $cell]
  if {$master eq \"NULL\"} { error \"No LEF has the cell $cell. Build the tree with the design's Liberty file.\" }
  return $master
}
";

/// One Tcl word, whatever the name holds.
fn word(name: &str) -> String {
    let escaped = |c: char| match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '/' | '.' => c.to_string(),
        _ if c.is_ascii_graphic() => format!("\\{c}"),
        _ => c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect(),
    };
    name.chars().map(escaped).collect()
}

pub(super) fn write(change: &Change) -> String {
    let def = &change.layout.def;
    let instance = |name: &str| format!("[$block findInst {}]", word(name));
    // Every master is looked up before anything is changed.
    let cells: std::collections::BTreeSet<&str> =
        change.instances.iter().map(|instance| instance.cell).collect();
    let mut lines: Vec<String> =
        cells.into_iter().map(|cell| format!("voltree_master {}", word(cell))).collect();
    lines.extend(
        change
            .removed()
            .into_iter()
            .map(|index| format!("odb::dbInst_destroy {}", instance(def.components[index].name))),
    );
    for Instance { name, cell, kept, site: ([x, y], orientation) } in &change.instances {
        let master = format!("[voltree_master {}]", word(cell));
        match kept {
            Some(index) if def.components[*index].cell == *cell => {}
            Some(_) => lines.push(format!("{} swapMaster {master}", instance(name))),
            None => {
                let turn = [("FS", "MX"), ("FN", "MY"), ("S", "R180")]
                    .into_iter()
                    .find(|turn| turn.0 == *orientation);
                lines.push(format!("set inst [odb::dbInst_create $block {master} {}]", word(name)));
                lines.push(format!("$inst setOrient {}", turn.map_or("R0", |turn| turn.1)));
                lines.push(format!("$inst setLocation {x} {y}\n$inst setPlacementStatus PLACED"));
            }
        }
    }
    for (stage, net) in change.live_nets() {
        let find = if stage == 0 { "$block findNet" } else { "odb::dbNet_create $block" };
        lines.push(format!("set net [{find} {}]\n$net setSigType CLOCK", word(&net.name)));
        lines.extend(net.pins.iter().map(|pin| match &pin.owner {
            Some((owner, _)) => {
                format!("[{} findITerm {}] connect $net", instance(owner), word(pin.name))
            }
            None => format!("[$block findBTerm {}] connect $net", word(pin.name)),
        }));
    }
    // The old nets go last, as a port goes with its net.
    let old_nets = change.clock.nets[1..].iter();
    lines.extend(
        old_nets.map(|&net| {
            format!("odb::dbNet_destroy [$block findNet {}]", word(def.nets[net].name))
        }),
    );
    format!("{PREAMBLE}{}\nglobal_connect\ndetailed_placement\n", lines.join("\n"))
}
