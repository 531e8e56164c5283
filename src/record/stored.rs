//! What all of our stored formats share: text in any usual Unicode form, and a version number.

use crate::text::tr;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use serde::Deserialize;
use serde::de::DeserializeOwned;

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

/// UTF-8, or UTF-16 as Windows editors save it.
pub fn decode_text(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [_, 0, ..] => (UTF_16LE, 0),
        [0, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let text =
        encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark_length..]).map(Into::into);
    text.ok_or_else(|| tr!("it is not text in UTF-8 or UTF-16"))
}

/// JSON with a `version`. A newer one is named as such, rather than by the first field that does not fit.
pub fn versioned<T: DeserializeOwned>(text: &str, known: u32) -> Result<T, String> {
    match serde_json::from_str::<Versioned>(text).map_err(damaged)?.version {
        version if version > known => Err(tr!(
            "it has format version {version}, from a newer Meterscope. Reload the page to update",
            version
        )),
        _ => serde_json::from_str(text).map_err(damaged),
    }
}

fn damaged(error: serde_json::Error) -> String {
    tr!(
        "it is damaged, or was not made by Meterscope ({error})",
        error = crate::text::shortened(&error.to_string(), 120)
    )
}
