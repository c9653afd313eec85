#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> Result<(), crate::Failure> {
    Err("there is nothing to characterize yet".into())
}
