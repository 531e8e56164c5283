//! One value of a meter, with its quality and its time.

use meterscope_modbus::Timestamp;
use rust_decimal::Decimal;

/// Whether a reading may be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Quality {
    /// It is current.
    Good,
    /// It has not been read for too long.
    Stale,
    /// There is no value.
    Unavailable,
}

/// Why there is no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gap {
    /// No reply has held it yet.
    NotRead,
    /// The meter answers an exception.
    Refused,
    /// The meter marks it as not available.
    Marked,
    /// The words cannot be right.
    Implausible,
    /// The chosen model or word order does not fit this meter.
    Misread,
    /// The meter's word order has not shown yet.
    UnknownOrder,
    /// Its scale depends on a register that has not been read.
    UnknownScale,
}

/// What a register holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    /// Exact, in the register's own unit.
    Number(Decimal),
    /// [`Readout::exact`](crate::Readout::exact) gives the letters.
    Text,
    /// Nothing that may be shown as a value.
    Missing(Gap),
}

impl Value {
    /// The number, if it is one.
    pub fn number(self) -> Option<Decimal> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }
}

/// The sector of a power factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Load {
    /// The current lags.
    Inductive,
    /// The current leads.
    Capacitive,
}

/// A value, with how far it can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The latest value, however old.
    pub value: Value,
    /// Whether it is still good.
    pub quality: Quality,
    /// When it was read.
    pub at: Timestamp,
    /// For a power factor, where the meter tells.
    pub load: Option<Load>,
}

impl Reading {
    /// The number, unless it is stale or missing.
    pub fn good(self) -> Option<Decimal> {
        self.value.number().filter(|_| self.quality == Quality::Good)
    }
}
