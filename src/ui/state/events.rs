//! Taking in what the worker tells.

use super::{App, Listed, set_if_changed};
use crate::bus::Event;
use crate::time::SECOND;
use crate::web::{Batch, clock};
use leptos::prelude::*;
use meterscope_modbus::Timestamp;

impl App {
    pub(super) fn receive(self, batch: Batch) {
        let (mut news, mut updated, kiosk) = (Vec::new(), Vec::new(), self.link.read_untracked().kiosk);
        self.data.update_value(|data| {
            // A batch that waited for a busy page makes the bus's clock look behind. It never is.
            data.clock_offset =
                data.clock_offset.max(Some(batch.now.as_micros() as i64 - clock::now().as_micros() as i64));
            let mut at = batch.events.iter().find_map(frame_time).unwrap_or(batch.now);
            for event in batch.events {
                let update = data.station.apply(&event);
                at = frame_time(&event).unwrap_or(at);
                data.history.observe(&data.station, &event, update);
                data.recorder.iter_mut().for_each(|recorder| recorder.take(at, &event));
                updated.extend(update.values.map(|(unit, _)| unit).filter(|unit| !updated.contains(unit)));
                match event {
                    Event::Frame(_) if kiosk => {}
                    Event::Frame(frame) => data.traffic.push(data.station.row(frame, update)),
                    other => news.push(other),
                }
            }
            // Done here and not on the page's tick, which all but stops in a hidden tab.
            if batch.now >= data.inspected_at + SECOND {
                data.inspected_at = batch.now;
                match kiosk {
                    true => data.days.observe(&data.station, batch.now, super::wall_clock()),
                    false => data.station.inspect(batch.now, &self.link.read_untracked().answers),
                }
            }
        });
        self.flush_recording(false);
        set_if_changed(self.port, batch.port);
        if !news.is_empty() {
            news.into_iter().for_each(|event| self.hear(event));
            self.update_roster();
            self.tick.notify();
        }
        updated.into_iter().for_each(|unit| self.pulse(unit).notify());
    }

    fn hear(self, event: Event) {
        match event {
            Event::Line(Some(line)) => set_if_changed(self.line, line),
            Event::Meter(status) => self.meter_reported(&status),
            Event::Scan(progress) => self.scan_reported(progress),
            Event::OtherMaster(talking) => set_if_changed(self.other_master, talking),
            Event::Unlocked(unlocked) => set_if_changed(self.unlocked, unlocked),
            Event::Done(report) => {
                let waiting = self.worker.write_value().awaited.remove(&report.id);
                waiting.map(|done| done.send(report));
            }
            Event::Frame(_) | Event::Forgotten(_) | Event::Line(None) | Event::Period(_) => {}
        }
    }

    pub(super) fn update_roster(self) {
        let before = self.roster.get_untracked();
        let roster = self.peek(|data| {
            let listed = data.station.meters.iter().map(|(unit, seen)| {
                let meter = seen.readout.as_ref().map(|readout| readout.meter().clone());
                // While the wiring setting is being read again, the layout stays as it was.
                let was = || before.iter().any(|listed| listed.unit == *unit && listed.single_phase);
                let single_phase = seen
                    .readout
                    .as_ref()
                    .is_some_and(|readout| readout.is_single_phase().unwrap_or_else(was));
                Listed { unit: *unit, presence: seen.status.presence, meter, single_phase }
            });
            listed.collect()
        });
        set_if_changed(self.roster, roster);
    }
}

fn frame_time(event: &Event) -> Option<Timestamp> {
    if let Event::Frame(frame) = event { Some(frame.at) } else { None }
}
