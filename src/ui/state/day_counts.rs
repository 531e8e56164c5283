//! Each meter's energy and power since midnight. Only a kiosk keeps them over a reload.

use super::{Connection, Kiosk};
use crate::record::{Days, Station, Today};
use crate::web::{clock, storage};
use leptos::ev::pagehide;
use leptos::prelude::*;
use leptos_use_event_listener::use_event_listener;
use leptos_use_interval_fn::use_interval_fn;
use meterscope_modbus::{Timestamp, UnitId};

/// The counter itself bridges whatever happens between two saves.
const SAVE_EVERY_MS: u64 = 30_000;

#[derive(Clone, Copy)]
pub struct DayCounts {
    days: RwSignal<Days>,
    is_kept: bool,
    connection: Connection,
}

impl DayCounts {
    pub(super) fn new() -> Self {
        let counts = Self {
            days: RwSignal::new(Days::parse("")),
            is_kept: expect_context::<Kiosk>().is_on,
            connection: expect_context(),
        };
        if counts.is_kept {
            use_interval_fn(move || counts.save(), SAVE_EVERY_MS);
            _ = use_event_listener(window(), pagehide, move |_| counts.save());
        }
        counts
    }

    /// It gets `None` unless the count is of the present day.
    pub fn with_today<T>(self, unit: UnitId, look: impl FnOnce(Option<&Today>) -> T) -> T {
        look(self.days.read().of(unit).filter(|today| today.date == clock::wall_clock().date()))
    }

    /// Call about once a second.
    pub(super) fn observe(self, station: &Station, now: Timestamp) {
        self.days.write().observe(station, now, clock::wall_clock());
    }

    fn key(self) -> &'static str {
        if untrack(|| self.connection.is_demo()) { "today-demo" } else { "today" }
    }

    pub(super) fn load(self) {
        self.days.set(Days::parse(&storage::read(self.key()).filter(|_| self.is_kept).unwrap_or_default()));
    }

    fn save(self) {
        let days = self.days.read_untracked();
        if !days.meters.is_empty() {
            _ = storage::write_json(self.key(), &*days);
        }
    }
}
