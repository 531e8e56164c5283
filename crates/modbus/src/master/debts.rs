//! The replies that one unit still owes.
//!
//! An RTU reply names neither its request nor its address, so a late one looks exactly like the
//! answer to any other read of that length. A device answers in order, though: a debt stays open,
//! however long, until a later request gets a reply that cannot be mistaken for it.

use crate::time::secs;
use crate::{Query, Timestamp};
use std::collections::VecDeque;
use std::time::Duration;

const MAX_OPEN: usize = 64;
/// No device queues more copies of one request than this.
const MAX_REPEATS: usize = 8;
/// Closed debts whose length is still avoided, in case something on the line reorders replies.
const MAX_LAPSED: usize = 12;
const LAPSED_FOR: Duration = secs(300);
/// Where no other length will do, a reply that has been overtaken gets this long to arrive.
const OVERTAKEN_FOR: Duration = secs(1);
/// For this long after a miss, whatever arrives may be the missed reply, or a part of it.
const UNSETTLED_FOR: Duration = secs(2);

#[derive(Clone)]
pub struct Debt {
    pub query: Query,
    pub asked_at: Timestamp,
    /// Nothing like a reply was heard, so a whole one may still be on its way.
    pub unheard: bool,
}

impl Debt {
    fn passes_for(&self, query: &Query) -> bool {
        self.query.reply_header() == query.reply_header()
    }
}

/// A set of read lengths, in words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WordCounts(u128);

impl WordCounts {
    /// The set with one more length. One that no read can have is left out.
    pub fn with(self, count: u16) -> Self {
        Self(self.0 | 1u128.checked_shl(count.into()).unwrap_or(0))
    }

    /// Whether the length is in the set.
    pub fn contains(self, count: u16) -> bool {
        self.0 & Self::default().with(count).0 != 0
    }
}

pub enum Claim {
    /// No earlier request could have caused the frame.
    Fresh,
    /// The frame answers this same request, though perhaps as asked at the given time.
    Repeat(Timestamp),
    Ambiguous,
}

#[derive(Default)]
pub struct Debts {
    open: VecDeque<Debt>,
    lapsed: VecDeque<Debt>,
    last_miss: Timestamp,
}

impl Debts {
    pub fn owe(&mut self, debt: Debt) {
        if self.open.iter().rev().take_while(|open| open.query == debt.query).count() >= MAX_REPEATS {
            return;
        }
        if self.open.len() == MAX_OPEN {
            self.lapse(1);
        }
        self.open.push_back(debt);
    }

    /// Notes a request that went unanswered, as opposed to one whose answer is only in doubt.
    pub fn miss(&mut self, mut debt: Debt) {
        // Damaged bytes that came meanwhile may have been an earlier request's reply, not this one's.
        let is_near = |old: &Debt| debt.asked_at < old.asked_at + UNSETTLED_FOR;
        let doubtful = !self.open.is_empty() || self.lapsed.iter().any(is_near);
        debt.unheard |= doubtful;
        self.last_miss = debt.asked_at;
        self.owe(debt);
    }

    /// Decides whether a frame that fits `query` is its answer, and settles what that proves.
    pub fn judge(&mut self, query: &Query, frame: &[u8]) -> Claim {
        let only_repeats =
            self.open.iter().all(|debt| debt.query == *query || !debt.query.is_answered_by(frame));
        match self.settle_open(frame) {
            Some(debt) if only_repeats => Claim::Repeat(debt.asked_at),
            Some(_) => Claim::Ambiguous,
            None => {
                self.lapse(self.open.len());
                Claim::Fresh
            }
        }
    }

    /// The debt that an unexpected frame pays.
    pub fn settle(&mut self, frame: &[u8]) -> Option<Debt> {
        self.settle_open(frame).or_else(|| {
            let index = self.lapsed.iter().position(|debt| debt.query.is_answered_by(frame))?;
            self.lapsed.remove(index)
        })
    }

    fn settle_open(&mut self, frame: &[u8]) -> Option<Debt> {
        let index = self.open.iter().position(|debt| debt.query.is_answered_by(frame))?;
        self.lapse(index);
        self.open.pop_front()
    }

    fn lapse(&mut self, count: usize) {
        for _ in 0..count {
            self.open.pop_front().filter(|debt| debt.unheard).into_iter().for_each(|debt| self.avoid(debt));
        }
    }

    /// Keeps other reads from this request's length, as its reply may yet turn up out of order.
    pub fn avoid(&mut self, debt: Debt) {
        self.lapsed.retain(|old| old.query != debt.query);
        self.lapsed.push_back(debt);
        self.lapsed.drain(..self.lapsed.len().saturating_sub(MAX_LAPSED));
    }

    /// Whether a reply that was missed a moment before `time` may still be about.
    pub fn is_unsettled(&self, time: Timestamp) -> bool {
        self.missed_since(time - UNSETTLED_FOR)
    }

    pub fn missed_since(&self, time: Timestamp) -> bool {
        self.last_miss > time
    }

    /// A listener cannot ask the question that would close a debt, so it has to trust time.
    pub fn forgive_before(&mut self, time: Timestamp) {
        if !self.missed_since(time) {
            self.open.clear();
        }
    }

    pub fn has_open_besides(&self, query: &Query) -> bool {
        self.open.iter().any(|debt| debt.query != *query)
    }

    /// The open debts whose reply would pass for the reply to `query`.
    pub fn lookalikes(&self, query: &Query) -> impl Iterator<Item = &Debt> {
        self.open.iter().filter(|debt| debt.passes_for(query))
    }

    /// When no overtaken reply is still expected that would pass for the reply to `query`.
    pub fn clear_at(&self, query: &Query) -> Timestamp {
        let overtaken = self.lapsed.iter().filter(|debt| debt.query != *query && debt.passes_for(query));
        overtaken.map(|debt| debt.asked_at + OVERTAKEN_FOR).max().unwrap_or_default()
    }

    /// The word counts that reads should avoid if they can.
    pub fn tainted_counts(&self, now: Timestamp) -> WordCounts {
        let recent = self.lapsed.iter().filter(|debt| now < debt.asked_at + LAPSED_FOR);
        let spans = self.open.iter().chain(recent).filter_map(|debt| debt.query.request.span());
        spans.fold(WordCounts::default(), |counts, span| counts.with(span.count))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Address, Reply, Request, Span, UnitId};

    fn at(micros: u64) -> Timestamp {
        Timestamp::from_micros(micros)
    }

    #[test]
    fn a_length_stays_avoided_when_the_damage_heard_may_be_an_earlier_reply() {
        let read =
            |count| Query { unit: UnitId(1), request: Request::Read(Span::holding(Address(0), count)) };
        let mut debts = Debts::default();
        debts.miss(Debt { query: read(8), asked_at: at(1), unheard: true });
        debts.miss(Debt { query: read(4), asked_at: at(2), unheard: false });
        debts.judge(&read(1), &Reply::Words(vec![0]).encode(UnitId(1), 3));
        assert_eq!(debts.tainted_counts(at(3)), WordCounts(1 << 8 | 1 << 4));
        let elsewhere = Query { unit: UnitId(1), request: Request::Read(Span::holding(Address(50), 4)) };
        assert_eq!(
            [elsewhere, read(4), read(5)].map(|query| debts.clear_at(&query)),
            [at(1_000_002), at(0), at(0)]
        );
    }

    #[test]
    fn a_length_stays_avoided_when_the_damage_heard_may_be_an_overtaken_reply() {
        let read =
            |count| Query { unit: UnitId(1), request: Request::Read(Span::holding(Address(0), count)) };
        for (asked_at, avoided) in [(at(500_000), 1 << 8 | 1 << 4), (at(10_000_000), 1 << 8)] {
            let mut debts = Debts::default();
            for debt in [
                Debt { query: read(8), asked_at: at(1), unheard: true },
                Debt { query: read(4), asked_at, unheard: false },
            ] {
                debts.miss(debt);
                debts.judge(&read(1), &Reply::Words(vec![0]).encode(UnitId(1), 3));
            }
            assert_eq!(debts.tainted_counts(asked_at), WordCounts(avoided));
        }
    }
}
