//! What all of our stored formats share: text in any usual Unicode form, and a version number.

use crate::text::tr;
use serde::Deserialize;
use serde::de::DeserializeOwned;

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

/// UTF-8, or UTF-16 as Windows editors save it.
pub fn decode_text(bytes: &[u8]) -> Result<String, String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>()).ok()
    };
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] | rest @ [_, 0, ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] | rest @ [0, ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8(rest.to_vec()).ok(),
    };
    text.ok_or_else(|| tr!("it is not text in UTF-8 or UTF-16"))
}

/// JSON with a `version`. A newer one is named as such, rather than by the first field that does not fit.
pub fn versioned<T: DeserializeOwned>(text: &str, known: u32) -> Result<T, String> {
    check_version(text, known)?;
    serde_json::from_str(text).map_err(damaged)
}

fn check_version(text: &str, known: u32) -> Result<(), String> {
    match serde_json::from_str::<Versioned>(text).map_err(damaged)?.version {
        version if version > known => Err(tr!(
            "it has format version {version}, from a newer Meterscope. Reload the page to update",
            version
        )),
        _ => Ok(()),
    }
}

fn damaged(error: serde_json::Error) -> String {
    tr!(
        "it is damaged, or was not made by Meterscope ({error})",
        error = crate::text::shortened(&error.to_string(), 120)
    )
}
