//! What a scaling method's own parameters mean for the problem that it gets, and for the analysis.

use super::params::{ConverterParams, Converters, FalsePathParams};
use super::rails::Structure;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Options {
    pub converters: Option<Converters>,
    /// For a method without converters: which rails move, and how many swings there are by default.
    pub converter_free: Option<(Structure, u32)>,
    pub false_paths: bool,
    /// Whether the method looks for an assignment that meets the deadline, and is not given one.
    pub searches: bool,
    /// Scales the search and the SAT budgets.
    pub effort: f64,
    /// Scales the analysis's budget for finding the exact delay.
    pub delay_budget_scale: f64,
}

impl Options {
    pub const PLAIN: Self = Self {
        converters: None,
        converter_free: None,
        false_paths: false,
        searches: true,
        effort: 1.0,
        delay_budget_scale: 1.0,
    };

    pub fn with_converters(params: &ConverterParams) -> Self {
        Self { converters: params.converters, ..Self::PLAIN }
    }

    pub fn with_false_paths(self, params: &FalsePathParams) -> Self {
        Self { false_paths: params.false_paths, effort: params.effort, ..self }
    }
}
