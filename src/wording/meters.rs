//! Profiles, registers and values by name.

use super::measure_label;
use crate::text::{amount, tr, translate};
use meterscope_profiles::{Catalog, Meter, Readout, Value};

/// In the reader's language. Imported profiles are the user's own words, and stay as they are.
pub fn built_in_catalog() -> Catalog {
    Catalog::built_in_reworded(|text| *text = translate(text).into_owned())
}

/// The same profiles, with the built-in ones in their own words.
pub fn untranslated(catalog: &Catalog) -> Catalog {
    let imported = catalog.profiles().iter().filter(|profile| profile.is_imported());
    Catalog::built_in().with_imported(&imported.map(|profile| profile.source()).collect::<Vec<_>>()).0
}

pub trait MeterWords {
    /// What one of its registers is called.
    fn label(&self, index: usize) -> String;
}

impl MeterWords for Meter {
    fn label(&self, index: usize) -> String {
        let register = &self.registers[index];
        let reading = match (register.name(), register.measure()) {
            (Some(name), _) => name.into(),
            (None, Some(measure)) => measure_label(measure, self.single_phase),
            (None, None) => tr!("Unnamed"),
        };
        match register.slot() {
            Some(slot) => tr!("{slot}: {reading}", slot, reading),
            None => reading,
        }
    }
}

pub trait ReadoutWords {
    /// The latest value with its unit, or the profile's word for it.
    fn in_words(&self, index: usize) -> Option<String>;
}

impl ReadoutWords for Readout {
    fn in_words(&self, index: usize) -> Option<String> {
        let register = &self.meter().registers[index];
        match self.value(index) {
            Value::Number(number) => {
                Some(register.choice(number).map_or_else(|| amount(number, register.unit()), Into::into))
            }
            _ => self.exact(index),
        }
    }
}
