//! Line settings, and the times that follow from them (Modbus over Serial Line V1.02, 2.5.1.1).

use serde::{Deserialize, Serialize};
use std::fmt;

/// A duration, or a time since the Unix epoch, in microseconds.
pub type Micros = u64;
pub const SECOND: Micros = 1_000_000;

pub const fn ms(milliseconds: u64) -> Micros {
    milliseconds * 1000
}

pub const BAUD_RATES: [u32; 9] = [1200, 2400, 4800, 9600, 14400, 19200, 38400, 57600, 115_200];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Parity {
    None,
    Even,
    Odd,
}

impl Parity {
    pub const ALL: [Self; 3] = [Self::None, Self::Even, Self::Odd];

    pub fn keyword(self) -> &'static str {
        ["none", "even", "odd"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LineSettings {
    pub baud: u32,
    pub parity: Parity,
    pub stop_bits: u8,
}

impl Default for LineSettings {
    fn default() -> Self {
        Self { baud: 9600, parity: Parity::None, stop_bits: 1 }
    }
}

impl LineSettings {
    pub fn wire_time(self, bytes: usize) -> Micros {
        let bits = 9 + u64::from(self.parity != Parity::None) + u64::from(self.stop_bits);
        (bytes as u64 * bits * SECOND).div_ceil(self.baud.max(1).into())
    }

    /// t3.5, the silence between frames. It counts 11 bits a character whatever the parity.
    pub fn frame_gap(self) -> Micros {
        if self.baud > 19200 { 1750 } else { (35 * 11 * SECOND / 10).div_ceil(self.baud.max(1).into()) }
    }
}

impl fmt::Display for LineSettings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} 8{}{}", self.baud, ["N", "E", "O"][self.parity as usize], self.stop_bits)
    }
}
