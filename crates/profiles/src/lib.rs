#![doc = include_str!("../README.md")]
#![deny(missing_docs)]
// Without the feature, nothing calls what only the app needs.
#![cfg_attr(not(feature = "unstable-app"), allow(dead_code))]

mod catalog;
mod choice;
mod condition;
mod encoding;
mod error;
mod format;
mod identify;
mod input;
mod meter;
mod parse;
mod profile;
mod reading;
mod readout;
mod register;
mod setting;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod vocabulary;
mod writing;

pub use catalog::Catalog;
pub use choice::Choice;
pub use condition::Firmware;
pub use encoding::WordOrder;
pub use error::{ProfileError, ProfileErrorKind};
pub use identify::{Evidence, Identity, Verdict, identify};
pub use input::CurrentInput;
pub use meter::Meter;
pub use profile::Profile;
pub use reading::{Gap, Load, Quality, Reading, Value};
pub use readout::Readout;
pub use register::Register;
pub use rust_decimal::Decimal;
pub use vocabulary::{Measure, Phase, Quantity, Statistic};

/// What only the Meterscope app needs. Any release may change it.
#[cfg(feature = "unstable-app")]
pub mod unstable {
    pub use crate::encoding::Encoding;
    pub use crate::format::{CommandRole, CommandRow, ProfileFile, RegisterRow, SettingKind};
    pub use crate::identify::FIRST_QUESTION;
    pub use crate::meter::indivisible;
    pub use crate::readout::Scaling;
    pub use crate::setting::{Setting, ValueName};
    pub use crate::writing::WriteError;
}
