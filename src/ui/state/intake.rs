//! Hands what the worker tells to the stores that it concerns.

use super::{
    BusWorker, Connection, DayCounts, Energy, Frames, Kiosk, Line, Past, Publication, Readings, Recordings,
    Report, Sharing, Site, UPKEEP_MS, set_if_changed,
};
use crate::bus::Event;
use crate::time::{SECOND, ms};
use crate::web::Batch;
use leptos::prelude::*;
use leptos_use_interval_fn::use_interval_fn;
use meterscope_modbus::{Timestamp, UnitId};
use std::collections::BTreeSet;

#[derive(Clone, Copy)]
pub struct Intake {
    inspected_at: StoredValue<Timestamp>,
    bus: BusWorker,
    connection: Connection,
    day_counts: DayCounts,
    energy: Energy,
    frames: Frames,
    kiosk: Kiosk,
    line: Line,
    past: Past,
    publication: Publication,
    readings: Readings,
    report: Report,
    recordings: Recordings,
    sharing: Sharing,
    site: Site,
}

impl Intake {
    pub(super) fn new() -> Self {
        let intake = Self {
            inspected_at: StoredValue::new(Timestamp::EPOCH),
            bus: expect_context(),
            connection: expect_context(),
            day_counts: expect_context(),
            energy: expect_context(),
            frames: expect_context(),
            kiosk: expect_context(),
            line: expect_context(),
            past: expect_context(),
            publication: expect_context(),
            readings: expect_context(),
            report: expect_context(),
            recordings: expect_context(),
            sharing: expect_context(),
            site: expect_context(),
        };
        // Readings must age even when the worker has hung, and tells nothing.
        let age = move || {
            if intake.connection.is_live() {
                intake.publish();
            }
        };
        use_interval_fn(age, UPKEEP_MS);
        intake
    }

    pub(super) fn receive(self, batch: Batch) {
        self.bus.note_time(batch.now);
        let (replied, news) = self.record(batch.events, batch.now);
        self.inspect(batch.now);
        self.recordings.store_if_due(batch.now);
        set_if_changed(self.connection.port, batch.port);
        // In a hidden tab the page's timer all but stops, and the worker's batches do not.
        let is_overdue = batch.now > untrack(|| self.readings.now()) + 2 * ms(UPKEEP_MS);
        if is_overdue || news.iter().any(|event| !matches!(event, Event::Scan(_) | Event::Period(_))) {
            self.publish();
        }
        news.into_iter().for_each(|event| self.hear(event));
        replied.into_iter().for_each(|unit| self.readings.publish_meter(unit, self.bus.now()));
        self.publication.observe(batch.now);
        self.sharing.send_if_due(batch.now);
    }

    /// Frames come too fast to redraw a list or a chart for each, so those are told in `publish`.
    /// Gives the units that have new values, and the events that are no frames.
    fn record(self, events: Vec<Event>, now: Timestamp) -> (BTreeSet<UnitId>, Vec<Event>) {
        let mut station = self.readings.station_mut();
        let (mut history, mut traffic) =
            (self.past.history.write_untracked(), self.frames.traffic.write_untracked());
        let (mut replied, mut news) = (BTreeSet::new(), Vec::new());
        let mut at = events.iter().find_map(frame_time).unwrap_or(now);
        for event in events {
            let update = station.apply(&event);
            at = frame_time(&event).unwrap_or(at);
            history.observe(&station, &event, update);
            self.recordings.take(at, &event);
            self.sharing.take(at, &event);
            replied.extend(update.values.map(|(unit, _)| unit));
            match event {
                Event::Frame(_) if self.kiosk.is_on => {}
                Event::Frame(frame) => traffic.push(station.row(frame, update)),
                other => news.push(other),
            }
        }
        (replied, news)
    }

    fn inspect(self, now: Timestamp) {
        if now < self.inspected_at.get_value() + SECOND {
            return;
        }
        self.inspected_at.set_value(now);
        let mut station = self.readings.station_mut();
        self.energy.observe(&station, now);
        self.day_counts.observe(&station, now);
        // A kiosk shows no findings, but publishes them.
        if !self.kiosk.is_on || self.publication.is_on() {
            station.inspect(now, &self.site.notes.read_untracked().answers);
        }
        if !self.kiosk.is_on {
            self.report.observe(&station, now);
        }
    }

    pub(super) fn publish(self) {
        self.readings.publish(self.bus.now());
        self.past.history.notify();
        self.frames.traffic.notify();
    }

    fn hear(self, event: Event) {
        match event {
            Event::Line(Some(settings)) => set_if_changed(self.connection.settings, settings),
            Event::Meter(status) => self.line.meter_reported(&status),
            Event::Scan(progress) => self.line.scan_reported(progress),
            Event::OtherMaster(talks) => set_if_changed(self.connection.hears_other_master, talks),
            Event::Unlocked(unlocked) => set_if_changed(self.connection.is_unlocked, unlocked),
            Event::Done(report) => self.bus.deliver(report),
            Event::Frame(_) | Event::Forgotten(_) | Event::Line(None) | Event::Period(_) => {}
        }
    }
}

fn frame_time(event: &Event) -> Option<Timestamp> {
    if let Event::Frame(frame) = event { Some(frame.at) } else { None }
}
