//! Charts and pictures for any back end: canvas or SVG.

pub(crate) mod logic;

pub(crate) mod unstable {
    pub fn typescript() {}
}

pub(crate) fn clock_svg(_: &crate::clock::ClockResult) -> crate::error::Result<String> {
    Err(crate::job::catalog::unknown("export", "svg", ["json"].into_iter()))
}
