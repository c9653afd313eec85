use super::Design;
use crate::error::Result;
use crate::job::catalog::{Example, unknown};

pub(crate) fn examples() -> Vec<Example> {
    Vec::new()
}

pub(super) fn generate(name: &str, _: Option<u32>, _: Option<u32>) -> Result<Design> {
    Err(unknown("example", name, examples().iter().map(|example| example.name)))
}
