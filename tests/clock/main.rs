//! The clock command, through the public API and the result's JSON alone.

mod by_hand;
mod edge_cases;
mod examples;
mod hard_inputs;
mod methods;
mod properties;
mod textbook;
mod tree;
