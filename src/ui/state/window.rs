//! What reaches the page from outside its screens: the address bar, and dropped files.

use super::{App, FileTaker};
use crate::link::{Link, View};
use crate::web::page;
use leptos::prelude::*;

impl App {
    pub fn go(self, view: View) {
        if view != self.view.get_untracked() {
            self.link.update(|link| link.view = view);
            page::show_query(&self.link.read_untracked().query(), true);
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    }

    pub(super) fn keep_address_bar(self) {
        // The link as it came stays until something changes, so that a mistake in it can be seen and mended.
        Effect::watch(move || self.link.read().query(), |query, _, _| page::show_query(query, false), false);
        let _ = window_event_listener(leptos::ev::popstate, move |_| {
            let (earlier, _) = Link::parse(&page::query(), &self.catalog.read_untracked());
            self.link.update(|link| link.view = earlier.view);
        });
    }

    pub(super) fn file_dropped(self, file: web_sys::File) {
        match self.drop_target.get_value() {
            _ if self.link.read_untracked().kiosk => {}
            Some(take) => take(file),
            None => self.open_file(file),
        }
    }

    /// For as long as the calling screen is shown.
    pub fn take_dropped_files(self, take: impl Fn(web_sys::File) + 'static) {
        let take: FileTaker = std::rc::Rc::new(take);
        let own = std::rc::Rc::as_ptr(&take).addr();
        self.drop_target.set_value(Some(take));
        on_cleanup(move || {
            self.drop_target
                .update_value(|target| _ = target.take_if(|take| std::rc::Rc::as_ptr(take).addr() == own))
        });
    }
}
