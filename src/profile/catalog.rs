//! The profiles that the app knows.

use super::{Identity, Meter, Profile};
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// The text of every file in `profiles/`, listed by the build script.
pub(super) const BUILT_IN: &[&str] = &include!(concat!(env!("OUT_DIR"), "/profiles.rs"));

pub struct Catalog {
    profiles: Vec<Arc<Profile>>,
    /// Meters of one model share their register list.
    in_use: Mutex<Vec<Weak<Meter>>>,
}

impl Catalog {
    /// A test proves that every built-in profile parses.
    pub fn built_in() -> Self {
        let profiles = BUILT_IN.iter().filter_map(|text| Profile::parse(text).ok()).map(Arc::new).collect();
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

    pub fn profiles(&self) -> &[Arc<Profile>] {
        &self.profiles
    }

    pub fn profile(&self, id: &str) -> Option<&Arc<Profile>> {
        self.profiles.iter().find(|profile| profile.id == id)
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
