//! Recording the line, and going back over what was recorded.

use super::{App, Source};
use crate::bus::{Event, Point};
use crate::record::{Backfill, Cursor, History, capture};
use crate::text::{join, tr};
use crate::time::secs;
use crate::web::recordings::{self, Listing, Reel};
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::Timestamp;
use meterscope_profiles::{Measure, Phase, Quantity};
use std::time::Duration;

const DAY: Duration = secs(24 * 3600);

impl App {
    /// Stores what is new, every two seconds unless `at_once`.
    pub(super) fn flush_recording(self, at_once: bool) {
        let is_due = self.peek(|data| {
            data.recorder
                .as_ref()
                .is_some_and(|recorder| recorder.is_due(if at_once { Timestamp::MAX } else { data.now() }))
        });
        if !is_due {
            return;
        }
        let about = untrack(|| Listing {
            demo: self.source.get() == Source::Demo,
            meters: self.meters_in_words(),
            link: self.link.read().query(),
            ..Listing::default()
        });
        let mut data = self.data.write_value();
        let (now, super::Data { recorder: Some(recorder), station, .. }) = (data.now(), &mut *data) else {
            return;
        };
        let stored = recorder.flush(now, station, about);
        spawn_local(async move {
            if let Err(cause) = stored.await
                && !self.storage_failed.get_untracked()
            {
                self.storage_failed.set(true);
                self.complain(tr!("The browser's storage is full or refused, so the recording is not being kept ({cause}). Live reading goes on, and a support file holds the last ten minutes.", cause));
            }
        });
    }

    fn meters_in_words(self) -> String {
        let roster = self.roster.read();
        join(
            roster.iter().map(|listed| {
                format!("{} {}", listed.unit, listed.meter.as_ref().map_or("?", |meter| &meter.model))
            }),
            ", ",
        )
    }

    /// The present recording's text from about `from`, to the very latest event.
    pub async fn recorded_text(self, from: Timestamp, take: &mut dyn FnMut(&str)) {
        let state =
            || self.peek(|data| data.recorder.as_ref().map(|recorder| (recorder.id, recorder.flushed_at)));
        let Some((id, _)) = state() else { return };
        let (mut reel, mut has_any) = (Reel::new(id, from), false);
        while !self.storage_failed.get_untracked() {
            let before = state();
            match reel.next().await {
                Ok(Some(text)) => {
                    has_any = true;
                    take(&text);
                }
                // More was stored while we were reading.
                Ok(None) if state() != before => {}
                Ok(None) => {
                    return self.peek(|data| {
                        data.recorder.iter().filter(|own| own.id == id).for_each(|own| take(own.unstored()))
                    });
                }
                Err(_) => break,
            }
        }
        self.peek(|data| {
            data.recorder
                .iter()
                .filter(|own| own.id == id && !has_any)
                .flat_map(|own| &own.blocks)
                .for_each(|block| take(block))
        });
    }

    /// The events of the replay or of the present recording, from a little before `from`.
    pub async fn past_events(self, from: Timestamp, take: &mut dyn FnMut(&Event)) {
        let Some(recording) = self.peek(|data| data.player.as_ref().map(|player| player.recording.clone()))
        else {
            let from = from - recordings::BLOCK;
            return self
                .recorded_text(from, &mut |text| {
                    capture::parse_chunk(text).for_each(|(_, event)| take(&event))
                })
                .await;
        };
        let (mut cursor, mut count) = (Cursor::default(), 0u32);
        while let Some((_, event)) = recording.next(&mut cursor) {
            take(&self.peek(|data| match &data.player {
                Some(player) => player.as_assumed(event),
                None => event,
            }));
            count += 1;
            if count % 20_000 == 0 {
                TimeoutFuture::new(0).await;
            }
        }
    }

    /// The readings in the link, or else the first meter's power.
    pub fn charted(self) -> Vec<Point> {
        let (link, roster) = (self.link.read(), self.roster.read());
        let first = roster.iter().find_map(|listed| Some((listed, listed.meter.as_ref()?)));
        let Some((listed, meter)) = first.filter(|_| link.trends.is_empty() && !link.kiosk) else {
            return link.trends.clone();
        };
        let power = |phase| meter.index_of(Measure::now(Quantity::ActivePower, phase));
        let phases: Vec<_> = Phase::LINES.into_iter().filter_map(power).collect();
        let indexes = if phases.len() == 3 { phases } else { Vec::from_iter(power(Phase::Total)) };
        indexes.into_iter().map(|index| Point::of(listed.unit, &meter.registers[index])).collect()
    }

    /// Works the history out again whenever something else is to be charted or watched.
    pub(super) fn keep_history(self) {
        let wanted = Memo::new(move |_| {
            (self.charted(), self.link.read().limits.clone(), self.source.get(), self.meters_in_words())
        });
        let round = StoredValue::new(0u32);
        Effect::new(move || {
            let (charted, limits, source, meters) = wanted.get();
            // A corrected profile corrects the past too.
            self.imported.track();
            round.update_value(|round| *round += 1);
            let (this_round, history) = (round.get_value(), History::new(&charted, &limits));
            let mut backfill = Backfill::new(self.peek(|data| data.station.catalog.clone()), history.clone());
            self.data.update_value(|data| data.history.change_to(history));
            if self.link.read_untracked().kiosk || (charted.is_empty() && limits.is_empty()) {
                return;
            }
            spawn_local(async move {
                // Meters are named one by one, and each changes what is wanted.
                TimeoutFuture::new(150).await;
                let is_wanted = || round.get_value() == this_round;
                let (now, own) = self.peek(|data| {
                    (data.now(), data.recorder.as_ref().map_or(Timestamp::EPOCH, |recorder| recorder.id))
                });
                // An earlier recording of the very same meters is taken to be of this line.
                let is_this_line = |listing: &Listing| {
                    !listing.demo && listing.id < own && listing.ended + DAY > now && listing.meters == meters
                };
                let earlier = if matches!(source, Source::Adapter(_)) {
                    recordings::list().await.unwrap_or_default()
                } else {
                    Vec::new()
                };
                for listing in earlier.into_iter().filter(is_this_line) {
                    let mut reel = Reel::new(listing.id, now - DAY);
                    while let (true, Ok(Some(text))) = (is_wanted(), reel.next().await) {
                        capture::parse_chunk(&text).for_each(|(_, event)| backfill.feed(&event));
                    }
                    backfill.feed(&Event::Line(None));
                }
                if is_wanted() {
                    self.past_events(now - DAY, &mut |event| backfill.feed(event)).await;
                }
                if is_wanted() {
                    self.data.update_value(|data| data.history = backfill.history);
                    self.tick.notify();
                }
            });
        });
    }
}
