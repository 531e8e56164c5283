//! Gathering all that goes into a support file.

use super::{App, Source, local};
use crate::bus::Command;
use crate::record::{Header, MAX_UNPACKED, capture};
use crate::text::{join, tr};
use crate::time::secs;
use crate::web::packing::Parts;
use crate::web::page;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use meterscope_modbus::{Query, Request, Timestamp};
use std::time::Duration;

pub const TRAFFIC_SPANS: [Duration; 3] = [secs(900), secs(3600), secs(8 * 3600)];
/// The reading of everything is given up after this long without a new value.
const STALLED: Duration = secs(8);

/// The time that a wiring check which suspects something gets to make up its mind.
const LONGEST_CHECK: Duration = secs(25);

impl App {
    /// How many registers of the meters that answer have been read since a time, and how many there are.
    fn read_since(self, since: Timestamp) -> (usize, usize) {
        self.peek(|data| {
            let answering = data.station.meters.keys().filter(|unit| data.station.is_online(**unit));
            answering.filter_map(|unit| data.station.readout(*unit)).fold((0, 0), |(read, all), readout| {
                let count = readout.meter().registers.len();
                // A new CT ratio drops the values that were read just before it.
                let is_held = |index| {
                    !readout.raw_words(index).is_empty()
                        && readout.reading(index, since, Duration::ZERO).at >= since
                };
                let is_read = |index: &usize| readout.lacks(*index) || is_held(*index);
                (read + (0..count).filter(is_read).count(), all + count)
            })
        })
    }

    async fn wait_for_checks(self, percent: RwSignal<u8>) {
        let now = || self.peek(|data| data.now());
        // A replay runs the checks at other moments, so it is given a little more than they took here.
        let (until, mut quiet) = (now() + LONGEST_CHECK, 0);
        while now() < until && quiet < 3 && !percent.is_disposed() {
            TimeoutFuture::new(500).await;
            let suspects =
                self.peek(|data| data.station.meters.values().any(|seen| seen.inspector.has_suspicion()));
            quiet = if suspects { 0 } else { quiet + 1 };
        }
    }

    /// Gives up early once `percent` is gone, which is how the user cancels.
    pub async fn read_everything(self, percent: RwSignal<u8>) {
        if !untrack(|| self.is_polling()) {
            return;
        }
        self.wait_for_checks(percent).await;
        self.reads_everything.set(true);
        for listed in self
            .roster
            .get_untracked()
            .into_iter()
            .filter(|listed| self.peek(|data| data.station.is_online(listed.unit)))
        {
            if let Some(span) = listed.meter.and_then(|meter| meter.outputs()) {
                // Only its place in the traffic matters.
                let _ = self.ask(Query { unit: listed.unit, request: Request::Read(span) }).await;
            }
        }
        let now = || self.peek(|data| data.now());
        let (since, mut best) = (now(), (0, now()));
        self.command(Command::Refresh);
        while now() < best.1 + STALLED && !percent.is_disposed() {
            TimeoutFuture::new(200).await;
            let (read, all) = self.read_since(since);
            percent.try_set((100 * read).checked_div(all).unwrap_or(100) as u8);
            if read == all {
                break;
            } else if read > best.0 {
                best = (read, now());
            }
        }
        self.reads_everything.set(false);
    }

    /// The traffic of the last `span`, and the header as of its end.
    pub async fn gather(self, span: Duration) -> Result<(Header, Parts), String> {
        let (parts, mut size, mut version) = (Parts::default(), 0, 1);
        let from = self.peek(|data| data.now()) - span;
        self.recorded_text(from, &mut |text| {
            size += text.len();
            version = version.max(capture::version_needed(text));
            parts.push(text);
        })
        .await;
        if size > MAX_UNPACKED * 7 / 8 {
            return Err(tr!(
                "That is more traffic than a support file holds. Choose a shorter time under Files."
            ));
        }
        let (now, mut header) = self.peek(|data| (data.now(), Header::of(&data.station, data.now())));
        let mut last_lines = String::new();
        // A line that never opened has no events, and its meters would be missing.
        self.peek(|data| {
            data.station
                .summary()
                .skip(1)
                .for_each(|event| capture::write_event(&mut last_lines, now, &event))
        });
        capture::write_end(&mut last_lines, now);
        parts.push(&last_lines);
        header.version = version;
        header.saved = local(now).iso();
        header.app = env!("CARGO_PKG_VERSION").into();
        header.browser = page::browser();
        header.adapter = match self.source.get_untracked() {
            Source::Adapter(id) => join(
                [id.vendor, id.product]
                    .map(|number| number.map_or("?".into(), |number| format!("{number:04X}"))),
                ":",
            ),
            _ => "demo".into(),
        };
        (header.line, header.link) = (self.line.get_untracked(), self.link.read_untracked().query());
        header.port = self.port.read_untracked().trouble().into();
        header.write_log = join(serde_json::to_string(&*self.write_log.read_untracked()), "");
        Ok((header, parts))
    }
}
