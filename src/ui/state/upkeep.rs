//! What goes on by itself: connecting, watching the worker, updates, and the kiosk's stored day.

use super::{App, Source, set_if_changed};
use crate::record::{ChosenLanguage, Days};
use crate::text::{self, Keyword, Language, tr};
use crate::web::{Client, lifecycle, locale, page, recordings, storage};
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
        let title = Memo::new(move |_| self.title());
        Effect::new(move || document().set_title(&title.read()));
        if page::was_discarded() && self.link.read_untracked().connects() {
            spawn_local(self.report_discard());
        }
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

    /// Chrome's Memory Saver spares a hidden tab whose title changes, so a live one shows the time there.
    fn title(self) -> String {
        self.language.track();
        let link = self.link.get();
        let name = if link.kiosk { link.title } else { link.view.label() };
        let now = self.live(|data| data.now());
        let time =
            if page::is_hidden() && self.is_live() { super::local(now).clock() } else { String::new() };
        text::join([time, name, "Meterscope".into()].into_iter().filter(|part| !part.is_empty()), " · ")
    }

    async fn report_discard(self) {
        let recordings = recordings::list().await.unwrap_or_default();
        let gap = match recordings.iter().filter(|listing| !listing.demo).map(|listing| listing.ended).max() {
            Some(ended) => tr!(
                "Nothing was recorded from {time} until now.",
                time = super::local(ended).date_and_clock()
            ),
            None => tr!("Nothing was recorded meanwhile."),
        };
        let cause = tr!("The browser had unloaded this tab to save memory.");
        let remedy =
            tr!("To prevent that, add this site to those kept active, under Performance in its settings.");
        self.complain(text::join([cause, gap, remedy], " "));
    }

    pub fn set_language(self, language: Language) {
        let _ = storage::write_json(LANGUAGE, &ChosenLanguage::new(language));
        use_language(Some(language));
        self.link.update(|link| link.language = Some(language));
        self.load_catalog();
        self.language.set(language);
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
