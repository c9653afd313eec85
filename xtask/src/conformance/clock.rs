pub fn run(_: &mut super::Suite) -> anyhow::Result<()> {
    Ok(())
}
