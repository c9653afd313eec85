//! A job in a URL fragment: `v1=`, then its JSON, deflated, in URL-safe base64.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};

use crate::base::{Error, Result};

const PREFIX: &str = "v1=";
const LARGEST_UNPACKED_MB: usize = 64;

pub(crate) fn encode(json: &[u8]) -> String {
    let packed = miniz_oxide::deflate::compress_to_vec(json, 9);
    format!("{PREFIX}{}", URL_SAFE_NO_PAD.encode(packed))
}

/// Takes a whole link or only its fragment, and returns the job's JSON.
pub(crate) fn decode(link: &str) -> Result<String> {
    let fragment = link.rsplit('#').next().unwrap_or(link);
    // What follows an ampersand is the page's own: its view, step and pins.
    let fragment = fragment.split('&').next().unwrap_or(fragment);
    // Mail and chat programs wrap long links, and escape the equals sign.
    let fragment = fragment.split_whitespace().collect::<String>().replace("%3D", "=");
    let payload = fragment.strip_prefix(PREFIX).ok_or_else(|| unknown_prefix(&fragment))?;
    let damaged = || {
        Error::input(
            "the link is cut short or damaged",
            "Copy the whole link again, or ask its sender for the job file.",
        )
    };
    let packed = URL_SAFE_NO_PAD.decode(payload).map_err(|_| damaged())?;
    let json =
        decompress_to_vec_with_limit(&packed, LARGEST_UNPACKED_MB << 20).map_err(|error| {
            if error.status == TINFLStatus::HasMoreOutput {
                Error::input(
                    format!("the link unpacks to more than {LARGEST_UNPACKED_MB} MB"),
                    "Share a design this large as a job file.",
                )
            } else {
                damaged()
            }
        })?;
    String::from_utf8(json).map_err(|_| damaged())
}

fn unknown_prefix(fragment: &str) -> Error {
    let version = fragment.strip_prefix('v').and_then(|rest| rest.split_once('='));
    if version.is_some_and(|(number, _)| number.parse::<u32>().is_ok_and(|number| number > 1)) {
        Error::input("the link was made by a later release", "Open it in the latest Voltree.")
    } else {
        Error::input(
            "this is neither a job nor a share link",
            format!("Give a job file, or a link with #{PREFIX} in it."),
        )
    }
}
