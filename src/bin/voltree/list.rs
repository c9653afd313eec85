//! `voltree list`, and the part of the help that comes from the catalog.

use voltree::Command;
use voltree::unstable::{Kind, Method, Param, catalog};

use crate::{Failure, files};

pub fn print(json: bool) -> Result<(), Failure> {
    if json {
        return files::print(&serde_json::to_string_pretty(&catalog())?);
    }
    let commands = [
        ("clock", Command::Clock),
        ("scale", Command::Scale),
        ("schedule", Command::Schedule),
        ("flow", Command::Flow),
    ];
    let mut sections =
        commands.map(|(name, command)| format!("voltree {name}\n\n{}", help(command))).to_vec();
    let presets = catalog().presets.into_iter().map(|preset| {
        let range = format!("{} to {} V", preset.min_v, preset.max_v);
        (preset.name.to_owned(), format!("{}; {range}", preset.title))
    });
    sections.push(table("Technologies (--tech)", presets.collect()));
    files::print(&sections.join("\n"))
}

pub fn help(command: Command) -> String {
    let catalog = catalog();
    let methods: Vec<&Method> = catalog.methods.iter().filter(|m| m.command == command).collect();
    let summaries = methods.iter().map(|m| (m.name.to_owned(), m.summary.to_owned()));
    let examples = catalog.examples.iter().filter(|example| example.command == command);
    let examples = examples.map(|e| (format!("example:{}", e.name), e.summary.to_owned()));
    [
        table("Methods (--algo; the first is the default)", summaries.collect()),
        table("Parameters (--set)", parameter_rows(&methods)),
        table("Examples (in place of FILE)", examples.collect()),
    ]
    .join("\n")
}

fn parameter_rows(methods: &[&Method]) -> Vec<(String, String)> {
    let mut takers: Vec<(&Param, Vec<&str>)> = Vec::new();
    for method in methods {
        for param in method.all_params() {
            let same = |other: &Param| (other.key, other.default) == (param.key, param.default);
            match takers.iter_mut().find(|(other, _)| same(other)) {
                Some((_, names)) => names.push(method.name),
                None => takers.push((param, vec![method.name])),
            }
        }
    }
    let row = |(param, names): (&Param, Vec<&str>)| {
        let mut text = param.help.to_owned();
        if let Kind::Choice { options } = param.kind {
            text += &format!(" One of {}.", options.join(", "));
        }
        if let Some(default) = param.default {
            text += &format!(" Default {default}.");
        }
        if 2 * names.len() <= methods.len() {
            text += &format!(" [{}]", names.join(", "));
        }
        (param.key.to_owned(), text)
    };
    takers.into_iter().map(row).collect()
}

fn table(heading: &str, rows: Vec<(String, String)>) -> String {
    let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let lines = rows.iter().map(|(name, text)| format!("  {name:width$}  {text}\n"));
    format!("{heading}:\n{}", lines.collect::<String>())
}
