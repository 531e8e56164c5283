//! What a device answers, to bytes and back.

use super::{is_sealed, seal, to_bytes, to_words};
use crate::text::tr;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A device's refusal. It is an answer, unlike a fault of the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exception(pub u8);

impl Exception {
    pub const FUNCTION: Self = Self(1);
    pub const ADDRESS: Self = Self(2);
    pub const VALUE: Self = Self(3);

    /// Whether the request itself is at fault, so that asking again cannot help.
    pub fn is_lasting(self) -> bool {
        (1..=3).contains(&self.0)
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let meaning = match self.0 {
            1 => tr!("function not supported"),
            2 => tr!("no such address"),
            3 => tr!("value or count not accepted"),
            4 => tr!("device failure"),
            5 => tr!("accepted, still working"),
            6 => tr!("device busy"),
            8 => tr!("memory parity error"),
            10 | 11 => tr!("the gateway cannot reach the device"),
            _ => tr!("not a standard code"),
        };
        f.write_str(&tr!("exception {code}, {meaning}", code = format!("{:02X}", self.0), meaning))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reply {
    /// Packed, as only the request tells how many there are.
    Bits(Vec<u8>),
    Words(Vec<u16>),
    /// An address, then the value (05, 06) or the count (0F, 10).
    Written(u16, u16),
    Status(u8),
    Id(Vec<u8>),
    Refused(Exception),
    Other(Vec<u8>),
}

impl Reply {
    pub fn encode(&self, unit: u8, function: u8) -> Vec<u8> {
        let counted = |payload: &[u8]| [&[payload.len() as u8], payload].concat();
        let (function, data) = match self {
            Self::Bits(bytes) | Self::Id(bytes) => (function, counted(bytes)),
            Self::Words(words) => (function, counted(&to_bytes(words))),
            Self::Written(address, value) => (function, to_bytes(&[*address, *value])),
            Self::Status(status) => (function, vec![*status]),
            Self::Refused(exception) => (function | 0x80, vec![exception.0]),
            Self::Other(data) => (function, data.clone()),
        };
        seal([vec![unit, function], data].concat())
    }

    pub fn decode(frame: &[u8]) -> Option<Self> {
        if !is_sealed(frame) {
            return None;
        }
        let data = &frame[2..frame.len() - 2];
        let counted = data.split_first().filter(|(count, rest)| usize::from(**count) == rest.len());
        let counted = counted.map(|(_, payload)| payload);
        Some(match (frame[1], data) {
            (0x80.., &[code]) => Self::Refused(Exception(code)),
            (1 | 2, _) => Self::Bits(counted?.to_vec()),
            (3 | 4, _) => Self::Words(to_words(counted.filter(|payload| payload.len() % 2 == 0)?)),
            (0x05 | 0x06 | 0x0F | 0x10, &[a, b, c, d]) => {
                Self::Written(u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]))
            }
            (0x07, &[status]) => Self::Status(status),
            (0x11, _) => Self::Id(counted?.to_vec()),
            (0x05..=0x07 | 0x0F | 0x10 | 0x80.., _) => return None,
            _ => Self::Other(data.to_vec()),
        })
    }
}
