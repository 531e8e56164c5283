//! Line settings, and the times that follow from them (Modbus over Serial Line V1.02, 2.5.1.1).

use std::fmt;
use std::time::Duration;

/// The parity bit of each character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
pub enum Parity {
    /// No parity bit.
    None,
    /// Even parity, which the standard prefers.
    Even,
    /// Odd parity.
    Odd,
}

/// How characters travel. They always have eight data bits. The default is 9600 8N1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LineSettings {
    /// Bits a second.
    pub baud: u32,
    /// The parity bit.
    pub parity: Parity,
    /// 1 or 2.
    pub stop_bits: u8,
}

impl Default for LineSettings {
    fn default() -> Self {
        Self { baud: 9600, parity: Parity::None, stop_bits: 1 }
    }
}

impl LineSettings {
    /// How long this many bytes take to send.
    pub fn wire_time(self, bytes: usize) -> Duration {
        let bits = 9 + u64::from(self.parity != Parity::None) + u64::from(self.stop_bits);
        Duration::from_micros((bytes as u64 * bits * 1_000_000).div_ceil(self.baud.max(1).into()))
    }

    /// t3.5, the silence between frames. It counts 11 bits a character whatever the parity.
    ///
    /// ```
    /// assert_eq!(meterscope_modbus::LineSettings::default().frame_gap().as_micros(), 4011);
    /// ```
    pub fn frame_gap(self) -> Duration {
        Duration::from_micros(match self.baud {
            19_201.. => 1750,
            baud => (35 * 11 * 100_000_u64).div_ceil(baud.max(1).into()),
        })
    }
}

impl fmt::Display for LineSettings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let parity = match self.parity {
            Parity::None => 'N',
            Parity::Even => 'E',
            Parity::Odd => 'O',
        };
        write!(f, "{} 8{parity}{}", self.baud, self.stop_bits)
    }
}
