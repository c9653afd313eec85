//! `voltree list`, and the part of the help that comes from the catalog.

use voltree::Command;
use voltree::unstable::{Catalog, Kind, Method, Param, StudyInfo, catalog, studies};

use crate::failure::Failure;
use crate::files;

pub fn print(json: bool) -> Result<(), Failure> {
    if json {
        #[derive(serde::Serialize)]
        struct Everything {
            #[serde(flatten)]
            catalog: Catalog,
            studies: Vec<StudyInfo>,
        }
        return files::print(&serde_json::to_string_pretty(&Everything {
            catalog: catalog(),
            studies: studies()?,
        })?);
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
    sections.push(table(
        "Studies (voltree study)",
        studies()?.into_iter().map(|study| (study.name, study.title)).collect(),
    ));
    files::print(&sections.join("\n"))
}

pub fn help(command: Command) -> String {
    let catalog = catalog();
    let methods: Vec<&Method> = catalog.methods.iter().filter(|m| m.command == command).collect();
    let summaries = methods.iter().map(|m| (m.name.to_owned(), m.summary.to_owned()));
    let examples = catalog.examples.iter().filter(|example| example.command == command);
    let examples = examples.map(|e| (format!("example:{}", e.name), e.summary.to_owned()));
    let mut sections =
        vec![table("Methods (--algo; the first is the default)", summaries.collect())];
    sections.extend(parameter_tables(&methods));
    sections.push(table("Examples (in place of FILE)", examples.collect()));
    sections.join("\n")
}

/// The shared parameters once, then each method's own under its name.
fn parameter_tables(methods: &[&Method]) -> Vec<String> {
    let is_own = |method: &Method, param: &Param| method.own_keys.contains(&param.key);
    let mut shared: Vec<&Param> = Vec::new();
    for method in methods {
        for param in method.params.iter().filter(|param| !is_own(method, param)) {
            if shared.iter().all(|listed| listed.key != param.key) {
                shared.push(param);
            }
        }
    }
    let takes = |method: &Method, key| method.params.iter().any(|param| param.key == key);
    let (of_all, of_buffered) =
        shared.iter().partition(|param| methods.iter().all(|method| takes(method, param.key)));
    let mut groups: Vec<(String, Vec<&Param>)> = vec![
        ("every method".to_owned(), of_all),
        ("every method that places buffers".to_owned(), of_buffered),
    ];
    groups.extend(methods.iter().map(|method| {
        (
            method.name.to_owned(),
            method.params.iter().filter(|param| is_own(method, param)).collect(),
        )
    }));
    groups.retain(|(_, params)| !params.is_empty());
    let section = |(owner, params): (String, Vec<&Param>)| {
        table(
            &format!("Parameters of {owner} (--set)"),
            params.into_iter().map(parameter_row).collect(),
        )
    };
    groups.into_iter().map(section).collect()
}

fn parameter_row(param: &Param) -> (String, String) {
    let mut text = param.help.to_owned();
    if let Kind::Choice { options } = param.kind {
        text += &format!(" One of {}.", options.join(", "));
    }
    if let Some(default) = param.default {
        text += &format!(" Default {default}.");
    }
    (param.key.to_owned(), text)
}

fn table(heading: &str, rows: Vec<(String, String)>) -> String {
    let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let lines = rows.iter().map(|(name, text)| format!("  {name:width$}  {text}\n"));
    format!("{heading}:\n{}", lines.collect::<String>())
}
