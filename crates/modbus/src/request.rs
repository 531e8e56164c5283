//! What a master asks, to bytes and back.

use crate::packing::{pack_bits, to_bytes, to_words, unpack_bits};
use crate::{Address, Span, Table, UnitId, is_sealed, seal};
use strum::VariantArray;

/// The most bytes in a frame, CRC included.
pub const MAX_FRAME: usize = 256;
// Modbus Application Protocol V1.1b3, 6.1 to 6.12.
/// The most registers in one read.
pub const MAX_READ_WORDS: u16 = 125;
const MAX_READ_BITS: u16 = 2000;
const MAX_WRITE_WORDS: u16 = 123;
const MAX_WRITE_BITS: u16 = 1968;

/// What a master asks of a device.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Request {
    /// Functions 01 to 04.
    Read(Span),
    /// Function 05.
    WriteCoil(Address, bool),
    /// Function 06.
    WriteRegister(Address, u16),
    /// Function 07, the exception status. Some devices clear a flag when it is read.
    ReadStatus,
    /// Function 0F.
    WriteCoils(Address, Vec<bool>),
    /// Function 10.
    WriteRegisters(Address, Vec<u16>),
    /// Function 11, the device's own description.
    ReportId,
    /// Any other function, or a known one with malformed data.
    Other(u8, Vec<u8>),
}

impl Request {
    /// The function code.
    pub fn function(&self) -> u8 {
        match self {
            Self::Read(span) => span.table as u8,
            Self::WriteCoil(..) => 0x05,
            Self::WriteRegister(..) => 0x06,
            Self::ReadStatus => 0x07,
            Self::WriteCoils(..) => 0x0F,
            Self::WriteRegisters(..) => 0x10,
            Self::ReportId => 0x11,
            Self::Other(function, _) => *function,
        }
    }

    /// Everything that is not known to be a read.
    pub fn is_write(&self) -> bool {
        !matches!(self, Self::Read(_) | Self::ReadStatus | Self::ReportId)
    }

    /// The addresses that are read or written.
    pub fn span(&self) -> Option<Span> {
        let span =
            |table, start, count: usize| Span { table, start, count: count.try_into().unwrap_or(u16::MAX) };
        match self {
            Self::Read(span) => Some(*span),
            Self::WriteCoil(address, _) => Some(span(Table::Coils, *address, 1)),
            Self::WriteRegister(address, _) => Some(span(Table::Holding, *address, 1)),
            Self::WriteCoils(start, bits) => Some(span(Table::Coils, *start, bits.len())),
            Self::WriteRegisters(start, words) => Some(span(Table::Holding, *start, words.len())),
            Self::ReadStatus | Self::ReportId | Self::Other(..) => None,
        }
    }

    /// The words that are written, or the coils as 0 and 1.
    pub fn written_values(&self) -> Vec<u16> {
        match self {
            Self::WriteCoil(_, on) => vec![u16::from(*on)],
            Self::WriteRegister(_, word) => vec![*word],
            Self::WriteCoils(_, bits) => bits.iter().copied().map(u16::from).collect(),
            Self::WriteRegisters(_, words) => words.clone(),
            _ => Vec::new(),
        }
    }

    fn data(&self) -> Vec<u8> {
        let counted = |start: Address, count: usize, payload: Vec<u8>| {
            [to_bytes(&[start.0, count as u16]), vec![payload.len() as u8], payload].concat()
        };
        match self {
            Self::Read(span) => to_bytes(&[span.start.0, span.count]),
            Self::WriteCoil(address, on) => to_bytes(&[address.0, if *on { 0xFF00 } else { 0 }]),
            Self::WriteRegister(address, value) => to_bytes(&[address.0, *value]),
            Self::ReadStatus | Self::ReportId => Vec::new(),
            Self::WriteCoils(start, bits) => counted(*start, bits.len(), pack_bits(bits)),
            Self::WriteRegisters(start, words) => counted(*start, words.len(), to_bytes(words)),
            Self::Other(_, data) => data.clone(),
        }
    }

    fn from_parts(function: u8, data: &[u8]) -> Self {
        let head = to_words(&data[..data.len().min(4)]);
        let payload = data.get(5..).filter(|payload| payload.len() == usize::from(data[4]));
        match (function, data.len(), &head[..], payload) {
            (1..=4, 4, &[start, count], _) => Self::Read(Span {
                table: Table::VARIANTS[usize::from(function) - 1],
                start: Address(start),
                count,
            }),
            (0x05, 4, &[address, state @ (0 | 0xFF00)], _) => Self::WriteCoil(Address(address), state != 0),
            (0x06, 4, &[address, value], _) => Self::WriteRegister(Address(address), value),
            (0x07, 0, ..) => Self::ReadStatus,
            (0x11, 0, ..) => Self::ReportId,
            (0x0F, _, &[start, count], Some(bits)) if bits.len() == usize::from(count).div_ceil(8) => {
                Self::WriteCoils(Address(start), unpack_bits(bits, count))
            }
            (0x10, _, &[start, count], Some(words)) if words.len() == usize::from(count) * 2 => {
                Self::WriteRegisters(Address(start), to_words(words))
            }
            _ => Self::Other(function, data.to_vec()),
        }
    }
}

/// Why the standard does not allow a query.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum InvalidQuery {
    /// The count is zero, or above this limit.
    #[error("the count must be from 1 to {0}")]
    Count(u16),
    /// The span does not fit the address space.
    #[error("the addresses run past 65535")]
    PastEnd,
    /// The data do not fit a frame.
    #[error("a frame holds at most 256 bytes")]
    TooLong,
    /// A read is addressed to every device.
    #[error("no device answers a broadcast, so it cannot read")]
    BroadcastRead,
}

/// A request with the unit that it is for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Query {
    /// The device that is to answer.
    pub unit: UnitId,
    /// What it is asked.
    pub request: Request,
}

impl Query {
    /// The frame, with its CRC.
    pub fn encode(&self) -> Vec<u8> {
        seal([vec![self.unit.0, self.request.function()], self.request.data()].concat())
    }

    /// `None` unless the frame has a valid CRC.
    pub fn decode(frame: &[u8]) -> Option<Self> {
        is_sealed(frame).then(|| Self {
            unit: UnitId(frame[0]),
            request: Request::from_parts(frame[1], &frame[2..frame.len() - 2]),
        })
    }

    /// Checks the standard's limits.
    pub fn validate(&self) -> Result<(), InvalidQuery> {
        if self.unit == UnitId::BROADCAST && !self.request.is_write() {
            return Err(InvalidQuery::BroadcastRead);
        }
        let Some(span) = self.request.span() else {
            return if self.request.data().len() + 4 > MAX_FRAME {
                Err(InvalidQuery::TooLong)
            } else {
                Ok(())
            };
        };
        let most = match (self.request.is_write(), span.table.holds_bits()) {
            (false, false) => MAX_READ_WORDS,
            (false, true) => MAX_READ_BITS,
            (true, false) => MAX_WRITE_WORDS,
            (true, true) => MAX_WRITE_BITS,
        };
        if !(1..=most).contains(&span.count) {
            return Err(InvalidQuery::Count(most));
        }
        if span.end() > 0x1_0000 { Err(InvalidQuery::PastEnd) } else { Ok(()) }
    }

    /// The bytes that every successful reply to this starts with.
    pub(crate) fn reply_header(&self) -> Vec<u8> {
        let mut header = vec![self.unit.0, self.request.function()];
        match &self.request {
            Request::Read(span) => header.push(span.byte_count() as u8),
            Request::ReadStatus | Request::ReportId | Request::Other(..) => {}
            write => header.extend(&write.data()[..4]),
        }
        header
    }

    /// Whether a whole frame could be the reply to this, or its exception.
    pub fn is_answered_by(&self, frame: &[u8]) -> bool {
        frame.starts_with(&self.reply_header())
            || frame.starts_with(&[self.unit.0, self.request.function() | 0x80])
    }
}
