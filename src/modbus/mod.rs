//! Modbus RTU: requests, replies, bytes to frames, and line timing.

mod crc;
mod framer;
pub mod hex;
mod line;
mod reply;
mod request;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

pub use crc::{is_sealed, seal};
pub use framer::{Expectation, Framer, Piece, PieceKind, is_idle_noise};
pub use line::{BAUD_RATES, LineSettings, Micros, Parity, SECOND, ms};
pub use reply::{Exception, Reply};
pub use request::{BROADCAST, MAX_FRAME, MAX_READ_WORDS, Query, Request, Span, Table};

fn to_words(bytes: &[u8]) -> Vec<u16> {
    bytes.chunks_exact(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]])).collect()
}

pub fn to_bytes(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// The first coil travels in the lowest bit of the first byte.
pub fn pack_bits(bits: &[bool]) -> Vec<u8> {
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |sum, &bit| sum << 1 | u8::from(bit))).collect()
}

pub fn unpack_bits(bytes: &[u8], count: u16) -> Vec<bool> {
    bytes.iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1 == 1)).take(count.into()).collect()
}
