//! Gathering all that goes into a support file.

use super::{Address, BusWorker, Connection, Energy, Line, Readings, Recordings, Report, Source, Writes};
use crate::bus::Command;
use crate::record::{Header, MAX_UNPACKED, Station, capture};
use crate::text::{join, tr};
use crate::time::{ms, secs};
use crate::web::packing::Parts;
use crate::web::{clock, page};
use gloo_timers::future::sleep;
use leptos::prelude::*;
use meterscope_modbus::{Query, Request};
use std::time::Duration;

pub const TRAFFIC_SPANS: [Duration; 3] = [secs(900), secs(3600), secs(8 * 3600)];
/// The reading of everything is given up after this long without a new value.
const STALLED: Duration = secs(8);
/// The time that a wiring check which suspects something gets to make up its mind.
const LONGEST_CHECK: Duration = secs(25);
/// A replay runs the checks at other moments, so it is given this much more than they took here.
const CHECKS_MARGIN: Duration = ms(1500);
const LOOK_EVERY: Duration = ms(200);

/// A support desk's link asks for a file.
#[derive(Clone, Copy)]
pub struct DeskRequest {
    pub is_open: RwSignal<bool>,
}

impl DeskRequest {
    pub(super) fn new(is_open: bool) -> Self {
        Self { is_open: RwSignal::new(is_open) }
    }
}

#[derive(Clone, Copy)]
pub struct Support {
    pub is_saving: RwSignal<bool>,
    pub note: RwSignal<String>,
    pub traffic_span: RwSignal<Duration>,
    /// How many are reading every register just now.
    pub(super) full_readings: RwSignal<u32>,
    address: Address,
    bus: BusWorker,
    connection: Connection,
    energy: Energy,
    line: Line,
    readings: Readings,
    report: Report,
    recordings: Recordings,
    writes: Writes,
}

impl Support {
    pub(super) fn new() -> Self {
        let support = Self {
            is_saving: RwSignal::new(false),
            note: RwSignal::default(),
            traffic_span: RwSignal::new(TRAFFIC_SPANS[1]),
            full_readings: RwSignal::new(0),
            address: expect_context(),
            bus: expect_context(),
            connection: expect_context(),
            energy: expect_context(),
            line: expect_context(),
            readings: expect_context(),
            report: expect_context(),
            recordings: expect_context(),
            writes: expect_context(),
        };
        Effect::watch(
            move || support.connection.began_at.get(),
            move |_, _, _| support.is_saving.set(false),
            false,
        );
        support
    }

    fn with_station<T>(self, look: impl FnOnce(&Station) -> T) -> T {
        untrack(|| self.readings.with_line(|station, _| look(station)))
    }

    /// Gives up early once `percent` is gone, which is how the user cancels.
    pub async fn read_everything(self, percent: RwSignal<u8>) {
        if !untrack(|| self.line.is_polling()) {
            return;
        }
        self.wait_for_checks(percent).await;
        *self.full_readings.write() += 1;
        for known in self.readings.roster.get_untracked().all_known() {
            if let Some(span) =
                known.meter.outputs().filter(|_| self.with_station(|station| station.is_online(known.unit)))
            {
                // Only its place in the traffic matters.
                _ = self.bus.ask(Query { unit: known.unit, request: Request::Read(span) }).await;
            }
        }
        let since = self.bus.now();
        let (mut most_read, mut progressed_at) = (0, since);
        // The bus hears of the wider focus from an effect, which must run first.
        leptos::task::tick().await;
        self.bus.command(Command::Refresh);
        while self.bus.now() < progressed_at + STALLED && !percent.is_disposed() {
            sleep(LOOK_EVERY).await;
            let (read, all) = self.with_station(|station| station.read_since(since));
            percent.try_set((100 * read).checked_div(all).unwrap_or(100) as u8);
            if read == all {
                break;
            } else if read > most_read {
                (most_read, progressed_at) = (read, self.bus.now());
            }
        }
        *self.full_readings.write() -= 1;
    }

    async fn wait_for_checks(self, percent: RwSignal<u8>) {
        let began = self.bus.now();
        let mut suspected_at = began;
        while self.bus.now() < (began + LONGEST_CHECK).min(suspected_at + CHECKS_MARGIN)
            && !percent.is_disposed()
        {
            sleep(LOOK_EVERY).await;
            if self.with_station(|station| station.meters.values().any(|seen| seen.inspector.has_suspicion()))
            {
                suspected_at = self.bus.now();
            }
        }
    }

    /// The traffic of the chosen span, and the header as of its end.
    pub async fn gather(self) -> Result<(Header, Parts), String> {
        // Without it, a replay works out what it can from the traffic.
        let energy = self.energy.packed().await.unwrap_or_default();
        let (parts, mut size, mut version) = (Parts::default(), 0, 1);
        let mut take = |text: &str| {
            size += text.len();
            version = version.max(capture::version_needed(text));
            parts.push(text);
        };
        self.recordings.text(self.bus.now() - self.traffic_span.get_untracked(), &mut take).await;
        if size > MAX_UNPACKED * 7 / 8 {
            return Err(tr!(
                "That is more traffic than a support file holds. Choose a shorter time under Files."
            ));
        }
        let (now, mut last_lines) = (self.bus.now(), String::new());
        // A line that never opened has no events, and its meters would be missing.
        self.with_station(|station| {
            station.summary().skip(1).for_each(|event| capture::write_event(&mut last_lines, now, &event))
        });
        capture::write_end(&mut last_lines, now);
        parts.push(&last_lines);

        let mut header = self.with_station(|station| Header::of(station, now));
        header.version = version;
        header.saved = clock::local(now).iso();
        self.describe_line(&mut header);
        header.link = untrack(|| self.address.query());
        header.write_log = join(serde_json::to_string(&*self.writes.log.read_untracked()), "");
        (header.report, header.energy) = (self.report.to_json(), energy);
        Ok((header, parts))
    }

    /// What only this page knows of its line.
    pub(super) fn describe_line(self, header: &mut Header) {
        header.app = env!("CARGO_PKG_VERSION").into();
        header.browser = page::browser();
        match self.connection.source.get_untracked() {
            Source::Adapter(adapter) => header.adapter = adapter.usb_id(),
            Source::Demo => header.mark_as_demo(),
            Source::None | Source::Replay => {}
        }
        header.line = self.connection.settings.get_untracked();
        header.link = self.address.link.read_untracked().query();
        header.port = self.connection.port.read_untracked().trouble().into();
    }
}
