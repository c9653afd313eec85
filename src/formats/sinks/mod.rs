pub(crate) fn read(
    _: &str,
    _: &crate::job::Settings,
) -> crate::error::Result<crate::clock::Design> {
    Err(crate::error::Error::input("no format is known yet", "Use an example."))
}
