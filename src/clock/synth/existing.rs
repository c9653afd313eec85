//! No method at all: the tree that came with the input, to be analysed as it is.

use super::{Entry, buffered};
use crate::error::Error;
use crate::job::catalog::Method;

pub(super) const ENTRY: Entry = Entry::new(
    Method {
        name: "existing",
        title: "The input's own tree",
        summary: "Builds nothing, and analyses the tree in a DEF file or an attached ISPD solution.",
        example: "placed",
        ..buffered!("Buffered trees")
    },
    |setup, _| {
        setup.design.existing.clone().ok_or_else(|| {
            Error::input(
                "the input has no clock tree of its own",
                "Choose a method to build one, open a DEF file that has one, or add an ISPD solution.",
            )
        })
    },
)
.after(|_, _| Ok(()));
