//! The profiles that the user has brought, kept in the browser.

use super::App;
use crate::bus::{Command, MeterSpec};
use crate::import::Choices;
use crate::record::StoredProfiles;
use crate::text::tr;
use crate::web::storage;
use crate::wording::{Label, built_in_catalog};
use leptos::prelude::*;
use meterscope_profiles::Profile;
use std::sync::Arc;

const KEY: &str = "profiles";

/// What the user is doing with a profile. It outlives its screen, so that no work is lost to a look elsewhere.
#[derive(Clone, PartialEq)]
pub enum ProfileTask {
    None,
    /// The map's bytes, and the choices so far.
    Import(Arc<Vec<u8>>, ArcRwSignal<Choices>),
    /// The id that it replaces, and its text.
    Edit(Option<String>, ArcRwSignal<String>),
    Saved(String),
}

pub(super) fn stored() -> Result<Vec<String>, String> {
    let parsed = storage::read(KEY)
        .map(|text| crate::record::versioned::<StoredProfiles>(&text, StoredProfiles::VERSION));
    parsed
        .transpose()
        .map(|stored| stored.unwrap_or_default().profiles)
        .map_err(|cause| tr!("The stored profiles cannot be read: {cause}", cause))
}

impl App {
    pub fn check_id(self, id: &str, replaces: Option<&str>) -> Result<(), String> {
        if Some(id) != replaces && self.catalog.read_untracked().profile(id).is_some() {
            return Err(tr!("There is already a profile with the id “{id}”. Give this one another.", id));
        }
        Ok(())
    }

    /// Adds a profile, or replaces the one with the id `replaces`. On any failure nothing changes.
    pub fn save_profile(self, text: &str, replaces: Option<&str>) -> Result<String, String> {
        let profile = Profile::parse(text).map_err(|error| error.label())?;
        self.check_id(profile.id(), replaces)?;
        self.change_profiles(replaces, Some(text)).map(|()| profile.id().into())
    }

    pub fn change_profiles(self, removed: Option<&str>, added: Option<&str>) -> Result<(), String> {
        let mut texts = stored()?;
        texts.retain(|text| {
            removed.is_none() || Profile::parse(text).ok().is_none_or(|profile| Some(profile.id()) != removed)
        });
        texts.extend(added.map(Into::into));
        let stored = StoredProfiles { version: StoredProfiles::VERSION, profiles: texts };
        storage::write_json(KEY, &stored)
            .map_err(|cause| tr!("The browser could not store the profile: {cause}", cause))?;
        self.imported.set(stored.profiles);
        self.load_catalog();
        let (catalog, meters) = (self.catalog.get_untracked(), self.link.read_untracked().meters.clone());
        let is_orphan = |spec: &MeterSpec| {
            spec.choice.as_ref().is_some_and(|choice| catalog.profile(&choice.profile).is_none())
        };
        meters.into_iter().filter(is_orphan).for_each(|spec| self.watch(MeterSpec { choice: None, ..spec }));
        if untrack(|| self.is_live()) {
            self.restart_worker();
        }
        Ok(())
    }

    /// After the profiles or the language have changed.
    pub(super) fn load_catalog(self) {
        let (catalog, _) = built_in_catalog().with_imported(&self.imported.read_untracked());
        self.catalog.set(Arc::new(catalog));
        match self.replayed.get_untracked() {
            Some(opened) => self.rewind(&opened, self.peek(|data| data.now())),
            None => self.data.update_value(|data| data.station.change_catalog(self.catalog.get_untracked())),
        }
        self.command(Command::Refresh);
        self.update_roster();
    }
}
