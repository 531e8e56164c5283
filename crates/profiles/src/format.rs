//! The profile file, as docs/profiles.md describes it. Addresses here are the manual's.
#![allow(missing_docs, reason = "the keys are documented with the format")]

use super::condition::Condition;
use crate::encoding::Encoding;
use crate::{CurrentInput, Measure, WordOrder};
use meterscope_modbus::{Address, Table};
use rust_decimal::Decimal;
use serde::Deserialize;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProfileFile {
    #[serde(rename = "format")]
    pub(crate) _format: u32,
    pub id: String,
    #[serde(default)]
    pub brand: String,
    /// What the manual calls wire address 0.
    #[serde(default)]
    pub first_address: u16,
    #[serde(default)]
    pub hex_addresses: bool,
    /// The first row that applies gives the most words in one read.
    #[serde(default)]
    pub read_limits: Vec<ReadLimit>,
    /// The silence that the meter needs before a request.
    #[serde(default)]
    pub pause_ms: u16,
    /// With more than one, the order is a setting of the meter, and is detected.
    #[serde(default)]
    pub word_orders: Vec<WordOrder>,
    pub identify: Option<Identification>,
    /// Advice for when the meter stays silent.
    pub silence_hint: Option<String>,
    /// The first is assumed when the user names the profile and the meter does not name a model.
    pub models: Vec<Model>,
    #[serde(default)]
    pub ratio_scales: Vec<RatioScale>,
    pub registers: Vec<RegisterRow>,
    #[serde(default)]
    pub writing: Writing,
    pub demo: Option<Demo>,
}

/// How the family appears on the simulated line.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Demo {
    pub unit: u8,
    pub model: u16,
    pub firmware: Option<u16>,
    /// What unlisted addresses read as.
    #[serde(default)]
    pub fill: u16,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ReadLimit {
    pub only: Option<Condition>,
    pub words: u16,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Identification {
    /// The register that holds the model's id. Without one, function 0x11 gives id and firmware.
    pub register: Option<u16>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Model {
    pub id: u16,
    pub name: String,
    #[serde(default)]
    pub tags: Vec<String>,
    #[serde(default)]
    pub single_phase: bool,
    /// Left out where the model takes both 1 A and 5 A, or the manual does not say.
    pub input_amps: Option<CurrentInput>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RatioScale {
    pub name: String,
    /// The scale that holds from each CT ratio upwards.
    steps: Vec<(u32, Decimal)>,
}

/// A second register that counts multiples of the first one's counts.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Multiple {
    pub at: u16,
    pub counts: u32,
}

/// A scale in doubt, settled by another register that holds the same value.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CrossCheck {
    pub at: u16,
    pub or_scale: Decimal,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RegisterRow {
    pub at: u16,
    #[serde(default)]
    pub table: Table,
    pub is: Option<Measure>,
    pub name: Option<String>,
    #[serde(rename = "type")]
    pub encoding: Encoding,
    /// The length of a text.
    pub words: Option<u16>,
    /// The lowest bit and the number of bits, for a value that is only part of its words.
    pub bits: Option<(u8, u8)>,
    /// In place of the profile's word order.
    pub order: Option<WordOrder>,
    pub scale: Option<Decimal>,
    /// Added after the scale.
    pub offset: Option<Decimal>,
    #[serde(default)]
    pub unit: String,
    pub only: Option<Condition>,
    pub unsigned_on: Option<Condition>,
    /// Raw values that mean "not available".
    #[serde(default)]
    pub na: Vec<u64>,
    /// The largest raw value that is believable: evidence of the word order.
    pub plausible: Option<u64>,
    pub sign: Option<u16>,
    /// A word of the same reply that qualifies a power factor: 1 is inductive, 2 capacitive.
    pub sector: Option<u16>,
    /// A negative power factor is capacitive, and says nothing of export.
    #[serde(default)]
    pub sign_is_sector: bool,
    pub high: Option<Multiple>,
    pub wraps: Option<Multiple>,
    pub ratio_scale: Option<String>,
    pub check: Option<CrossCheck>,
    /// Repeats the row for harmonics: first order, last order, addresses between them.
    pub harmonics: Option<(u8, u8, u16)>,
    /// For a harmonic factor: times the factor and a harmonic's modulus, it gives peak amperes or volts.
    pub peak_scale: Option<Decimal>,
    /// The start and length of a block that is only read and written whole.
    pub block: Option<(u16, u16)>,
    #[serde(default)]
    pub choices: Vec<(u16, String)>,
    /// The value that says that the meter is wired to one phase.
    pub single_phase: Option<u16>,
    #[serde(default)]
    pub slow: bool,
    /// Wins over other registers that measure the same.
    #[serde(default)]
    pub prefer: bool,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Writing {
    /// Function 06 in place of 0x10.
    #[serde(default)]
    pub single_register: bool,
    /// An address and a key, written before every write.
    pub unlock: Option<(u16, u16)>,
    /// The first row that applies wins among those with one id.
    #[serde(default)]
    pub settings: Vec<SettingRow>,
    #[serde(default)]
    pub commands: Vec<CommandRow>,
    /// What the bits of function 07 mean.
    #[serde(default)]
    pub status_bits: Vec<(u8, String)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SettingKind {
    #[default]
    Value,
    UnitAddress,
    /// A coil. `at` is its wire address, and the first eight coils are read together.
    Output,
    /// Takes the address of a register, which the register at `read` then mirrors.
    Slot,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SettingRow {
    pub id: String,
    pub name: Option<String>,
    #[serde(default)]
    pub kind: SettingKind,
    pub at: u16,
    pub words: Option<u16>,
    /// The register that shows the setting.
    pub read: Option<u16>,
    pub range: Option<(u16, u16)>,
    #[serde(default)]
    pub choices: Vec<(u16, String)>,
    /// Other addresses that write the same setting.
    #[serde(default)]
    pub copies: Vec<u16>,
    pub effect: Option<String>,
    pub only: Option<Condition>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CommandRole {
    #[default]
    Reset,
    /// Copies the settings from RAM to lasting memory.
    Save,
    Revert,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CommandRow {
    pub name: String,
    #[serde(default)]
    pub role: CommandRole,
    pub at: u16,
    pub write: Vec<u16>,
    /// Patterns of the vocabulary, naming the readings that start again.
    #[serde(default)]
    pub clears: Vec<String>,
    pub effect: Option<String>,
}

impl RegisterRow {
    pub fn length(&self) -> u16 {
        self.words.filter(|_| self.encoding == Encoding::Text).unwrap_or(self.encoding.words())
    }
}

impl CommandRow {
    pub fn clears(&self, measure: Measure) -> bool {
        self.clears.iter().any(|pattern| measure.matches(pattern))
    }
}

impl ProfileFile {
    pub fn model(&self, id: u16) -> Option<&Model> {
        self.models.iter().find(|model| model.id == id)
    }

    /// The names and sentences that are shown to people.
    pub fn texts(&mut self) -> impl Iterator<Item = &mut String> {
        let Writing { settings, commands, status_bits, .. } = &mut self.writing;
        let mut texts = Vec::from_iter(&mut self.silence_hint);
        for row in &mut self.registers {
            texts.extend(row.name.iter_mut().chain(row.choices.iter_mut().map(|(_, name)| name)));
        }
        for row in settings {
            texts.extend(
                row.name
                    .iter_mut()
                    .chain(&mut row.effect)
                    .chain(row.choices.iter_mut().map(|(_, name)| name)),
            );
        }
        texts.extend(commands.iter_mut().flat_map(|row| row.effect.iter_mut().chain([&mut row.name])));
        texts.into_iter().chain(status_bits.iter_mut().map(|(_, meaning)| meaning))
    }

    pub fn ratio_scale(&self, name: &str, ct_ratio: u64) -> Option<Decimal> {
        let steps = &self.ratio_scales.iter().find(|scale| scale.name == name)?.steps;
        steps.iter().rev().find(|(from, _)| u64::from(*from) <= ct_ratio).map(|(_, scale)| *scale)
    }

    pub fn wire_address(&self, manual_address: u16) -> Address {
        Address(manual_address.saturating_sub(self.first_address))
    }

    /// A wire address as the manual prints it.
    pub fn manual_address(&self, wire: Address) -> String {
        let address = u32::from(wire) + u32::from(self.first_address);
        if self.hex_addresses { format!("0x{address:04X}") } else { address.to_string() }
    }
}
