//! Meters as data: the profile format, words to readings, identification, settings and commands.

mod catalog;
mod choice;
mod condition;
mod encoding;
mod format;
mod identify;
pub mod import;
mod input;
mod meter;
mod parse;
mod reading;
mod readout;
mod register;
mod setting;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod toml_tree;
mod vocabulary;

pub use catalog::{Catalog, StoredProfiles};
pub use choice::Choice;
pub use condition::Firmware;
pub use encoding::{Encoding, WordOrder};
pub use format::{CommandRole, CommandRow, Profile, SettingKind};
pub use identify::{Evidence, FIRST_QUESTION, Identity, Verdict, identify};
pub use input::CurrentInput;
pub use meter::Meter;
pub use reading::{Gap, Load, Quality, Reading, Value};
pub use readout::{Readout, Scaling};
pub use register::Register;
pub use setting::Setting;
pub use vocabulary::{Measure, Phase, Quantity, Statistic};
