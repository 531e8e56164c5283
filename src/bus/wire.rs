//! The half-duplex line: when to send, and what each received piece is.

use super::debts::{Claim, Debt};
use super::gate::{Gate, Outgoing};
use super::peer::Peer;
use super::transaction::{Ask, Transaction, recorded};
use super::{Frame, FrameKind, Outcome};
use crate::collections::Map;
use crate::modbus::{
    BROADCAST, Expectation, Framer, LineSettings, Micros, Piece, PieceKind, Query, Request, SECOND,
    is_idle_noise, ms,
};

/// Browsers round their clock to 0.1 ms.
const CLOCK_MARGIN: Micros = 100;
/// Longer than the 33 ms that adapters have been seen to leave inside a frame.
const END_OF_JUNK: Micros = ms(60);
const END_OF_CUT_OFF_REPLY: Micros = ms(150);
/// A fence that is itself owed closes only the debts before its own, so several may be needed.
const MAX_FENCES: u8 = 32;
const LATEST_ECHO: Micros = ms(300);
/// After a unit has answered everything for this long, a listener takes its unanswered requests for lost.
const OVERHEARD_DEBT: Micros = 5 * SECOND;

#[derive(Default)]
pub struct Wire {
    pub line: LineSettings,
    /// Another master has the line.
    pub overhearing: bool,
    framer: Framer,
    peers: Map<u8, Peer>,
    last_byte_at: Micros,
    /// When our latest request has left the UART.
    sent_until: Micros,
    /// Not yet sent, and how many more fences may go ahead of it.
    queued: Option<(Ask, u8)>,
    current: Option<Transaction>,
    outcome: Option<Outcome>,
    /// Another master's request that awaits its reply.
    overheard: Option<Debt>,
    echoes: Vec<Vec<u8>>,
    /// Answered reads since the adapter last echoed, or `None` before any.
    unechoed: Option<u8>,
    log: Vec<Frame>,
}

impl Wire {
    pub fn peer(&mut self, unit: u8) -> &mut Peer {
        self.peers.entry(unit).or_default()
    }

    pub fn take_frames(&mut self) -> Vec<Frame> {
        std::mem::take(&mut self.log)
    }

    /// The outcome of the latest `ask`, once.
    pub fn take_outcome(&mut self) -> Option<Outcome> {
        self.outcome.take()
    }

    pub fn ask(&mut self, ask: Ask) {
        self.queued = Some((ask, MAX_FENCES));
    }

    /// Drops the request, unless it or its fence is on the line.
    pub fn withdraw(&mut self) {
        if self.current.is_none() && self.queued.take().is_some() {
            self.outcome = Some(Outcome::Interrupted);
        }
    }

    pub fn opened(&mut self, now: Micros, line: LineSettings) {
        (self.line, self.last_byte_at) = (line, now);
    }

    pub fn closed(&mut self, now: Micros) {
        self.cut(true);
        self.interrupt(now);
        self.drop_overheard(now);
    }

    pub fn receive(&mut self, now: Micros, bytes: &[u8]) {
        if now > self.sent_until + LATEST_ECHO && self.current.is_none() {
            self.echoes.clear();
        }
        self.last_byte_at = now;
        self.framer.push(now, bytes);
        self.cut(false);
    }

    pub fn port_error(&mut self, now: Micros, kind: FrameKind) {
        self.last_byte_at = now;
        self.log.push(Frame { at: now, kind, bytes: Vec::new() });
        if let Some(current) = &mut self.current {
            current.hear_disturbance();
        }
        // The bytes that were lost may have been a whole request.
        self.drop_overheard(now);
    }

    /// Ends whatever is due.
    pub fn advance(&mut self, now: Micros) {
        let expired = self.current.as_ref().is_some_and(|current| now >= current.expires_at());
        if expired || self.pending_ends_at().is_some_and(|end| now >= end) {
            self.cut(true);
        }
        if expired || self.current_ends_at().is_some_and(|end| now >= end) {
            self.conclude(now);
        }
    }

    pub fn send(&mut self, now: Micros, gate: &mut Gate) -> Option<Outgoing> {
        if now < self.sends_at()? {
            return None;
        }
        self.drop_overheard(now);
        let (mut ask, fences) = self.queued.take()?;
        let peer = self.peers.entry(ask.query.unit).or_default();
        let shadowed = peer
            .debts
            .lookalikes(&ask.query)
            .any(|debt| debt.query != ask.query || !ask.accepts_repeat(debt.asked_at, now));
        let fence = (fences > 0 && !ask.query.request.is_write() && (shadowed || peer.needs_fence))
            .then(|| peer.fence(ask.query.unit))
            .filter(|fence| *fence != ask.query);
        if let Some(query) = fence {
            let timeless = query.request == Request::ReportId;
            let fence = Ask { query, timeless, linger: false, ..ask.clone() };
            self.queued = Some((std::mem::replace(&mut ask, fence), fences - 1));
        }
        let outgoing = match gate.pass(now, &ask.query) {
            Ok(outgoing) => outgoing,
            Err(refusal) => {
                (self.queued, self.outcome) = (None, Some(Outcome::Blocked(refusal)));
                return None;
            }
        };
        let bytes = outgoing.bytes().to_vec();
        let gap = now.saturating_sub(self.last_byte_at.max(self.sent_until));
        let kept_echoes = if now > self.sent_until + LATEST_ECHO { 0 } else { 3 };
        self.sent_until = now + self.line.wire_time(bytes.len());

        self.echoes.retain(|echo| *echo != bytes);
        self.echoes.drain(..self.echoes.len().saturating_sub(kept_echoes));
        // The reply to 05 and 06 is a copy of the request. It counts only from an adapter known not to echo.
        let copied = matches!(ask.query.request, Request::WriteCoil(..) | Request::WriteRegister(..));
        if !copied || self.unechoed.is_none_or(|reads| reads < 8) {
            self.echoes.push(bytes.clone());
        }
        self.log.push(Frame { at: now, kind: FrameKind::Request, bytes });
        self.current = Some(Transaction::new(ask, peer, self.line, self.sent_until, gap));
        Some(outgoing)
    }

    pub fn deadline(&self) -> Option<Micros> {
        let expiry = self.current.as_ref().map(Transaction::expires_at);
        [self.pending_ends_at(), self.current_ends_at(), expiry, self.sends_at()].into_iter().flatten().min()
    }

    fn sends_at(&self) -> Option<Micros> {
        let (ask, _) =
            self.queued.as_ref().filter(|_| self.current.is_none() && self.framer.pending().is_empty())?;
        let pause = self.peers.get(&ask.query.unit).map_or(0, Peer::pause).max(ask.pause);
        let quiet_at =
            self.last_byte_at.max(self.sent_until) + pause.max(self.line.frame_gap()) + CLOCK_MARGIN;
        Some(quiet_at.max(self.peers.get(&ask.query.unit).map_or(0, |peer| peer.debts.clear_at(&ask.query))))
    }

    fn current_ends_at(&self) -> Option<Micros> {
        let current = self.current.as_ref().filter(|_| self.framer.pending().is_empty())?;
        Some(current.ends_at(self.last_byte_at))
    }

    /// When bytes that form no frame are given up on.
    fn pending_ends_at(&self) -> Option<Micros> {
        let pending = Some(self.framer.pending()).filter(|pending| !pending.is_empty())?;
        let wants_the_line = self.current.as_ref().map_or(self.queued.is_some(), Transaction::is_answered);
        let wait = match &self.current {
            _ if wants_the_line && is_idle_noise(pending) => self.line.frame_gap(),
            Some(current) if current.resembles_reply(pending) => END_OF_CUT_OFF_REPLY,
            _ => END_OF_JUNK + self.line.frame_gap(),
        };
        Some(self.last_byte_at + wait)
    }

    fn cut(&mut self, ended: bool) {
        loop {
            let ours = self.current.as_ref().map(|current| &current.ask.query);
            let awaited = ours.or(self.overheard.as_ref().map(|debt| &debt.query));
            let overhearing = ours.is_none() && (self.overhearing || self.overheard.is_some());
            match self.framer.next(Expectation { echoes: &self.echoes, awaited, overhearing, ended }) {
                Some(piece) => self.hear(piece),
                None => return,
            }
        }
    }

    fn hear(&mut self, piece: Piece) {
        let kind = match (piece.kind, &mut self.current) {
            (PieceKind::Echo, current) => {
                self.echoes.retain(|echo| *echo != piece.bytes);
                self.unechoed = Some(0);
                current.iter_mut().for_each(|current| current.echoed = true);
                FrameKind::Echo
            }
            (PieceKind::Answer, Some(current)) => {
                let peer = self.peers.entry(current.ask.query.unit).or_default();
                return current.hear_answer(piece, peer, &mut self.log);
            }
            (PieceKind::Answer, None) => self.hear_overheard_answer(&piece),
            (PieceKind::OtherReply, current) => {
                current.iter_mut().for_each(Transaction::hear_disturbance);
                self.hear_unexpected_reply(&piece)
            }
            (PieceKind::Request, _) => {
                self.interrupt(piece.at);
                self.drop_overheard(piece.at);
                let query = Query::decode(&piece.bytes).filter(|query| query.unit != BROADCAST);
                self.overheard = query.map(|query| Debt { query, asked_at: piece.at, unheard: true });
                FrameKind::Overheard
            }
            (PieceKind::Junk, Some(current)) => {
                let peer = self.peers.entry(current.ask.query.unit).or_default();
                current.hear_junk(&piece.bytes, peer)
            }
            (PieceKind::Junk, None) if piece.bytes.len() >= 4 => {
                // Long enough to have been another request, whose reply would follow.
                let at = piece.at;
                self.log.push(recorded(FrameKind::Damaged, piece));
                return self.drop_overheard(at);
            }
            (PieceKind::Junk, None) => FrameKind::Stray,
        };
        self.log.push(recorded(kind, piece));
    }

    fn hear_overheard_answer(&mut self, piece: &Piece) -> FrameKind {
        let Some(asked) = self.overheard.take() else { return FrameKind::Unasked };
        let peer = self.peer(asked.query.unit);
        peer.debts.forgive_before(piece.at.saturating_sub(OVERHEARD_DEBT));
        let claim = peer.debts.judge(&asked.query, &piece.bytes);
        peer.last = Some((asked.query.clone(), piece.bytes.clone(), piece.at));
        if matches!(claim, Claim::Fresh) {
            return FrameKind::Reply;
        }
        peer.debts.owe(asked);
        FrameKind::Late
    }

    fn hear_unexpected_reply(&mut self, piece: &Piece) -> FrameKind {
        let wire_time = self.line.wire_time(piece.bytes.len());
        let peer = self.peers.entry(piece.bytes[0]).or_default();
        if let Some(debt) = peer.debts.settle(&piece.bytes) {
            peer.note_late(piece.at.saturating_sub(debt.asked_at + wire_time));
            if let Some(current) =
                self.current.as_mut().filter(|current| current.ask.query.unit == piece.bytes[0])
            {
                current.hear_late(piece.at, peer);
            }
            return FrameKind::Late;
        }
        match peer.last {
            _ if peer.debts.missed_since(piece.at.saturating_sub(OVERHEARD_DEBT)) => FrameKind::Unasked,
            Some((ref query, _, at)) if query.is_answered_by(&piece.bytes) && piece.at < at + 2 * SECOND => {
                peer.note_twin(piece.at.saturating_sub(at));
                FrameKind::Rival
            }
            _ => FrameKind::Unasked,
        }
    }

    fn drop_overheard(&mut self, now: Micros) {
        if let Some(debt) = self.overheard.take() {
            self.peer(debt.query.unit).debts.miss(debt);
            self.log.push(Frame { at: now, kind: FrameKind::NoReply, bytes: Vec::new() });
        }
    }

    fn interrupt(&mut self, now: Micros) {
        let unfinished =
            self.queued.is_some() || self.current.as_ref().is_some_and(|current| !current.is_answered());
        self.conclude(now);
        if unfinished {
            (self.queued, self.outcome) = (None, Some(Outcome::Interrupted));
        }
    }

    fn conclude(&mut self, now: Micros) {
        let Some(current) = self.current.take() else { return };
        if current.is_answered() && !current.echoed && !current.ask.query.request.is_write() {
            self.unechoed = Some(self.unechoed.map_or(u8::MAX, |reads| reads.saturating_add(1)));
            // An echo cannot come after the reply.
            self.echoes.clear();
        }
        let peer = self.peers.entry(current.ask.query.unit).or_default();
        let outcome = current.conclude(now, peer, &mut self.log);
        match &mut self.queued {
            // Nobody waits for the outcome of a fence, and one that fails is not repeated.
            Some((_, fences)) if outcome.reply().is_none() => (*fences, peer.needs_fence) = (0, false),
            Some(_) => {}
            None => self.outcome = Some(outcome),
        }
    }
}
