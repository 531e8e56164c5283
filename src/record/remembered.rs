//! Choices that the browser keeps from one visit to the next. See docs/formats.md.

use super::versioned;
use crate::text::{Keyword, Language};
use meterscope_modbus::LineSettings;
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;

/// The settings at which a meter last answered.
#[derive(Serialize, Deserialize)]
pub struct LastLine {
    version: u32,
    line: LineSettings,
}

impl LastLine {
    pub fn new(line: LineSettings) -> Self {
        Self { version: VERSION, line }
    }

    pub fn parse(text: &str) -> Option<LineSettings> {
        versioned(text, VERSION).ok().map(|stored: Self| stored.line)
    }
}

#[derive(Serialize, Deserialize)]
pub struct ChosenLanguage {
    version: u32,
    language: String,
}

impl ChosenLanguage {
    pub fn new(language: Language) -> Self {
        Self { version: VERSION, language: language.keyword().into() }
    }

    pub fn parse(text: &str) -> Option<Language> {
        versioned::<Self>(text, VERSION).ok()?.language.parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use meterscope_modbus::Parity;

    #[test]
    fn version_1_opens() {
        assert_eq!(
            LastLine::parse(include_str!("../../tests/samples/line-v1.json")),
            Some(LineSettings { baud: 19200, parity: Parity::Even, stop_bits: 1 })
        );
        assert_eq!(
            ChosenLanguage::parse(include_str!("../../tests/samples/language-v1.json")),
            Some(Language::Italian)
        );
    }
}

/// The imported profiles as the browser stores them.
#[derive(Default, Serialize, Deserialize)]
pub struct StoredProfiles {
    pub version: u32,
    pub profiles: Vec<String>,
}

impl StoredProfiles {
    pub const VERSION: u32 = 1;
}
