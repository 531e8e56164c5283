//! The profiles that a program knows.

use super::{Identity, Meter, Profile, ProfileError};
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// The text of every file in `meters/`, listed by the build script.
pub(crate) const BUILT_IN: &[&str] = &include!(concat!(env!("OUT_DIR"), "/profiles.rs"));

/// A set of profiles. The default is empty.
#[derive(Default)]
pub struct Catalog {
    profiles: Vec<Arc<Profile>>,
    /// Meters of one model share their register list.
    in_use: Mutex<Vec<Weak<Meter>>>,
}

impl Catalog {
    /// The profiles that come with the crate.
    pub fn built_in() -> Self {
        Self::built_in_reworded(|_| {})
    }

    /// The same, with each name and sentence passed through `reword`, such as to translate it.
    #[instability::unstable(feature = "app")]
    pub fn built_in_reworded(mut reword: impl FnMut(&mut String)) -> Self {
        // A test proves that every one parses.
        let profiles = BUILT_IN.iter().filter_map(|text| Profile::parse(text).ok()).map(|mut profile| {
            profile.file.texts().for_each(&mut reword);
            Arc::new(profile)
        });
        Self { profiles: profiles.collect(), in_use: Mutex::default() }
    }

    /// Its built-in profiles, with these in place of any imported before, and the mistakes of those left out.
    ///
    /// An imported profile cannot replace a built-in one. It is used only when a [`Choice`](crate::Choice) names it.
    pub fn with_imported(&self, texts: &[impl AsRef<str>]) -> (Self, Vec<ProfileError>) {
        let (mut profiles, mut errors): (Vec<_>, _) =
            (self.profiles.iter().filter(|profile| !profile.is_imported()).cloned().collect(), Vec::new());
        for text in texts {
            match Profile::parse(text.as_ref()) {
                Ok(profile) if profiles.iter().any(|known| known.id() == profile.id()) => {}
                Ok(profile) => profiles.push(Arc::new(profile.into_imported())),
                Err(error) => errors.push(error),
            }
        }
        (Self { profiles, in_use: Mutex::default() }, errors)
    }

    /// The built-in ones first.
    pub fn profiles(&self) -> &[Arc<Profile>] {
        &self.profiles
    }

    /// The one with this id.
    pub fn profile(&self, id: &str) -> Option<&Arc<Profile>> {
        self.profiles.iter().find(|profile| profile.id() == id)
    }

    /// What one model has. `None` if the profile or the model is not known.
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
