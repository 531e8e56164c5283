//! The customer's end of watching live. It only sends.

use super::channel::Wish;
use super::{Channel, Connection, Invited, Readings, Recordings, Support};
use crate::bus::Event;
use crate::mqtt::{Purpose, Role, Sender};
use crate::record::{Header, capture};
use crate::time::ms;
use gloo_timers::callback::Timeout;
use leptos::prelude::*;
use meterscope_modbus::Timestamp;
use std::time::Duration;

const SEND_EVERY: Duration = ms(450);
/// The broker gets this long to hear that it is to forget the stream.
const FAREWELL_MS: u32 = 3000;

struct Stream {
    sender: Sender,
    /// The source that it is of.
    began_at: Timestamp,
    /// How the line stood when the last piece was sent, and what has happened since.
    summary: String,
    text: String,
    sent_at: Timestamp,
}

#[derive(Clone, Copy)]
pub struct Sharing {
    pub channel: Channel,
    pub is_stopping: RwSignal<bool>,
    stream: StoredValue<Option<Stream>>,
    connection: Connection,
    invited: Invited,
    readings: Readings,
    recordings: Recordings,
    support: Support,
}

impl Sharing {
    pub(super) fn new() -> Self {
        let (invited, connection) = (expect_context::<Invited>(), expect_context::<Connection>());
        let wish = move || {
            invited.to(Role::Share).map(|own| Wish {
                broker: own.broker,
                will: None,
                filters: Vec::new(),
                key: Some(own.key.into()),
            })
        };
        let sharing = Self {
            channel: Channel::new(Purpose::Share, wish, move || connection.is_live()),
            is_stopping: RwSignal::new(false),
            stream: StoredValue::new(None),
            connection,
            invited,
            readings: expect_context(),
            recordings: expect_context(),
            support: expect_context(),
        };
        sharing.channel.run((move || sharing.stream.set_value(None)).into(), None);
        sharing
    }

    pub(super) fn take(self, at: Timestamp, event: &Event) {
        if let Some(stream) = &mut *self.stream.write_value() {
            capture::write_event(&mut stream.text, at, event);
        }
    }

    /// Call after each batch from the bus.
    pub(super) fn send_if_due(self, now: Timestamp) {
        let is_on = self.channel.active.read_untracked().is_some() && !self.is_stopping.get_untracked();
        let Some(invitation) = untrack(|| self.invited.to(Role::Share)).filter(|_| is_on) else { return };
        let (mut stream, mut outbox) = (self.stream.write_value(), self.channel.outbox.write_value());
        let began_at = self.connection.began_at.get_untracked();
        stream.take_if(|stream| stream.began_at != began_at);
        // It starts with the last minute or two, so that the desk has every setting and finding at once.
        let stream = stream.get_or_insert_with(|| Stream {
            sender: Sender::new(invitation, now, untrack(|| self.connection.is_demo())),
            began_at,
            summary: String::new(),
            text: self.recordings.latest_text(),
            sent_at: Timestamp::EPOCH,
        });
        if now < stream.sent_at + SEND_EVERY {
            return;
        }
        untrack(|| {
            self.readings.with_line(|station, _| {
                let mut header = Header::of_profiles(station);
                // The desk has the built-in ones.
                header.profiles.retain(|source| {
                    station.catalog.profiles().iter().any(|own| own.is_imported() && own.source() == source)
                });
                self.support.describe_line(&mut header);
                stream.sender.send_head(header.first_line(), &mut outbox);
                // A quiet line still tells the time.
                capture::write_event(&mut stream.text, now, &Event::Period(station.period));
                let summary = std::mem::replace(&mut stream.summary, capture::summary(station, now));
                stream.sender.send_traffic(summary, &std::mem::take(&mut stream.text), now, &mut outbox);
            })
        });
        stream.sent_at = now;
        drop(outbox);
        self.channel.flush();
    }

    pub fn stop(self) {
        let (ending, stream) = (untrack(|| self.invited.to(Role::Share)), self.stream.write_value().take());
        let wait = if stream.is_some() { FAREWELL_MS } else { 0 };
        if let Some(stream) = stream {
            stream.sender.end(&mut self.channel.outbox.write_value());
            self.channel.flush();
        }
        self.is_stopping.set(true);
        let leave = move || {
            self.is_stopping.set(false);
            self.channel.forget_agreement();
            if untrack(|| self.invited.to(Role::Share)) == ending {
                self.invited.set(None);
            }
        };
        Timeout::new(wait, leave).forget();
    }
}
