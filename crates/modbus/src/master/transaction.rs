//! One request on the clock: how long to wait, and what is learnt from it. `trust.rs` decides what is believed.

use super::debts::{Claim, Debt};
use super::pauses::Lead;
use super::trust::{Distrust, Exchange, Junk, decide, reply_length};
use super::tuning::*;
use super::{Ask, Outcome, Peer};
use crate::framer::{Piece, is_idle_noise};
use crate::{Frame, FrameKind, LineSettings, MAX_FRAME, Query, Reply, Timestamp, UnitId};
use std::collections::VecDeque;
use std::time::Duration;

/// The first frame with the form of the answer.
struct Candidate {
    piece: Piece,
    claim: Claim,
    /// The silence to wait for after it, in case a second reply follows.
    linger: Duration,
}

pub struct Transaction {
    ask: Ask,
    exchange: Exchange,
    pub echoed: bool,
    line: LineSettings,
    lead: Lead,
    gives_up_at: Timestamp,
    candidate: Option<Candidate>,
    /// The outcome, if there is no candidate.
    failure: Outcome,
}

impl Transaction {
    /// `left_at` is when the request's last bit leaves the UART.
    pub fn new(ask: Ask, peer: &Peer, line: LineSettings, left_at: Timestamp, lead: Lead) -> Self {
        let wait = match ask.query.unit {
            UnitId::BROADCAST => AFTER_BROADCAST,
            _ => ask.timeout.unwrap_or(peer.timeout()) + line.wire_time(reply_length(&ask.query)),
        };
        Self {
            exchange: Exchange::new(ask.query.clone(), left_at, ask.repeats_count_since(left_at)),
            ask,
            echoed: false,
            line,
            lead,
            gives_up_at: left_at + wait,
            candidate: None,
            failure: Outcome::Silent,
        }
    }

    pub fn query(&self) -> &Query {
        &self.ask.query
    }

    /// A candidate that may answer an earlier request leaves this one's reply still to come.
    fn answer(&self) -> Option<&Candidate> {
        self.candidate.as_ref().filter(|candidate| candidate.claim != Claim::Earlier)
    }

    pub fn is_answered(&self) -> bool {
        self.answer().is_some()
    }

    /// When it ends, if the line stays quiet after `last_byte_at`.
    pub fn ends_at(&self, last_byte_at: Timestamp) -> Timestamp {
        // The gap after a reply has to be kept anyway, so waiting it out before trusting the reply is free.
        self.answer()
            .map_or(self.gives_up_at, |answer| last_byte_at + answer.linger.max(self.line.frame_gap()))
    }

    /// When it ends even though bytes keep coming.
    pub fn expires_at(&self) -> Timestamp {
        self.gives_up_at + self.line.wire_time(MAX_FRAME) + LONGEST_OVERRUN
    }

    pub fn resembles_reply(&self, bytes: &[u8]) -> bool {
        let (unit, function) = (self.ask.query.unit.0, self.ask.query.request.function());
        bytes.windows(2).any(|pair| pair[0] == unit && pair[1] & 0x7F == function)
    }

    /// Takes bytes that form no frame. Says what they may have been, and what to record them as.
    pub fn hear_junk(&mut self, bytes: &[u8], peer: &Peer) -> (Junk, FrameKind) {
        let junk = self.exchange.hear_junk(bytes);
        if bytes.len() > 2 || !is_idle_noise(bytes) {
            self.hear_disturbance();
        }
        let is_whole = bytes.len() >= reply_length(self.query()) && !is_idle_noise(bytes);
        if !is_whole && !self.resembles_reply(bytes) {
            return (junk, FrameKind::Stray);
        }
        // That was most likely the reply, so there is no point in sitting out the timeout.
        self.expect_no_later_than(self.exchange.asked_at, peer);
        (junk, FrameKind::Damaged)
    }

    /// The device has answered an earlier request. If it heard this one, that reply comes next.
    pub fn hear_late(&mut self, piece: &Piece, peer: &Peer) {
        self.exchange.hear_frame(&piece.bytes);
        self.failure = Outcome::Doubtful(Distrust::EarlierRequest);
        self.expect_no_later_than(piece.at, peer);
    }

    /// The device has sent a sound frame that no request calls for.
    pub fn hear_odd(&mut self, piece: &Piece) {
        self.failure = Outcome::Odd(piece.bytes.clone());
        self.gives_up_at = self.gives_up_at.min(piece.at + LINGER);
    }

    /// Cuts the wait to what the device usually needs from `start`.
    fn expect_no_later_than(&mut self, start: Timestamp, peer: &Peer) {
        if let Some(delay) = peer.usual_delay() {
            let reply_time = self.line.wire_time(reply_length(&self.ask.query));
            self.gives_up_at = self.gives_up_at.min(start + 2 * delay + JITTER + reply_time);
        }
    }

    /// Something that is not the reply, but means that the line was not simply silent.
    pub fn hear_disturbance(&mut self) {
        if self.failure == Outcome::Silent {
            self.failure = Outcome::Garbled;
        }
    }

    /// Takes a frame with the form of the answer. All but the first go to `log` at once.
    pub fn hear_answer(&mut self, piece: Piece, peer: &mut Peer, log: &mut VecDeque<Frame>) {
        self.exchange.hear_frame(&piece.bytes);
        let differs = self.candidate.as_ref().is_some_and(|first| first.piece.bytes != piece.bytes);
        peer.answered_twice = peer.answered_twice.saturating_add(differs.into());
        match &self.candidate {
            Some(first)
                if first.claim == Claim::Fresh || (differs && peer.answered_twice >= DOUBLES_OF_A_TWIN) =>
            {
                peer.note_twin(piece.at - first.piece.at);
                return log.push_back(recorded(FrameKind::Rival, piece));
            }
            Some(_) => return log.push_back(recorded(FrameKind::Late, piece)),
            None => {}
        }
        let claim = self.exchange.evidence(&peer.debts).map_or(Claim::Earlier, |evidence| evidence.claim);
        let delay = piece.at - (self.exchange.asked_at + self.line.wire_time(piece.bytes.len()));
        let linger = self.linger(&piece, delay, peer);
        if claim == Claim::Earlier {
            if peer.usual_delay().is_some_and(|usual| delay < usual + JITTER) {
                peer.pauses.answered_in_doubt(self.lead, self.query());
            }
            peer.note_late(delay);
            self.expect_no_later_than(piece.at, peer);
        } else {
            peer.note_delay(delay);
        }
        self.candidate = Some(Candidate { piece, claim, linger });
    }

    fn linger(&self, piece: &Piece, delay: Duration, peer: &Peer) -> Duration {
        // It may be a second device's answer to the request before, if it is early or has the same bytes.
        let may_answer_previous = peer.last.as_ref().is_some_and(|(query, frame, at)| {
            let is_early =
                peer.usual_delay().is_some_and(|usual| usual > SHORTEST_TELLING_DELAY && delay < usual / 2);
            let follows = query != self.query() && piece.at < *at + FIRST_TIMEOUT && frame[1] < 0x80;
            follows && query.is_answered_by(&piece.bytes) && (is_early || *frame == piece.bytes)
        });
        let own = match (may_answer_previous, self.ask.listens_for_twin) {
            (true, _) => LINGER + peer.usual_delay().unwrap_or_default(),
            (false, true) => LINGER,
            (false, false) => Duration::ZERO,
        };
        own.max(peer.twin_wait())
    }

    pub fn conclude(self, now: Timestamp, peer: &mut Peer, log: &mut VecDeque<Frame>) -> Outcome {
        if self.ask.query.unit == UnitId::BROADCAST {
            return Outcome::Silent;
        }
        let verdict = self.exchange.evidence(&peer.debts).map(decide);

        let is_reply_heard = self.is_answered() || self.exchange.has_damaged_reply;
        if let Some(Candidate { piece, claim: Claim::Earlier, .. }) = &self.candidate {
            peer.keep_clear_of(&piece.bytes);
        }
        peer.close(self.exchange.clone(), verdict == Some(Ok(())), is_reply_heard);
        self.teach(peer);
        let is_refusal = self.candidate.as_ref().is_some_and(|candidate| candidate.piece.bytes[1] >= 0x80);
        if verdict == Some(Ok(())) && !is_refusal {
            peer.answered_twice = 0;
        }
        peer.needs_fence = match verdict {
            Some(Err(Distrust::EarlierRequest)) if is_refusal => true,
            Some(Ok(())) => {
                peer.needs_fence && peer.debts.open().any(|debt| debt.query.as_ref() != Some(&self.ask.query))
            }
            _ => peer.needs_fence,
        };
        let Some((Candidate { piece, claim, .. }, verdict)) = self.candidate.zip(verdict) else {
            log.push_back(Frame { at: now, kind: FrameKind::NoReply, bytes: Vec::new() });
            return self.failure;
        };
        let (kind, outcome) = match verdict.map(|()| Reply::decode(&piece.bytes)) {
            Ok(Some(reply)) => (FrameKind::Reply, Outcome::Answered(reply)),
            Ok(None) => (FrameKind::Odd, Outcome::Odd(piece.bytes.clone())),
            // A request that was asked twice may be answered twice, by one device.
            Err(Distrust::SecondReply) if claim == Claim::Repeat => {
                (FrameKind::Late, Outcome::Doubtful(Distrust::EarlierRequest))
            }
            Err(reason) => (reason.into(), Outcome::Doubtful(reason)),
        };
        log.push_back(recorded(kind, piece));
        outcome
    }

    fn teach(&self, peer: &mut Peer) {
        let (query, asked_at) = (self.query(), self.exchange.asked_at);
        let Some(Candidate { piece, .. }) = self.answer() else {
            peer.note_failure(
                &self.ask,
                self.failure == Outcome::Silent && self.candidate.is_none(),
                self.lead,
            );
            peer.last_miss = asked_at;
            return;
        };
        // All exceptions look alike, so this may have been an overtaken request's.
        if !self.ask.accepts_stale_reply && piece.bytes[1] >= 0x80 && peer.is_unsettled(asked_at) {
            peer.overtaken.add(Debt { query: Some(query.clone()), asked_at });
        }
        peer.note_answer(query, &piece.bytes, piece.at, self.lead);
    }
}

impl From<Distrust> for FrameKind {
    fn from(reason: Distrust) -> Self {
        match reason {
            Distrust::EarlierRequest => Self::Late,
            Distrust::SecondReply => Self::Rival,
            Distrust::Noise => Self::AmidNoise,
            Distrust::DamagedLine => Self::AfterDamage,
        }
    }
}

pub fn recorded(kind: FrameKind, piece: Piece) -> Frame {
    Frame { at: piece.at, kind, bytes: piece.bytes }
}
