//! What each received piece is, and what it means for the request under way.

use super::debts::Debt;
use super::transaction::{Transaction, recorded};
use super::trust::{Exchange, Junk, decide, reply_length};
use super::tuning::{LATEST_RIVAL, OVERHEARD_DEBT};
use super::{Master, Outcome};
use crate::framer::{Expectation, Piece, PieceKind};
use crate::{Frame, FrameKind, Query, Timestamp, UnitId, is_sealed};

impl Master {
    pub(super) fn cut(&mut self, ended: bool) {
        loop {
            let ours = self.current.as_ref().map(Transaction::query);
            let awaited = ours.or(self.overheard.as_ref().map(|exchange| &exchange.query));
            let overhearing = ours.is_none() && (self.overhearing || self.overheard.is_some());
            match self.framer.next(Expectation { echoes: &self.echoes, awaited, overhearing, ended }) {
                Some(piece) => self.hear(piece),
                None => return,
            }
        }
    }

    fn hear(&mut self, piece: Piece) {
        let is_odd = piece.kind == PieceKind::Junk && self.is_odd(&piece.bytes);
        let kind = match (piece.kind, &mut self.current) {
            (PieceKind::Echo, current) => {
                self.echoes.retain(|echo| *echo != piece.bytes);
                self.unechoed = Some(0);
                current.iter_mut().for_each(|current| current.echoed = true);
                FrameKind::Echo
            }
            (PieceKind::Answer, Some(current)) => {
                let peer = self.peers.entry(current.query().unit).or_default();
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
                let query = Query::decode(&piece.bytes).filter(|query| query.unit != UnitId::BROADCAST);
                self.overheard = query.map(|query| Exchange::new(query, piece.at, Some(piece.at)));
                FrameKind::Overheard
            }
            (PieceKind::Junk, current) if is_odd => {
                current
                    .iter_mut()
                    .filter(|current| current.query().unit.0 == piece.bytes[0])
                    .for_each(|current| current.hear_odd(&piece));
                FrameKind::Odd
            }
            (PieceKind::Junk, Some(current)) => {
                let peer = self.peers.entry(current.query().unit).or_default();
                let (junk, kind) = current.hear_junk(&piece.bytes, peer);
                self.note_junk(junk, piece.at);
                kind
            }
            (PieceKind::Junk, None) if piece.bytes.len() >= 4 => {
                // Long enough to have been another request, whose reply would follow.
                let (at, junk) = (piece.at, Junk::of(&piece.bytes, None));
                self.log.push_back(recorded(FrameKind::Damaged, piece));
                self.drop_overheard(at);
                return self.note_junk(junk, at);
            }
            (PieceKind::Junk, None) => FrameKind::Stray,
        };
        self.log.push_back(recorded(kind, piece));
    }

    /// Whether bytes of no known form have a valid CRC, and come from a unit that has been asked something.
    fn is_odd(&self, bytes: &[u8]) -> bool {
        let is_asked = |unit| {
            self.current.as_ref().is_some_and(|current| current.query().unit == unit)
                || self
                    .peers
                    .get(&unit)
                    .is_some_and(|peer| peer.debts.open().any(|debt| debt.query.is_some()))
        };
        // A reply whose CRC ends in 00 has a valid CRC one byte early too.
        let is_cut_off = self.current.as_ref().map(Transaction::query).is_some_and(|query| {
            query.request.span().is_some()
                && bytes.starts_with(&query.reply_header())
                && bytes.len() < reply_length(query)
        });
        is_sealed(bytes) && !is_cut_off && is_asked(UnitId(bytes[0]))
    }

    /// Any unit may owe a reply to what we could not make out. The one that is being asked notes that itself.
    fn note_junk(&mut self, junk: Junk, at: Timestamp) {
        if junk == Junk::Unexplained {
            let asked = self.current.as_ref().map(|current| current.query().unit);
            let others = self.peers.iter_mut().filter(|(unit, _)| Some(**unit) != asked);
            others.for_each(|(_, peer)| peer.debts.owe(Debt { query: None, asked_at: at }));
        }
    }

    fn hear_overheard_answer(&mut self, piece: &Piece) -> FrameKind {
        let Some(mut exchange) = self.overheard.take() else { return FrameKind::Unasked };
        let peer = self.peer(exchange.query.unit);
        if peer.last_miss <= piece.at - OVERHEARD_DEBT {
            peer.debts.forgive();
        }
        exchange.hear_frame(&piece.bytes);
        let verdict = exchange.evidence(&peer.debts).map_or(Ok(()), decide);
        peer.last = Some((exchange.query.clone(), piece.bytes.clone(), piece.at));
        peer.close(exchange, verdict.is_ok(), true);
        verdict.map_or_else(FrameKind::from, |()| FrameKind::Reply)
    }

    fn hear_unexpected_reply(&mut self, piece: &Piece) -> FrameKind {
        let (unit, wire_time) = (UnitId(piece.bytes[0]), self.line.wire_time(piece.bytes.len()));
        let peer = self.peers.entry(unit).or_default();
        let current = self.current.as_mut().filter(|current| current.query().unit == unit);
        if let Some(asked_at) = peer.match_late(&piece.bytes) {
            peer.note_late(piece.at - (asked_at + wire_time));
            current.into_iter().for_each(|current| current.hear_late(piece, peer));
            return FrameKind::Late;
        }
        match (&peer.last, current) {
            (Some((query, _, at)), _)
                if query.is_answered_by(&piece.bytes) && piece.at < *at + LATEST_RIVAL =>
            {
                // Soon after a miss, it may as well be the missed reply.
                if peer.last_miss > piece.at - OVERHEARD_DEBT {
                    return FrameKind::Unasked;
                }
                peer.note_twin(piece.at - *at);
                FrameKind::Rival
            }
            (_, Some(current)) if !current.is_answered() => {
                current.hear_odd(piece);
                FrameKind::Odd
            }
            _ => FrameKind::Unasked,
        }
    }

    pub(super) fn drop_overheard(&mut self, now: Timestamp) {
        if let Some(exchange) = self.overheard.take() {
            let peer = self.peer(exchange.query.unit);
            peer.last_miss = exchange.asked_at;
            peer.close(exchange, false, false);
            self.log.push_back(Frame { at: now, kind: FrameKind::NoReply, bytes: Vec::new() });
        }
    }

    pub(super) fn interrupt(&mut self, now: Timestamp) {
        let unfinished =
            self.queued.is_some() || self.current.as_ref().is_some_and(|current| !current.is_answered());
        self.conclude(now);
        if unfinished {
            (self.queued, self.outcome) = (None, Some(Outcome::Interrupted));
        }
    }

    pub(super) fn conclude(&mut self, now: Timestamp) {
        let Some(current) = self.current.take() else { return };
        if current.is_answered() && !current.echoed && !current.query().request.is_write() {
            self.unechoed = Some(self.unechoed.map_or(u8::MAX, |reads| reads.saturating_add(1)));
            // An echo cannot come after the reply.
            self.echoes.clear();
        }
        let peer = self.peers.entry(current.query().unit).or_default();
        let outcome = current.conclude(now, peer, &mut self.log);
        match &mut self.queued {
            // Nobody waits for the outcome of a fence, and one that fails is not repeated.
            Some((_, fences)) if outcome.reply().is_none() => (*fences, peer.needs_fence) = (0, false),
            Some(_) => {}
            None => self.outcome = Some(outcome),
        }
    }
}
