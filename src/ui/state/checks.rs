//! The user's part in the wiring checks: answers, and the guided test.

use super::App;
use crate::analysis::{Answers, Check, Inspector, Told};
use leptos::prelude::*;
use meterscope_modbus::UnitId;

impl App {
    /// Looks at a meter's inspector, and again on every tick.
    pub fn inspected<T>(self, unit: UnitId, look: impl FnOnce(&Inspector) -> T) -> Option<T> {
        self.live(|data| data.station.meters.get(&unit).map(|seen| look(&seen.inspector)))
    }

    pub fn checks(self, unit: UnitId) -> Vec<Check> {
        self.inspected(unit, |inspector| inspector.checks().cloned().collect()).unwrap_or_default()
    }

    pub fn told(self, unit: UnitId) -> Told {
        self.link.read().answers.about(unit)
    }

    /// `change` is also given the units on the line.
    pub fn answer(self, change: impl FnOnce(&mut Answers, &[UnitId])) {
        let units = untrack(|| self.units());
        self.link.update(|link| change(&mut link.answers, &units));
        self.replay_again();
    }

    pub fn start_test(self, unit: UnitId, watts: f64) -> Result<(), String> {
        let now = self.peek(|data| data.now());
        let started = self.data.write_value().station.start_test(unit, watts, now);
        self.tick.notify();
        started
    }

    pub fn change_inspector(self, unit: UnitId, change: impl FnOnce(&mut Inspector)) {
        if let Some(seen) = self.data.write_value().station.meters.get_mut(&unit) {
            change(&mut seen.inspector);
        }
        self.tick.notify();
    }
}
