//! One request, from leaving the port until its outcome is certain.

use super::debts::{Claim, Debt};
use super::{Ask, Outcome, Peer};
use crate::framer::{Piece, is_idle_noise};
use crate::time::{ms, secs};
use crate::{Frame, FrameKind, LineSettings, Query, Reply, Request, Timestamp, UnitId};
use std::collections::VecDeque;
use std::time::Duration;

/// Modbus over Serial Line V1.02, 2.4.1: the turnaround delay.
const AFTER_BROADCAST: Duration = ms(200);
const SHORTEST_READ: usize = 8;
const LINGER: Duration = ms(60);

struct Held {
    piece: Piece,
    /// The silence that must follow before it is trusted.
    linger: Duration,
    /// It paid an earlier debt, so the reply to this very request may still come.
    repeat: bool,
}

pub struct Transaction {
    pub ask: Ask,
    pub echoed: bool,
    line: LineSettings,
    /// When the request's last bit leaves the UART.
    left_at: Timestamp,
    gap_before: Duration,
    gives_up_at: Timestamp,
    held: Option<Held>,
    failure: Outcome,
    damaged: bool,
    /// Junk has come that is long enough to have been another master's request.
    may_be_asked_over: bool,
    /// Frames with the form of the answer. Of two, the second may as well be from another device.
    candidates: u8,
    contested: bool,
}

impl Transaction {
    pub fn new(ask: Ask, peer: &Peer, line: LineSettings, left_at: Timestamp, gap_before: Duration) -> Self {
        let wait = match ask.query.unit {
            UnitId::BROADCAST => AFTER_BROADCAST,
            _ => ask.timeout.unwrap_or(peer.timeout()) + line.wire_time(reply_length(&ask.query)),
        };
        Self {
            ask,
            echoed: false,
            line,
            left_at,
            gap_before,
            gives_up_at: left_at + wait,
            held: None,
            failure: Outcome::Silent,
            damaged: false,
            may_be_asked_over: false,
            candidates: 0,
            contested: false,
        }
    }

    pub fn is_answered(&self) -> bool {
        self.held.is_some()
    }

    /// When it ends, if the line stays quiet after `last_byte_at`.
    pub fn ends_at(&self, last_byte_at: Timestamp) -> Timestamp {
        // The gap after a reply has to be kept anyway, so waiting it out before trusting the reply is free.
        self.held
            .as_ref()
            .map_or(self.gives_up_at, |held| last_byte_at + held.linger.max(self.line.frame_gap()))
    }

    /// When it ends even though bytes keep coming.
    pub fn expires_at(&self) -> Timestamp {
        self.gives_up_at + self.line.wire_time(256) + secs(2)
    }

    pub fn resembles_reply(&self, bytes: &[u8]) -> bool {
        let (unit, function) = (self.ask.query.unit.0, self.ask.query.request.function());
        bytes.windows(2).any(|pair| pair[0] == unit && pair[1] & 0x7F == function)
    }

    /// Takes bytes that form no frame, and says what they were.
    pub fn hear_junk(&mut self, bytes: &[u8], peer: &Peer) -> FrameKind {
        let expected = reply_length(&self.ask.query);
        let damaged = self.resembles_reply(bytes) || (bytes.len() >= expected && !is_idle_noise(bytes));
        if bytes.len() > 2 || !is_idle_noise(bytes) {
            self.hear_disturbance();
        }
        // With two devices about, a sound reply beside the wreck of another may be from either.
        let wreck = if peer.twin_wait() > Duration::ZERO { 4 } else { expected.max(12) - 2 };
        self.contested |= bytes.len() >= wreck && !is_idle_noise(bytes) && self.held.is_none();
        let is_long = bytes.len() >= SHORTEST_READ && !is_idle_noise(bytes);
        self.may_be_asked_over |= is_long;
        // A cut-off reply and the head of a late one can pass the CRC together, and leave this tail.
        let is_tail = self.held.is_some() && peer.debts.is_unsettled(self.left_at);
        // A device answers once, so a sound reply after the wreck of this one was asked for by somebody else.
        let is_own_wreck = self.held.is_none() && self.resembles_reply(bytes);
        if is_long && (is_tail || is_own_wreck) {
            self.candidates = self.candidates.saturating_add(1);
        }
        if !damaged {
            return FrameKind::Stray;
        }
        self.damaged = true;
        // That was most likely the reply, so there is no point in sitting out the timeout.
        self.expect_no_later_than(self.left_at, peer);
        FrameKind::Damaged
    }

    /// The device has answered an earlier request. If it heard this one, that reply comes next.
    pub fn hear_late(&mut self, at: Timestamp, peer: &Peer) {
        self.failure = Outcome::Doubtful;
        self.expect_no_later_than(at, peer);
    }

    /// Cuts the wait to what the device usually needs from `start`.
    fn expect_no_later_than(&mut self, start: Timestamp, peer: &Peer) {
        if let Some(delay) = peer.usual_delay() {
            let reply_time = self.line.wire_time(reply_length(&self.ask.query));
            self.gives_up_at = self.gives_up_at.min(start + 2 * delay + ms(40) + reply_time);
        }
    }

    /// Something that is not the reply, but means that the line was not simply silent.
    pub fn hear_disturbance(&mut self) {
        if self.failure == Outcome::Silent {
            self.failure = Outcome::Garbled;
        }
    }

    /// Takes a frame with the form of the answer. Frames that turn out not to be it go to `log`.
    pub fn hear_answer(&mut self, piece: Piece, peer: &mut Peer, log: &mut VecDeque<Frame>) {
        if let Some(first) = self.held.as_ref().filter(|held| !held.repeat) {
            peer.note_twin(piece.at - first.piece.at);
            self.contested |= piece.bytes != first.piece.bytes;
            return log.push_back(recorded(FrameKind::Rival, piece));
        }
        log.extend(self.held.take().map(|held| recorded(FrameKind::Late, held.piece)));
        self.candidates = self.candidates.saturating_add(1);
        let claim = peer.debts.judge(&self.ask.query, &piece.bytes);
        let asked_at = match claim {
            Claim::Fresh => self.left_at,
            Claim::Repeat(at) if self.ask.accepts_repeat(at, self.left_at) => at,
            Claim::Repeat(_) | Claim::Ambiguous => {
                peer.needs_fence |= matches!(claim, Claim::Ambiguous);
                peer.note_late(piece.at - self.left_at);
                self.hear_late(piece.at, peer);
                return log.push_back(recorded(FrameKind::Late, piece));
            }
        };
        let repeat = asked_at != self.left_at;
        let delay = piece.at - (self.left_at + self.line.wire_time(piece.bytes.len()));
        if self.may_be_asked_over && peer.usual_delay().is_some_and(|usual| delay > usual + ms(15)) {
            peer.note_delay(delay);
            self.hear_late(piece.at, peer);
            return log.push_back(recorded(FrameKind::Late, piece));
        }
        let suspect = self.may_answer_previous(&piece, delay, peer);
        let linger = if suspect { LINGER + peer.usual_delay().unwrap_or_default() } else { Duration::ZERO };
        let linger =
            linger.max(if self.ask.listens_for_twin { LINGER } else { Duration::ZERO }).max(peer.twin_wait());
        peer.note_delay(delay);
        self.held = Some(Held { piece, linger, repeat });
    }

    /// Whether this could be a second device's answer to the request before: too early, or the same bytes.
    fn may_answer_previous(&self, piece: &Piece, delay: Duration, peer: &Peer) -> bool {
        peer.last.as_ref().is_some_and(|(query, frame, at)| {
            let early = peer.usual_delay().is_some_and(|usual| usual > ms(4) && delay < usual / 2);
            let follows = *query != self.ask.query && piece.at < *at + secs(1) && frame[1] < 0x80;
            follows && query.is_answered_by(&piece.bytes) && (early || *frame == piece.bytes)
        })
    }

    pub fn conclude(self, now: Timestamp, peer: &mut Peer, log: &mut VecDeque<Frame>) -> Outcome {
        let Ask { query, accepts_stale_reply, .. } = self.ask;
        if query.unit == UnitId::BROADCAST {
            return Outcome::Silent;
        }
        let debt = Debt { query: query.clone(), asked_at: self.left_at, unheard: !self.damaged };
        let Some(Held { piece, repeat, .. }) = self.held else {
            peer.note_failure(self.failure == Outcome::Silent, self.gap_before);
            peer.damaged = peer.damaged.saturating_add(self.damaged.into());
            peer.debts.miss(debt);
            log.push_back(Frame { at: now, kind: FrameKind::NoReply, bytes: Vec::new() });
            return self.failure;
        };
        if repeat {
            // A scan asks twice as a matter of course, and one reply is all that it usually gets.
            peer.debts.owe(Debt { unheard: debt.unheard && !accepts_stale_reply, ..debt });
        } else if !accepts_stale_reply && piece.bytes[1] >= 0x80 && peer.debts.is_unsettled(self.left_at) {
            // All exceptions look alike, so this may have been the missed request's.
            peer.debts.avoid(debt);
        }
        peer.note_answer(&query, &piece.bytes, piece.at, self.gap_before);
        // One damaged reply in 65536 passes the CRC. Where damage is the rule, a lone sound reply is not believed.
        let holds_values = !accepts_stale_reply && matches!(query.request, Request::Read(_));
        let suspect_crc_collision = holds_values && std::mem::take(&mut peer.damaged) >= 3;
        match Reply::decode(&piece.bytes) {
            Some(reply) if !self.contested && !suspect_crc_collision && self.candidates == 1 => {
                peer.needs_fence &= peer.debts.has_open_besides(&query);
                log.push_back(recorded(FrameKind::Reply, piece));
                Outcome::Answered(reply)
            }
            _ => {
                log.push_back(recorded(
                    if self.contested { FrameKind::Rival } else { FrameKind::Late },
                    piece,
                ));
                Outcome::Doubtful
            }
        }
    }
}

pub fn recorded(kind: FrameKind, piece: Piece) -> Frame {
    Frame { at: piece.at, kind, bytes: piece.bytes }
}

fn reply_length(query: &Query) -> usize {
    if let Request::Read(span) = query.request { 5 + span.byte_count() } else { 8 }
}
