//! What goes on by itself: connecting, watching the worker, updates, and the kiosk's stored day.

use super::{App, Source, set_if_changed};
use crate::record::{ChosenLanguage, Days};
use crate::text::{self, Keyword, Language};
use crate::web::{Client, chooser, lifecycle, locale, page, storage};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::time::Duration;

const TICK: Duration = Duration::from_millis(500);
/// The counter itself bridges whatever happens between two saves.
const SAVE_DAYS: Duration = Duration::from_secs(30);
const LANGUAGE: &str = "language";

/// The link's language, else the one that was chosen before, else the browser's.
pub(super) fn use_language(by_link: Option<Language>) {
    let stored = || ChosenLanguage::parse(&storage::read(LANGUAGE)?);
    let language = by_link.or_else(stored).unwrap_or_else(locale::preferred_language);
    text::set_language(language);
    page::set_root_attribute("lang", language.keyword());
}

impl App {
    pub(super) fn start_upkeep(self) {
        Effect::new(move || page::set_root_attribute("data-theme", self.link.read().theme.keyword()));
        Effect::new(move || {
            self.language.track();
            let link = self.link.get();
            let title = if link.kiosk { link.title } else { link.view.label() };
            document().set_title(&if title.is_empty() {
                "Meterscope".into()
            } else {
                title + " · Meterscope"
            })
        });
        spawn_local(lifecycle::install_for_offline());
        set_interval(move || self.on_tick(), TICK);
        // Charts and the kiosk are laid out for the window.
        let _ = window_event_listener_untyped("resize", move |_| self.tick.notify());
        if self.link.read_untracked().kiosk {
            lifecycle::stay_unattended();
            set_interval(move || self.save_days(), SAVE_DAYS);
        }
        let _ = window_event_listener_untyped("pagehide", move |_| {
            self.save_days();
            self.flush_recording(true);
        });
        if self.link.read_untracked().demo.is_some() {
            self.use_source(Source::Demo);
        }
        self.connect_if_granted();
    }

    pub fn set_language(self, language: Language) {
        let _ = storage::write_json(LANGUAGE, &ChosenLanguage::new(language));
        use_language(Some(language));
        self.link.update(|link| link.language = Some(language));
        self.load_catalog();
        self.language.set(language);
    }

    /// The adapter may appear at any time: after a reboot, the browser can start before it does.
    fn connect_if_granted(self) {
        if self.auto_connects.get_untracked() {
            spawn_local(async move {
                if let ([only], true) =
                    (&chooser::granted_adapters().await[..], self.auto_connects.get_untracked())
                {
                    self.use_source(Source::Adapter(*only));
                }
            });
        }
    }

    fn on_tick(self) {
        self.connect_if_granted();
        if self.worker.read_value().client.as_ref().is_some_and(Client::has_stopped) {
            self.restart_worker();
        }
        let link = self.link.get_untracked();
        let found_nothing =
            self.scan.read_untracked().as_ref().is_some_and(|scan| scan.finished && scan.found.is_empty());
        if link.kiosk && !link.scan && (found_nothing || !link.connects()) && untrack(|| self.is_live()) {
            // Its scan has found nothing, and nobody is there to start another.
            self.start_scan(self.settings_to_try(&link));
        }
        match (lifecycle::has_update(), link.kiosk) {
            (true, true) => lifecycle::take_update(),
            (has_update, _) => set_if_changed(self.has_update, has_update),
        }
        self.update_roster();
        self.tick.notify();
    }

    fn days_key(self) -> &'static str {
        if self.source.get_untracked() == Source::Demo { "today-demo" } else { "today" }
    }

    pub(super) fn stored_days(self) -> Days {
        Days::parse(&storage::read(self.days_key()).unwrap_or_default())
    }

    fn save_days(self) {
        let _ = self.peek(|data| {
            (!data.days.meters.is_empty()).then(|| storage::write_json(self.days_key(), &data.days))
        });
    }
}
