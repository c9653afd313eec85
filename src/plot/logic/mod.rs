pub(crate) fn scale_svg(_: &crate::logic::ScaleResult) -> crate::error::Result<String> {
    Err(crate::job::catalog::unknown("export", "svg", ["json"].into_iter()))
}
