//! A meter's settings as a file, and how they differ from another meter's. See docs/formats.md.

use crate::text::{excerpt, tr};
use crate::wording::{Label, SettingWords};
use meterscope_modbus::Timestamp;
use meterscope_profiles::unstable::Setting;
use meterscope_profiles::{Meter, Quantity, Readout};
use serde::{Deserialize, Serialize};
use std::time::Duration;

const FORMAT: &str = "meterscope-settings";
const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedSettings {
    format: String,
    version: u32,
    pub profile: String,
    pub model: String,
    pub settings: Vec<SavedSetting>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedSetting {
    pub id: String,
    pub value: u64,
    /// For people. It never decides what is written.
    #[serde(default)]
    pub meaning: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    pub name: String,
    pub here: String,
    pub there: String,
    /// The setting's index and the value to write, or why it cannot be copied.
    pub change: Result<(usize, u16), String>,
}

impl SavedSettings {
    pub const MAX_BYTES: usize = 100_000;

    /// `None` until the settings have been read.
    pub fn of(readout: &Readout, now: Timestamp, period: Duration) -> Option<Self> {
        let (meter, mut settings) = (readout.meter(), Vec::new());
        for (_, setting, register) in
            meter.readable_settings().filter(|(.., register)| !readout.lacks(*register))
        {
            let value: u16 = readout.reading(register, now, period).good()?.try_into().ok()?;
            settings.push(SavedSetting {
                id: setting.id.clone(),
                value: value.into(),
                meaning: setting.describe(value),
            });
        }
        Some(Self {
            format: FORMAT.into(),
            version: VERSION,
            profile: meter.profile.id().to_owned(),
            model: meter.model.clone(),
            settings,
        })
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let parsed = crate::record::decode_text(bytes)
            .and_then(|text| crate::record::versioned::<Self>(&text, VERSION));
        let ours = parsed.and_then(|file| match (file.format == FORMAT, file.settings.is_empty()) {
            (false, _) => Err(tr!("it holds something else")),
            (_, true) => Err(tr!("it holds no settings")),
            _ => Ok(file),
        });
        ours.map_err(|cause| tr!("This is not a settings file that can be used: {cause}", cause))
    }

    /// What would have to change in `meter`, whose own settings are `present`.
    pub fn differences(&self, meter: &Meter, present: &Self) -> Vec<Difference> {
        let difference = |saved: &SavedSetting| {
            // Between families, the same number means something else in all but the ratios.
            let comparable = |(_, setting, register): &(usize, &Setting, usize)| {
                let is_ratio = matches!(
                    meter.registers[*register].quantity(),
                    Some(Quantity::CtRatio | Quantity::VtRatio)
                );
                setting.id == saved.id && (is_ratio || self.profile == meter.profile.id())
            };
            let Some((index, setting, _)) = meter.readable_settings().find(comparable) else {
                let change = Err(tr!("This meter has no such setting that can be copied."));
                let namesake = meter.settings().iter().find(|setting| setting.id == saved.id);
                return Some(Difference {
                    name: namesake.map_or_else(|| excerpt(&saved.id), |setting| setting.label()),
                    here: "—".into(),
                    there: if saved.meaning.is_empty() {
                        saved.value.to_string()
                    } else {
                        excerpt(&saved.meaning)
                    },
                    change,
                });
            };
            let here = present.settings.iter().find(|own| own.id == saved.id);
            here.is_none_or(|own| own.value != saved.value).then(|| Difference {
                name: setting.label(),
                here: here.map_or("—".into(), |own| own.meaning.clone()),
                there: saved
                    .value
                    .try_into()
                    .map_or(saved.value.to_string(), |value| setting.describe(value)),
                change: setting.check(saved.value).map(|value| (index, value)).map_err(|error| error.label()),
            })
        };
        let first_of_its_id = |(position, saved): &(usize, &SavedSetting)| {
            !self.settings[..*position].iter().any(|other| other.id == saved.id)
        };
        self.settings
            .iter()
            .enumerate()
            .filter(first_of_its_id)
            .filter_map(|(_, saved)| difference(saved))
            .collect()
    }
}
