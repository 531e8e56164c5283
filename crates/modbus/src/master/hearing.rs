//! What each received piece is, and what it means for the request under way.

use super::debts::{Claim, Debt};
use super::transaction::{Transaction, recorded};
use super::{Master, Outcome};
use crate::framer::{Expectation, Piece, PieceKind};
use crate::time::secs;
use crate::{Frame, FrameKind, Query, Timestamp, UnitId};
use std::time::Duration;

/// After a unit has answered everything for this long, a listener takes its unanswered requests for lost.
const OVERHEARD_DEBT: Duration = secs(5);

impl Master {
    pub(super) fn cut(&mut self, ended: bool) {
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
                let query = Query::decode(&piece.bytes).filter(|query| query.unit != UnitId::BROADCAST);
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
                self.log.push_back(recorded(FrameKind::Damaged, piece));
                return self.drop_overheard(at);
            }
            (PieceKind::Junk, None) => FrameKind::Stray,
        };
        self.log.push_back(recorded(kind, piece));
    }

    fn hear_overheard_answer(&mut self, piece: &Piece) -> FrameKind {
        let Some(asked) = self.overheard.take() else { return FrameKind::Unasked };
        let peer = self.peer(asked.query.unit);
        peer.debts.forgive_before(piece.at - OVERHEARD_DEBT);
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
        let peer = self.peers.entry(UnitId(piece.bytes[0])).or_default();
        if let Some(debt) = peer.debts.settle(&piece.bytes) {
            peer.note_late(piece.at - (debt.asked_at + wire_time));
            if let Some(current) =
                self.current.as_mut().filter(|current| current.ask.query.unit.0 == piece.bytes[0])
            {
                current.hear_late(piece.at, peer);
            }
            return FrameKind::Late;
        }
        match peer.last {
            _ if peer.debts.missed_since(piece.at - OVERHEARD_DEBT) => FrameKind::Unasked,
            Some((ref query, _, at)) if query.is_answered_by(&piece.bytes) && piece.at < at + secs(2) => {
                peer.note_twin(piece.at - at);
                FrameKind::Rival
            }
            _ => FrameKind::Unasked,
        }
    }

    pub(super) fn drop_overheard(&mut self, now: Timestamp) {
        if let Some(debt) = self.overheard.take() {
            self.peer(debt.query.unit).debts.miss(debt);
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
