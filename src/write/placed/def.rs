//! The input file with its clock's cells and nets replaced, and every other byte as it was.

use std::ops::Range;

use super::change::{Change, Instance, Net};

pub(super) fn write(text: &str, change: &Change) -> String {
    let def = &change.layout.def;
    let removed = change.removed();
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    let with_its_line = |span: &Range<usize>| {
        let start = text[..span.start].trim_end_matches([' ', '\t']).len();
        (start..span.end + usize::from(text[span.end..].starts_with('\n')), String::new())
    };
    edits.extend(removed.iter().map(|&index| with_its_line(&def.components[index].span)));
    edits.extend(change.clock.nets.iter().map(|&index| with_its_line(&def.nets[index].span)));
    let mut added = Vec::new();
    for Instance { name, cell, kept, site: ([x, y], orientation) } in &change.instances {
        match kept {
            Some(index) => {
                edits.push((def.components[*index].cell_span.clone(), (*cell).to_owned()))
            }
            None => added.push(format!(
                "    - {name} {cell} + SOURCE TIMING + PLACED ( {x} {y} ) {orientation} ;\n"
            )),
        }
    }
    let nets: Vec<String> = change.live_nets().map(|(_, net)| net_entry(net)).collect();
    for (_, net) in change.live_nets() {
        let ports = def
            .ports
            .iter()
            .filter(|port| net.pins.iter().any(|pin| pin.owner.is_none() && pin.name == port.name));
        edits.extend(ports.filter_map(|port| Some((port.net_span.clone()?, net.name.clone()))));
    }
    for (section, kept, new) in [
        (&def.component_section, def.components.len() - removed.len(), added),
        (&def.net_section, def.nets.len() - change.clock.nets.len(), nets),
    ] {
        edits.push((section.count_span.clone(), (kept + new.len()).to_string()));
        edits.push((section.end..section.end, new.concat()));
    }
    edits.sort_by_key(|(span, _)| (span.start, span.end));
    let (mut written, mut done) = (String::with_capacity(text.len()), 0);
    for (span, replacement) in edits {
        written.extend([&text[done..span.start.max(done)], &replacement]);
        done = done.max(span.end);
    }
    written + &text[done..]
}

fn net_entry(net: &Net) -> String {
    let pins: Vec<String> = (net.pins.iter())
        .map(|pin| {
            format!("( {} {} )", pin.owner.as_ref().map_or("PIN", |owner| &owner.0), pin.name)
        })
        .collect();
    let lines: Vec<String> = pins.chunks(6).map(|line| line.join(" ")).collect();
    format!("    - {} {} + USE CLOCK ;\n", net.name, lines.join("\n      "))
}
