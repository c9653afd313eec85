//! Every method, parameter and example. The page's controls and the command line's help come from here.

use serde::Serialize;
use ts_rs::TS;

use super::Command;
use crate::error::{Error, Result, quoted};
use crate::tech::PresetInfo;

/// The values that a parameter takes.
#[derive(Debug, Clone, Copy, Serialize, TS)]
#[serde(tag = "type", rename_all = "kebab-case")]
#[ts(rename = "ParamKind")]
pub enum Kind {
    Number {
        min: f64,
        max: f64,
    },
    Integer {
        min: u32,
        max: u32,
    },
    /// Numbers joined by commas.
    Numbers {
        min: f64,
        max: f64,
    },
    Choice {
        options: &'static [&'static str],
    },
    Flag,
    Text,
    /// Rectangles in µm, each `left,bottom,right,top` and perhaps `,value`, joined by semicolons.
    Regions,
}

#[derive(Debug, Clone, Copy, Serialize, TS)]
pub struct Param {
    pub key: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    pub help: &'static str,
    pub kind: Kind,
    /// As it would be written after `--set KEY=`. Absent where the input or technology decides.
    pub default: Option<&'static str>,
}

#[derive(Debug, Clone, Copy, Serialize, TS)]
pub struct Method {
    pub command: Command,
    pub name: &'static str,
    pub title: &'static str,
    /// The heading it stands under in a menu.
    pub group: &'static str,
    pub summary: &'static str,
    /// Absent for the project's own methods.
    pub citation: Option<&'static str>,
    /// The example that shows its point.
    pub example: &'static str,
    /// The preset it runs on unless the job names another.
    pub tech: Option<&'static str>,
    /// In groups, so that methods can share them. A later entry for a key replaces an earlier one.
    #[serde(serialize_with = "serialize_flat")]
    #[ts(as = "Vec<Param>")]
    pub params: &'static [&'static [Param]],
}

fn flatten(groups: &'static [&'static [Param]]) -> Vec<&'static Param> {
    let mut flat: Vec<&Param> = Vec::new();
    for param in groups.iter().copied().flatten() {
        match flat.iter_mut().find(|earlier| earlier.key == param.key) {
            Some(earlier) => *earlier = param,
            None => flat.push(param),
        }
    }
    flat
}

fn serialize_flat<S: serde::Serializer>(
    groups: &&'static [&'static [Param]],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(flatten(groups))
}

impl Method {
    pub fn all_params(&self) -> Vec<&'static Param> {
        flatten(self.params)
    }
}

/// A seeded generator of inputs.
#[derive(Debug, Clone, Copy, Serialize, TS)]
pub struct Example {
    pub command: Command,
    pub name: &'static str,
    pub title: &'static str,
    pub summary: &'static str,
    /// The default `size`, if it has one to set.
    pub size: Option<u32>,
}

impl Example {
    /// Makes the command's examples from a name, a title, a summary and a size.
    pub(crate) fn of(
        command: Command,
    ) -> impl Fn(&'static str, &'static str, &'static str, Option<u32>) -> Self {
        move |name, title, summary, size| Self { command, name, title, summary, size }
    }
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Catalog {
    /// Each command's first method is its default.
    pub methods: Vec<Method>,
    pub examples: Vec<Example>,
    pub presets: Vec<PresetInfo>,
}

pub fn catalog() -> Catalog {
    use crate::{clock, flow, logic, schedule};
    Catalog {
        methods: all_methods(),
        examples: [clock::examples(), logic::examples(), schedule::examples(), flow::examples()]
            .concat(),
        presets: crate::tech::presets(),
    }
}

fn all_methods() -> Vec<Method> {
    use crate::{clock, flow, logic, schedule};
    [clock::methods(), logic::methods(), schedule::methods(), flow::methods()].concat()
}

pub(crate) fn methods_of(command: Command) -> Vec<Method> {
    all_methods().into_iter().filter(|method| method.command == command).collect()
}

pub(crate) fn find_method(command: Command, name: Option<&str>) -> Result<Method> {
    let methods = methods_of(command);
    let found = methods.iter().find(|method| name.is_none_or(|name| name == method.name));
    found.copied().ok_or_else(|| {
        unknown("method", name.unwrap_or_default(), methods.iter().map(|method| method.name))
    })
}

/// The error for a name that is not among `known`.
pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    Error::setting(
        format!("there is no {what} {}", quoted(name)),
        format!("Choose from {}.", known.collect::<Vec<_>>().join(", ")),
    )
}
