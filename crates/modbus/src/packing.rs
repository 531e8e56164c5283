//! Words and bits as the bytes of a frame.

pub(crate) fn to_words(bytes: &[u8]) -> Vec<u16> {
    bytes.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect()
}

pub(crate) fn to_bytes(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// Coils as a frame holds them: the first travels in the lowest bit of the first byte.
pub fn pack_bits(bits: &[bool]) -> Vec<u8> {
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |sum, &bit| sum << 1 | u8::from(bit))).collect()
}

/// The first `count` coils of a [`Reply::Bits`](crate::Reply::Bits).
///
/// ```
/// assert_eq!(meterscope_modbus::unpack_bits(&[0b101], 3), [true, false, true]);
/// ```
pub fn unpack_bits(bytes: &[u8], count: u16) -> Vec<bool> {
    bytes.iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1 == 1)).take(count.into()).collect()
}
