//! A meter's settings, as people read and type them.

use super::{Label, measure_label};
use crate::text::tr;
use meterscope_profiles::CurrentInput;
use meterscope_profiles::unstable::{Setting, ValueName};

impl Label for Setting {
    fn label(&self) -> String {
        self.name.clone().or(self.measure.map(|measure| measure_label(measure, false))).unwrap_or_default()
    }
}

impl Label for ValueName {
    fn label(&self) -> String {
        match self {
            Self::Text(word) => word.clone(),
            Self::Switch(false) => tr!("Off"),
            Self::Switch(true) => tr!("On"),
            Self::Measure(measure) => measure_label(*measure, false),
        }
    }
}

/// Whether a CT with this secondary current may feed an input.
pub fn check_ct_secondary(input: CurrentInput, secondary: u32) -> Result<(), String> {
    match secondary <= input.amps().into() {
        true => Ok(()),
        false => Err(tr!(
            "This model has a {rating} A input, which a CT with a {secondary} A secondary overloads.",
            rating = input.amps(),
            secondary
        )),
    }
}

pub trait SettingWords {
    /// A CT ratio may be typed as on the rating plate: 200/5 A.
    fn parse(&self, typed: &str) -> Result<u16, String>;
    /// How a CT ratio may be typed for this model.
    fn ct_example(&self) -> &'static str;
    /// The CT that a ratio is for, on this model.
    fn ct_for(&self, ratio: u16) -> String;
    /// One of its values.
    fn describe(&self, value: u16) -> String;
}

impl SettingWords for Setting {
    fn parse(&self, typed: &str) -> Result<u16, String> {
        let number = |text: &str| text.trim_matches([' ', 'A', 'a']).parse::<u64>().ok();
        let value = match typed.split_once(['/', ':']).filter(|_| self.is_ct_ratio) {
            Some((primary, secondary)) => {
                let plate = number(primary).zip(number(secondary));
                if let Some((input, (_, secondary))) = self.input.zip(plate) {
                    check_ct_secondary(input, secondary.try_into().unwrap_or(u32::MAX))?;
                }
                plate
                    .filter(|(primary, secondary)| primary.checked_rem(*secondary) == Some(0))
                    .map(|(primary, secondary)| primary / secondary)
            }
            None => typed.trim().parse().ok(),
        };
        self.check(value.unwrap_or(u64::MAX)).map_err(|error| error.label())
    }

    fn ct_example(&self) -> &'static str {
        match self.input.map(CurrentInput::amps) {
            Some(1) => "200/1 = 200",
            Some(6..) => "1",
            _ => "200/5 = 40",
        }
    }

    fn ct_for(&self, ratio: u16) -> String {
        let primary = 5 * u32::from(ratio);
        match self.input.map(CurrentInput::amps) {
            Some(1) => tr!("A ratio of {ratio} is for a CT marked {ratio}/1 A.", ratio),
            Some(rating @ 6..) => tr!(
                "This model takes {rating} A directly, and needs no CT. Its currents and powers will be multiplied by {ratio}.",
                rating,
                ratio
            ),
            _ => tr!(
                "A ratio of {ratio} is for a CT marked {primary}/5 A, or one marked {ratio}/1 A.",
                ratio,
                primary
            ),
        }
    }

    fn describe(&self, value: u16) -> String {
        match self.choices.iter().find(|(choice, _)| *choice == value) {
            Some((_, name)) => name.label(),
            None => format!("{value} {}", self.unit).trim_end().into(),
        }
    }
}
