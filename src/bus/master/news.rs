//! Turns changes of state into events, each emitted once.

use super::Bus;
use crate::bus::Event;
use crate::bus::tuning::*;
use meterscope_modbus::{Timestamp, UnitId};
use std::time::Duration;

/// What the latest events have said.
#[derive(Default)]
pub struct LastEmitted {
    period: Duration,
    other_master: bool,
    unlocked: bool,
    pub scan_at: Timestamp,
}

impl Bus {
    /// Tells a meter's status if it has changed, and says whether it has.
    pub(super) fn report(&mut self, unit: UnitId) -> bool {
        let Some(watched) = self.poller.get(unit) else { return false };
        let status = watched.status(self.master.peer(unit));
        let has_changed = watched.reported.replace(status.clone()).as_ref() != Some(&status);
        self.events.extend(has_changed.then_some(Event::Meter(status)));
        has_changed
    }

    pub(super) fn tell(&mut self, now: Timestamp) {
        let other_master = now < self.yields_until;
        if std::mem::replace(&mut self.emitted.other_master, other_master) != other_master {
            self.events.push(Event::OtherMaster(other_master));
        }
        let unlocked = self.gate.locks_at(now).is_some();
        if std::mem::replace(&mut self.emitted.unlocked, unlocked) != unlocked {
            self.events.push(Event::Unlocked(unlocked));
        }
        if let Some(scanner) = self.scanner.as_ref().filter(|_| now >= self.emitted.scan_at + PROGRESS_EVERY)
        {
            self.emitted.scan_at = now;
            self.events.push(Event::Scan(scanner.progress(now, false)));
        }
        if !self.events.is_empty() {
            let period = if self.is_overhearing(now) { self.listener.period } else { self.poller.period() };
            if period.abs_diff(self.emitted.period) > self.emitted.period / 4 {
                self.emitted.period = period;
                self.events.push(Event::Period(period));
            }
        }
    }
}
