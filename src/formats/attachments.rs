//! The files that go with an input. None may pass unread without a word.

use super::circuit::{ispd, liberty};
use super::def;
use super::text::refuse_web_page;
use crate::error::{Error, Result, quoted};
use crate::job::{Command, File, Job};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Liberty,
    Solution,
    Def,
    Lef,
}

fn kind_of(file: &File) -> Result<Kind> {
    let text = &file.text;
    refuse_web_page(text)?;
    if liberty::is_liberty(text) {
        Ok(Kind::Liberty)
    } else if ispd::is_solution(text) {
        Ok(Kind::Solution)
    } else if def::recognises(text) {
        Ok(Kind::Def)
    } else if def::lef::recognises(text) {
        Ok(Kind::Lef)
    } else {
        let first = (1..).zip(text.lines().map(str::trim)).find(|(_, line)| !line.is_empty());
        let (number, line) = first.unwrap_or((1, ""));
        Err(Error::input(
            format!("no Liberty, LEF or DEF file or ISPD solution starts with {}", quoted(line)),
            "Delete any text above the file's own first line, or leave the file out.",
        )
        .at_line(number))
    }
}

/// Refuses a file of no known kind. Returns a note for each that the job has no use for.
pub(crate) fn check(job: &Job) -> Result<Vec<String>> {
    let kinds = job.attachments.iter().map(|file| kind_of(file).map_err(|e| e.in_file(&file.name)));
    let kinds = kinds.collect::<Result<Vec<Kind>>>()?;
    let why_unused = |index: usize| match (kinds[index], job.command) {
        (Kind::Liberty, Command::Clock) => None,
        (Kind::Liberty, _) => Some("only clock networks take Liberty cells"),
        (Kind::Lef, Command::Clock) if def::is_input_of(job) => None,
        (Kind::Lef, _) => Some("LEF goes with a DEF input"),
        (Kind::Solution, Command::Clock) => {
            kinds[..index].contains(&Kind::Solution).then_some("the first solution is analysed")
        }
        (Kind::Solution, _) => Some("a solution goes with an ISPD input"),
        (Kind::Def, Command::Flow) => {
            kinds[index + 1..].contains(&Kind::Def).then_some("the last DEF places the cells")
        }
        (Kind::Def, _) => Some("only the whole-chip flow takes a DEF beside its input"),
    };
    let note = |(index, file): (usize, &File)| {
        why_unused(index).map(|why| format!("{} is not used: {why}.", quoted(&file.name)))
    };
    Ok(job.attachments.iter().enumerate().filter_map(note).collect())
}
