//! The profiles that the app knows.

use super::{Identity, Meter, Profile};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// The text of every file in `profiles/`, listed by the build script.
pub(super) const BUILT_IN: &[&str] = &include!(concat!(env!("OUT_DIR"), "/profiles.rs"));

/// The imported profiles as the browser stores them. See docs/formats.md.
#[derive(Default, Serialize, Deserialize)]
pub struct StoredProfiles {
    pub version: u32,
    pub profiles: Vec<String>,
}

impl StoredProfiles {
    pub const VERSION: u32 = 1;
}

#[derive(Default)]
pub struct Catalog {
    profiles: Vec<Arc<Profile>>,
    /// Meters of one model share their register list.
    in_use: Mutex<Vec<Weak<Meter>>>,
}

impl Catalog {
    /// A test proves that every built-in profile parses.
    pub fn built_in() -> Self {
        let profiles = BUILT_IN
            .iter()
            .filter_map(|text| Profile::parse(text).ok())
            .map(|profile| Arc::new(profile.translated()))
            .collect();
        Self { profiles, in_use: Mutex::default() }
    }

    /// With other people's profiles too. They cannot replace a built-in one, and never write.
    pub fn with_imported(&self, texts: &[String]) -> (Self, Vec<String>) {
        let (mut profiles, mut problems): (Vec<_>, _) =
            (self.profiles.iter().filter(|profile| !profile.imported).cloned().collect(), Vec::new());
        for text in texts {
            match Profile::parse_imported(text) {
                Ok(profile) if profiles.iter().any(|known| known.id == profile.id) => {}
                Ok(profile) => profiles.push(Arc::new(profile)),
                Err(error) => problems.push(error.to_string()),
            }
        }
        (Self { profiles, in_use: Mutex::default() }, problems)
    }

    /// The same profiles, with the built-in ones in their own words.
    pub fn untranslated(&self) -> Self {
        let mut catalog = crate::text::in_english(Self::built_in);
        catalog.profiles.extend(self.profiles.iter().filter(|profile| profile.imported).cloned());
        catalog
    }

    pub fn profiles(&self) -> &[Arc<Profile>] {
        &self.profiles
    }

    pub fn profile(&self, id: &str) -> Option<&Arc<Profile>> {
        self.profiles.iter().find(|profile| profile.id == id)
    }

    /// An id for a new profile, made from its name.
    pub fn free_id(&self, name: &str) -> String {
        let words =
            name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let stem: String = crate::text::join(words, "-").to_ascii_lowercase().chars().take(32).collect();
        let stem = if stem.is_empty() { "meter".into() } else { stem };
        let mut ids = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
        ids.find(|id| self.profile(id).is_none()).unwrap_or_default()
    }

    pub fn meter(&self, identity: &Identity) -> Option<Arc<Meter>> {
        let mut in_use = self.in_use.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.retain(|meter| meter.strong_count() > 0);
        if let Some(meter) = in_use.iter().filter_map(Weak::upgrade).find(|meter| meter.identity == *identity)
        {
            return Some(meter);
        }
        let meter = Arc::new(Meter::new(self.profile(&identity.profile)?.clone(), identity.clone())?);
        in_use.push(Arc::downgrade(&meter));
        Some(meter)
    }
}
