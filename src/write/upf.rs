//! An assignment of supplies as the power domains of IEEE 1801.

use std::fmt::Write;

use crate::base::{Error, Result};
use crate::logic::ScaleResult;

/// One word of a Tcl list, whatever it holds.
fn word(name: &str) -> String {
    name.chars()
        .flat_map(|c| {
            (!c.is_alphanumeric() && !"_/".contains(c)).then_some('\\').into_iter().chain([c])
        })
        .collect()
}

pub(crate) fn write(result: &ScaleResult) -> Result<String> {
    let Some(instances) = &result.instance_supply_v else {
        return Err(Error::setting(
            "UPF needs a netlist of library cells that Liberty times",
            "Add its Liberty files (--with), or save the CSV.",
        ));
    };
    let mut text = "upf_version 2.1\n".to_owned();
    for (level, supply_v) in result.operating.supplies_v.iter().enumerate() {
        let members: String = instances
            .iter()
            .filter(|(_, own)| *own == supply_v)
            .map(|(name, _)| format!("  {} \\\n", word(name)))
            .collect();
        let _ = match level {
            0 => writeln!(
                text,
                "\ncreate_power_domain PD0 -elements {{.}}\ncreate_supply_port VSS\ncreate_supply_net VSS\nconnect_supply_net VSS -ports VSS"
            ),
            _ if members.is_empty() => continue,
            _ => writeln!(text, "\ncreate_power_domain PD{level} -elements [list \\\n{members}]"),
        };
        let _ = writeln!(
            text,
            "create_supply_port VDD{level}\ncreate_supply_net VDD{level}\nconnect_supply_net VDD{level} -ports VDD{level}"
        );
        let _ = writeln!(
            text,
            "set_domain_supply_net PD{level} -primary_power_net VDD{level} -primary_ground_net VSS"
        );
        let _ = writeln!(text, "add_port_state VDD{level} -state {{ON {supply_v}}}");
        if level > 0 && result.operating.rails_v.is_none() {
            let _ = writeln!(
                text,
                "set_level_shifter UP{level} -domain PD{level} -applies_to outputs -rule low_to_high"
            );
        }
    }
    Ok(text + "add_port_state VSS -state {ON 0}\n")
}
