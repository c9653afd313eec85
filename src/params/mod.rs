//! Declaring, parsing and checking parameters, and the catalog entries that list them.

mod declare;
mod entries;
mod param;
mod value;
mod values;

pub(crate) use declare::{ParamType, Params, choices, params};
pub(crate) use entries::{ExampleInfo, Listed, MethodInfo, find_method, sized};
pub use param::{Kind, Param};
pub use value::Value;
pub(crate) use values::{Regions, Values};
