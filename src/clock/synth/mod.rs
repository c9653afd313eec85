use super::{Network, Setup};
use crate::error::{Error, Result};
use crate::job::catalog::Method;
use crate::job::{Job, Observer};

pub(crate) fn methods() -> Vec<Method> {
    Vec::new()
}

pub(crate) fn build(_: &Job, _: &mut Setup, _: &mut dyn Observer) -> Result<Network> {
    Err(Error::setting("this command has no method yet", "Use another."))
}
