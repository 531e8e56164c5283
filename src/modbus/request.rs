//! What a master asks, to bytes and back.

use super::{is_sealed, pack_bits, seal, to_bytes, to_words, unpack_bits};
use crate::text::tr;
use serde::{Deserialize, Serialize};

pub const BROADCAST: u8 = 0;
pub const MAX_FRAME: usize = 256;
// Modbus Application Protocol V1.1b3, 6.1 to 6.12.
pub const MAX_READ_WORDS: u16 = 125;
const MAX_READ_BITS: u16 = 2000;
const MAX_WRITE_WORDS: u16 = 123;
const MAX_WRITE_BITS: u16 = 1968;

/// The four address spaces. Each one's number is the function that reads it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Table {
    Coils = 1,
    Discrete = 2,
    #[default]
    Holding = 3,
    Input = 4,
}

impl Table {
    pub const ALL: [Self; 4] = [Self::Coils, Self::Discrete, Self::Holding, Self::Input];

    pub fn holds_bits(self) -> bool {
        matches!(self, Self::Coils | Self::Discrete)
    }

    /// The spelling of a wire address in the 40001 tradition.
    pub fn classic_address(self, wire: u16) -> String {
        let prefix = [0, 1, 4, 3][self as usize - 1];
        let number = u32::from(wire) + 1;
        if number > 9999 { format!("{prefix}{number:05}") } else { format!("{prefix}{number:04}") }
    }
}

/// Neighbouring wire addresses of one table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Span {
    pub table: Table,
    pub start: u16,
    pub count: u16,
}

impl Span {
    pub const fn holding(start: u16, count: u16) -> Self {
        Self { table: Table::Holding, start, count }
    }

    /// A number that sorts as the span does.
    pub fn rank(self) -> u64 {
        (self.table as u64) << 32 | u64::from(self.start) << 16 | u64::from(self.count)
    }

    /// One past the last address.
    pub fn end(self) -> u32 {
        u32::from(self.start) + u32::from(self.count)
    }

    pub fn contains(self, other: Self) -> bool {
        self.table == other.table && self.start <= other.start && other.end() <= self.end()
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.table == other.table
            && u32::from(self.start) < other.end()
            && u32::from(other.start) < self.end()
    }

    /// The smallest span that holds both.
    pub fn union(self, other: Self) -> Self {
        let start = self.start.min(other.start);
        let count = self.end().max(other.end()) - u32::from(start);
        Self { table: self.table, start, count: count.try_into().unwrap_or(u16::MAX) }
    }

    /// The data bytes in a reply that holds this span.
    pub fn byte_count(self) -> usize {
        let count = usize::from(self.count);
        if self.table.holds_bits() { count.div_ceil(8) } else { count * 2 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Request {
    /// Functions 01 to 04.
    Read(Span),
    WriteCoil(u16, bool),
    WriteRegister(u16, u16),
    ReadStatus,
    WriteCoils(u16, Vec<bool>),
    WriteRegisters(u16, Vec<u16>),
    ReportId,
    /// Any other function, or a known one with malformed data.
    Other(u8, Vec<u8>),
}

impl Request {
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
        let counted = |start, count: usize, payload: Vec<u8>| {
            [to_bytes(&[start, count as u16]), vec![payload.len() as u8], payload].concat()
        };
        match self {
            Self::Read(span) => to_bytes(&[span.start, span.count]),
            Self::WriteCoil(address, on) => to_bytes(&[*address, if *on { 0xFF00 } else { 0 }]),
            Self::WriteRegister(address, value) => to_bytes(&[*address, *value]),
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
            (1..=4, 4, &[start, count], _) => {
                Self::Read(Span { table: Table::ALL[usize::from(function) - 1], start, count })
            }
            (0x05, 4, &[address, state @ (0 | 0xFF00)], _) => Self::WriteCoil(address, state != 0),
            (0x06, 4, &[address, value], _) => Self::WriteRegister(address, value),
            (0x07, 0, ..) => Self::ReadStatus,
            (0x11, 0, ..) => Self::ReportId,
            (0x0F, _, &[start, count], Some(bits)) if bits.len() == usize::from(count).div_ceil(8) => {
                Self::WriteCoils(start, unpack_bits(bits, count))
            }
            (0x10, _, &[start, count], Some(words)) if words.len() == usize::from(count) * 2 => {
                Self::WriteRegisters(start, to_words(words))
            }
            _ => Self::Other(function, data.to_vec()),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum InvalidQuery {
    #[error("{}", tr!("The count must be from 1 to {most}.", most = .0))]
    Count(u16),
    #[error("{}", tr!("The addresses run past 65535."))]
    PastEnd,
    #[error("{}", tr!("A frame holds at most 256 bytes."))]
    TooLong,
    #[error("{}", tr!("Unit 0 is a broadcast, which no device answers. Give a unit from 1 to 255."))]
    BroadcastRead,
}

/// A request with the unit that it is for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Query {
    pub unit: u8,
    pub request: Request,
}

impl Query {
    pub fn encode(&self) -> Vec<u8> {
        seal([vec![self.unit, self.request.function()], self.request.data()].concat())
    }

    pub fn decode(frame: &[u8]) -> Option<Self> {
        is_sealed(frame).then(|| Self {
            unit: frame[0],
            request: Request::from_parts(frame[1], &frame[2..frame.len() - 2]),
        })
    }

    pub fn validate(&self) -> Result<(), InvalidQuery> {
        if self.unit == BROADCAST && !self.request.is_write() {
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
    pub fn reply_header(&self) -> Vec<u8> {
        let mut header = vec![self.unit, self.request.function()];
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
            || frame.starts_with(&[self.unit, self.request.function() | 0x80])
    }
}
