//! An assignment or a submission in a URL fragment: its kind, then its JSON packed as a job's is.

use std::borrow::Cow;

use serde::Deserialize;

use crate::api::link;
use crate::base::{Error, Result, json};

pub(super) const VERSION: u32 = 1;

#[cfg(target_arch = "wasm32")]
pub(super) fn encode(kind: &str, value: &impl serde::Serialize) -> String {
    format!("{kind}={}", link::encode(&serde_json::to_vec(value).unwrap_or_default()))
}

/// The JSON of a file or of a link.
pub(super) fn json_of<'a>(kind: &str, text: &'a str) -> Result<Cow<'a, str>> {
    if json::recognises(text) {
        return Ok(text.into());
    }
    // Mail and chat programs escape the equals signs.
    let fragment = text.rsplit('#').next().unwrap_or(text).trim().replace("%3D", "=");
    let packed = fragment.strip_prefix(kind).and_then(|rest| rest.strip_prefix('='));
    if packed.is_none() && !fragment.starts_with("v1=") {
        return Err(Error::input(
            format!("this is neither a Voltree {kind} nor a link to one"),
            "Save the file or copy the link from the page again.",
        ));
    }
    Ok(link::decode(packed.unwrap_or(&fragment))?.into())
}

/// The file's `format`. The version is checked first: a later format must not be blamed for its new fields.
pub(super) fn format_of(kind: &str, text: &str, cure: &str) -> Result<String> {
    #[derive(Deserialize)]
    struct Envelope {
        format: Option<String>,
        version: Option<u32>,
    }
    let envelope: Envelope = json::read(text, kind, cure)?;
    if envelope.version.is_some_and(|version| version > VERSION) {
        return Err(Error::input(
            format!("the {kind} was saved by a later release"),
            "Open it in the latest Voltree.",
        ));
    }
    Ok(envelope.format.unwrap_or_default())
}
