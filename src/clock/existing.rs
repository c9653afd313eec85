//! Builds nothing: takes the tree that came in a DEF file or an attached ISPD solution, so that it is
//! analysed as it is.

use super::method::ClockMethod;
use crate::base::Error;
use crate::clock::advice::Reasons;
use crate::params::MethodInfo;

pub(super) const METHOD: ClockMethod = ClockMethod::buffered(
    MethodInfo {
        name: "existing",
        title: "The input's own tree",
        summary: "Builds nothing, and analyses the tree in a DEF file or an attached ISPD solution.",
        example: "placed",
        group: "Buffered trees",
        ..MethodInfo::BLANK
    },
    |problem, _, _| {
        problem.design.existing.clone().ok_or_else(|| {
            Error::input(
                "the input has no clock tree of its own",
                "Choose a method to build one, open a DEF file that has one, or add an ISPD solution.",
            )
        })
    },
)
.prepared_by(|_, _| Ok(()))
.missing_because(Reasons::GIVEN_TREE)
.starting_from_a_tree();
