//! What a device answers, to bytes and back.

use crate::packing::{to_bytes, to_words};
use crate::{Address, UnitId, is_sealed, seal};
use std::fmt;

/// A device's refusal. It is an answer, unlike a fault of the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Exception(pub u8);

impl Exception {
    /// The device does not have the function.
    pub const FUNCTION: Self = Self(1);
    /// It does not have the address.
    pub const ADDRESS: Self = Self(2);
    /// It does not accept the value or the count.
    pub const VALUE: Self = Self(3);
    /// It has accepted the request, and is still working on it.
    pub const ACCEPTED: Self = Self(5);
    /// It is busy, and has not acted on the request.
    pub const BUSY: Self = Self(6);

    /// Whether the request itself is at fault, so that asking again cannot help.
    pub fn is_lasting(self) -> bool {
        (1..=3).contains(&self.0)
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "exception {:02X}", self.0)
    }
}

/// What a device answers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Reply {
    /// Coils or discrete inputs. They stay packed, as only the request tells how many there are.
    Bits(Vec<u8>),
    /// Holding or input registers.
    Words(Vec<u16>),
    /// An address, then the value (05, 06) or the count (0F, 10).
    Written(Address, u16),
    /// The answer to function 07.
    Status(u8),
    /// The answer to function 11, without its byte count.
    Id(Vec<u8>),
    /// An exception.
    Refused(Exception),
    /// The data of any other function.
    Other(Vec<u8>),
}

impl Reply {
    /// The frame that a device would send, with its CRC.
    pub fn encode(&self, unit: UnitId, function: u8) -> Vec<u8> {
        let counted = |payload: &[u8]| [&[payload.len() as u8], payload].concat();
        let (function, data) = match self {
            Self::Bits(bytes) | Self::Id(bytes) => (function, counted(bytes)),
            Self::Words(words) => (function, counted(&to_bytes(words))),
            Self::Written(address, value) => (function, to_bytes(&[address.0, *value])),
            Self::Status(status) => (function, vec![*status]),
            Self::Refused(exception) => (function | 0x80, vec![exception.0]),
            Self::Other(data) => (function, data.clone()),
        };
        seal([vec![unit.0, function], data].concat())
    }

    /// `None` unless the frame has a valid CRC, and the form that its function calls for.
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
                Self::Written(Address(u16::from_be_bytes([a, b])), u16::from_be_bytes([c, d]))
            }
            (0x07, &[status]) => Self::Status(status),
            (0x11, _) => Self::Id(counted?.to_vec()),
            (0x05..=0x07 | 0x0F | 0x10 | 0x80.., _) => return None,
            _ => Self::Other(data.to_vec()),
        })
    }
}
