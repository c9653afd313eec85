//! The clock command, through the public API and the result's JSON alone.

mod edge_cases;
mod examples;
mod methods;
mod properties;
mod tree;
