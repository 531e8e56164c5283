//! A line's traffic on its way to a desk, in numbered pieces. The broker's worker packs and encrypts each.
//!
//! It flows one way. A desk that joins late finds the latest pieces retained, in a ring of topics.

use super::{Broker, Message, Outbox};
use crate::text::{Keyword, tr};
use crate::time::ms;
use meterscope_modbus::Timestamp;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::time::Duration;

pub const MOST_PIECE_BYTES: usize = 8_000_000;
/// Two minutes of the busiest line, and fewer than the 1,000 messages that Mosquitto queues by default.
const RING: u64 = 720;
/// Of traffic in one piece, so that it packs to under 4 kB. Mosquitto 2.0 can take 0.2 s to pass a larger message to a
/// WebSocket, and a desk that joins late would wait for minutes.
const PIECE_TEXT: usize = 4000;
/// Retained pieces come first, in any order. They have all come after this long without another, or after a short time
/// if a live one has followed them.
const SETTLING: Duration = ms(2000);
const SETTLING_WHEN_LIVE: Duration = ms(150);
const MOST_WAITING_BYTES: usize = 40_000_000;
const KEY_BYTES: usize = 32;
const ID_BYTES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Role {
    Share,
    Watch,
}

/// What a link's fragment says. A browser sends that to no server.
#[derive(Clone, Debug, PartialEq)]
pub struct Invitation {
    pub role: Role,
    pub broker: Broker,
    id: [u8; ID_BYTES],
    pub key: [u8; KEY_BYTES],
}

impl Invitation {
    pub fn new(broker: Broker, id: [u8; ID_BYTES], key: [u8; KEY_BYTES]) -> Self {
        Self { role: Role::Watch, broker, id, key }
    }

    /// `None` for a fragment that is no invitation.
    pub fn parse(fragment: &str) -> Option<Result<Self, String>> {
        let pairs = || form_urlencoded::parse(fragment.trim_start_matches('#').as_bytes());
        let value = |name: &str| pairs().find(|(own, _)| own == name).map(|(_, value)| value);
        let (role, broker) =
            [Role::Share, Role::Watch].into_iter().find_map(|role| Some((role, value(role.keyword())?)))?;
        let bytes = |name| hex::decode(value(name)?.as_ref()).ok();
        let secrets = || Some((bytes("id")?.try_into().ok()?, bytes("key")?.try_into().ok()?));
        Some(match (broker.parse(), secrets()) {
            (Ok(broker), Some((id, key))) => Ok(Self { role, broker, id, key }),
            (Err(cause), _) => Err(tr!("The link for watching live is not valid: {cause}.", cause)),
            (_, None) => Err(tr!("The link for watching live is cut off. Copy the whole of it.")),
        })
    }

    pub fn fragment(&self, role: Role) -> String {
        format!(
            "#{}={}&id={}&key={}",
            role.keyword(),
            self.broker,
            hex::encode(self.id),
            hex::encode(self.key)
        )
    }

    /// `last` is a piece's place in the ring, `head`, or a wildcard.
    pub fn topic(&self, last: impl std::fmt::Display) -> String {
        format!("meterscope-live/{}/{last}", hex::encode(self.id))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Body {
    /// The first line of a support file.
    Head(String),
    /// Lines of a support file. One can start here where `summary` gives the lines that say how the line stood.
    Traffic { summary: Option<String>, text: String },
    /// The sender has stopped.
    Ended,
}

#[derive(Serialize, Deserialize)]
struct Piece {
    /// When the sender began, in microseconds. Each beginning numbers from 0.
    stream: u64,
    /// Traffic is counted by itself, so that a gap shows. The others are counted together.
    number: u64,
    #[serde(default)]
    is_demo: bool,
    body: Body,
}

pub struct Sender {
    invitation: Invitation,
    stream: u64,
    is_demo: bool,
    numbers: [u64; 2],
    head: String,
}

impl Sender {
    pub fn new(invitation: Invitation, now: Timestamp, is_demo: bool) -> Self {
        Self { invitation, stream: now.as_micros(), is_demo, numbers: [0; 2], head: String::new() }
    }

    fn numbered(&mut self, body: Body) -> String {
        let next = &mut self.numbers[usize::from(matches!(body, Body::Traffic { .. }))];
        *next += 1;
        let piece = Piece { stream: self.stream, number: *next - 1, is_demo: self.is_demo, body };
        serde_json::to_string(&piece).unwrap_or_default()
    }

    /// Only when it has changed.
    pub fn send_head(&mut self, head: String, outbox: &mut Outbox) {
        if head != self.head {
            self.head.clone_from(&head);
            outbox.keep(self.invitation.topic("head"), self.numbered(Body::Head(head)));
        }
    }

    pub fn send_traffic(&mut self, summary: String, mut text: &str, now: Timestamp, outbox: &mut Outbox) {
        let mut summary = Some(summary);
        while !text.is_empty() {
            let end = text
                .bytes()
                .skip(PIECE_TEXT)
                .position(|byte| byte == b'\n')
                .map_or(text.len(), |end| PIECE_TEXT + end + 1);
            let (place, (own, rest)) = (self.numbers[1] % RING, text.split_at(end));
            if place == RING - 1 {
                // The broker drops what is an hour old.
                outbox.repeat(&self.invitation.topic("head"));
            }
            let payload = self.numbered(Body::Traffic { summary: summary.take(), text: own.into() });
            outbox.push(now, Message { topic: self.invitation.topic(place), payload, retain: true });
            text = rest;
        }
    }

    /// Nothing that waits is sent, and the broker is told to forget the rest.
    pub fn end(mut self, outbox: &mut Outbox) {
        outbox.clear();
        outbox.keep(self.invitation.topic("head"), self.numbered(Body::Ended));
        (0..RING).for_each(|place| outbox.keep(self.invitation.topic(place), String::new()));
    }
}

/// Puts the pieces in order, and takes none twice.
#[derive(Default)]
pub struct Inbox {
    waiting: BTreeMap<(u64, u64), (Option<String>, String)>,
    waiting_bytes: usize,
    retained_at: Timestamp,
    settled_at: Timestamp,
    last_traffic: Option<(u64, u64)>,
    last_head: Option<(u64, u64)>,
    /// The latest head, or the end.
    pub head: Option<Body>,
    /// How often some of the traffic was lost.
    pub gaps: u32,
    /// The two must not end up in one recording. So a real line's pieces push out the demo's, and keep them out.
    pub has_real_line: bool,
}

impl Inbox {
    /// Whether it was a piece, and there was room for it.
    pub fn take(&mut self, message: &Message, now: Timestamp) -> bool {
        let Ok(Piece { stream, number, is_demo, body }) = serde_json::from_str(&message.payload) else {
            return false;
        };
        match (is_demo, self.has_real_line) {
            (true, true) => return true,
            (false, false) => *self = Self { has_real_line: true, ..Self::default() },
            _ => {}
        }
        if message.retain {
            (self.retained_at, self.settled_at) = (now, now + SETTLING);
        } else {
            self.settled_at = self.settled_at.min(self.retained_at + SETTLING_WHEN_LIVE);
        }
        match body {
            Body::Traffic { .. } if Some((stream, number)) <= self.last_traffic => {}
            Body::Traffic { .. } if self.waiting_bytes > MOST_WAITING_BYTES => return false,
            Body::Traffic { summary, text } => {
                self.waiting_bytes += message.payload.len();
                self.waiting.insert((stream, number), (summary, text));
            }
            _ if Some((stream, number)) <= self.last_head => {}
            head => (self.last_head, self.head) = (Some((stream, number)), Some(head)),
        }
        true
    }

    /// The next lines, each text with whether something is missing before it.
    pub fn drain(&mut self, now: Timestamp) -> Vec<(String, bool)> {
        let mut texts = Vec::new();
        if now < self.settled_at {
            return texts;
        }
        self.waiting_bytes = 0;
        for ((stream, number), (summary, text)) in std::mem::take(&mut self.waiting) {
            let follows = self
                .last_traffic
                .is_some_and(|last| (last.0, last.1.checked_add(1)) == (stream, Some(number)));
            match summary {
                _ if follows => texts.push((text, false)),
                Some(summary) => {
                    self.gaps += u32::from(self.last_traffic.is_some());
                    texts.push((summary + &text, true));
                }
                // Nothing says which meters its frames are of.
                None => continue,
            }
            self.last_traffic = Some((stream, number));
        }
        texts
    }
}
