//! What a cell computes, judged by its name and its pins.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::cell_logic::{CellKind, CellLogic, LATCH, MAX_INPUTS, STATE, THREE_STATE};
use super::formula::Formula;

/// For each stem of a name: the families that have it, each with its line's definition.
static TABLE: LazyLock<HashMap<&str, Vec<(&str, &str)>>> = LazyLock::new(|| {
    let (mut table, mut family) = (HashMap::<_, Vec<_>>::new(), "");
    for line in include_str!("../../presets/cell-families.txt")
        .lines()
        .filter(|line| !line.starts_with('#'))
    {
        match line.split_once(": ") {
            Some((stems, definition)) => stems
                .split(' ')
                .for_each(|stem| table.entry(stem).or_default().push((family, definition))),
            None => family = line.trim_matches(['[', ']']),
        }
    }
    table
});

const OUTPUT_PINS: [&str; 10] = ["Y", "Z", "ZN", "X", "O", "OUT", "Q", "QN", "ON", "YN"];
const CLOCK_PINS: [&str; 5] = ["C", "CK", "CP", "CLK", "CLOCK"];
const FALLING_CLOCK_PINS: [&str; 5] = ["CN", "CKN", "CPN", "CLKN", "CLK_N"];
const INVERTED_OUTPUTS: [&str; 4] = ["QN", "Q_N", "QB", "QBAR"];
const YOSYS: &str = "Yosys";

#[derive(Debug)]
pub(crate) struct KnownCell {
    pub logic: CellLogic,
    /// Why the function may be another. It completes "the cell …".
    pub doubt: Option<String>,
}

/// The family that a name's prefix or suffix gives away, and its stem without any drive strength.
fn split_name(name: &str) -> (Option<&'static str>, String) {
    let name = name.to_ascii_lowercase();
    let without_size = |name: &str| {
        let bare = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let sized = ["_x", "_", "x"]
            .iter()
            .find_map(|mark| bare.strip_suffix(mark).filter(|_| bare != name));
        sized
            .filter(|_| bare != "mux" && bare != "mx")
            .or(name.strip_suffix("xl"))
            .unwrap_or(name)
            .to_owned()
    };
    let last_part = name.rsplit("__").next().unwrap_or_default();
    if let Some(cell) = name.strip_prefix("$_") {
        (Some(YOSYS), cell.split('_').next().unwrap_or_default().to_owned())
    } else if let Some((cell, _)) = name.split_once("_asap7_") {
        (Some("ASAP7"), cell.rsplit_once('x').map_or(cell, |(stem, _)| stem).to_owned())
    } else if let Some(cell) = name.strip_prefix("sg13g2_") {
        (Some("IHP"), without_size(cell))
    } else if name.starts_with("sky130_fd_sc_") {
        (Some("sky130"), without_size(last_part))
    } else if name.starts_with("gf180mcu_fd_sc_") {
        (Some("GF180"), without_size(last_part))
    } else {
        let cell =
            ["_rvt", "_hvt", "_lvt"].iter().find_map(|threshold| last_part.strip_suffix(threshold));
        (None, without_size(cell.unwrap_or(last_part)))
    }
}

/// Reads a line of the table, from after its colon.
fn define(definition: &str) -> Option<CellLogic> {
    match definition {
        "nothing" => return Some(CellLogic::without_function(CellKind::Combinational)),
        "latch" => return Some(CellLogic::without_function(CellKind::Unsupported(LATCH))),
        "three-state" => {
            return Some(CellLogic::without_function(CellKind::Unsupported(THREE_STATE)));
        }
        _ => {}
    }
    let (mut inputs, mut outputs) = (Vec::<String>::new(), Vec::new());
    for part in definition.split("; ") {
        let (name, text) = part.split_once(" = ")?;
        let formula = Formula::parse(text, &mut |pin| {
            if pin != "state" && !inputs.iter().any(|known| known == pin) {
                inputs.push(pin.to_owned());
            }
            Some(Formula::Variable(inputs.iter().position(|known| known == pin).unwrap_or(STATE)))
        })?;
        outputs.push((name.to_owned(), formula));
    }
    let mut take = |key: &str| {
        outputs.extract_if(.., |(name, _)| name == key).next().map(|(_, formula)| formula)
    };
    let kind = match (take("clock"), take("gates")) {
        (Some(clock), _) => {
            CellKind::flip_flop(&clock, take("next")?, [take("clear"), take("preset")])?
        }
        (_, Some(clock)) => CellKind::ClockGate { clock: clock.literal()?.0 },
        _ => CellKind::Combinational,
    };
    (inputs.len() <= MAX_INPUTS).then_some(CellLogic { inputs, outputs, kind })
}

/// Yosys spells a flip-flop's polarities and reset value in its name, as in `$_SDFFE_PN0P_`.
fn yosys_flip_flop(name: &str) -> Option<String> {
    let (kind, letters) = name.strip_prefix("$_")?.strip_suffix('_')?.split_once('_')?;
    let active = |pin: &str, letter: u8| format!("{}{pin}", if letter == b'N' { "!" } else { "" });
    let enabled = |next: &str, letter| {
        format!("(({next}) & {on}) | (state & !{on})", on = active("E", letter))
    };
    let reset = |next: &str, letter, value| match value {
        b'0' => format!("({next}) & !{}", active("R", letter)),
        _ => format!("({next}) | {}", active("R", letter)),
    };
    let next = match (kind, letters.as_bytes()) {
        ("DFF", [_]) => "D".to_owned(),
        ("DFFE", &[_, e]) => enabled("D", e),
        ("DFF" | "SDFF", &[_, r, value]) => reset("D", r, value),
        ("DFFE" | "SDFFE", &[_, r, value, e]) => reset(&enabled("D", e), r, value),
        ("SDFFCE", &[_, r, value, e]) => enabled(&reset("D", r, value), e),
        ("DFFSR", &[_, s, r]) => reset(&format!("D | {}", active("S", s)), r, b'0'),
        ("DFFSRE", &[_, s, r, e]) => {
            reset(&format!("{} | {}", enabled("D", e), active("S", s)), r, b'0')
        }
        _ => return None,
    };
    Some(format!("Q = state; clock = {}; next = {next}", active("C", letters.as_bytes()[0])))
}

/// A gate whose name says all, such as `NAND3`. A pin such as `AN` or `B_N` would be inverted, and is not taken.
fn plain_gate(stem: &str, pins: &[String]) -> Option<String> {
    let stem = stem.split('_').next()?.trim_start_matches("clk");
    let function = stem.trim_end_matches(|c: char| c.is_ascii_digit());
    let (outputs, inputs): (Vec<&str>, Vec<&str>) =
        pins.iter().map(String::as_str).partition(|pin| OUTPUT_PINS.contains(pin));
    let (operator, inverts) = match function {
        "and" | "nand" => (" & ", function == "nand"),
        "or" | "nor" => (" | ", function == "nor"),
        "xor" | "xnor" => (" ^ ", function == "xnor"),
        "buf" | "buff" | "inv" | "not" if inputs.len() == 1 => ("", !function.starts_with("buf")),
        _ => return None,
    };
    let count_fits = operator.is_empty()
        || stem == function
        || stem[function.len()..].parse() == Ok(inputs.len());
    let is_plain = |pin: &&str| *pin == "IN" || !pin.ends_with('N');
    let text = format!(
        "{} = {}({})",
        outputs.first().unwrap_or(&"Y"),
        if inverts { "!" } else { "" },
        inputs.join(operator)
    );
    (count_fits && outputs.len() <= 1 && inputs.iter().all(is_plain)).then_some(text)
}

fn is_named_as_flip_flop(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    ["dff", "flop", "d_ff"].iter().any(|part| lower.contains(part))
        || ["ff", "fd", "fd1"].contains(&&*split_name(name).1)
}

/// Pins other than the data, the clock and the outputs are timed, though what they do is not known.
fn plain_flip_flop(pins: &[String]) -> Option<KnownCell> {
    let among = |names: &[&str]| pins.iter().find(|pin| names.contains(&pin.as_str()));
    let clock =
        among(&FALLING_CLOCK_PINS).map(|pin| format!("!{pin}")).or(among(&CLOCK_PINS).cloned());
    let inverted = among(&INVERTED_OUTPUTS).map_or("QN", String::as_str);
    let text = format!(
        "Q = state; {inverted} = !state; clock = {}; next = {}",
        clock.as_deref().unwrap_or("CK"),
        among(&["D"])?
    );
    let mut logic = define(&text)?;
    let others: Vec<String> = pins.iter().filter(|pin| !has_pin(&logic, pin)).cloned().collect();
    let doubt = (!others.is_empty()).then(|| {
        format!(
            "is taken as a plain flip-flop, and {} as inputs that must meet its clock",
            others.join(", ")
        )
    });
    logic.inputs.extend(others);
    (logic.inputs.len() <= MAX_INPUTS).then_some(KnownCell { logic, doubt })
}

fn has_pin(logic: &CellLogic, pin: &str) -> bool {
    logic.inputs.iter().chain(logic.outputs.iter().map(|(name, _)| name)).any(|own| own == pin)
}

/// Whether two readings of a cell give the same value at each of `pins` that is an output, and store the same.
fn agree(a: &CellLogic, b: &CellLogic, pins: &[String]) -> bool {
    let behaviour = |logic: &CellLogic| {
        let mut names: Vec<&String> = logic.inputs.iter().collect();
        names.sort();
        let rank = |variable: usize| {
            logic
                .inputs
                .get(variable)
                .and_then(|name| names.binary_search(&name).ok())
                .unwrap_or(names.len())
        };
        let table = |formula: &Formula| -> Vec<bool> {
            (0..2 << names.len())
                .map(|row: usize| formula.evaluate(&|variable| row >> rank(variable) & 1 == 1))
                .collect()
        };
        let output = |pin: &String| {
            logic.outputs.iter().find(|(name, _)| name == pin).map(|(_, formula)| table(formula))
        };
        let stored = match &logic.kind {
            CellKind::FlipFlop { clock, falling, next } => {
                Some((rank(*clock), *falling, table(next)))
            }
            _ => None,
        };
        (pins.iter().map(output).collect::<Vec<_>>(), stored, std::mem::discriminant(&logic.kind))
    };
    behaviour(a) == behaviour(b)
}

/// The cell called `name` whose signal pins, in capitals, are `pins`. Outputs may be left out.
pub(crate) fn cell(name: &str, pins: &[String]) -> Option<KnownCell> {
    let (prefixed, stem) = split_name(name);
    let fits = |logic: &CellLogic| {
        logic.outputs.is_empty()
            || pins.iter().all(|pin| has_pin(logic, pin))
                && logic.inputs.iter().all(|pin| pins.contains(pin))
    };
    let listed = TABLE.get(stem.as_str()).into_iter().flatten();
    // Yosys's short names are safe only behind its prefix.
    let listed =
        listed.filter(|(family, _)| prefixed.map_or(*family != YOSYS, |own| own == *family));
    let mut fitting =
        listed.filter_map(|&(family, definition)| Some((family, define(definition).filter(fits)?)));
    if let Some((family, logic)) = fitting.next() {
        let rival = fitting.find(|(_, other)| !agree(&logic, other, pins));
        let doubt = rival.map(|(rival, _)| {
            format!("is read as {family} has it, and has another function in {rival}")
        });
        return Some(KnownCell { logic, doubt });
    }
    let spelt =
        yosys_flip_flop(name).or_else(|| plain_gate(&stem, pins)).and_then(|text| define(&text));
    match spelt.filter(fits) {
        Some(logic) => Some(KnownCell { logic, doubt: None }),
        None => plain_flip_flop(pins).filter(|_| prefixed.is_none() && is_named_as_flip_flop(name)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_of_the_table_is_read() {
        assert!(TABLE.len() > 300);
        for (family, definition) in TABLE.values().flatten() {
            assert!(define(definition).is_some(), "{family}: {definition}");
        }
    }

    #[test]
    #[ignore = "needs the public data; the conformance checks run it"]
    fn names_give_what_each_liberty_says() {
        let data = std::path::PathBuf::from(std::env::var("VOLTREE_DATA").unwrap());
        let kits = std::fs::read_dir(data.join("pdk")).unwrap().map(|kit| kit.unwrap().path());
        let folders = kits.filter(|kit| kit.is_dir()).chain([data.join("liberty")]);
        let paths = folders
            .flat_map(|folder| std::fs::read_dir(folder).unwrap())
            .map(|entry| entry.unwrap().path());
        let (mut checked, mut wrong) = (0, Vec::new());
        for path in paths.filter(|path| path.to_string_lossy().contains(".lib")) {
            let file =
                crate::base::File::decode("library", &std::fs::read(&path).unwrap()).unwrap();
            let sets = crate::tech::liberty::cell_sets(&[&file], &mut ()).unwrap();
            for (name, listed) in sets.iter().flat_map(|set| &set.cells) {
                let logic = &listed.logic;
                let pins: Vec<String> = logic
                    .inputs
                    .iter()
                    .chain(logic.outputs.iter().map(|(pin, _)| pin))
                    .cloned()
                    .collect();
                let is_right = match (cell(name, &pins), &logic.kind) {
                    (known, CellKind::Unsupported(_)) => {
                        known.is_none_or(|known| known.logic.outputs.is_empty())
                    }
                    (Some(known), _) => agree(&known.logic, logic, &pins),
                    // The high-voltage kit's level shifters need their library.
                    (None, _) => pins.is_empty() || name.contains("_hvl_"),
                };
                checked += 1;
                wrong.extend((!is_right).then(|| name.clone()));
            }
        }
        println!("{checked} cells");
        assert!(checked > 1000 && wrong.is_empty(), "{wrong:?}");
    }
}
