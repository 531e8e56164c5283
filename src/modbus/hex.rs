//! Bytes and numbers as people read, type and paste them.

use crate::text::{excerpt, join, tr};

pub const MAX_PASTED_CHARS: usize = 4_000_000;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum HexError {
    #[error("{}", tr!("“{text}” is not hex. Use the digits 0 to 9 and A to F.", text = .0))]
    NotHex(String),
    #[error("{}", tr!("“{text}” has an odd number of digits. A byte takes two.", text = .0))]
    OddDigits(String),
    #[error("{}", tr!("That is more than {most} characters. Paste a shorter part.", most = MAX_PASTED_CHARS))]
    TooLong,
}

pub fn bytes(bytes: &[u8]) -> String {
    join(bytes.iter().map(|byte| format!("{byte:02X}")), " ")
}

pub fn words(words: &[u16]) -> String {
    join(words.iter().map(|word| format!("{word:04X}")), " ")
}

/// The digits of `0x1F`, `1Fh` or `$1F`.
fn marked_digits(token: &str) -> Option<&str> {
    let after_prefix = ["0x", "0X", "$"].iter().find_map(|prefix| token.strip_prefix(prefix));
    after_prefix.unwrap_or(token).strip_suffix(['h', 'H']).or(after_prefix)
}

pub fn parse_bytes(text: &str) -> Result<Vec<u8>, HexError> {
    if text.len() > MAX_PASTED_CHARS {
        return Err(HexError::TooLong);
    }
    let mut bytes = Vec::new();
    let spaced = text.replace("\\x", " ");
    let separates = |c: char| c.is_whitespace() || ",;:-|[]<>{}()\"'\u{feff}".contains(c);
    for token in spaced.split(separates).filter(|token| !token.is_empty()) {
        let digits: Option<Vec<u8>> =
            marked_digits(token).unwrap_or(token).chars().map(|c| c.to_digit(16).map(|d| d as u8)).collect();
        match digits.as_deref() {
            None | Some([]) => return Err(HexError::NotHex(excerpt(token))),
            Some(&[digit]) => bytes.push(digit),
            Some(digits) if digits.len() % 2 == 1 => return Err(HexError::OddDigits(excerpt(token))),
            Some(digits) => bytes.extend(digits.chunks(2).map(|pair| pair[0] << 4 | pair[1])),
        }
    }
    Ok(bytes)
}

/// A whole number, in decimal unless it is marked as hex.
pub fn parse_number(text: &str) -> Option<u32> {
    let text = text.trim();
    match marked_digits(text) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

pub fn printable(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| if (0x20..0x7F).contains(byte) { char::from(*byte) } else { '·' }).collect()
}
