//! The master: when to send, and how it is driven.

mod ask;
mod debts;
mod hearing;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod model;
mod overtaken;
mod pauses;
mod peer;
mod transaction;
mod trust;
mod tuning;

use crate::framer::{Framer, is_idle_noise};
use crate::{Frame, FrameKind, LineSettings, PortError, Query, Request, Timestamp, UnitId};
pub use ask::{Ask, AskError, Event, Outcome};
use debts::Debt;
pub use overtaken::WordCounts;
use pauses::Lead;
pub use peer::{Peer, PeerOptions};
use std::collections::{BTreeMap, VecDeque};
use transaction::Transaction;
pub use trust::Distrust;
use trust::Exchange;
use tuning::*;

/// Carries one request at a time to an [`Outcome`], on a half-duplex line.
///
#[doc = include_str!("contract.md")]
#[derive(Default)]
pub struct Master {
    line: LineSettings,
    /// Another master has the line.
    overhearing: bool,
    framer: Framer,
    peers: BTreeMap<UnitId, Peer>,
    last_byte_at: Timestamp,
    /// When our latest request has left the UART.
    sent_until: Timestamp,
    /// The unit that it went to.
    last_unit: UnitId,
    /// Not yet sent, and how many more fences may go ahead of it.
    queued: Option<(Ask, u8)>,
    current: Option<Transaction>,
    outcome: Option<Outcome>,
    /// Another master's request that awaits its reply.
    overheard: Option<Exchange>,
    echoes: Vec<Vec<u8>>,
    /// Answered reads since the adapter last echoed, or `None` before any.
    unechoed: Option<u8>,
    log: VecDeque<Frame>,
}

impl Master {
    /// Tells it that the port has been opened with these settings. What it has learnt is kept.
    pub fn opened(&mut self, now: Timestamp, line: LineSettings) {
        if line != self.line {
            // A unit that answers at these settings, and never did before, cannot have understood what it was asked.
            self.peers.values_mut().filter(|peer| peer.last.is_none()).for_each(|peer| peer.debts.forgive());
        }
        (self.line, self.last_byte_at) = (line, now);
    }

    /// Tells it that the port has gone. A request that has no answer yet ends as [`Outcome::Interrupted`].
    pub fn closed(&mut self, now: Timestamp) {
        self.cut(true);
        self.interrupt(now);
        self.drop_overheard(now);
    }

    /// The settings that it was last opened with.
    pub fn line(&self) -> LineSettings {
        self.line
    }

    /// Says whether another master is known to have the line. Bytes that could be a request or a reply are
    /// then taken for a request.
    pub fn set_overhearing(&mut self, overhearing: bool) {
        self.overhearing = overhearing;
    }

    /// What is known of a unit, and its options.
    pub fn peer(&mut self, unit: UnitId) -> &mut Peer {
        self.peers.entry(unit).or_default()
    }

    /// Queues a request. Exactly one [`Event::Outcome`] follows.
    ///
    /// # Errors
    ///
    /// If the request is invalid, or the previous one's outcome has not been polled yet.
    pub fn ask(&mut self, ask: Ask) -> Result<(), AskError> {
        ask.query.validate()?;
        if self.queued.is_some() || self.current.is_some() || self.outcome.is_some() {
            return Err(AskError::Busy);
        }
        self.peer(ask.query.unit);
        self.queued = Some((ask, MOST_FENCES));
        Ok(())
    }

    /// Ends the request as [`Outcome::Interrupted`], without sending it. It does nothing while a reply is awaited.
    pub fn withdraw(&mut self) {
        if self.current.is_none() && self.queued.take().is_some() {
            self.outcome = Some(Outcome::Interrupted);
        }
    }

    /// Takes bytes from the port, in pieces of any size. `now` is when they arrived.
    pub fn handle_bytes(&mut self, now: Timestamp, bytes: &[u8]) {
        if now > self.sent_until + LATEST_ECHO && self.current.is_none() {
            self.echoes.clear();
        }
        self.last_byte_at = now;
        self.framer.push(now, bytes);
        self.cut(false);
    }

    /// Takes an error that the port reported in place of bytes.
    pub fn handle_port_error(&mut self, now: Timestamp, error: PortError) {
        self.last_byte_at = now;
        self.log.push_back(Frame { at: now, kind: error.into(), bytes: Vec::new() });
        if let Some(current) = &mut self.current {
            current.hear_disturbance();
        }
        // The bytes that were lost may have been a whole request.
        self.drop_overheard(now);
    }

    /// Ends whatever is due. Calling it early or twice is harmless.
    pub fn handle_timeout(&mut self, now: Timestamp) {
        let expired = self.current.as_ref().is_some_and(|current| now >= current.expires_at());
        if expired || self.pending_ends_at().is_some_and(|end| now >= end) {
            self.cut(true);
        }
        if expired || self.current_ends_at().is_some_and(|end| now >= end) {
            self.conclude(now);
        }
        if self.current.is_none() {
            self.peers
                .values_mut()
                .for_each(|peer| peer.debts.forget_strangers_before(now - STRANGER_ANSWERED_WITHIN));
        }
    }

    /// What [`poll_transmit`](Self::poll_transmit) would send now, for a caller that vets everything that
    /// leaves. To stop it, call [`withdraw`](Self::withdraw) in place of that.
    pub fn due_query(&self, now: Timestamp) -> Option<Query> {
        let (ask, _) = self.queued.as_ref().filter(|_| self.sends_at().is_some_and(|at| now >= at))?;
        Some(self.fence(now).unwrap_or_else(|| ask.query.clone()))
    }

    /// A frame to write to the port at once, in one piece.
    pub fn poll_transmit(&mut self, now: Timestamp) -> Option<Vec<u8>> {
        if now < self.sends_at()? {
            return None;
        }
        self.drop_overheard(now);
        let fence = self.fence(now);
        let (mut ask, fences) = self.queued.take()?;
        if let Some(query) = fence {
            let accepts_stale_reply = query.request == Request::ReportId;
            let fence = Ask { query, accepts_stale_reply, listens_for_twin: false, ..ask.clone() };
            self.queued = Some((std::mem::replace(&mut ask, fence), fences - 1));
        }
        let bytes = ask.query.encode();
        let silence = now - self.last_byte_at.max(self.sent_until);
        let kept_echoes = if now > self.sent_until + LATEST_ECHO { 0 } else { ECHOES_KEPT };
        self.sent_until = now + self.line.wire_time(bytes.len());

        self.echoes.retain(|echo| *echo != bytes);
        self.echoes.drain(..self.echoes.len().saturating_sub(kept_echoes));
        // The reply to 05 and 06 is a copy of the request. It counts only from an adapter known not to echo.
        let copied = matches!(ask.query.request, Request::WriteCoil(..) | Request::WriteRegister(..));
        if !copied || self.unechoed.is_none_or(|reads| reads < READS_TO_RULE_OUT_ECHO) {
            self.echoes.push(bytes.clone());
        }
        self.log.push_back(Frame { at: now, kind: FrameKind::Request, bytes: bytes.clone() });
        let peer = self.peers.entry(ask.query.unit).or_default();
        let follows_own = std::mem::replace(&mut self.last_unit, ask.query.unit) == ask.query.unit;
        let lead = Lead {
            silence,
            follows_own,
            rest: now - std::mem::replace(&mut peer.active_at, self.sent_until),
        };
        self.current = Some(Transaction::new(ask, peer, self.line, self.sent_until, lead));
        Some(bytes)
    }

    /// The next thing that has happened. A request's frames come before its outcome.
    pub fn poll_event(&mut self) -> Option<Event> {
        self.log.pop_front().map(Event::Frame).or_else(|| self.outcome.take().map(Event::Outcome))
    }

    /// When to call [`handle_timeout`](Self::handle_timeout), unless bytes come first. `None` while it is idle.
    pub fn poll_timeout(&self) -> Option<Timestamp> {
        let expiry = self.current.as_ref().map(Transaction::expires_at);
        [self.pending_ends_at(), self.current_ends_at(), expiry, self.sends_at()].into_iter().flatten().min()
    }

    /// The read that has to go ahead of the queued one, because an owed reply could pass for its answer.
    fn fence(&self, now: Timestamp) -> Option<Query> {
        let (ask, fences) = self.queued.as_ref()?;
        let peer = self.peers.get(&ask.query.unit)?;
        // A probe of a unit that has never answered is not worth a fence for noise alone.
        let is_other = |debt: &&Debt| debt.query.as_ref() != Some(&ask.query);
        let is_worth_it = peer.last.is_some()
            || !ask.accepts_stale_reply
            || peer.debts.open().filter(is_other).any(|debt| debt.resembles(&ask.query));
        let is_shadowed = is_worth_it && peer.debts.shadow(&ask.query, ask.repeats_count_since(now));
        (*fences > 0 && !ask.query.request.is_write() && (is_shadowed || peer.needs_fence))
            .then(|| peer.fence(ask.query.unit))
            .filter(|fence| *fence != ask.query)
    }

    fn sends_at(&self) -> Option<Timestamp> {
        let (ask, _) =
            self.queued.as_ref().filter(|_| self.current.is_none() && self.framer.pending().is_empty())?;
        let peer = self.peers.get(&ask.query.unit)?;
        let pause = peer.silence(self.last_unit == ask.query.unit).max(ask.pause).max(self.line.frame_gap());
        Some((self.last_byte_at.max(self.sent_until) + pause + CLOCK_MARGIN).max(peer.ready_at(&ask.query)))
    }

    fn current_ends_at(&self) -> Option<Timestamp> {
        let current = self.current.as_ref().filter(|_| self.framer.pending().is_empty())?;
        Some(current.ends_at(self.last_byte_at))
    }

    /// When bytes that form no frame are given up on.
    fn pending_ends_at(&self) -> Option<Timestamp> {
        let pending = Some(self.framer.pending()).filter(|pending| !pending.is_empty())?;
        let wants_the_line = self.current.as_ref().map_or(self.queued.is_some(), Transaction::is_answered);
        let wait = match &self.current {
            _ if wants_the_line && is_idle_noise(pending) => self.line.frame_gap(),
            Some(current) if current.resembles_reply(pending) => END_OF_CUT_OFF_REPLY,
            _ => END_OF_JUNK + self.line.frame_gap(),
        };
        Some(self.last_byte_at + wait)
    }
}
