//! Which device, and where in it.

use std::fmt;

/// A device's address on the line. The standard reserves 248 to 255, but meters use them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct UnitId(pub u8);

impl UnitId {
    /// Every device acts on a write to this unit, and none answers.
    pub const BROADCAST: Self = Self(0);

    /// Every unit that can answer, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        (1..=u8::MAX).map(Self)
    }
}

impl fmt::Display for UnitId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A register's or coil's address as it goes on the wire, from 0. Manuals often count from 1 or 40001.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Address(pub u16);

impl From<Address> for u32 {
    fn from(address: Address) -> Self {
        address.0.into()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The four address spaces. Each one's number is the function that reads it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, strum::VariantArray)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
pub enum Table {
    /// Bits that can be written.
    Coils = 1,
    /// Bits that can only be read.
    Discrete = 2,
    /// Words that may be writable.
    #[default]
    Holding = 3,
    /// Words that can only be read.
    Input = 4,
}

impl Table {
    /// Whether it holds bits, and not 16-bit words.
    pub fn holds_bits(self) -> bool {
        matches!(self, Self::Coils | Self::Discrete)
    }
}

/// Neighbouring addresses of one table.
///
/// ```
/// # use meterscope_modbus::{Address, Span};
/// let (voltage, current) = (Span::holding(Address(10), 2), Span::holding(Address(16), 2));
/// assert_eq!(voltage.union(current), Span::holding(Address(10), 8));
/// assert!(!voltage.overlaps(current));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Span {
    /// The address space.
    pub table: Table,
    /// The first address.
    pub start: Address,
    /// How many words or bits.
    pub count: u16,
}

impl Span {
    /// A span of holding registers.
    pub const fn holding(start: Address, count: u16) -> Self {
        Self { table: Table::Holding, start, count }
    }

    /// One past the last address, which may be 65536.
    pub fn end(self) -> u32 {
        u32::from(self.start) + u32::from(self.count)
    }

    /// Whether every address of `other` is in this span.
    pub fn contains(self, other: Self) -> bool {
        self.table == other.table && self.start <= other.start && other.end() <= self.end()
    }

    /// Whether the two share an address.
    pub fn overlaps(self, other: Self) -> bool {
        self.table == other.table
            && u32::from(self.start) < other.end()
            && u32::from(other.start) < self.end()
    }

    /// The smallest span of this table that holds both.
    pub fn union(self, other: Self) -> Self {
        let start = self.start.min(other.start);
        let count = self.end().max(other.end()) - u32::from(start);
        Self { table: self.table, start, count: count.try_into().unwrap_or(u16::MAX) }
    }

    /// The words of `part`, out of those that were read for this span.
    pub fn part(self, words: &[u16], part: Self) -> Option<&[u16]> {
        let offset = part.start.0.checked_sub(self.start.0).filter(|_| self.table == part.table)?;
        words.get(offset.into()..)?.get(..part.count.into())
    }

    /// The data bytes in a reply that holds this span.
    pub fn byte_count(self) -> usize {
        let count = usize::from(self.count);
        if self.table.holds_bits() { count.div_ceil(8) } else { count * 2 }
    }
}
