//! What a method or an example says of itself in the catalog.

use super::param::Param;
use crate::base::{Error, Result, unknown};

#[derive(Debug, Clone, Copy)]
pub(crate) struct MethodInfo {
    /// What follows `--algo`.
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
    /// Its paper's own model, which the page chooses along with it. Stored jobs keep `tech`.
    pub paper_tech: Option<&'static str>,
    /// Parameters that it shares with other methods, and for which it has its own default or help.
    pub overrides: &'static [Param],
}

impl MethodInfo {
    /// Fills in the fields that a method has no use for.
    pub const BLANK: Self = Self {
        name: "",
        title: "",
        group: "",
        summary: "",
        citation: None,
        example: "",
        tech: None,
        paper_tech: None,
        overrides: &[],
    };

    /// `params`, with this method's overrides in their places.
    pub fn with_overrides(&self, mut params: Vec<Param>) -> Vec<Param> {
        for param in &mut params {
            *param = *self.overrides.iter().find(|own| own.key == param.key).unwrap_or(param);
        }
        params
    }
}

/// A method of any command, with the type of its parameters hidden.
pub(crate) trait Listed {
    fn info(&self) -> &MethodInfo;

    /// The parameters that it declares itself.
    fn own_params(&self) -> Vec<Param>;

    /// Every parameter that it takes, its command's shared ones first.
    fn params(&self) -> Vec<Param>;
}

/// The method of this name, or the first if none is named.
pub(crate) fn find_method<'a, M: Listed + ?Sized>(
    methods: &[&'a M],
    name: Option<&str>,
) -> Result<&'a M> {
    let found = methods.iter().find(|method| name.is_none_or(|name| name == method.info().name));
    found.copied().ok_or_else(|| {
        unknown("method", name.unwrap_or_default(), methods.iter().map(|method| method.info().name))
    })
}

/// A seeded generator of inputs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ExampleInfo {
    pub name: &'static str,
    pub title: &'static str,
    pub summary: &'static str,
    /// The default `size`, if it has one to set.
    pub size: Option<u32>,
}

impl ExampleInfo {
    pub const fn new(
        name: &'static str,
        title: &'static str,
        summary: &'static str,
        size: Option<u32>,
    ) -> Self {
        Self { name, title, summary, size }
    }
}

/// The size at which to generate the example `name`, which must lie from `least` to `most`.
pub(crate) fn sized(
    examples: &[ExampleInfo],
    name: &str,
    size: Option<u32>,
    least: u32,
    most: u32,
) -> Result<u32> {
    let example = examples.iter().find(|example| example.name == name);
    let example = example
        .ok_or_else(|| unknown("example", name, examples.iter().map(|example| example.name)))?;
    match size.or(example.size).unwrap_or(least) {
        size if (least..=most).contains(&size) => Ok(size),
        size => Err(Error::setting(
            format!("the {name} example cannot have size {size}"),
            format!("Give a size from {least} to {most}."),
        )),
    }
}
