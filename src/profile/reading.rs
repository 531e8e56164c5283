//! One value of a meter, with its quality and its time.

use crate::modbus::Micros;
use crate::text::tr;
use rust_decimal::Decimal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quality {
    Good,
    Stale,
    Unavailable,
}

impl Quality {
    pub fn keyword(self) -> &'static str {
        ["good", "stale", "unavailable"][self as usize]
    }
}

/// Why there is no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    NotRead,
    Refused,
    Marked,
    Implausible,
    Misread,
    UnknownOrder,
    UnknownScale,
}

impl Gap {
    pub fn explanation(self) -> String {
        match self {
            Self::NotRead => tr!("Not read yet"),
            Self::Refused => tr!("The meter does not give this value"),
            Self::Marked => tr!("The meter marks this value as not available"),
            Self::Implausible => tr!("The meter sent a value that cannot be right"),
            Self::Misread => tr!("The chosen model or word order does not fit this meter"),
            Self::UnknownOrder => tr!("The meter's word order is not known yet"),
            Self::UnknownScale => tr!("Its scale depends on a value that is not known yet"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Number(Decimal),
    /// `Readout::exact` gives the letters.
    Text,
    Missing(Gap),
}

impl Value {
    pub fn number(self) -> Option<Decimal> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Load {
    Inductive,
    Capacitive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    pub value: Value,
    pub quality: Quality,
    pub at: Micros,
    /// For a power factor, where the meter tells.
    pub load: Option<Load>,
}

impl Reading {
    pub fn good(self) -> Option<Decimal> {
        self.value.number().filter(|_| self.quality == Quality::Good)
    }
}
