//! The desk's end of watching live. What arrives is shown as a replay, which has no bus.

use super::channel::Wish;
use super::{
    Channel, Connection, Invited, Opened, Origin, Past, Problems, Readings, Replay, Session, Site,
    set_if_changed,
};
use crate::mqtt::{Body, Broker, Inbox, Invitation, Message, Purpose, Role};
use crate::record::{Cursor, Header, Player, Watched, capture};
use crate::text::tr;
use crate::time::ms;
use crate::web::packing::Parts;
use crate::web::{clock, files, page};
use leptos::prelude::*;
use leptos_use_interval_fn::use_interval_fn;
use meterscope_modbus::Timestamp;
use std::sync::Arc;
use std::time::Duration;

const LOOK_EVERY_MS: u64 = 200;
/// Pieces come twice a second.
const SILENCE: Duration = ms(2500);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Flow {
    #[default]
    Live,
    Silent,
    Ended,
    Full,
}

#[derive(Default)]
struct Desk {
    inbox: Inbox,
    watched: Watched,
    /// The head that is on screen.
    shown: Option<String>,
    /// When the recording last grew, and when a piece last came that was not retained.
    grew_at: Timestamp,
    live_at: Timestamp,
}

#[derive(Clone, Copy)]
pub struct Watching {
    pub channel: Channel,
    /// With the sender's time of the latest piece, and the number of gaps.
    pub flow: RwSignal<(Flow, Timestamp, u32)>,
    desk: StoredValue<Desk>,
    invited: Invited,
    past: Past,
    problems: Problems,
    readings: Readings,
    replay: Replay,
    session: Session,
    site: Site,
}

impl Watching {
    pub(super) fn new() -> Self {
        let (invited, connection) = (expect_context::<Invited>(), expect_context::<Connection>());
        let wish = move || {
            invited.to(Role::Watch).map(|own| Wish {
                filters: vec![own.topic("+")],
                broker: own.broker,
                will: None,
                key: Some(own.key.into()),
            })
        };
        let watching = Self {
            // Nothing is taken from a broker while this page has a bus.
            channel: Channel::new(Purpose::Watch, wish, move || !connection.is_live()),
            flow: RwSignal::default(),
            desk: StoredValue::default(),
            invited,
            past: expect_context(),
            problems: expect_context(),
            readings: expect_context(),
            replay: expect_context(),
            session: expect_context(),
            site: expect_context(),
        };
        let begin = move || {
            watching.desk.set_value(Desk::default());
            watching.flow.set((Flow::Silent, Timestamp::EPOCH, 0));
        };
        watching.channel.run(begin.into(), Some(Callback::new(move |messages| watching.receive(messages))));
        use_interval_fn(move || watching.catch_up(), LOOK_EVERY_MS);
        watching
    }

    pub fn invite(self, broker: Broker) -> Result<(), String> {
        let secrets = page::secret_bytes().zip(page::secret_bytes());
        let (id, key) = secrets.ok_or_else(|| tr!("Watching live needs a page that came over HTTPS."))?;
        self.invited.set(Some(Invitation::new(broker, id, key)));
        Ok(())
    }

    pub fn stop(self) {
        self.invited.set(None);
    }

    pub fn is_shown(self) -> bool {
        self.replay.opened.get().is_some_and(|opened| matches!(opened.origin, Origin::Live))
    }

    fn receive(self, messages: Vec<Message>) {
        let (mut desk, now) = (self.desk.write_value(), clock::now());
        let had_real_line = desk.inbox.has_real_line;
        for message in messages.iter().filter(|message| !message.payload.is_empty()) {
            match desk.inbox.take(message, now) {
                true if !message.retain => desk.live_at = now,
                true => {}
                false => self.channel.refuse(1, tr!("too large, too many at once, or not readable")),
            }
        }
        if desk.inbox.has_real_line != had_real_line {
            (desk.watched, desk.shown) = Default::default();
        }
        drop(desk);
        self.catch_up();
    }

    fn catch_up(self) {
        if self.channel.active.read_untracked().is_none() {
            return;
        } else if self.desk.read_value().shown.is_some() && !untrack(|| self.is_shown()) {
            return self.stop();
        }
        let (mut desk, now) = (self.desk.write_value(), clock::now());
        for (text, follows_gap) in desk.inbox.drain(now) {
            desk.watched.add(&text, follows_gap);
            desk.grew_at = if desk.watched.is_full() { desk.grew_at } else { now };
        }
        let (recording, silence) = (desk.watched.recording.clone(), now - desk.grew_at);
        let flow = match &desk.inbox.head {
            Some(Body::Ended) => Flow::Ended,
            _ if desk.watched.is_full() => Flow::Full,
            _ if silence.max(now - desk.live_at) > SILENCE => Flow::Silent,
            _ => Flow::Live,
        };
        set_if_changed(self.flow, (flow, recording.ended(), desk.inbox.gaps));
        if let Some(Body::Head(head)) = desk.inbox.head.clone().filter(|_| recording.count() > 0)
            && desk.shown.as_ref() != Some(&head)
        {
            match Header::parse(&head) {
                Ok(header) => self.show(Opened {
                    origin: Origin::Live,
                    header,
                    recording: recording.clone(),
                    is_cut_off: false,
                }),
                Err(cause) => {
                    self.problems.report(cause.to_string());
                    return self.stop();
                }
            }
            desk.shown = Some(head);
        }
        if desk.shown.is_some() {
            // What the broker had kept may be of any age, until something live follows it.
            self.replay.is_over.set_value(flow == Flow::Ended || desk.live_at == Timestamp::EPOCH);
            // With nothing coming, time goes on, and the readings go stale.
            let time = recording.ended() + if flow == Flow::Live { Duration::ZERO } else { silence };
            self.replay.follow(time, Some(&mut self.past.history.write()));
        }
    }

    fn show(self, opened: Opened) {
        let shown = self.replay.opened.get_untracked();
        if !shown.is_some_and(|shown| Arc::ptr_eq(&shown.recording, &opened.recording)) {
            return self.session.show_recording(opened);
        }
        self.site.notes.set(opened.link().notes);
        self.replay.opened.set(Some(Arc::new(opened)));
    }

    /// As a support file.
    pub async fn save(self) -> Result<(), String> {
        let Some(opened) = self.replay.opened.get_untracked() else { return Ok(()) };
        let (parts, mut cursor, mut text, mut version) =
            (Parts::default(), Cursor::default(), String::new(), 1);
        let mut hand_over = |text: String| {
            version = version.max(capture::version_needed(&text));
            parts.push(&text);
        };
        while let Some((at, event)) = opened.recording.next(&mut cursor) {
            capture::write_event(&mut text, at, &event);
            if text.len() > 1 << 20 {
                hand_over(std::mem::take(&mut text));
            }
        }
        let ended = opened.recording.ended();
        capture::write_end(&mut text, ended);
        hand_over(text);
        let station = Player::final_state(
            opened.recording.clone(),
            untrack(|| self.readings.with_line(|station, _| station.catalog.clone())),
        );
        let (mut header, sender) = (Header::of(&station, ended), opened.header.clone());
        (header.version, header.saved) = (version, clock::local(ended).iso());
        (header.app, header.browser, header.adapter, header.link, header.port) =
            (sender.app, sender.browser, sender.adapter, sender.link, sender.port);
        let file = parts.packed_after(&header.first_line()).await?;
        files::download_blob(&format!("meterscope-{}.jsonl.gz", clock::local(ended).for_file_name()), &file);
        Ok(())
    }
}
